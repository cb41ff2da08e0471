"""Tensors that are built once and used many times."""

from __future__ import annotations

from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._arrays import Floats, aligned, floats, real, vectors
from ._inputs import build
from ._reports import warn


class Tensor:
    """A symmetric tensor that is checked and packed once, and can then be used many times.

    Parameters
    ----------
    a : tensor_like
        An array with equal sides; a formula such as ``"x^4 + y^4"``; the path of a file; a SciPy sparse
        matrix or array; or pyttb's ``tensor``, ``sptensor`` or ``ktensor``.
    symmetrize : bool
        Average over the permutations of the axes, in place of refusing an array that is not symmetric.

    Examples
    --------
    >>> a = beig.Tensor("x^2 + 4 x y")
    >>> a.scalar([1, 1]), np.asarray(a).tolist()
    (5.0, [[1.0, 2.0], [2.0, 0.0]])
    """

    __slots__ = ("_native",)

    def __init__(self, a: TensorLike, *, symmetrize: bool = False) -> None:
        self._native = to_native(a, "a", symmetrize)
        warn(self.warnings)

    def _to_native(self) -> _native.Tensor:
        return self._native

    @staticmethod
    def packed(order: int, dim: int, values: ArrayLike) -> Tensor:
        """The tensor with these unique entries.

        Parameters
        ----------
        order, dim : int
            The shape.
        values : array_like
            The entries in lexicographic order of the sorted index: 000, 001, 002, …

        Examples
        --------
        >>> beig.Tensor.packed(2, 2, [1, 2, 3]).to_dense().tolist()
        [[1.0, 2.0], [2.0, 3.0]]
        """
        return _from_parts({"order": order, "dim": dim, "values": floats(real(values, "values")).ravel()})

    @staticmethod
    def sparse(dim: int, indices: ArrayLike, values: ArrayLike) -> Tensor:
        """The tensor with these entries, and zeros elsewhere.

        Parameters
        ----------
        dim : int
            The dimension.
        indices : array_like, shape (count, m)
            An index in each row, counted from 0. Every permutation of a row has its value.
        values : array_like, shape (count,)
            The entries.

        Examples
        --------
        >>> beig.Tensor.sparse(3, [[0, 1, 2]], [1]).scalar([1, 1, 1])
        6.0
        """
        rows, numbers = real(indices, "indices"), floats(real(values, "values"))
        if rows.ndim != 2 or numbers.shape != rows.shape[:1]:
            raise ValueError(f"indices needs a row for each value, but the shapes are {rows.shape} and {numbers.shape}")
        if not np.all((rows >= 0) & (rows == np.floor(rows)) & (rows < 2**53)):
            raise ValueError("indices must be whole numbers, from 0")
        flat = rows.astype(np.uintp).ravel()
        return _from_parts({"order": rows.shape[1], "dim": dim, "indices": flat, "values": numbers})

    @staticmethod
    def cp(order: int, weights: ArrayLike, factors: ArrayLike) -> Tensor:
        """The tensor Σ wᵣ uᵣ ⊗ … ⊗ uᵣ.

        Parameters
        ----------
        order : int
            The order m.
        weights : array_like, shape (rank,)
            The wᵣ.
        factors : array_like, shape (n, rank)
            The uᵣ as columns, as in TensorLy.

        Examples
        --------
        >>> beig.Tensor.cp(3, [2], [[1], [1]]).scalar([1, 2])
        54.0
        """
        numbers, columns = floats(real(weights, "weights")), real(factors, "factors")
        if columns.ndim != 2 or numbers.shape != columns.shape[1:]:
            shapes = f"{columns.shape} and {numbers.shape}"
            raise ValueError(f"factors needs a column for each weight, but the shapes are {shapes}")
        flat = floats(columns.T).ravel()
        return _from_parts({"order": order, "dim": len(columns), "values": numbers, "factors": flat})

    @staticmethod
    def tucker(core: TensorLike, factors: ArrayLike) -> Tensor:
        """The tensor whose form is C (Uᵀx)^m.

        Parameters
        ----------
        core : tensor_like
            The symmetric core C, of dimension k.
        factors : array_like, shape (n, k)
            The matrix U. Its columns need not be orthogonal.

        Examples
        --------
        >>> beig.Tensor.tucker("s^2 t", [[1, 0], [1, 0], [0, 3]]).scalar([1, 1, 1])
        12.0
        """
        small, columns = to_native(core, "core", False), real(factors, "factors")
        if columns.ndim != 2 or columns.shape[1] != small.dim:
            raise ValueError(f"factors needs the shape (n, {small.dim}), but it is {columns.shape}")
        warn(small.warnings)
        parts = {"order": small.order, "dim": len(columns), "core_dim": small.dim, "factors": floats(columns.T).ravel()}
        return _from_parts(small.facts(None) | parts | {"variables": None, "values": small.unique_entries()})

    @property
    def order(self) -> int:
        """The number of indices."""
        return self._to_native().order

    @property
    def dim(self) -> int:
        """The length of an eigenvector."""
        return self._to_native().dim

    @property
    def variables(self) -> list[str] | None:
        """The names of the components, if it came from a formula."""
        return self._to_native().variables

    @property
    def notes(self) -> list[str]:
        """What was skipped or assumed in reading it."""
        return self._to_native().notes

    @property
    def warnings(self) -> list[str]:
        """The doubts about how it was read. Each result for this tensor repeats them."""
        return self._to_native().warnings

    def to_dense(self) -> Floats:
        """All its n^m entries, as ``np.asarray`` gives them too.

        Examples
        --------
        >>> beig.Tensor("x y z").to_dense().shape
        (3, 3, 3)
        """
        return self._to_native().to_dense().reshape((self.dim,) * self.order)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a Tensor does not store its dense array, so that must be built")
        return np.asarray(self.to_dense(), dtype)

    def _contract(self, x: ArrayLike, axes: int) -> Floats:
        native = self._to_native()
        dim = native.dim
        given = vectors(x, "x", dim)
        return _native.contract(native, given.reshape(-1, dim), axes).reshape(given.shape[:-1] + (dim,) * axes)

    def scalar(self, x: ArrayLike) -> float | Floats:
        """The form A x^m.

        Parameters
        ----------
        x : array_like, shape (n,) or (..., n)
            One vector, or a batch with one in each row.

        Returns
        -------
        float, or ndarray of shape (...)

        Examples
        --------
        >>> beig.Tensor("x^3 + 3 x^2 y").scalar([[1, 1], [2, 0]])
        array([4., 8.])
        """
        values = self._contract(x, 0)
        return values if values.ndim else float(values)

    def vector(self, x: ArrayLike) -> Floats:
        """A x^(m-1), the gradient of A x^m / m.

        Parameters
        ----------
        x : array_like, shape (n,) or (..., n)
            One vector, or a batch with one in each row.

        Returns
        -------
        ndarray, of the shape of x

        Examples
        --------
        >>> beig.Tensor("x^3 + 3 x^2 y").vector([1, 1])
        array([3., 1.])
        """
        return self._contract(x, 1)

    def matrix(self, x: ArrayLike) -> Floats:
        """A x^(m-2), the Hessian of A x^m / (m (m-1)).

        Parameters
        ----------
        x : array_like, shape (n,) or (..., n)
            One vector, or a batch with one in each row.

        Returns
        -------
        ndarray, shape (n, n) or (..., n, n)

        Examples
        --------
        >>> beig.Tensor("x^3 + 3 x^2 y").matrix([1, 1]).tolist()
        [[2.0, 1.0], [1.0, 0.0]]
        """
        return self._contract(x, 2)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_parts, (self._to_native().parts(),)

    def __repr__(self) -> str:
        return f"<beig.Tensor: order {self.order}, dimension {self.dim}, {self._to_native().storage}>"


TensorLike: TypeAlias = Tensor | str | PathLike[str] | ArrayLike


def wrap(native: _native.Tensor) -> Tensor:
    tensor = Tensor.__new__(Tensor)
    tensor._native = native
    return tensor


def _from_parts(parts: dict[str, Any]) -> Tensor:
    return wrap(_native.Tensor.from_parts(aligned(parts)))


def to_native(
    a: TensorLike, name: str, symmetrize: bool, variables: list[str] | None = None, is_matrix: bool = False
) -> _native.Tensor:
    return a._to_native() if isinstance(a, Tensor) else build(a, name, symmetrize, variables, is_matrix)


def pair(
    a: TensorLike, b: TensorLike | None, symmetrize: bool, kind: object = None
) -> tuple[_native.Tensor, _native.Tensor | None]:
    """The native A and B. If both are formulas, B is read in the variables of A."""
    first = to_native(a, "a", symmetrize)
    return first, None if b is None else to_native(b, "b", symmetrize, first.variables, kind in ("d", "D"))
