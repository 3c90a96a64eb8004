"""hlsvdpropy or the Fortran hlsvdpro, whichever the argument names, exactly as PyPI has it."""

import importlib
import importlib.metadata
import sys
import warnings
from dataclasses import dataclass

import numpy as np
import scipy

from protocol import blas_of, serve, time_batch

PACKAGE = sys.argv[1]
with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "pkg_resources")
    HLSVD = importlib.import_module(f"{PACKAGE}.hlsvd")


@dataclass
class FidProblem:
    """`sought` lines of the complex128 samples in the file `fid`."""

    sought: int
    dwell: float


def fit(problem: FidProblem, budget: float, **options: bool) -> dict:
    """The median time of a fit with its conversion, and the last answer."""
    fid = np.fromfile("fid", np.complex128)
    answer = None

    def call() -> None:
        nonlocal answer
        raw = HLSVD.hlsvdpro(fid, problem.sought, **options)
        answer = HLSVD.convert_hlsvd_result(raw, problem.dwell)

    seconds = time_batch(call, lambda: None, budget)
    # The dense mode returns every singular value, ascending.
    values = np.sort(answer[1])[::-1][: problem.sought]
    names = ["singularValues", "frequencies", "dampings", "amplitudes", "phases"]
    arrays = [np.nan_to_num(array).tolist() for array in (values, *answer[2:6])]
    return {"seconds": seconds, "result": dict(zip(names, arrays, strict=True))}


if __name__ == "__main__":
    version = importlib.metadata.version(PACKAGE)
    libraries = f"NumPy {np.__version__} and {blas_of('SciPy', scipy)}"
    serve(f"{PACKAGE} {version} with {libraries}", FidProblem, fit=fit)
