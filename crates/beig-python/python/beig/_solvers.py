"""The solvers of one tensor. Arguments have the names of the command's flags."""

from __future__ import annotations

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
from ._arrays import aligned, vectors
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
    return _native.solve_part(*pair(a, b, False), aligned(settings), part, parts)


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

    Parameters
    ----------
    a : tensor_like
        The tensor A: anything that :class:`Tensor` takes, or an :class:`Operator`.
    kind : {"z", "h", "d", "b"}
        The constraint: xᵀx = 1, Σ xᵢ^m = 1, xᵀDx = 1, or B x^m' = 1.
    b : tensor_like, optional
        The matrix D for kind "d", or the tensor B for kind "b".
    which : {"largest", "smallest"}
        Whether to look for maxima or minima.
    starts : int or array_like
        The number of random starts, or your own: one vector, or one in each row.
    executor : Dask Client or concurrent.futures.Executor, optional
        Shares out the starts.
    method : {"auto", "fcg", "geap", "sshopm", "trust-region", "hybrid"}
        The local method. "auto" is the fastest.
    tol : float
        A start has converged when its residual is at most this.
    max_iter : int
        The most iterations for each start.
    shift : float, optional
        The size of the shift of "sshopm". The default ensures convergence.
    precision : {"mixed", "double"}
        "double" keeps every step in float64, for those who study the iterates. Results are evaluated in
        float64 either way.
    classify : bool
        Whether to find each pair's type. If not, a start may end at a saddle, and pairs with one
        eigenvalue are listed once.
    residual : {"relative", "paper"}
        How the residual is measured: free of the scale of A and B, or as Res of Xu, Li and Li.
    fcg : FcgOptions or dict, optional
        The parameters of "fcg".
    history : bool
        Whether to keep each run's values and residuals, in the result's ``history``.
    seed : int
        The seed of the random starts.
    threads : int, optional
        The most threads; all cores by default. It changes no result.
    symmetrize : bool
        Average an array over the permutations of its axes, in place of refusing one that is not symmetric.

    Returns
    -------
    Solution
        The distinct ``eigenpairs``, best first, and how many starts ``converged``.

    Examples
    --------
    >>> [round(pair.value, 9) for pair in beig.solve("x^4 + 2 y^4").eigenpairs]
    [2.0, 1.0]
    >>> run = beig.solve("x^4 + 2 y^4", starts=[[1, 1]], method="fcg", history=True).history[0]
    >>> run.value[[0, -1]]
    array([0.75, 2.  ])
    """
    first, second = pair(a, b, symmetrize, kind)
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
    nonnegative: bool = False,
    seconds: float | None = None,
    certificate: str | PathLike[str] | None = None,
    seed: int = _native.SEED,
    threads: int | None = None,
    symmetrize: bool = False,
) -> Extreme:
    """The largest or smallest eigenvalue, with a proof where one can be had.

    Parameters
    ----------
    a, kind, b, which
        As for :func:`solve`.
    nonnegative : bool
        Look only among x ≥ 0, for kind "z" or "h". The smallest value then decides ``strictly_copositive``.
    seconds : float, optional
        Work for this long, or until there is a proof, in place of a fixed amount.
    certificate : path, optional
        A file for the proof of the bound, as JSON.
    seed, threads, symmetrize
        As for :func:`solve`.

    Returns
    -------
    Extreme
        The best ``value`` and ``vector`` found, a ``bound``, and whether the value is ``proved``.

    Examples
    --------
    >>> least = beig.extreme("x^4 - x^2 y^2 + y^4", which="smallest")
    >>> round(least.value, 9), least.proved, least.positive_definite
    (0.25, True, True)
    >>> beig.extreme("x^2 + 6 x y + y^2", which="smallest", nonnegative=True).strictly_copositive
    True
    """
    first, second = pair(a, b, symmetrize, kind)
    settings = {
        "kind": kind,
        "which": which,
        "nonnegative": bool(nonnegative),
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

    Parameters
    ----------
    a : tensor_like
        The tensor A.
    certificate : dict or path
        That of an :class:`Extreme`, or its JSON file.
    kind : {"z", "h", "d", "b"}, optional
        The certificate's own by default, or "z" if it records none.
    b, symmetrize
        As for :func:`solve`.

    Returns
    -------
    Check
        It is true if the certificate ``holds``, and otherwise gives the ``reason``.

    Examples
    --------
    >>> proof = beig.extreme("x^4 + 2 y^4").certificate
    >>> beig.check("x^4 + 2 y^4", proof).holds, beig.check("x^4 + 3 y^4", proof).holds
    (True, False)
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
    first, second = pair(a, b, symmetrize, kind)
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
    """Every eigenpair of a small tensor, by homotopy continuation.

    Parameters
    ----------
    a, kind, b
        As for :func:`solve`, but the entries must be stored.
    max_paths : int
        Refuse a problem with more paths than this. There is one for each complex eigenpair.
    seed, threads, symmetrize
        As for :func:`solve`.

    Returns
    -------
    Spectrum
        The real ``eigenpairs``, largest first, the complex ones, and whether the list is ``complete``.

    Examples
    --------
    >>> spectrum = beig.all_eigenpairs("x^4 + 3 y^4")
    >>> [round(pair.value, 9) for pair in spectrum.eigenpairs], spectrum.complete
    ([3.0, 1.0, 0.75, 0.75], True)
    """
    first, second = pair(a, b, symmetrize, kind)
    began = perf_counter()
    settings = {"kind": kind, "max_paths": max_paths, "seed": seed, "threads": threads}
    report = _native.all_eigenpairs(first, second, settings)
    report["eigenpairs"] = [Eigenpair(**row) for row in _pairs_with_vectors(report)]
    report["complex_eigenpairs"] = [_complex_pair(**row) for row in report["complex_eigenpairs"]]
    return Spectrum(**conclude(_with_facts(report, first, second), began))
