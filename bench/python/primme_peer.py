"""PRIMME, without a preconditioner, on the system's OpenBLAS that pip linked it to."""

import importlib.metadata
import os

import numpy as np
import primme
from scipy.sparse.linalg import LinearOperator

from few import FewProblem, time_answer
from fortran import OpenBlas
from protocol import serve

BLAS = OpenBlas(primme.__file__)
ALL_THREADS = int(os.environ["OPENBLAS_NUM_THREADS"])


def symv_operator(a: np.ndarray) -> LinearOperator:
    """On PRIMME's own OpenBLAS, since the idle threads of a second one would spin beside it."""
    n, one, zero = len(a), np.ones(1), np.zeros(1)
    x, y = np.zeros(n), np.zeros(n)
    multiply = BLAS.bind("float64", "symv", "L", n, one, a, n, x, 1, zero, y, 1)

    def matvec(vector: np.ndarray) -> np.ndarray:
        x[:] = np.ravel(vector)
        multiply()
        return y.copy()

    return LinearOperator(a.shape, matvec, dtype=a.dtype)


def eigsh(
    problem: FewProblem,
    budget: float,
    method: str,
    basis: int | None = None,
    symv: bool = False,
    threads: int = ALL_THREADS,
) -> float | None:
    BLAS.set_threads(threads)
    a = problem.matrix()
    operator = symv_operator(a) if symv else a
    options = {
        "which": problem.end,
        "tol": problem.tol,
        "aNorm": problem.norm,
        "method": f"PRIMME_{method}",
        "ncv": basis and min(basis, problem.rows),
    }
    return time_answer(
        lambda: primme.eigsh(operator, problem.count, **options), budget, primme.PrimmeError
    )


if __name__ == "__main__":
    version = importlib.metadata.version("primme")
    serve(f"PRIMME {version} on {BLAS.description}", FewProblem, eigsh=eigsh)
