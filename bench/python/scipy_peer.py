"""`scipy.linalg.eigh` at its fastest: on column-major input that it may overwrite, unchecked."""

import scipy.linalg

from protocol import Problem, blas_of, serve, time_batch


def solve(problem: Problem, driver: str, budget: float) -> float:
    inputs = problem.inputs()
    is_subset = driver == "evr" and problem.count < problem.order
    copies = answer = None

    def restore() -> None:
        nonlocal copies
        copies = [matrix.copy(order="F") for matrix in inputs]

    def call() -> None:
        nonlocal answer
        answer = scipy.linalg.eigh(
            *copies,
            driver=driver,
            eigvals_only=not problem.vectors,
            subset_by_index=(0, problem.count - 1) if is_subset else None,
            overwrite_a=True,
            overwrite_b=True,
            check_finite=False,
        )

    seconds = time_batch(call, restore, budget)
    problem.write_answer(*(answer if problem.vectors else (answer, None)))
    return seconds


if __name__ == "__main__":
    serve(blas_of("SciPy", scipy), solve=solve)
