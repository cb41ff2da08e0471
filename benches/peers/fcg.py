"""FCG for the largest Z-eigenvalue of the tensor with entries v[i1] + ... + v[im], in NumPy.

Usage: fcg.py ORDER TERMS.npy STARTS.npy

Vectors are updated in place, and the curve search works on polynomials. It is timed with threaded
BLAS, and with one process a core, and the faster counts.
"""

import json
import math
import multiprocessing
import os
import sys
import time

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

Array = NDArray[np.float64]

TOLERANCE, SIGMA, RHO, MOST_ITERATIONS = 1e-8, 1e-4, 0.1, 500
M = int(sys.argv[1])
TERMS: Array = np.load(sys.argv[2])
STARTS: Array = np.load(sys.argv[3])


def armijo(p: list[float], q: tuple[float, float], slope: float, sigma2: float) -> float:
    """The step for f = p(α) / (m q(α)^(m/2)), where q = 1 + q[0] α + q[1] α²."""
    r = M / 2
    curvature = 2 * (p[2] - r * p[1] * q[0] + p[0] * (r * (r + 1) / 2 * q[0] ** 2 - r * q[1])) / M
    alpha = min(abs(slope / curvature), 100 / math.sqrt(q[1]))
    while True:
        rise = sum(c * alpha**k for k, c in enumerate(p) if k)
        growth = math.expm1(r * math.log1p(alpha * (q[0] + alpha * q[1])))
        change = (rise - p[0] * growth) / (M * (1 + growth))
        if change <= SIGMA * alpha * slope - sigma2 * alpha**2 * q[1]:
            return alpha
        alpha *= RHO


def fcg(start: int) -> tuple[float, int]:
    """Minimises -A x^m, and returns the eigenvalue and the number of iterations."""
    x = STARTS[start].copy()
    f, previous, d, room = (np.zeros_like(x) for _ in range(4))
    previous_square, size = 0.0, math.sqrt(len(x))
    for iteration in range(MOST_ITERATIONS):
        x *= 1 / math.sqrt(x @ x)
        along, total = float(TERMS @ x), float(x.sum())
        value = -M * along * total ** (M - 1)
        f, previous = previous, f
        np.multiply(TERMS, -(total ** (M - 1)), out=f)
        f -= (M - 1) * along * total ** (M - 2)
        f -= np.multiply(x, value, out=room)
        square = float(f @ f)
        if math.sqrt(square) <= TOLERANCE * max(1, abs(value)):
            return -value, iteration
        if iteration:
            beta, theta = (square - f @ previous) / previous_square, (f @ d) / previous_square
            d *= beta
            d += np.multiply(previous, theta, out=room)
            d -= np.multiply(f, 1 + theta, out=room)
        else:
            np.negative(f, out=d)
        d_along, d_total, on_x, slope = float(TERMS @ d), float(d.sum()), float(x @ d), float(f @ d)
        sums = [math.comb(M - 1, k) * total ** (M - 1 - k) * d_total**k for k in range(M)]
        p = [-M * (along * a + d_along * b) for a, b in zip([*sums, 0], [0, *sums], strict=True)]
        p[1] = M * (slope + value * on_x)
        alpha = armijo(p, (2 * on_x, float(d @ d)), slope, SIGMA * min(size, abs(value)))
        x += np.multiply(d, alpha, out=room)
        previous_square = square
    raise RuntimeError(f"start {start} did not converge")


def main() -> None:
    with threadpool_limits(1), multiprocessing.Pool(os.cpu_count()) as pool:
        began = time.perf_counter()
        ends = pool.map(fcg, range(len(STARTS)), chunksize=1)
        by_process = time.perf_counter() - began
    began = time.perf_counter()
    ends = [fcg(start) for start in range(len(STARTS))]
    report = {
        "seconds": min(by_process, time.perf_counter() - began),
        "values": [value for value, _ in ends],
        "iterations": np.mean([iterations for _, iterations in ends]),
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main()
