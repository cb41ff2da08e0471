"""Best rank-one fits of a normal array of three axes, which is saved for beig.

Usage: rank_one.py ARRAY.npy I,J,K SEED
"""

import json
import multiprocessing
import os
import sys
import time

import numpy as np
from numpy.typing import NDArray
from tensorly.decomposition import parafac
from threadpoolctl import threadpool_limits
from timing import fastest

Array = NDArray[np.float64]
STARTS = 100
TENSORLY_STARTS = 10
TOLERANCE = 1e-8


def normalized(rows: Array) -> Array:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def alternate(a: Array, starts: list[Array]) -> float:
    """Maximises over each vector in turn. A sweep takes two matrix products, for all starts that still move."""
    by_first, by_last = a.reshape(len(a), -1), np.moveaxis(a, 2, 0).reshape(a.shape[2], -1).copy()
    x, y, z = (normalized(rows) for rows in starts)
    best = 0.0
    while len(x):
        before, without_z = x, (z @ by_last).reshape(-1, *a.shape[:2])
        x = normalized(np.matvec(without_z, y))
        y = normalized(np.vecmat(x, without_z))
        z = np.vecmat(y, (x @ by_first).reshape(-1, *a.shape[1:]))
        best = max(best, np.linalg.norm(z, axis=1).max())
        moving = np.linalg.norm(x - before, axis=1) > TOLERANCE
        x, y, z = x[moving], y[moving], normalized(z[moving])
    return float(best)


def alternate_on_file(starts: list[Array]) -> float:
    return alternate(np.asarray(np.load(sys.argv[1], mmap_mode="r")), starts)


def seconds_by_process(starts: list[Array]) -> float:
    """With one process a core in place of threaded BLAS. Starting the processes is not timed."""
    cores = os.cpu_count() or 1
    shares = [[rows[core::cores] for rows in starts] for core in range(cores)]
    with threadpool_limits(1), multiprocessing.Pool(cores) as pool:
        return fastest(lambda: pool.map(alternate_on_file, shares))[0]


def tensorly_value(a: Array, seed: int) -> float:
    _, factors = parafac(a, 1, n_iter_max=2000, init="random", tol=TOLERANCE**1.5, random_state=seed)
    x, y, z = (normalized(factor.T)[0] for factor in factors)
    return float(abs(a @ z @ y @ x))


def main() -> None:
    random = np.random.default_rng(int(sys.argv[3]))
    a = random.standard_normal([int(side) for side in sys.argv[2].split(",")])
    np.save(sys.argv[1], a)
    starts = [random.standard_normal((STARTS, side)) for side in a.shape]
    seconds, best = fastest(lambda: alternate(a, starts))
    seconds = min(seconds, seconds_by_process(starts))
    began = time.perf_counter()
    tensorly_best = max(tensorly_value(a, seed) for seed in range(TENSORLY_STARTS))
    tensorly = {"tensorly_seconds": time.perf_counter() - began, "tensorly_best": tensorly_best}
    print(json.dumps({"seconds": seconds, "best": best} | tensorly))


if __name__ == "__main__":
    main()
