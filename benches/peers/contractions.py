"""A tensor's contractions from Python, beside NumPy's and pyttb's on the dense array."""

import json
import sys
from collections.abc import Callable
from typing import Any

import beig
import numpy as np
import pyttb
from timing import fastest

LETTERS = "abcdefgh"
BATCH = 100


def each_call(work: Callable[[], Any]) -> tuple[float, Any]:
    """Repeats short work for about 50 ms, so that the clock can resolve it."""
    repeats = 1 + int(0.05 / fastest(work)[0])
    seconds, results = fastest(lambda: [work() for _ in range(repeats)])
    return seconds / repeats, results[0]


def by_products(dense: np.ndarray, xs: np.ndarray, axes: int) -> np.ndarray:
    """One matrix product for all the rows, and then a product for each."""
    dim = len(dense)
    rest = xs @ dense.reshape(dim, -1)
    for _ in range(dense.ndim - 1 - axes):
        rest = xs[:, None, :] @ rest.reshape(len(xs), dim, -1)
    return rest


def compare(a: beig.Tensor, name: str, axes: int, count: int) -> dict[str, Any]:
    dense, xs = a.to_dense(), np.random.default_rng(0).normal(size=(count, a.dim))
    toolbox, indices = pyttb.tensor(dense), LETTERS[: a.order]
    formula = f"{indices},{','.join('s' + i for i in indices[axes:])}->s{indices[:axes]}"
    operands = [dense] + [xs] * (a.order - axes)
    path = ["einsum_path", (0, 1)] + [(0, left) for left in range(a.order - axes - 1, 0, -1)]
    ours, expected = each_call(lambda: getattr(a, name)(xs if count > 1 else xs[0]))
    row = {"contraction": name, "vectors": count, "beig": ours}
    for peer, work in {
        "einsum": lambda: np.einsum(formula, *operands, optimize=path),
        "matmul": lambda: by_products(dense, xs, axes),
        "ttsv": lambda: [toolbox.ttsv(x, skip_dim=axes - 1 if axes else None) for x in xs],
    }.items():
        row[peer], found = each_call(work)
        np.testing.assert_allclose(np.ravel(found), np.ravel(expected), atol=1e-9 * np.abs(expected).max())
    return row


tensor = beig.generate("random", int(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
names = enumerate(["scalar", "vector", "matrix"])
print(json.dumps([compare(tensor, name, axes, count) for axes, name in names for count in (1, BATCH)]))
