"""Makes a native tensor from each sort of input. Other packages' types are known by name, and never imported."""

import os
from typing import Any

import numpy as np

from . import _native
from ._arrays import floats, real, with_precision

# A text with one of these endings is no formula, so its error should be about the missing file.
FILE_ENDINGS = (".npy", ".npz", ".mat", ".tns", ".txt", ".csv", ".tsv", ".gz")


def is_from(package: str, value: object) -> bool:
    """Whether the value's type, or one of its bases, is defined in this package."""
    return any(f"{base.__module__}.".startswith(f"{package}.") for base in type(value).__mro__)


def is_dense(a: object) -> bool:
    """Whether the input is to be read as an array."""
    return type(a) is np.ndarray or not (
        isinstance(a, str | os.PathLike) or is_from("scipy.sparse", a) or is_from("pyttb", a)
    )


def build(a: Any, name: str, symmetrize: bool, variables: list[str] | None, is_matrix: bool) -> _native.Tensor:
    if is_dense(a):
        array = real(a, name)
        # A symmetric tensor is its own transpose, so Fortran order needs no copy either.
        is_transposed = array.flags.f_contiguous and len(set(array.shape)) == 1
        return _native.Tensor.dense(with_precision(array.T if is_transposed else array), symmetrize)
    if isinstance(a, str) and not a.lower().endswith(FILE_ENDINGS):
        try:
            return _native.Tensor.formula(a, variables)
        except ValueError:
            if not os.path.isfile(a):
                raise
    if isinstance(a, str | os.PathLike):
        return _native.read_tensor(a, {"symmetrize": symmetrize, "variables": variables, "is_matrix": is_matrix})
    if is_from("scipy.sparse.linalg", a):
        raise ValueError(f"{name} is a LinearOperator; if it is symmetric, give beig.Operator(2, n, {name}.matvec)")
    if is_from("scipy.sparse", a):
        entries = a.tocoo(copy=True)
        entries.sum_duplicates()
        indices = getattr(entries, "coords", None) or (entries.row, entries.col)
        return _listed(entries.shape, np.column_stack(indices), entries.data, name, symmetrize)
    if is_from("pyttb.sptensor", a):
        return _listed(a.shape, a.subs, a.vals, name, symmetrize)
    if is_from("pyttb.ktensor", a):
        modes = [floats(real(matrix, name).T).ravel() for matrix in a.factor_matrices]
        return _native.Tensor.kruskal(a.shape, floats(real(a.weights, name)).ravel(), modes, symmetrize)
    return build(a.double(), name, symmetrize, variables, is_matrix)


def _listed(shape: tuple[int, ...], indices: Any, values: Any, name: str, symmetrize: bool) -> _native.Tensor:
    flat = np.asarray(indices, np.uintp).ravel()
    return _native.Tensor.listed(shape, flat, floats(real(values, name)).ravel(), symmetrize)


def is_frame(value: object) -> bool:
    return is_from("pandas", value) and hasattr(value, "columns")
