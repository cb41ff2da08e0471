"""Converts array-likes to the arrays that the native module takes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def real(values: ArrayLike, name: str) -> NDArray[Any]:
    """An array of a real dtype, without a copy where it is one already."""
    if type(values) is not np.ndarray and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} is not an array of real numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, but its dtype is {array.dtype}")
    return array


def numbers(values: Any, name: str) -> NDArray[Any]:
    """Doubles or complex doubles in C order."""
    try:
        is_complex = np.iscomplexobj(values) and not np.ma.is_masked(values)
    except ValueError:
        is_complex = False
    return np.require(values, np.complex128, ["C", "A", "E"]) if is_complex else floats(real(values, name))


def floats(array: NDArray[Any]) -> Floats:
    """Doubles in C order."""
    doubles = np.asarray(array, np.float64, order="C")
    return doubles if doubles.flags.aligned else doubles.copy()


def with_precision(array: NDArray[Any]) -> tuple[Floats, int]:
    """The array as doubles, and the width in bits of its original floats, or 0 for integers.

    The check of symmetry allows for the rounding error of that width.
    """
    return floats(array), 8 * array.itemsize if array.dtype.kind == "f" else 0


def vectors(values: ArrayLike, name: str, dim: int) -> Floats:
    """Finite doubles, with ``dim`` components along the last axis."""
    array = floats(real(values, name))
    if array.shape[-1:] != (dim,):
        raise ValueError(f"{name} must have {dim} components along its last axis, but its shape is {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name}{np.argwhere(~np.isfinite(array))[0].tolist()} is not finite")
    return array


def aligned(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings, with a copy of each array that is not aligned, as one that Dask has sent may be."""
    return {
        key: np.require(one, requirements=["C", "A"]) if isinstance(one, np.ndarray) else one
        for key, one in settings.items()
    }
