"""OpenBLAS and MKL as libraries of Fortran routines, called through ctypes."""

import ctypes
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

Argument = str | int | np.ndarray
PREFIXES = {"float32": "s", "float64": "d", "complex64": "c", "complex128": "z"}


def by_reference(argument: Argument) -> object:
    if isinstance(argument, str):
        return argument.encode()
    if isinstance(argument, int):
        return ctypes.byref(ctypes.c_int(argument))
    return argument.ctypes.data_as(ctypes.c_void_p)


class Library:
    description: str
    set_threads: Callable[[int], None]

    def __init__(self, path: str) -> None:
        self.handle = ctypes.CDLL(path)
        self.prefix = "scipy_" if hasattr(self.handle, "scipy_dgemm_") else ""

    def symbol(self, name: str) -> Callable[..., object]:
        return getattr(self.handle, self.prefix + name)

    def bind(self, dtype: str, routine: str, *arguments: Argument) -> Callable[[], None]:
        """A call with its arguments already converted, so that timing it times the routine."""
        lengths = [ctypes.c_size_t(1) for argument in arguments if isinstance(argument, str)]
        function = self.symbol(f"{PREFIXES[dtype]}{routine}_")
        return partial(function, *map(by_reference, arguments), *lengths)


class OpenBlas(Library):
    def __init__(self, path: str) -> None:
        super().__init__(path)
        get_config = self.symbol("openblas_get_config")
        get_config.restype = ctypes.c_char_p
        self.description = " ".join(get_config().decode().split())
        self.set_threads = self.symbol("openblas_set_num_threads")


class Mkl(Library):
    def __init__(self) -> None:
        super().__init__(str(next(Path(sys.prefix, "lib").glob("libmkl_rt.so*"))))
        version = ctypes.create_string_buffer(256)
        self.symbol("MKL_Get_Version_String")(version, len(version))
        self.description = "MKL " + version.value.decode().split("Version ")[1].split("-")[0]
        self.set_threads = self.symbol("MKL_Set_Num_Threads")
