"""SciPy's `eigsh(sigma=0)` on a pencil in two files: served to the harness, or as a script."""

import sys
from dataclasses import dataclass

import numpy as np
import scipy
import scipy.io
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import eigsh

from protocol import blas_of, serve, time_batch

SEED = 1


@dataclass
class Files:
    k: str
    m: str
    count: int

    def read(self) -> tuple[csc_array, csr_array]:
        k, m = (scipy.io.mmread(path, spmatrix=False) for path in (self.k, self.m))
        return csc_array(k), csr_array(m)


def solve(files: Files, budget: float) -> dict[str, object]:
    k, m = files.read()
    values = None

    def call() -> None:
        nonlocal values
        values, _ = eigsh(k, files.count, m, sigma=0, rng=SEED)

    return {"seconds": time_batch(call, lambda: None, budget), "values": np.sort(values).tolist()}


def print_values(files: Files) -> None:
    k, m = files.read()
    values = eigsh(k, files.count, m, sigma=0, rng=SEED, return_eigenvectors=False)
    for index, value in enumerate(np.sort(values)):
        print(index, value)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print_values(Files(sys.argv[1], sys.argv[2], int(sys.argv[3])))
    else:
        serve(blas_of("SciPy", scipy), Files, solve=solve)
