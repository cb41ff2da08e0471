"""The results for one tensor. Attributes have the names of the command's JSON keys."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._reports import Result, first_rows


def _short(vector: Floats) -> str:
    return np.array2string(vector, precision=4, threshold=6, max_line_width=200)


@dataclass(eq=False, repr=False)
class Eigenpair:
    """λ and x, with B x^m' = 1. ``type`` is maximum, minimum, saddle, degenerate or unknown."""

    value: float
    vector: Floats
    residual: float
    type: str

    def __repr__(self) -> str:
        return f"λ = {self.value:.10g} ({self.type}, residual {self.residual:.1e}) at {_short(self.vector)}"


@dataclass(eq=False, repr=False)
class ReachedEigenpair(Eigenpair):
    """An eigenpair, and how many starts reached it."""

    occurrences: int
    mean_iterations: float

    def __repr__(self) -> str:
        return f"{super().__repr__()}, from {self.occurrences} of the starts"


@dataclass(eq=False)
class ComplexEigenpair:
    """An eigenpair that is not real."""

    value: complex
    vector: NDArray[np.complex128]
    residual: float
    degenerate: bool


@dataclass(eq=False, repr=False)
class History:
    """One run's ``value`` and ``residual`` at each iterate, from its start to its end.

    ``status`` is converged, iteration_limit or stalled.
    """

    start: int
    status: str
    value: Floats
    residual: Floats

    def __repr__(self) -> str:
        return f"History of start {self.start}: {self.status} after {len(self.value) - 1} iterations"


@dataclass(kw_only=True, eq=False, repr=False)
class TensorResult(Result):
    order: int
    dim: int
    variables: list[str] | None
    caveats: list[str] = field(default_factory=list)


@dataclass(kw_only=True, eq=False, repr=False)
class Solution(TensorResult):
    """What many starts found, best first. ``converged`` counts the starts that did."""

    eigenpairs: list[ReachedEigenpair]
    starts: int
    converged: int
    contractions: int
    method: str
    seed: int
    rarely_reached: bool
    history: list[History] | None = None

    def _lines(self) -> list[str]:
        rare = ["Few starts reached the best, so there may be a better."] if self.rarely_reached else []
        headline = f"Solution by {self.method}, not proved to be global: {self.converged} of {self.starts} converged"
        return [headline, *first_rows(self.eigenpairs), *rare]


@dataclass(kw_only=True, eq=False, repr=False)
class Extreme(TensorResult):
    """The best eigenpair found. The extreme lies between ``attained`` and ``bound``.

    ``verdict`` says what is proved, and ``certificate`` is the proof, for :func:`check` or ``json.dump``.
    ``value_text`` has only those digits of ``value`` that are known.
    """

    value: float
    vector: Floats
    residual: float
    converged: bool
    bound: float | None
    proved: bool
    proof: str | None
    positive_definite: bool | None
    which: str
    verdict: str
    attained: float | None = None
    assumes_b_definite: bool = False
    certificate: dict[str, Any] | None = None
    value_text: str = ""
    structure: str | None = None
    strictly_copositive: bool | None = None

    def _lines(self) -> list[str]:
        return [f"Extreme: λ = {self.value_text or self.value} at {_short(self.vector)}", *self.verdict.splitlines()]


@dataclass(kw_only=True, eq=False, repr=False)
class Check(TensorResult):
    """What a certificate claims, and whether it ``holds``. If not, it is false, and ``reason`` says why."""

    holds: bool
    reason: str | None
    kind: str
    which: str
    bound: float
    attained: float | None
    proof: str
    assumes_b_definite: bool
    version: int
    verdict: str
    nonnegative: bool = False

    def __bool__(self) -> bool:
        return self.holds

    def _lines(self) -> list[str]:
        return self.verdict.splitlines()


@dataclass(kw_only=True, eq=False, repr=False)
class Spectrum(TensorResult):
    """Every eigenpair, largest first. ``complete`` is numerical evidence, not a proof."""

    eigenpairs: list[Eigenpair]
    complex_eigenpairs: list[ComplexEigenpair]
    complete: bool
    reason: str | None
    paths: int
    found: int
    largest: float | None
    smallest: float | None
    positive_definite: bool | None
    seed: int
    largest_interval: tuple[float, float] | None = None
    smallest_interval: tuple[float, float] | None = None

    def _lines(self) -> list[str]:
        state = "complete" if self.complete else "not known to be complete"
        return [f"Spectrum, {state}: {len(self.eigenpairs)} real", *first_rows(self.eigenpairs), *self.caveats]
