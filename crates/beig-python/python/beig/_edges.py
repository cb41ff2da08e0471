"""The edges of a hypergraph, and the labels of its nodes."""

import csv
import io
import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from . import _native


@dataclass(repr=False)
class Edges:
    """The edges of a file, and what was skipped or assumed in reading it.

    ``warnings`` holds the doubts, which :func:`centrality` repeats.
    """

    members: list[list[Any]]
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


def _cell_texts(cells: Iterable[Hashable]) -> dict[Hashable, str]:
    """A distinct text for each distinct cell, which the reader of tables will leave as it is.

    A number or a plain word is its own text, so that weights can be read, and messages quote the user's labels.
    """
    texts: dict[Hashable, str] = {}
    taken: set[str] = set()
    for cell in sorted(dict.fromkeys(cells), key=lambda cell: not isinstance(cell, Real)):
        text = str(int(cell) if isinstance(cell, int | float) and float(cell).is_integer() else cell)
        text = " ".join(re.findall(r"[\w.+-]*\w", text)) or "label"
        while text in taken:
            text += f" {len(taken)}"
        texts[cell] = text
        taken.add(text)
    return texts


def from_frame(frame: Any, settings: Mapping[str, object]) -> Edges:
    """The edges of a pandas DataFrame. Its columns get the roles that they would have in a file."""
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    if len(frame.columns) < 2 or not all(isinstance(cell, Hashable) for row in cells for cell in row):
        raise ValueError(
            "a table of edges needs two columns, and one label in a cell; pass a column of lists by itself"
        )
    texts = _cell_texts(cell for row in cells for cell in row if cell != "")
    table = io.StringIO()
    csv.writer(table).writerows([list(frame.columns), *([texts.get(cell, "") for cell in row] for row in cells)])
    exact = {"separator": "comma", "comments": "none", "missing": "none", "header": True, "row_labels": False}
    edges = Edges(**_native.parse_edges(table.getvalue(), {**settings, **exact, "skip_lines": 0}))
    labels = {text: cell for cell, text in texts.items()}
    edges.members = [[labels.get(text, text) for text in edge] for edge in edges.members]
    return edges
