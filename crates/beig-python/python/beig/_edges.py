"""The edges of a hypergraph, and the labels of its nodes."""

import csv
import io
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


def _cell_texts(rows: list[list[Any]]) -> dict[Hashable, str]:
    """A distinct text for each distinct cell, which the reader of tables will leave as it is."""
    cells = dict.fromkeys(cell for row in rows for cell in row if cell is not None)
    # Numbers keep their own spelling, since they may be weights.
    texts: dict[Hashable, str] = {
        cell: str(int(float(cell)) if isinstance(cell, float) and cell.is_integer() else cell + 0)
        for cell in cells
        if isinstance(cell, Real)
    }
    return texts | {cell: f"label{number}" for number, cell in enumerate(cells) if cell not in texts}


def from_frame(frame: Any, settings: Mapping[str, object]) -> Edges:
    """The edges of a pandas DataFrame. Its columns get the roles that they would have in a file."""
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    try:
        texts = _cell_texts(rows)
    except TypeError as error:
        raise ValueError(f"each cell must be one label; for a column of lists, pass that column: {error}") from None
    table = io.StringIO()
    csv.writer(table).writerows([list(frame.columns), *([texts.get(cell, "") for cell in row] for row in rows)])
    exact = {"separator": "comma", "comments": "none", "missing": "none", "header": True, "row_labels": False}
    edges = Edges(**_native.parse_edges(table.getvalue(), {**settings, **exact, "skip_lines": 0}))
    labels = {text: cell for cell, text in texts.items()}
    edges.members = [[labels[text] for text in edge] for edge in edges.members]
    return edges
