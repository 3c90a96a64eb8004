"""Checks the answer in the files `values` and `vectors`, whoever gave it.

Each measure is of order one for a backward stable solver. The norm of a matrix is estimated from
its product with a few Gaussian vectors, so that a check costs O(n^2).
"""

from pathlib import Path

import numpy as np

from protocol import Problem, serve

PROBES = 8


def disagreement(values: np.ndarray) -> float:
    """The distance from the first answer to this problem, relative to a matrix's largest value."""
    first = Path("first-values")
    if not first.exists():
        values.tofile(first)
    expected = np.fromfile(first, values.dtype).reshape(values.shape)
    return np.max(np.abs(values - expected).max(-1) / np.abs(expected).max(-1))


def backward_errors(problem: Problem, values: np.ndarray) -> list[float]:
    """|A Z - B Z L| / |A| and |Z^H B Z - I|; with a B, the first is relative to the size of Z."""
    a, *b = problem.inputs()
    z = problem.read("vectors")
    x = np.random.default_rng(1).standard_normal((problem.count, PROBES)).astype(z.dtype)
    x /= PROBES**0.5

    def times_b(y: np.ndarray) -> np.ndarray:
        return b[0] @ y if b else y

    zx = z @ x
    residual = a @ zx - times_b(z @ (values[:, None] * x))
    size = np.linalg.norm(a, 1) * np.linalg.norm(z[:, 0])
    overlap = (times_b(zx).conj().T @ z).conj().T - x
    return [np.linalg.norm(residual) / size, np.linalg.norm(overlap)]


def worst_ratio(problem: Problem, errors: list[float]) -> float | None:
    ratio = float(np.max(errors) / (problem.order * np.finfo(problem.dtype).eps))
    return ratio if np.isfinite(ratio) else None


def judge(problem: Problem) -> float | None:
    """The worst measure in units of n eps, or None if the answer is malformed or not finite."""
    values = np.fromfile("values", problem.real_dtype)
    if len(values) != problem.count:
        return None
    errors = [disagreement(values), *(backward_errors(problem, values) if problem.vectors else [])]
    return worst_ratio(problem, errors)


def judge_stack(problem: Problem) -> float | None:
    """The same for the worst of a stack of small matrices, whose norms are computed exactly."""
    a, z = problem.read_stack("a"), problem.read_stack("vectors")
    values = np.fromfile("values", problem.real_dtype).reshape((-1, problem.order))
    if not len(a) == len(z) == len(values):
        return None
    norm = np.linalg.matrix_norm
    residuals = norm(a @ z - z * values[:, None, :]) / norm(a, ord=1)
    overlaps = norm(z.conj().mT @ z - np.eye(problem.order))
    return worst_ratio(problem, [disagreement(values), residuals.max(), overlaps.max()])


if __name__ == "__main__":
    serve(f"NumPy {np.__version__}", judge=judge, judge_stack=judge_stack)
