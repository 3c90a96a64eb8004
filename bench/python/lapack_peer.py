"""LAPACK's drivers, called directly: `lapack_peer.py mkl`, or with the path of an OpenBLAS.

Only the driver is timed. Copying its input and allocating its workspace are free.
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from fortran import Argument, Library, Mkl, OpenBlas
from protocol import Problem, serve, time_batch

# The workspace that heevd asks for leaves its back-transformation no room to work in blocks.
SPARE_COLUMNS = 256
GEMM_ORDER = 2000


def with_workspace(
    library: Library, problem: Problem, driver: str, arguments: list[Argument]
) -> Callable[[], None]:
    is_complex = problem.dtype.startswith("complex")
    routine = ("he" if is_complex else "sy") + driver
    info = np.zeros(1, np.int32)

    def bind(arrays: list[np.ndarray], is_query: bool) -> Callable[[], None]:
        workspace = [x for array in arrays for x in (array, -1 if is_query else len(array))]
        call = library.bind(problem.dtype, routine, *arguments, *workspace, info)

        def checked_call() -> None:
            call()
            if info[0] != 0:
                raise RuntimeError(f"{routine} returned info = {info[0]}")

        return checked_call

    dtypes = [problem.dtype, *([problem.real_dtype] if is_complex else []), np.int32]
    sizes = [np.zeros(1, dtype) for dtype in dtypes]
    bind(sizes, is_query=True)()
    spare = SPARE_COLUMNS * problem.order
    return bind([np.ones(int(x[0].real) + spare, x.dtype) for x in sizes], is_query=False)


def solve(library: Library, problem: Problem, driver: str, threads: int, budget: float) -> float:
    library.set_threads(threads)
    n, job = problem.order, "V" if problem.vectors else "N"
    inputs = problem.inputs()
    copies = [np.empty_like(matrix) for matrix in inputs]
    a = vectors = copies[0]
    values = np.zeros(n, problem.real_dtype)

    if driver == "evr":
        vectors = np.ones((n, problem.count if problem.vectors else 1), problem.dtype, order="F")
        zero, found, support = np.zeros(1, values.dtype), np.zeros(1, "i"), np.zeros(2 * n, "i")
        wanted = [zero, zero, 1, problem.count]
        arguments = [job, "I" if problem.count < n else "A", "L", n, a, n, *wanted, zero]
        arguments += [found, values, vectors, n, support]
    elif driver == "gvd":
        arguments = [1, job, "L", n, a, n, copies[1], n, values]
    else:
        arguments = [job, "L", n, a, n, values]

    def restore() -> None:
        for copy, matrix in zip(copies, inputs, strict=True):
            copy[:] = matrix

    seconds = time_batch(with_workspace(library, problem, driver, arguments), restore, budget)
    problem.write_answer(values, vectors)
    return seconds


def gemm_rate(library: Library, problem: Problem, threads: int, budget: float) -> float:
    """Real flops a second in a product of square matrices of the problem's type."""
    library.set_threads(threads)
    n = min(GEMM_ORDER, max(problem.order, 1000))
    a, b, c = (np.ones((n, n), problem.dtype) for _ in range(3))
    one = np.ones(1, problem.dtype)
    call = library.bind(problem.dtype, "gemm", "N", "N", n, n, n, one, a, n, b, n, one, c, n)
    return (8 if np.iscomplexobj(a) else 2) * n**3 / time_batch(call, lambda: None, budget)


if __name__ == "__main__":
    library = Mkl() if sys.argv[1] == "mkl" else OpenBlas(sys.argv[1])
    serve(library.description, solve=partial(solve, library), gemm=partial(gemm_rate, library))
