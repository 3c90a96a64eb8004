"""A Chebyshev filter's products alone: `gemm_peer.py numpy`, or with the path of an OpenBLAS."""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from few import FewProblem
from fortran import OpenBlas
from protocol import blas_of, serve, time_batch

Multiply = Callable[[np.ndarray, np.ndarray, np.ndarray], object]


def by_numpy(a: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
    np.matmul(a, x, out=y)


def by_library(library: OpenBlas, a: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
    (n, k), one, zero = x.shape, np.ones(1), np.zeros(1)
    library.bind("float64", "gemm", "N", "N", n, k, n, one, a, n, x, n, zero, y, n)()


def products(multiply: Multiply, problem: FewProblem, columns: int, block: int) -> float:
    """The seconds to multiply the matrix by `columns` vectors, `block` at a time."""
    a = problem.matrix()
    x = np.random.default_rng(1).standard_normal((block, problem.rows)).T
    y = np.ones_like(x)

    def call() -> None:
        for first in range(0, columns, block):
            multiply(a, x[:, : columns - first], y[:, : columns - first])

    return time_batch(call, lambda: multiply(a, x, y), budget=0)


if __name__ == "__main__":
    if sys.argv[1] == "numpy":
        description, multiply = blas_of("NumPy", np), by_numpy
    else:
        library = OpenBlas(sys.argv[1])
        description, multiply = library.description, partial(by_library, library)
    serve(description, FewProblem, products=partial(products, multiply))
