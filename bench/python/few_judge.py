"""Finds the true values of a `FewProblem`, and checks answers by them and by true residuals."""

import sys
from functools import reduce
from pathlib import Path

import numpy as np
import scipy.linalg
import scipy.sparse.linalg

from few import FewProblem
from protocol import serve

# Beyond this many entries, sparse singular values come from ARPACK at full accuracy.
MOST_DENSE_ENTRIES = 10**7
# Lanczos methods promise no more than semi-orthogonality.
ORTHOGONALITY_LIMIT = np.finfo(float).eps ** 0.5


def spectrum(problem: FewProblem) -> np.ndarray:
    """Values that include the wanted ones and the one of largest magnitude."""
    if problem.axes:
        chains = [scipy.linalg.eigvalsh_tridiagonal(x, -np.ones(len(x) - 1)) for x in problem.axes]
        return reduce(np.add.outer, chains).ravel()
    a = problem.matrix()
    if problem.sparse and problem.rows * problem.cols > MOST_DENSE_ENTRIES:
        return scipy.sparse.linalg.svds(a, 2 * problem.count, return_singular_vectors=False, rng=2)
    dense = a.toarray() if problem.sparse else a
    return np.linalg.svdvals(dense) if problem.which == "singular" else np.linalg.eigvalsh(dense)


def survey(problem: FewProblem) -> float:
    """Writes the wanted values down, and gives the 2-norm."""
    values = np.sort(spectrum(problem))
    wanted = values[: problem.count] if problem.which == "smallest" else values[-problem.count :]
    wanted.tofile(problem.reference_file)
    return float(np.abs(values).max())


def read_columns(name: str, rows: int) -> np.ndarray:
    return np.fromfile(name).reshape((rows, -1), order="F")


def reject(reason: str) -> None:
    print(f"eigenkit: the judge rejects an answer: {reason}", file=sys.stderr)


def judge(problem: FewProblem) -> float | None:
    """The worst residual over the norm; None for no answer, or for other values or vectors."""
    if not Path("values").exists():
        return None
    a, values = problem.matrix(), np.fromfile("values")
    u = v = read_columns("vectors", problem.cols)
    if problem.which == "singular":
        u = read_columns("left-vectors", problem.rows)
    if not len(values) == u.shape[1] == v.shape[1] == problem.count:
        return reject(f"it does not have {problem.count} values and vectors")

    # Written so that a NaN fails.
    distance = np.abs(np.sort(values) - np.fromfile(problem.reference_file)).max() / problem.norm
    if not distance <= problem.tol:
        return reject(f"a value is off by {distance:.1e} of the norm")
    overlap = np.max([np.abs(x.T @ x - np.eye(problem.count)) for x in (u, v)])
    if not overlap <= ORTHOGONALITY_LIMIT:
        return reject(f"its vectors are {overlap:.1e} from orthonormal")
    residuals = (a @ v - u * values, a.T @ u - v * values)
    return float(max(np.linalg.norm(x, axis=0).max() for x in residuals) / problem.norm)


if __name__ == "__main__":
    serve(f"SciPy {scipy.__version__}", FewProblem, survey=survey, judge=judge)
