"""The first sum-of-squares bound on the largest Z-eigenvalue, with SCS called directly."""

import itertools
import json
import math
import sys
import time

import numpy as np
import scs
from numpy.typing import NDArray
from scipy import sparse


def scs_bound(a: NDArray[np.float64]) -> float:
    n, half = len(a), a.ndim // 2
    index = np.array(list(itertools.combinations_with_replacement(range(n), half)))
    repeats = [np.prod([math.factorial(c) for c in np.bincount(i)]) for i in index]
    roots = np.sqrt(math.factorial(half) / np.array(repeats))
    j, i = np.triu_indices(len(index))
    whole = np.sort(np.c_[index[i], index[j]], 1)
    weights = roots[i] * roots[j] * np.where(i == j, 1, 2**0.5)
    cells = np.unique(whole @ n ** np.arange(a.ndim), return_inverse=True)[1]
    normalised = weights / np.sqrt(np.bincount(cells, weights**2))[cells]
    basis = sparse.csc_matrix((normalised, (np.arange(len(i)), cells)))
    trace = sparse.csc_matrix(basis.T @ (i == j).astype(float))
    data = {
        "A": sparse.vstack([trace, -basis]).tocsc(),
        "b": np.r_[1, np.zeros(len(i))],
        "c": -(basis.T @ (a[tuple(whole.T)] * weights)),
    }
    cone = {"z": 1, "s": [len(index)]}
    return -float(scs.solve(data, cone, eps_abs=1e-7, eps_rel=1e-7, verbose=False)["info"]["pobj"])


if __name__ == "__main__":
    tensor = np.load(sys.argv[1])
    began = time.perf_counter()
    bound = scs_bound(tensor)
    print(json.dumps({"seconds": time.perf_counter() - began, "bound": bound}))
