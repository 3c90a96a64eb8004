"""How the Python programs talk to the harness: JSON lines, and raw column-major arrays in files."""

import json
import os
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType

import numpy as np


@dataclass
class Problem:
    """The lowest `count` eigenvalues, or pairs, of the matrices in the files `a` and `b`."""

    dtype: str
    order: int
    count: int
    vectors: bool
    generalized: bool

    @property
    def real_dtype(self) -> np.dtype:
        return np.finfo(self.dtype).dtype

    def read(self, name: str) -> np.ndarray:
        return np.fromfile(name, self.dtype).reshape((self.order, -1), order="F")

    def read_stack(self, name: str) -> np.ndarray:
        """Square column-major matrices that lie back to back, indexed by matrix, row and column."""
        return np.fromfile(name, self.dtype).reshape((-1, self.order, self.order)).mT

    def inputs(self) -> list[np.ndarray]:
        return [self.read(name) for name in (["a", "b"] if self.generalized else ["a"])]

    def write_answer(self, values: np.ndarray, vectors: np.ndarray | None) -> None:
        values[: self.count].tofile("values")
        if self.vectors:
            vectors[:, : self.count].T.tofile("vectors")


def time_batch(call: Callable[[], None], restore: Callable[[], None], budget: float) -> float:
    """The median time of as many calls as fill `budget` seconds; `restore` is not timed."""
    times = []
    end = time.perf_counter() + budget
    while not times or time.perf_counter() < end:
        restore()
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def blas_of(name: str, package: ModuleType) -> str:
    """Describes NumPy or SciPy by its version and its BLAS."""
    blas = package.show_config("dicts")["Build Dependencies"]["blas"]
    return f"{name} {package.__version__} on {blas['name']} {blas['version']}"


def serve(
    description: str, problem_type: type = Problem, **handlers: Callable[..., object]
) -> None:
    """Greets the harness, then answers each request with the handler that it names."""
    print(json.dumps({"description": description, "pids": [os.getpid()]}), flush=True)
    for line in sys.stdin:
        name, problem, arguments = json.loads(line)
        print(json.dumps(handlers[name](problem_type(**problem), **arguments)), flush=True)
