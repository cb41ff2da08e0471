"""What every result shares: its warnings, notes and time."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

SHOWN = 10


class BeigWarning(UserWarning):
    """A reason to doubt a result."""


@dataclass(kw_only=True, eq=False, repr=False)
class Result:
    notes: list[str] = field(default_factory=list)
    warnings: list[str]
    solve_seconds: float

    def _lines(self) -> list[str]:
        raise NotImplementedError

    def __repr__(self) -> str:
        routine = [note for note in self.notes if not any(note in text for text in self.warnings)]
        remarks = [f"note: {note}" for note in routine] + [f"warning: {text}" for text in self.warnings]
        return "\n  ".join(self._lines() + remarks)


def first_rows(rows: Sequence[object]) -> list[str]:
    more = [f"and {len(rows) - SHOWN} more"] if len(rows) > SHOWN else []
    return [str(row) for row in rows[:SHOWN]] + more


def conclude(report: dict[str, Any], began: float) -> dict[str, Any]:
    """Adds the time, and raises the library's warnings at the caller of the public function."""
    report["solve_seconds"] = perf_counter() - began
    warn(report["warnings"], depth=2)
    return report


def warn(texts: Sequence[str], depth: int = 1) -> None:
    """Issues each text at the user's own line, which is ``depth`` calls above the caller."""
    for text in texts:
        warnings.warn(text, BeigWarning, stacklevel=depth + 2)
