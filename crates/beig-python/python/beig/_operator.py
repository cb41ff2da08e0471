"""A matrix-free tensor from a Python function."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, floats, real
from ._tensor import Tensor


def _as_floats(function: Callable[[Floats], ArrayLike], name: str, x: Floats) -> Floats:
    result = function(x)
    if result is None:
        raise ValueError(f"the operator's `{name}` returned None")
    return floats(real(result, f"the result of the operator's `{name}`"))


class Operator(Tensor):
    """A symmetric tensor that is known only through the function x -> A x^(m-1).

    It goes wherever a tensor does, unless the entries are needed, as they are for a proof. The
    functions are called on the calling thread only, whatever ``threads`` says, or by each worker of an
    ``executor``. An exception in them reaches the caller as itself.

    Parameters
    ----------
    order, dim : int
        The order m and the dimension n.
    vector : callable
        Takes x, of shape (n,), and returns A x^(m-1), the gradient of A x^m / m. The length of x need
        not be 1.
    batch : callable, optional
        Does the same for each row of an array of shape (k, n). Many starts then share each call.

    Examples
    --------
    >>> a = beig.Operator(4, 3, lambda x: np.array([1, 2, 3]) * x**3)
    >>> a.check()
    >>> round(beig.solve(a).eigenpairs[0].value, 9)
    3.0
    """

    __slots__ = ("_arguments",)

    def __init__(
        self,
        order: int,
        dim: int,
        vector: Callable[[Floats], ArrayLike],
        batch: Callable[[Floats], ArrayLike] | None = None,
    ) -> None:
        if not callable(vector) or not (batch is None or callable(batch)):
            raise ValueError("vector and batch must be functions")
        self._arguments = (order, dim, vector, batch)
        self._to_native()

    def _to_native(self) -> _native.Tensor:
        # The native tensor is not kept, since the garbage collector cannot see the functions in it.
        order, dim, vector, batch = self._arguments
        parts = {"order": order, "dim": dim, "vector": partial(_as_floats, vector, "vector")}
        parts["batch"] = None if batch is None else partial(_as_floats, batch, "batch")
        return _native.Tensor.from_parts(parts)

    def check(self) -> None:
        """Tests at random points that ``vector`` is the gradient of a form of this order, and that ``batch`` agrees.

        Raises
        ------
        ValueError
            With the first property that fails, by more than 1e-8 of the result's size.

        Examples
        --------
        >>> beig.Operator(4, 3, lambda x: x**2).check()
        Traceback (most recent call last):
        ValueError: ...degree...
        """
        order, dim, vector, batch = self._arguments
        Operator(order, dim, vector)._to_native().check_derivatives("`vector` is not A x^(m-1) for a symmetric A")
        if batch is not None:
            self._to_native().check_derivatives("`batch` disagrees with `vector`")

    def __reduce__(self) -> tuple[Any, ...]:
        return Operator, self._arguments

    def __repr__(self) -> str:
        return f"<beig.Operator: order {self.order}, dimension {self.dim}>"
