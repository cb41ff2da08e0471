"""The solvers of one tensor. Arguments have the names of the command's flags."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import vectors
from ._executors import Executor, part_count, run_parts
from ._options import FcgOptions
from ._reports import conclude
from ._results import Check, ComplexEigenpair, Eigenpair, Extreme, History, ReachedEigenpair, Solution, Spectrum
from ._tensor import Tensor, TensorLike, pair, wrap


def _with_facts(report: dict[str, Any], a: _native.Tensor, b: _native.Tensor | None) -> dict[str, Any]:
    """Adds what is known of the tensors. Doubts about their reading come before the solver's warnings."""
    facts = a.facts(b)
    return report | facts | {"warnings": facts["warnings"] + report["warnings"]}


def _pairs_with_vectors(report: dict[str, Any]) -> list[dict[str, Any]]:
    """Puts each vector back into its eigenpair. The native module sends them apart, as arrays."""
    return [row | {"vector": x} for row, x in zip(report["eigenpairs"], report.pop("vectors"), strict=True)]


def _complex_pair(value: list[float], vector: list[list[float]], residual: float, degenerate: bool) -> ComplexEigenpair:
    """Each complex number arrives as its real and imaginary parts."""
    return ComplexEigenpair(complex(*value), np.array(vector).view(np.complex128).ravel(), residual, degenerate)


def _solve_part(
    shared: tuple[Tensor, Tensor | None, dict[str, object], int], part: int
) -> tuple[bytes, list[dict[str, Any]]]:
    a, b, settings, parts = shared
    return _native.solve_part(*pair(a, b, False), settings, part, parts)


def _starts(starts: int | ArrayLike, dim: int) -> dict[str, object]:
    """The settings for a count of starts, or for the user's own vectors."""
    if starts is None or np.isscalar(starts) or getattr(starts, "ndim", None) == 0:
        return {"starts": starts}
    rows = np.atleast_2d(vectors(starts, "starts", dim))
    if rows.ndim > 2:
        raise ValueError(f"starts must have one vector in each row, but its shape is {rows.shape}")
    return {"starts": len(rows), "start_vectors": rows}


def _fcg(fcg: FcgOptions | Mapping[str, Any] | None) -> dict[str, object]:
    try:
        return asdict(fcg if isinstance(fcg, FcgOptions) else FcgOptions(**fcg or {}))
    except TypeError as error:
        raise ValueError(f"fcg must be a beig.FcgOptions, or a dictionary of its arguments: {error}") from None


def solve(
    a: TensorLike,
    kind: str = _native.KIND,
    b: TensorLike | None = None,
    which: str = _native.WHICH,
    starts: int | ArrayLike = _native.STARTS,
    executor: Executor | None = None,
    *,
    method: str = _native.METHOD,
    tol: float = _native.TOL,
    max_iter: int = _native.MAX_ITER,
    shift: float | None = None,
    precision: str = _native.PRECISION,
    classify: bool = True,
    residual: str = _native.RESIDUAL,
    fcg: FcgOptions | Mapping[str, Any] | None = None,
    history: bool = False,
    seed: int = _native.SEED,
    threads: int | None = None,
    symmetrize: bool = False,
) -> Solution:
    """Lists local maxima or minima, by a local method from many starts. It proves nothing.

    ``kind`` is "z", "h", "d" with the matrix D in ``b``, or "b" with the tensor B there. An
    ``executor`` shares out the starts, and changes no result. ``precision="double"`` keeps every step
    in float64, and ``classify=False`` leaves each type unknown. A start may then end at a saddle, and
    pairs with one eigenvalue are listed once.
    """
    first, second = pair(a, b, symmetrize)
    settings: dict[str, object] = {
        "kind": kind,
        "which": which,
        "method": method,
        "tol": tol,
        "max_iter": max_iter,
        "shift": shift,
        "precision": precision,
        "classify": classify,
        "seed": seed,
        "threads": threads,
        "residual": residual,
        "history": bool(history),
        **_starts(starts, first.dim),
        **_fcg(fcg),
    }
    began = perf_counter()
    if executor is None:
        report = _native.solve(first, second, settings)
    else:
        count = part_count(executor)
        shared = (wrap(first), None if second is None else wrap(second), settings, count)
        parts = run_parts(executor, _solve_part, shared, range(count))
        report = _native.merge_parts(first, second, settings, [part for part, _ in parts])
        report["history"] = [run for _, runs in parts for run in runs]
    statuses = report.pop("statuses")
    runs = [History(status=statuses[run["start"]], **run) for run in report["history"]]
    report["history"] = runs if history else None
    report["eigenpairs"] = [ReachedEigenpair(**row) for row in _pairs_with_vectors(report)]
    return Solution(**conclude(_with_facts(report, first, second), began))


def extreme(
    a: TensorLike,
    kind: str = _native.KIND,
    b: TensorLike | None = None,
    which: str = _native.WHICH,
    *,
    seconds: float | None = None,
    certificate: str | PathLike[str] | None = None,
    seed: int = _native.SEED,
    threads: int | None = None,
    symmetrize: bool = False,
) -> Extreme:
    """The largest or smallest eigenvalue, with a proof where one can be had: see ``proved``.

    It does a fixed amount of work, or works for ``seconds``. If it has a bound, it writes the proof
    to the file ``certificate``. The other arguments are those of :func:`solve`.
    """
    first, second = pair(a, b, symmetrize)
    settings = {
        "kind": kind,
        "which": which,
        "seconds": seconds,
        "certificate": certificate,
        "seed": seed,
        "threads": threads,
    }
    began = perf_counter()
    return Extreme(**conclude(_with_facts(_native.extreme(first, second, settings), first, second), began))


def check(
    a: TensorLike,
    certificate: Mapping[str, Any] | str | PathLike[str],
    kind: str | None = None,
    b: TensorLike | None = None,
    *,
    symmetrize: bool = False,
) -> Check:
    """Whether a certificate holds for this tensor, with every rounding counted.

    ``certificate`` is that of an :class:`Extreme`, or the path of its JSON file. ``kind`` is the
    certificate's own by default, or "z" if it records none.
    """
    if isinstance(certificate, Mapping):
        text = json.dumps(dict(certificate), default=lambda array: np.asarray(array, float).tolist())
    elif isinstance(certificate, str | PathLike):
        try:
            text = Path(certificate).read_text(encoding="utf-8-sig")
        except OSError as error:
            raise ValueError(f"the certificate cannot be read: {error}") from error
    else:
        raise ValueError(f"a certificate is a dictionary or a path, not {type(certificate).__name__}")
    first, second = pair(a, b, symmetrize)
    began = perf_counter()
    return Check(**conclude(_with_facts(_native.check(first, second, text, {"kind": kind}), first, second), began))


def all_eigenpairs(
    a: TensorLike,
    kind: str = _native.KIND,
    b: TensorLike | None = None,
    *,
    max_paths: int = _native.MAX_PATHS,
    seed: int = _native.SEED,
    threads: int | None = None,
    symmetrize: bool = False,
) -> Spectrum:
    """Every eigenpair of a small tensor, and whether the list is ``complete``."""
    first, second = pair(a, b, symmetrize)
    began = perf_counter()
    settings = {"kind": kind, "max_paths": max_paths, "seed": seed, "threads": threads}
    report = _native.all_eigenpairs(first, second, settings)
    report["eigenpairs"] = [Eigenpair(**row) for row in _pairs_with_vectors(report)]
    report["complex_eigenpairs"] = [_complex_pair(**row) for row in report["complex_eigenpairs"]]
    return Spectrum(**conclude(_with_facts(report, first, second), began))
