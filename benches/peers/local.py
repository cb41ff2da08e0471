"""Largest Z-eigenpairs of a dense array, by a trust region with all starts in one matrix product.

Usage: local.py TENSOR.npy STARTS.npy OURS.npy
"""

import json
import sys

import numpy as np
from dense import DIM, ORDER, TOLERANCE, Array, dot, matrices, time_starts, times
from numpy.typing import NDArray
from timing import fastest


def hessian(k: Array, x: Array, value: Array, v: Array) -> Array:
    w = (ORDER - 1) * times(k, v)
    return value[:, None] * v - w + dot(w, x)[:, None] * x


def model_step(
    k: Array, x: Array, value: Array, r: Array, length: Array, radius: Array
) -> tuple[Array, NDArray[np.bool_]]:
    """Truncated conjugate gradients for every start, and whether each reached the boundary."""
    s, rest, p, square = np.zeros_like(x), r.copy(), r.copy(), length**2
    live, at_edge = np.ones(len(x), bool), np.zeros(len(x), bool)
    for _ in range(DIM):
        hp = hessian(k, x, value, p)
        curvature, sp, pp, ss = dot(p, hp), dot(s, p), np.maximum(dot(p, p), 1e-300), dot(s, s)
        step = square / np.where(curvature > 0, curvature, 1)
        leaves = live & ((curvature <= 0) | (ss + 2 * step * sp + step**2 * pp >= radius**2))
        to_edge = (np.sqrt(np.maximum(sp**2 + pp * (radius**2 - ss), 0)) - sp) / pp
        step = np.where(leaves, to_edge, step) * live
        s += step[:, None] * p
        rest -= step[:, None] * hp
        new, at_edge = dot(rest, rest), at_edge | leaves
        live &= ~leaves & (np.sqrt(new) > length * np.minimum(0.1, length / abs(value)))
        if not live.any():
            break
        p, square = rest + (new / np.maximum(square, 1e-300))[:, None] * p, new
    return s, at_edge


def trust_region(x: Array) -> Array:
    x = x / np.linalg.norm(x, axis=1, keepdims=True)
    k, radius, active, found = matrices(x), np.full(len(x), 0.4), np.arange(len(x)), x.copy()
    while True:
        g = times(k, x)
        value = dot(g, x)
        r = g - value[:, None] * x
        length = np.sqrt(dot(r, r))
        found[active] = x
        going = length > TOLERANCE * np.maximum(1, abs(value))
        if not going.any():
            return found
        if not going.all():
            active = active[going]
            x, k, r, length, value, radius = (v[going] for v in (x, k, r, length, value, radius))
        s, at_edge = model_step(k, x, value, r, length, radius)
        y = (x + s) / np.linalg.norm(x + s, axis=1, keepdims=True)
        ky, slack = matrices(y), 1e-13 * abs(value)
        predicted = dot(r, s) - 0.5 * dot(s, hessian(k, x, value, s))
        agreement = ((dot(times(ky, y), y) - value) / ORDER + slack) / (predicted + slack)
        grown = np.where((agreement > 0.75) & at_edge, np.minimum(2 * radius, 1.5), radius)
        radius = np.where(agreement < 0.25, radius / 4, grown)
        taken = agreement > 0.1
        x[taken], k[taken] = y[taken], ky[taken]


def worst_residual(x: Array) -> float:
    g = times(matrices(x), x)
    value = dot(g, x)
    r = g - value[:, None] * x
    return float(np.max(np.sqrt(dot(r, r)) / np.maximum(1, abs(value))))


def main() -> None:
    load_seconds = fastest(lambda: np.load(sys.argv[1]))[0]
    seconds, found = time_starts(trust_region)
    report = {
        "seconds": seconds,
        "load_seconds": load_seconds,
        "residual": max(worst_residual(found), worst_residual(np.load(sys.argv[3]))),
        "vectors": found.tolist(),
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main()
