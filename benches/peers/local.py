"""Largest Z-eigenpairs of a dense array from many starts, by FCG in NumPy and by Pymanopt.

Usage: local.py TENSOR.npy STARTS.npy OURS.npy

Each method is tried with BLAS on all cores, and with one process on each core. A pilot on a few
starts picks the fastest of the four, which then runs every start. Loading the array and starting
the processes are not timed.
"""

import json
import multiprocessing
import os
import sys
import time
from collections.abc import Callable
from functools import reduce

import numpy as np
import pymanopt
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

Array = NDArray[np.float64]
Method = Callable[[Array], Array]

TOLERANCE = 1e-8
TENSOR: Array = np.load(sys.argv[1])
ORDER, DIM = TENSOR.ndim, TENSOR.shape[0]


def contract(x: Array) -> Array:
    """A x^(m-2). For high orders, three axes go at a time, so that BLAS gets long rows."""
    array, left = TENSOR, ORDER - 2
    while left:
        axes = min(left, 3 if ORDER > 4 else 1)
        column = reduce(np.multiply.outer, [x] * axes).ravel()
        array, left = array.reshape(-1, column.size) @ column, left - axes
    return array.reshape(DIM, DIM)


def residual(x: Array) -> float:
    """The paper's Res."""
    image = contract(x) @ x
    value = image @ x
    return float(np.linalg.norm(image - value * x) / max(1.0, abs(value)))


def fcg(x: Array) -> Array:
    """The paper's Algorithm 2 on -A, with one pass over the array for each trial step."""
    matrix = -contract(x)
    image = matrix @ x
    value = image @ x
    gradient = image - value * x
    direction = -gradient
    for _ in range(5000):
        square = gradient @ gradient
        if square <= (TOLERANCE * max(1.0, abs(value))) ** 2:
            break
        radial, length = x @ direction, direction @ direction
        bend = (ORDER - 1) * (direction @ matrix @ direction) - value * length
        bend += 2 * ORDER * square * radial - (ORDER - 2) * value * radial**2
        step = abs(square / bend)
        while True:
            trial = x + step * direction
            trial /= np.sqrt(trial @ trial)
            matrix = -contract(trial)
            image = matrix @ trial
            new_value = image @ trial
            allowed = 1e-14 * abs(value) - 1e-4 * step * (square + step * length)
            if (new_value - value) / ORDER <= allowed:
                break
            step *= 0.1
        x, value = trial, new_value
        change = image - value * x - gradient
        gradient = gradient + change
        direction = ((gradient @ change) * direction - (gradient @ direction) * change) / square - gradient
    return x


def trust_regions(start: Array) -> Array:
    """Pymanopt, with A x^(m-2) computed once for each point."""
    sphere = pymanopt.manifolds.Sphere(DIM)
    optimizer = pymanopt.optimizers.TrustRegions(verbosity=0)
    cache: dict[bytes, Array] = {}

    def matrix(x: Array) -> Array:
        key = x.tobytes()
        if key not in cache:
            cache[key] = -contract(x)
        return cache[key]

    @pymanopt.function.numpy(sphere)
    def cost(x: Array) -> float:
        return x @ matrix(x) @ x / ORDER

    @pymanopt.function.numpy(sphere)
    def gradient(x: Array) -> Array:
        image = matrix(x) @ x
        # Pymanopt's rule is absolute, and would otherwise ask more than Res does.
        optimizer._min_gradient_norm = TOLERANCE * max(1.0, abs(image @ x))
        return image

    @pymanopt.function.numpy(sphere)
    def hessian(x: Array, v: Array) -> Array:
        return (ORDER - 1) * (matrix(x) @ v)

    problem = pymanopt.Problem(sphere, cost, euclidean_gradient=gradient, euclidean_hessian=hessian)
    return optimizer.run(problem, initial_point=start).point


def race(method: Method, processes: int, starts: Array) -> tuple[float, list[Array]]:
    if processes == 1:
        began = time.perf_counter()
        ends = [method(start) for start in starts]
        return time.perf_counter() - began, ends
    with multiprocessing.Pool(processes, threadpool_limits, (1,)) as pool:
        pool.map(residual, starts[:processes], 1)
        began = time.perf_counter()
        ends = pool.map(method, starts, max(1, len(starts) // (12 * processes)))
        return time.perf_counter() - began, ends


def main() -> None:
    starts = np.load(sys.argv[2])
    starts /= np.linalg.norm(starts, axis=1, keepdims=True)
    cores = os.cpu_count() or 1
    methods = {"FCG in NumPy": fcg, "Pymanopt TrustRegions": trust_regions}
    pilot = starts if TENSOR.size < 10**6 else starts[: 2 * cores]
    entrants = [(name, processes) for name in methods for processes in {1, cores}]
    name, processes = min(entrants, key=lambda entrant: race(methods[entrant[0]], entrant[1], pilot)[0])
    repeats = 3 if TENSOR.size < 10**6 else 1
    seconds, ends = min((race(methods[name], processes, starts) for _ in range(repeats)), key=lambda run: run[0])
    report = {
        "name": f"{name}, " + (f"{processes} processes" if processes > 1 else "threaded BLAS"),
        "seconds": seconds,
        "residual": max(map(residual, ends)),
        "our_residual": max(map(residual, np.load(sys.argv[3]))),
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main()
