"""The paper's F(x), H(x) and x(α), for writing a method of your own."""

from __future__ import annotations

import math
from numbers import Real

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, vectors
from ._reports import warn
from ._tensor import TensorLike, pair


def _one_vector(values: ArrayLike, name: str, dim: int) -> Floats:
    vector = vectors(values, name, dim)
    if vector.ndim != 1:
        raise ValueError(f"{name} must be one vector, but its shape is {vector.shape}")
    return vector


class Problem:
    """The eigenproblem A x^(m-1) = λ B x^(m'-1), as the critical points of f(x) = A x^m / m on B x^m' = 1.

    Parameters
    ----------
    a, kind, b, symmetrize
        As for :func:`solve`.

    Attributes
    ----------
    order, dim : int
        The order m and the dimension n.

    Examples
    --------
    Steepest descent with a fixed step:

    >>> point = beig.Problem("x^4 + y^4").at([1, 2])
    >>> while point.residual() > 1e-8:
    ...     point = point.along(-point.gradient, 0.5)
    >>> round(point.value, 9)
    0.5
    """

    def __init__(
        self, a: TensorLike, kind: str = _native.KIND, b: TensorLike | None = None, *, symmetrize: bool = False
    ) -> None:
        first, second = pair(a, b, symmetrize, kind)
        warn(first.facts(second)["warnings"])
        self._native = _native.Problem(first, second, {"kind": kind})
        self.order, self.dim, self.kind = first.order, first.dim, kind

    def b_norm(self, y: ArrayLike) -> float:
        """The B-norm (B y^m')^(1/m').

        Examples
        --------
        >>> round(beig.Problem("x^4 + y^4").b_norm([3, 4]), 9)
        5.0
        """
        return self._native.b_norm(_one_vector(y, "y", self.dim))

    def at(self, y: ArrayLike) -> Point:
        """The feasible point x = y / ‖y‖_B, for any nonzero vector y.

        Examples
        --------
        >>> beig.Problem("x^4 + y^4").at([3, 4]).x
        array([0.6, 0.8])
        """
        return Point(self, y)

    def __repr__(self) -> str:
        return f"<beig.Problem: kind {self.kind}, order {self.order}, dimension {self.dim}>"


class Point:
    """A point with B x^m' = 1, from :meth:`Problem.at`. Equations are those of Xu, Li and Li.

    Along a curve, f(x(α)) = f(x) + α F(x)ᵀd + α² dᵀH(x)d / 2 + o(α²).

    Attributes
    ----------
    x : ndarray
        The point.
    value : float
        λ = A x^m, which is m f(x).
    gradient : ndarray
        F(x) = A x^(m-1) - λ B x^(m'-1), equation (2.7). It is zero exactly at an eigenvector.

    Examples
    --------
    >>> beig.Problem("x^2 + 3 y^2").at([1, 1]).gradient.round(4)
    array([-0.7071,  0.7071])
    """

    def __init__(self, problem: Problem, y: ArrayLike) -> None:
        self._problem, self._native = problem, problem._native.at(_one_vector(y, "y", problem.dim))
        self.x, self.value, self.gradient = self._native.x(), self._native.value(), self._native.gradient()

    def residual(self, measure: str = _native.RESIDUAL) -> float:
        """The size of F(x), by the ``measure`` "relative", as in the solvers, or the "paper"'s Res (4.1).

        Examples
        --------
        >>> round(beig.Problem("x^2 + 3 y^2").at([1, 1]).residual("paper"), 9)
        0.5
        """
        return self._native.residual(measure)

    def hessian(self) -> Floats:
        """The n × n matrix H(x), equation (2.8).

        Examples
        --------
        >>> beig.Problem("x^2 + 3 y^2").at([1, 0]).hessian().diagonal()
        array([0., 2.])
        """
        return self._native.hessian().reshape(self._problem.dim, -1)

    def hessian_product(self, v: ArrayLike) -> Floats:
        """H(x) v, without forming the matrix.

        Examples
        --------
        >>> beig.Problem("x^2 + 3 y^2").at([1, 0]).hessian_product([0, 1])
        array([0., 2.])
        """
        return self._native.hessian_product(_one_vector(v, "v", self._problem.dim))

    def along(self, d: ArrayLike, alpha: float) -> Point:
        """The point x(α) = (x + αd) / ‖x + αd‖_B for the direction d and the step ``alpha``: equation (2.2).

        Examples
        --------
        >>> beig.Problem("x^2 + 3 y^2").at([1, 0]).along([0, 1], 0.75).x
        array([0.8, 0.6])
        """
        if not isinstance(alpha, Real) or not math.isfinite(alpha):
            raise ValueError(f"alpha must be a finite number, not {alpha!r}")
        return self._problem.at(self._native.x() + alpha * _one_vector(d, "d", self._problem.dim))

    def __repr__(self) -> str:
        return f"<beig.Point: λ = {self.value:.10g}, residual {self.residual():.1e}>"
