"""The spectral norm of any array."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import numbers
from ._inputs import is_from
from ._reports import Result, conclude
from ._tensor import Tensor


@dataclass(kw_only=True, eq=False, repr=False)
class Norm(Result):
    """The best rank-one fit found: ``value`` times the outer product of the unit ``factors``.

    The norm lies between ``attained`` and ``bound``, and ``verdict`` says what is proved.
    """

    value: float
    factors: list[NDArray[Any]]
    complex: bool
    relative_error: float
    converged: bool
    bound: float
    attained: float
    proved: bool
    proof: str
    value_text: str
    verdict: str

    def _lines(self) -> list[str]:
        return [f"Norm: {self.value_text}", *self.verdict.splitlines()]


def norm(
    array: ArrayLike | Tensor | str | PathLike[str],
    *,
    complex: bool = False,
    shape: Sequence[int] | None = None,
    dicke: bool = False,
    seconds: float | None = None,
    seed: int = _native.SEED,
    threads: int | None = None,
) -> Norm:
    """The spectral norm and the best rank-one fit of any array, with a proof where one can be had.

    Parameters
    ----------
    array : array_like, Tensor or path
        Real or complex, with any sides.
    complex : bool
        Take complex vectors for a real array too. They can give a larger norm.
    shape : sequence of int, optional
        Fold a state vector to these sides, as ``reshape`` does.
    dicke : bool
        Read ``array`` as the N + 1 Dicke coefficients of a symmetric state of N qubits. Vectors are then complex.
    seconds, seed, threads
        As for :func:`extreme`.

    Returns
    -------
    Norm
        The best ``value`` and ``factors`` found, a ``bound``, and whether the value is ``proved``.

    Examples
    --------
    >>> w = beig.norm(np.array([0, 1, 1, 0, 1, 0, 0, 0]) / 3**0.5, shape=(2, 2, 2), complex=True)
    >>> round(9 * w.value**2, 9), w.proved
    (4.0, True)
    >>> round(9 * beig.norm([0, 1, 0, 0], dicke=True).value ** 2, 9)
    4.0
    """
    source: NDArray[Any] | tuple[NDArray[Any]] | _native.Tensor | str | PathLike[str]
    if dicke:
        coefficients = numbers(array, "array").astype(np.complex128)
        if coefficients.ndim != 1 or shape is not None:
            raise ValueError("with dicke=True, array must be a vector of coefficients, and takes no shape")
        source = (coefficients,)
    elif isinstance(array, Tensor):
        source = array._to_native()
    elif isinstance(array, str | PathLike):
        source = array
    else:
        source = numbers(_dense(array), "array")
    settings = {"complex": bool(complex), "shape": shape, "seconds": seconds, "seed": seed, "threads": threads}
    began = perf_counter()
    report = _native.norm(source, settings)
    # A complex number arrives as its real and imaginary parts.
    kind = np.complex128 if report["complex"] else np.float64
    report["factors"] = [np.array(factor).view(kind).ravel() for factor in report["factors"]]
    return Norm(**conclude(report, began))


def _dense(array: Any) -> Any:
    if is_from("scipy.sparse", array):
        return array.toarray()
    return array.double() if is_from("pyttb", array) else array
