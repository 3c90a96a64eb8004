"""`numpy.linalg.eigh` on a stack of matrices, in one call."""

import numpy as np

from protocol import Problem, blas_of, serve, time_batch


def solve(problem: Problem, budget: float) -> float:
    stack = np.ascontiguousarray(problem.read_stack("a"))
    answer = None

    def release() -> None:
        nonlocal answer
        answer = None

    def call() -> None:
        nonlocal answer
        answer = np.linalg.eigh(stack)

    seconds = time_batch(call, release, budget)
    answer.eigenvalues.tofile("values")
    answer.eigenvectors.mT.tofile("vectors")
    return seconds


if __name__ == "__main__":
    serve(blas_of("NumPy", np), solve=solve)
