"""SciPy's `eigsh`, `svds` and `svd`, each asked for residuals of `tol` times the matrix's norm."""

import numpy as np
import scipy.linalg
from scipy.sparse import linalg as iterative

from few import FewProblem, time_answer
from protocol import blas_of, serve

SEED = 1


def triplets(u: np.ndarray, s: np.ndarray, vt: np.ndarray) -> tuple[np.ndarray, ...]:
    return s, vt.T, u


def eigsh(
    problem: FewProblem, budget: float, basis: int | None = None, symv: bool = False
) -> float | None:
    a = operator = problem.matrix()
    if symv:
        operator = iterative.LinearOperator(
            a.shape, lambda x: scipy.linalg.blas.dsymv(1, a, x, lower=True), dtype=a.dtype
        )
    # ARPACK stops at a residual of tol |lambda|. This is the loosest tol that keeps to the bound.
    tol = problem.tol * problem.norm / np.abs(np.fromfile(problem.reference_file)).max()
    options = {"which": problem.end, "tol": tol, "ncv": basis, "rng": SEED}
    return time_answer(
        lambda: iterative.eigsh(operator, problem.count, **options), budget, iterative.ArpackError
    )


def svds(
    problem: FewProblem, budget: float, failure: type[Exception], tol: float, **options: object
) -> float | None:
    a = problem.matrix()
    # SciPy hands the square of its tol to either solver.
    options |= {"tol": tol**0.5, "rng": SEED}
    return time_answer(
        lambda: triplets(*iterative.svds(a, problem.count, **options)), budget, failure
    )


def arpack(problem: FewProblem, budget: float, basis: int | None = None) -> float | None:
    """A residual of tol s^2 for A^T A is one of tol s for the triplet."""
    ncv = basis and min(basis, problem.cols - 1)
    return svds(problem, budget, iterative.ArpackError, problem.tol, solver="arpack", ncv=ncv)


def propack(problem: FewProblem, budget: float, tol: float, steps: int) -> float | None:
    maxiter = steps * problem.count
    return svds(problem, budget, np.linalg.LinAlgError, tol, solver="propack", maxiter=maxiter)


def svd(problem: FewProblem, budget: float) -> float | None:
    """At its fastest: on column-major input that it may overwrite, unchecked."""
    a = problem.matrix()
    copy = np.empty_like(a)
    options = {"full_matrices": False, "overwrite_a": True, "check_finite": False}
    return time_answer(
        lambda: triplets(*scipy.linalg.svd(copy, **options)),
        budget,
        np.linalg.LinAlgError,
        restore=lambda: np.copyto(copy, a),
    )


if __name__ == "__main__":
    serve(blas_of("SciPy", scipy), FewProblem, eigsh=eigsh, arpack=arpack, propack=propack, svd=svd)
