"""The paper's FCG for Z-maxima at orders 3 to 5, with all starts in one matrix product.

Usage: batched_fcg.py TENSOR.npy STARTS.npy
"""

import itertools
import json
import math

import numpy as np
from dense import ORDER, TOLERANCE, Array, dot, matrices, time_starts, times

SIGMA, RHO, LONGEST_STEP = 1e-4, 0.1, 100


def armijo(x: Array, k: Array, d: Array, kd: Array, value: Array, slope: Array) -> Array:
    """Each start's step, from the polynomials A (x + αd)^m and |x + αd|^2."""
    m, r = ORDER, ORDER / 2
    q1, q2, kdd = 2 * dot(x, d), dot(d, d), times(kd, d)
    terms = {2: dot(d, times(k, d)), m - 2: dot(x, times(kd, x)), m - 1: dot(x, kdd), m: dot(d, kdd)}
    terms[1] = slope + value * q1 / 2
    p = {power: math.comb(m, power) * term for power, term in terms.items()}
    curvature = 2 * (p[2] - r * p[1] * q1 + value * (r * (r + 1) / 2 * q1**2 - r * q2)) / m
    step: Array = np.minimum(abs(slope / curvature), LONGEST_STEP / np.sqrt(q2))
    while True:
        growth = np.expm1(r * np.log1p(step * (q1 + step * q2)))
        rise = (sum(c * step**power for power, c in p.items()) - value * growth) / (m * (1 + growth))
        refused = rise < SIGMA * step * (slope + step * q2)
        if not refused.any():
            return step
        step[refused] *= RHO


def fcg(x: Array) -> Array:
    """A row for each start: its eigenvalue, and its number of iterations."""
    x = x / np.linalg.norm(x, axis=1, keepdims=True)
    k, d, previous = matrices(x), np.zeros_like(x), x
    active, ends = np.arange(len(x)), np.zeros((len(x), 2))
    for iteration in itertools.count():
        g = times(k, x)
        value = dot(g, x)
        f = g - value[:, None] * x
        ends[active, 0], ends[active, 1] = value, iteration
        going = np.sqrt(dot(f, f)) > TOLERANCE * np.maximum(1, abs(value))
        if not going.any():
            break
        if not going.all():
            active = active[going]
            x, k, d, f, previous, value = (v[going] for v in (x, k, d, f, previous, value))
        y, square = f - previous, dot(previous, previous)
        d = f + (dot(f, y) / square)[:, None] * d - (dot(f, d) / square)[:, None] * y
        kd = matrices(d)
        step = armijo(x, k, d, kd, value, dot(f, d))
        x, previous = x + step[:, None] * d, f
        shrink = 1 / np.sqrt(dot(x, x))
        x *= shrink[:, None]
        if ORDER == 3:
            # A x is linear in x, so the new matrix needs no pass over the tensor.
            kd *= step[:, None, None]
            k += kd
            k *= shrink[:, None, None]
        else:
            k = matrices(x)
    return ends


def main() -> None:
    seconds, ends = time_starts(fcg)
    print(json.dumps({"seconds": seconds, "values": ends[:, 0].tolist(), "iterations": ends[:, 1].mean()}))


if __name__ == "__main__":
    main()
