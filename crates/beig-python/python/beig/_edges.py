"""The edges of a hypergraph, and the labels of its nodes."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any


@dataclass(repr=False)
class Edges:
    """The edges of a file, and what was skipped or assumed in reading it.

    ``warnings`` holds the doubts, which :func:`centrality` repeats.
    """

    members: list[list[str]]
    weights: list[float]
    notes: list[str]
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return "\n  ".join([f"Edges: {len(self.members)}", *self.notes])


class Names(dict[Hashable, str]):
    """Maps each label to a distinct string, since the library takes only strings and quotes them in messages."""

    def __init__(self) -> None:
        self.labels: dict[str, Hashable] = {}

    def __missing__(self, label: Hashable) -> str:
        if label != label:  # noqa: PLR0124
            raise ValueError(f"the label {label!r} is not equal to itself")
        name = str(label).encode(errors="backslashreplace").decode()
        while name in self.labels:
            name += f" ({len(self)})"
        self[label], self.labels[name] = name, label
        return name

    def of_edge(self, number: int, edge: Iterable[Hashable]) -> list[str]:
        if isinstance(edge, str | bytes):
            raise TypeError(f"edge {number} is the text {edge!r}")
        return [self[label] for label in edge]

    def relabel(self, scores: dict[str, float]) -> dict[Any, float]:
        """Puts the user's own labels back in place of their texts."""
        return {self.labels[name]: score for name, score in scores.items()}
