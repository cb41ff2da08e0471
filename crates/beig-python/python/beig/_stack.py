"""The extreme eigenpair of each of many small tensors."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from time import perf_counter
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, real, with_precision
from ._executors import Executor, part_count, run_parts
from ._inputs import is_dense
from ._reports import Result, conclude
from ._tensor import Tensor, TensorLike, to_native, wrap


@dataclass
class ItemError:
    """Why an item has no result."""

    item: int
    message: str


@dataclass(kw_only=True, eq=False, repr=False)
class StackSolution(Result):
    """A value and a vector for each item, or NaN. ``status`` is converged, not_converged or bad_input."""

    values: Floats
    vectors: Floats
    status: NDArray[np.object_]
    errors: list[ItemError]

    def _lines(self) -> list[str]:
        count = len(self.values)
        headline = f"StackSolution, not proved to be global: {count - len(self.errors)} of {count} converged"
        return [headline, f"values: {np.array2string(self.values, threshold=6)}"]


def _solve_items(
    shared: tuple[Tensor | None, dict[str, object]], items: tuple[NDArray[Any], NDArray[Any] | None]
) -> dict[str, Any]:
    (one_b, settings), (a, each_b) = shared, items
    each = None if each_b is None else with_precision(each_b)
    return _native.solve_stack(with_precision(a), each, None if one_b is None else one_b._native, settings)


def solve_stack(
    a: ArrayLike,
    kind: str = _native.KIND,
    b: TensorLike | None = None,
    which: str = _native.WHICH,
    starts: int | None = None,
    executor: Executor | None = None,
    *,
    method: str = _native.METHOD,
    tol: float = _native.TOL,
    max_iter: int = _native.MAX_ITER,
    seed: int = _native.SEED,
    threads: int | None = None,
    symmetrize: bool = False,
) -> StackSolution:
    """The best eigenpair found for each of many small tensors. It proves nothing.

    Parameters
    ----------
    a : array_like, shape (count, n, ..., n)
        The tensors.
    kind, which
        As for :func:`solve`.
    b : array_like or tensor_like, optional
        One D or B for each item, or one for all.
    starts : int, optional
        The starts for each item: by default 8 to 100, by the size of the items.
    executor : Dask Client or concurrent.futures.Executor, optional
        Shares out the items.
    method, tol, max_iter, seed, threads, symmetrize
        As for :func:`solve`.

    Returns
    -------
    StackSolution
        The ``values`` and ``vectors``. An item that fails is NaN, and the others go on.

    Examples
    --------
    >>> beig.solve_stack([np.diag([1, 2]), np.diag([4, 3])]).values
    array([2., 4.])
    """
    items, each_b, one_b = real(a, "a"), None, None
    given = b if b is None or isinstance(b, Tensor) or not is_dense(b) else real(cast(ArrayLike, b), "b")
    # B has even order, so an odd number of axes makes a stack.
    if isinstance(given, np.ndarray) and given.ndim % 2 == 1:
        each_b = given
    elif given is not None:
        one_b = wrap(to_native(given, "b", symmetrize, is_matrix=kind in ("d", "D")))
    settings: dict[str, object] = {
        "kind": kind,
        "which": which,
        "starts": starts,
        "method": method,
        "tol": tol,
        "max_iter": max_iter,
        "seed": seed,
        "threads": threads,
        "symmetrize": bool(symmetrize),
    }
    began, firsts = perf_counter(), [0]
    # A stack with a wrong shape is not split, so that the library's error quotes the user's own shapes.
    if executor is None or items.ndim < 3 or len(items) < 2 or (each_b is not None and len(each_b) != len(items)):
        parts = [_solve_items((one_b, settings), (items, each_b))]
    else:
        count = min(part_count(executor), len(items))
        firsts = [len(items) * part // count for part in range(count + 1)]
        shares = ((items[i:j], None if each_b is None else each_b[i:j]) for i, j in pairwise(firsts))
        parts = run_parts(executor, _solve_items, (one_b, settings), shares)
    report = _join(parts, firsts)
    if one_b is not None:
        report.update(notes=one_b.notes, warnings=one_b.warnings + report["warnings"])
    return StackSolution(**conclude(report, began))


def _join(parts: list[dict[str, Any]], firsts: list[int]) -> dict[str, Any]:
    """Joins the results of the parts. ``firsts`` holds the number of each part's first item."""
    values, vectors = (np.concatenate([part[key] for part in parts]) for key in ("values", "vectors"))
    status, errors = np.empty(len(values), object), []
    status.fill("converged")
    doubts: list[str] = []
    for part, first in zip(parts, firsts, strict=False):
        doubts += [f"with item {first} as item 0, {text}" if first else text for text in part["doubts"]]
        for item, state, message in part["faults"]:
            status[first + item] = state
            errors.append(ItemError(first + item, message))
    warnings = doubts + _native.stack_warnings([(error.item, error.message) for error in errors])
    return {"values": values, "vectors": vectors, "status": status, "errors": errors, "warnings": warnings}
