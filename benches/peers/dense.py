"""What the peers that take many starts on a dense array share: its contractions, and their timing.

The array is the script's first argument, and the starts are its second.
"""

import multiprocessing
import os
import sys
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits
from timing import fastest

Array = NDArray[np.float64]

TOLERANCE = 1e-8
TENSOR: Array = np.load(sys.argv[1])
ORDER, DIM = TENSOR.ndim, len(TENSOR)


def matrices(x: Array) -> Array:
    """A x^(m-2) for each row of x."""
    taken, powers = min(ORDER - 2, ORDER // 2), x
    for _ in range(taken - 1):
        powers = (powers[:, :, None] * x[:, None, :]).reshape(len(x), -1)
    y: Array = powers @ TENSOR.reshape(DIM**taken, -1)
    for _ in range(ORDER - 2 - taken):
        y = np.einsum("si,sij->sj", x, y.reshape(len(x), DIM, -1))
    return y.reshape(len(x), DIM, DIM)


def times(k: Array, v: Array) -> Array:
    return (k @ v[:, :, None])[:, :, 0]


def dot(u: Array, v: Array) -> Array:
    return np.asarray(np.einsum("si,si->s", u, v))


def time_starts(solve: Callable[[Array], Array]) -> tuple[float, Array]:
    """The faster of threaded BLAS and one process a core. Starting the processes is not timed."""
    starts, cores = np.load(sys.argv[2]), os.cpu_count() or 1
    with threadpool_limits(1), multiprocessing.Pool(cores) as pool:
        shares = np.array_split(starts, cores)
        by_process = fastest(lambda: np.concatenate(pool.map(solve, shares)))[0]
    by_thread, found = fastest(lambda: solve(starts))
    return min(by_process, by_thread), found
