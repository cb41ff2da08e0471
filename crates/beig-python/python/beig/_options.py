"""Settings that belong together."""

from dataclasses import dataclass

from . import _native


@dataclass(frozen=True, kw_only=True)
class FcgOptions:
    """The parameters of ``method="fcg"``. The defaults, and the equations, are those of Xu, Li and Li.

    Parameters
    ----------
    direction : {"modified-prp", "steepest-descent"}
        The direction (2.10), or d = -F.
    search : {"armijo", "exact"}
        The step that meets condition (2.13), or the best on the whole curve (2.14).
    initial_step : float, optional
        A constant first step δ, in place of the estimate (2.17).
    sigma1, sigma2, rho : float
        σ₁, σ₂ and the backtracking factor ρ of (2.13). σ₂ and δ refer to A and B scaled to a size of 1.
    preconditioned : bool
        Run in variables in which B x^m' = 1 is nearly a sphere, so that an ill-conditioned D costs no more iterations.

    Examples
    --------
    >>> beig.solve("x^4 + 2 y^4", method="fcg", fcg=beig.FcgOptions(rho=0.5)).converged
    100
    """

    direction: str = _native.FCG["direction"]
    search: str = _native.FCG["search"]
    initial_step: float | None = None
    sigma1: float = _native.FCG["sigma1"]
    sigma2: float = _native.FCG["sigma2"]
    rho: float = _native.FCG["rho"]
    preconditioned: bool = _native.FCG["preconditioned"]
