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
        remarks = [f"note: {note}" for note in self.notes] + [f"warning: {text}" for text in self.warnings]
        return "\n  ".join(self._lines() + remarks)


def first_rows(rows: Sequence[object]) -> list[str]:
    more = [f"and {len(rows) - SHOWN} more"] if len(rows) > SHOWN else []
    return [str(row) for row in rows[:SHOWN]] + more


def conclude(report: dict[str, Any], began: float) -> dict[str, Any]:
    """Adds the time, and raises the library's warnings at the caller of the public function."""
    report["solve_seconds"] = perf_counter() - began
    for text in report["warnings"]:
        warnings.warn(text, BeigWarning, stacklevel=3)
    return report
