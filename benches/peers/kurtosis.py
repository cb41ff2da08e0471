"""Maximum kurtosis of many voxels: by `beig stack`, on a grid in NumPy, and by DIPY's `kmax`.

Usage: kurtosis.py DATA_FOLDER WORK_FOLDER BEIG

Each real voxel is turned at random many times, which keeps its known maximum. The grid is timed with
threaded BLAS and with one process a core, and the faster counts.
"""

import itertools
import json
import multiprocessing
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from dipy.reconst.dki import DiffusionKurtosisFit
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits
from timing import fastest

Array = NDArray[np.float64]

VOXELS, DIRECTIONS, BLOCK = 60_000, 1000, 64
# DIPY takes milliseconds a voxel, so it gets only these.
DIPY_VOXELS = 600
# The order in which DIPY stores the 15 unique entries of W.
NAMES = "0000 1111 2222 0001 0002 0111 1112 0222 1222 0011 0022 1122 0012 0112 0122"
INDICES = np.array([[int(digit) for digit in name] for name in NAMES.split()])


def turned(folder: Path) -> tuple[Array, Array, Array]:
    a, d, largest = (np.load(folder / f"{name}.npy") for name in ("a", "d", "largest"))
    # Rounding would move the maximum of a nearly singular voxel.
    chosen = np.resize(np.flatnonzero(np.linalg.cond(d) < 1e6), VOXELS)
    a, d = a[chosen], d[chosen]
    q = np.linalg.qr(np.random.default_rng(0).normal(size=(VOXELS, 3, 3)))[0]
    for _ in range(4):
        a = np.einsum("vpi,vijkl->vjklp", q, a)
    return np.ascontiguousarray(a), q @ d @ q.transpose(0, 2, 1), largest[chosen]


DATA, WORK = Path(sys.argv[1]), Path(sys.argv[2])
A, D, LARGEST = turned(DATA)
UNIQUE = np.ascontiguousarray(A[(slice(None), *INDICES.T)])


def on_grid(voxels: range) -> Array:
    height = (np.arange(DIRECTIONS) + 0.5) / DIRECTIONS
    around = np.sqrt(1 - height**2) * np.exp(1j * np.pi * (3 - 5**0.5) * np.arange(DIRECTIONS))
    x = np.stack([around.real, around.imag, height])
    repeats = Counter(tuple(sorted(index)) for index in itertools.product(range(3), repeat=4))
    quartics = np.stack([repeats[tuple(index)] * x[index].prod(0) for index in INDICES])
    squares, d = (x[:, None] * x).reshape(9, -1), D.reshape(-1, 9)
    blocks = (slice(at, min(at + BLOCK, voxels.stop)) for at in voxels[::BLOCK])
    return np.concatenate([(UNIQUE[at] @ quartics / (d[at] @ squares) ** 2).max(1) for at in blocks])


def by_dipy() -> Array:
    values, vectors = np.linalg.eigh(D[:DIPY_VOXELS])
    w = UNIQUE[:DIPY_VOXELS] / values.mean(axis=1, keepdims=True) ** 2
    parameters = np.hstack([values[:, ::-1], vectors[:, :, ::-1].reshape(-1, 9), w])
    return np.asarray(DiffusionKurtosisFit(None, parameters).kmax())


def by_beig() -> tuple[float, Array]:
    np.save(WORK / "a.npy", A)
    np.save(WORK / "d.npy", D)
    command = [sys.argv[3], "stack", WORK / "a.npy", "--kind", "d", "--b", WORK / "d.npy", "--json"]
    reports = [json.loads(subprocess.check_output(command)) for _ in range(5)]
    return min(report["solve_seconds"] for report in reports), np.array(reports[0]["values"], float)


def row(name: str, seconds: float, found: Array) -> dict[str, str | float]:
    errors = np.abs(found / LARGEST[: len(found)] - 1)
    return {
        "name": name,
        "seconds_a_voxel": seconds / len(found),
        "median_error": float(np.median(errors)),
        "largest_error": float(errors.max()),
    }


def main() -> None:
    cores = os.cpu_count() or 1
    shares = [range(VOXELS * k // cores, VOXELS * (k + 1) // cores) for k in range(cores)]
    with threadpool_limits(1), multiprocessing.Pool(cores) as pool:
        by_process = fastest(lambda: pool.map(on_grid, shares))[0]
    by_thread, found = fastest(lambda: on_grid(range(VOXELS)))
    grid = row("NumPy, 1,000 directions", min(by_process, by_thread), found)
    print(json.dumps([row("beig stack", *by_beig()), grid, row("DIPY, one core", *fastest(by_dipy))]))


if __name__ == "__main__":
    main()
