"""Kurtosis maps and fibre peaks, from arrays with the elements along the last axis."""

from __future__ import annotations

import math
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, floats, real
from ._reports import Result, conclude


@dataclass(kw_only=True, eq=False, repr=False)
class Map(Result):
    solved: int
    skipped: dict[str, int]
    axes: str

    def _lines(self) -> list[str]:
        causes = [f"NaN: {count} {cause}" for cause, count in self.skipped.items()]
        return [f"{type(self).__name__}: {self.solved} of {self.solved + sum(self.skipped.values())} solved", *causes]


@dataclass(kw_only=True, eq=False, repr=False)
class KurtosisMap(Map):
    """Each voxel's kurtosis and its direction; for the largest, also the axonal water fraction."""

    kurtosis: Floats
    direction: Floats
    awf: Floats | None


@dataclass(kw_only=True, eq=False, repr=False)
class PeakMap(Map):
    """``peaks[..., k, :]`` is amplitude times direction of a voxel's k-th highest peak, or NaN."""

    peaks: Floats
    order: int


def _volumes(array: NDArray[Any]) -> tuple[tuple[int, ...], Floats]:
    sides = (*array.shape[:-1], 1, 1)
    return (*sides[:2], math.prod(sides[2:])), floats(array.T).ravel()


def _mask(mask: ArrayLike | None) -> tuple[tuple[int, ...], Floats] | None:
    return None if mask is None else _volumes(real(mask, "mask")[..., np.newaxis])


def _space(affine: ArrayLike | None, input_axes: str | None, scanner_axes: bool) -> dict[str, Any]:
    matrix = None if affine is None else floats(real(affine, "affine"))
    if matrix is not None and matrix.shape not in ((4, 4), (3, 4)):
        raise ValueError(f"affine must have the shape (4, 4) or (3, 4), not {matrix.shape}")
    rows = None if matrix is None else matrix[:3].tolist()
    return {"affine": rows, "input_axes": input_axes, "scanner_axes": scanner_axes}


def kurtosis(
    dt: ArrayLike,
    kt: ArrayLike,
    convention: str | None = None,
    *,
    mask: ArrayLike | None = None,
    which: str = _native.WHICH,
    affine: ArrayLike | None = None,
    input_axes: str | None = None,
    scanner_axes: bool = False,
    threads: int | None = None,
) -> KurtosisMap:
    """The extreme apparent kurtosis of each voxel.

    Parameters
    ----------
    dt : array_like, shape (..., 6) or (..., 3, 3)
        The diffusion matrix D.
    kt : array_like, shape (..., 15)
        The kurtosis tensor W.
    convention : {"dipy", "mrtrix", "dipy-cli"}
        The order of the elements. It is required.
    mask : array_like, optional
        The voxels to solve.
    which : {"largest", "smallest"}
        The end of the spectrum.
    affine : array_like, shape (4, 4), optional
        The scan's matrix from voxels to space.
    input_axes : {"scanner", "bvec", "image"}, optional
        The axes of the input: by default "scanner" for MRtrix3's conventions, and otherwise "bvec".
    scanner_axes : bool
        Turn the directions into scanner axes, which needs ``affine``. Otherwise they are in the input's.
    threads : int, optional
        The most threads.

    Returns
    -------
    KurtosisMap
        Voxels without a result are NaN, and are counted by cause in ``skipped``.

    Examples
    --------
    >>> beig.kurtosis(np.eye(3)[None], 2 * np.eye(15)[:1], "dipy").kurtosis.round(6)
    array([2.])
    """
    d, w = real(dt, "dt"), real(kt, "kt")
    d = d.reshape(*d.shape[:-2], 9) if d.shape[-2:] == (3, 3) else d
    began = perf_counter()
    settings = {"convention": convention, "which": which, "threads": threads}
    report = _native.kurtosis(
        _volumes(d), _volumes(w), _mask(mask), settings | _space(affine, input_axes, scanner_axes)
    )
    for key, last in (("kurtosis", ()), ("direction", (3,)), ("awf", ())):
        if report[key] is not None:
            report[key] = report[key].reshape(w.shape[:-1] + last, order="F")
    return KurtosisMap(**conclude(report, began))


def peaks(
    fod: ArrayLike,
    convention: str | None = None,
    *,
    mask: ArrayLike | None = None,
    num: int = _native.PEAKS,
    threshold: float = _native.THRESHOLD,
    affine: ArrayLike | None = None,
    input_axes: str | None = None,
    scanner_axes: bool = False,
    threads: int | None = None,
) -> PeakMap:
    """The highest peaks of each voxel's fibre distribution.

    Parameters
    ----------
    fod : array_like, shape (..., count)
        The coefficients of even spherical harmonics, up to a degree from 2 to 16.
    convention : str
        The basis, which is required: "descoteaux07", "descoteaux07_legacy" (or "dipy"), "tournier07" (or
        "mrtrix"), or "tournier07_legacy".
    mask : array_like, optional
        The voxels to solve.
    num : int
        The most peaks in a voxel.
    threshold : float
        The height that a peak must pass.
    affine : array_like, shape (4, 4), optional
        The scan's matrix from voxels to space.
    input_axes : {"scanner", "bvec", "image"}, optional
        The axes of the input: by default "scanner" for MRtrix3's conventions, and otherwise "bvec".
    scanner_axes : bool
        Turn the directions into scanner axes, which needs ``affine``. Otherwise they are in the input's.
    threads : int, optional
        The most threads.

    Returns
    -------
    PeakMap
        ``peaks[..., k, :]`` is the height times the direction of the k-th peak, or NaN.

    Examples
    --------
    >>> abs(beig.peaks([[1, 0, 0, 1, 0, 0]], "tournier07").peaks[0, 0]).round(3)
    array([0.   , 0.   , 0.913])
    """
    coefficients, began = real(fod, "fod"), perf_counter()
    settings = {"convention": convention, "num": num, "threshold": threshold, "threads": threads}
    report = _native.peaks(_volumes(coefficients), _mask(mask), settings | _space(affine, input_axes, scanner_axes))
    report["peaks"] = report["peaks"].reshape((*coefficients.shape[:-1], 3, -1), order="F").swapaxes(-1, -2)
    return PeakMap(**conclude(report, began))
