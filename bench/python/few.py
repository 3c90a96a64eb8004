"""Problems with a few wanted eigenpairs or singular triplets, all in float64."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse

from protocol import time_batch

Operand = np.ndarray | scipy.sparse.csr_array


@dataclass
class FewProblem:
    """`FewProblem` of few/referee.mjs. The judge's survey finds `norm`, so it comes without."""

    name: str
    rows: int
    cols: int
    sparse: bool
    count: int
    which: str
    tol: float
    norm: float | None = None
    axes: list[list[float]] | None = None

    @property
    def end(self) -> str:
        """ARPACK's and PRIMME's name for the wanted end of the spectrum."""
        return "SA" if self.which == "smallest" else "LA"

    @property
    def reference_file(self) -> str:
        """Where the survey leaves the wanted values, ascending."""
        return f"{self.name}-reference"

    def matrix(self) -> Operand:
        data, shape = np.fromfile(f"{self.name}-data"), (self.rows, self.cols)
        if not self.sparse:
            return data.reshape(shape, order="F")
        structure = (np.fromfile(f"{self.name}-{x}", np.int32) for x in ("indices", "indptr"))
        return scipy.sparse.csr_array((data, *structure), shape)


def time_answer(
    solve: Callable[[], tuple[np.ndarray, ...]],
    budget: float,
    failure: type[Exception],
    restore: Callable[[], None] = lambda: None,
) -> float | None:
    """Times `solve`, and leaves its answer for the judge. None if it raises `failure`.

    The answer is the values, the vectors and, for triplets, the left vectors.
    """
    answer = None

    def call() -> None:
        nonlocal answer
        answer = solve()

    try:
        seconds = time_batch(call, restore, budget)
    except failure:
        return None
    for name, array in zip(("values", "vectors", "left-vectors"), answer, strict=False):
        array.T.tofile(name)
    return seconds
