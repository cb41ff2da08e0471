"""Maximum kurtosis by DIPY's `kmax`, with its default settings.

Usage: kurtosis.py DATA_FOLDER OURS.npy
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from dipy.reconst.dki import DiffusionKurtosisFit

# The order in which DIPY stores the 15 unique entries of W.
INDICES = "0000 1111 2222 0001 0002 0111 1112 0222 1222 0011 0022 1122 0012 0112 0122"

folder = Path(sys.argv[1])
a, d, largest = (np.load(folder / f"{name}.npy") for name in ("a", "d", "largest"))
values, vectors = np.linalg.eigh(d)
w = np.stack([a[(slice(None), *map(int, index))] for index in INDICES.split()], axis=1)
w /= values.mean(axis=1, keepdims=True) ** 2
fit = DiffusionKurtosisFit(None, np.hstack([values[:, ::-1], vectors[:, :, ::-1].reshape(-1, 9), w]))

began = time.perf_counter()
found = fit.kmax()
seconds = time.perf_counter() - began


def right(answers: np.ndarray, tolerance: float) -> int:
    return int(np.sum(np.abs(answers - largest) <= tolerance * np.abs(largest)))


print(json.dumps({"seconds": seconds, "peer_right": right(found, 1e-4), "ours_right": right(np.load(sys.argv[2]), 1e-8)}))
