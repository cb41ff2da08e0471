"""The extreme kurtosis or skewness of samples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, floats, real
from ._inputs import is_frame, is_from
from ._reports import Result, conclude, warn
from ._tensor import Tensor, wrap


@dataclass(kw_only=True, eq=False, repr=False)
class Direction:
    """One combination of the columns, with variance 1. The extreme lies between ``attained`` and ``bound``.

    ``weights`` is an array, or for a DataFrame a Series with the columns' names.
    """

    value: float
    weights: Any
    converged: bool
    bound: float | None
    attained: float | None
    proved: bool

    def __repr__(self) -> str:
        return f"Direction: {self.value:.10g}, {'proved' if self.proved else 'best found'}"


@dataclass(kw_only=True, eq=False, repr=False)
class Moments(Result, Direction):
    """The first of the ``directions``, and what is known of them all.

    ``projected`` has a row for each sample and a column for each direction, with NaN where a value was missing.
    """

    directions: list[Direction]
    columns: list[str]
    projected: Floats
    samples: int
    order: int
    which: str
    definition: str
    verdict: str

    def _lines(self) -> list[str]:
        return [f"Moments: {self.value:.10g}", *self.verdict.splitlines()]


def _table(samples: Any, columns: Sequence[str | int] | None) -> tuple[Any, dict[str, Any], Any]:
    """What the native module reads, the settings for that, and the DataFrame of the columns that are used."""
    if isinstance(samples, str | PathLike):
        return samples, {"columns": columns}, None
    if columns is not None:
        raise ValueError("columns is for a file; choose those of an array or a DataFrame by indexing it")
    if is_from("pandas", samples) and hasattr(samples, "to_frame") and not is_frame(samples):
        samples = samples.to_frame()
    if is_frame(samples):
        frame = samples.select_dtypes("number", exclude=["timedelta", "complex"])
        unused = [f'"{name}"' for name in samples.columns if name not in frame.columns]
        if frame.shape[1] == 0:
            raise ValueError(f"no column holds real numbers; the columns are {', '.join(unused)}")
        settings = {"names": [str(name) for name in frame.columns], "unused": unused}
        return floats(frame.to_numpy(np.float64, na_value=np.nan)), settings, frame
    is_masked = np.ma.isMaskedArray(samples)
    table = floats(real(samples.astype(np.float64).filled(np.nan) if is_masked else samples, "samples"))
    if table.ndim not in (1, 2):
        raise ValueError(f"samples must have one sample in each row, but its shape is {table.shape}")
    return (table if table.ndim == 2 else table[:, None]), {}, None


def moments(
    samples: ArrayLike | str | PathLike[str],
    order: int = 4,
    which: str = _native.WHICH,
    *,
    num: int = 1,
    columns: Sequence[str | int] | None = None,
    seconds: float | None = None,
    seed: int = _native.SEED,
    threads: int | None = None,
) -> Moments:
    """The combination of the columns with the extreme kurtosis or skewness, with a proof where one can be had.

    Parameters
    ----------
    samples : array_like, DataFrame or path
        One sample in each row. Dates and text are left out with a note, and rows with NaN with a warning.
    order : {3, 4}
        The skewness m3 / m2^(3/2), or the kurtosis m4 / m2². The divisor is N, and 3 is not subtracted.
    which : {"largest", "smallest"}
        The extreme to look for.
    num : int
        The number of directions. Each is uncorrelated with those before it.
    columns : sequence of str or int, optional
        The columns to take from a file, by name or by number from 1.
    seconds, seed, threads
        As for :func:`extreme`.

    Returns
    -------
    Moments
        The best ``value`` and ``weights`` found, a ``bound``, and whether the value is ``proved``. The proof is
        about the computed moments of these samples.

    Examples
    --------
    >>> least = beig.moments([[0, 0], [0, 1], [1, 0], [1, 1]], which="smallest")
    >>> round(least.value, 9), least.proved
    (1.0, True)
    """
    source, settings, frame = _table(samples, columns)
    settings |= {"order": order, "which": which, "num": num, "seconds": seconds, "seed": seed, "threads": threads}
    began = perf_counter()
    report = _native.moments(source, settings)
    for one in [report, *report["directions"]]:
        weights = np.array(one["weights"])
        one["weights"] = weights if frame is None else type(frame.dtypes)(weights, frame.columns)
    report["directions"] = [Direction(**one) for one in report["directions"]]
    report["projected"] = report["projected"].reshape(-1, len(report["directions"]))
    return Moments(**conclude(report, began))


def moment_tensor(samples: ArrayLike | str | PathLike[str], order: int = 4) -> Tensor:
    """The central moments of the columns, with divisor N. Those of many columns stay implicit.

    Parameters
    ----------
    samples, order
        As for :func:`moments`, but no value may be missing.

    Returns
    -------
    Tensor
        Its form at w is the mean of ((sample - mean) · w) to the power ``order``.

    Examples
    --------
    >>> beig.moment_tensor([[0, 0], [2, 4]]).scalar([1, 1])
    81.0
    """
    source, settings, _ = _table(samples, None)
    tensor = wrap(_native.moment_tensor(source, settings | {"order": order}))
    warn(tensor.warnings)
    return tensor
