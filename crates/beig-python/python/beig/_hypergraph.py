"""The centrality of a hypergraph's nodes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from time import perf_counter
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import floats, real
from ._edges import Edges, Names, from_frame
from ._inputs import is_frame
from ._reports import Result, conclude, first_rows


@dataclass
class Component:
    """A connected part of a hypergraph."""

    value: float
    centrality: dict[Any, float]


@dataclass(kw_only=True, eq=False, repr=False)
class Centrality(Result):
    """The eigenvalue, and each node's centrality, highest first. Only kind h has bounds, and z a residual."""

    value: float
    centrality: dict[Any, float]
    converged: bool
    iterations: int
    connected: bool
    order: int
    nodes: int
    edges: int
    lower: float | None = None
    upper: float | None = None
    centrality_error: float | None = None
    residual: float | None = None
    components: list[Component] = field(default_factory=list)

    def _lines(self) -> list[str]:
        state = "converged" if self.converged else "not converged"
        rows = [f"{score:#.10g}  {label!r}" for label, score in self.centrality.items()]
        return [f"Centrality, {state}: λ = {self.value:.10g}", *first_rows(rows)]


def centrality(
    edges: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]] | Edges | str | PathLike[str],
    kind: str = "h",
    *,
    weights: ArrayLike | None = None,
    order: int | None = None,
    max_size: int | None = None,
    unique: bool = False,
    tol: float = _native.CENTRALITY_TOL,
    max_iter: int | None = None,
    threads: int | None = None,
) -> Centrality:
    """The eigenvector centrality of a hypergraph, whose edges may differ in size.

    Parameters
    ----------
    edges : iterable, mapping, pandas.DataFrame, path or Edges
        Each edge is an iterable of hashable labels. A DataFrame or a file is read by :func:`read_edges`.
    kind : {"h", "z"}
        The H-eigenvector, which is unique in a connected hypergraph, or a Z-eigenvector.
    weights : array_like, optional
        One for each edge.
    order : int, optional
        Take only the edges of this size.
    max_size : int, optional
        Leave out the edges that are larger.
    unique : bool
        Take each edge once, in place of adding up its repeats.
    tol : float
        The relative accuracy of the eigenvalue, or for "z" the residual.
    max_iter, threads : int, optional
        The most iterations, and the most threads.

    Returns
    -------
    Centrality
        Each node's ``centrality``, highest first. Whatever is left out is counted in ``notes``.

    Examples
    --------
    >>> found = beig.centrality([("p", "q"), ("q", "r")], weights=[3, 4])
    >>> round(found.value, 6), list(found.centrality)
    (5.0, ['q', 'r', 'p'])
    """
    if is_frame(edges):
        edges = from_frame(edges, {})
    elif isinstance(edges, str | PathLike):
        edges = Edges(**_native.read_edges(edges, {}))
    notes, guesses = (edges.notes, edges.warnings) if isinstance(edges, Edges) else ([], [])
    names = Names()
    if isinstance(edges, Edges):
        weights, edges = edges.weights if weights is None else weights, edges.members
    try:
        listed = edges.values() if isinstance(edges, Mapping) else edges
        members = [names.of_edge(number, edge) for number, edge in enumerate(listed)]
    except TypeError as error:
        raise ValueError(f"edges must be an iterable of edges, each of hashable labels: {error}") from None
    numbers = [1.0] * len(members) if weights is None else floats(real(weights, "weights")).ravel().tolist()
    if len(numbers) != len(members):
        raise ValueError(f"there are {len(members)} edges and {len(numbers)} weights")
    settings = {
        "kind": kind,
        "order": order,
        "max_size": max_size,
        "unique": unique,
        "tol": tol,
        "max_iter": max_iter,
        "threads": threads,
    }
    began = perf_counter()
    report = _native.centrality(list(zip(members, numbers, strict=True)), settings)
    report["components"] = [
        Component(part["value"], names.relabel(part["centrality"])) for part in report["components"]
    ]
    report.update(centrality=names.relabel(report["centrality"]), notes=notes + report["notes"])
    report["warnings"] += guesses
    return Centrality(**conclude(report, began))
