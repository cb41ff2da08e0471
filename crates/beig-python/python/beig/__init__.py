"""Eigenpairs of real symmetric tensors: A x^(m-1) = λ B x^(m'-1), with B x^m' = 1.

>>> import beig
>>> least = beig.extreme("x^4 - x^2 y^2 + y^4", which="smallest")
>>> round(least.value, 9), least.proved
(0.25, True)
"""

from . import _native
from ._edges import Edges
from ._files import generate, read_edges, read_tensor, write_tensor
from ._hypergraph import Centrality, Component, centrality
from ._moments import Direction, Moments, moment_tensor, moments
from ._norm import Norm, norm
from ._operator import Operator
from ._options import FcgOptions
from ._problem import Point, Problem
from ._reports import BeigWarning
from ._results import Check, ComplexEigenpair, Eigenpair, Extreme, History, ReachedEigenpair, Solution, Spectrum
from ._scans import KurtosisMap, PeakMap, kurtosis, peaks
from ._solvers import all_eigenpairs, check, extreme, solve
from ._stack import ItemError, StackSolution, solve_stack
from ._tensor import Tensor

__version__ = _native.VERSION
__all__ = [
    "BeigWarning",
    "Centrality",
    "Check",
    "ComplexEigenpair",
    "Component",
    "Direction",
    "Edges",
    "Eigenpair",
    "Extreme",
    "FcgOptions",
    "History",
    "ItemError",
    "KurtosisMap",
    "Moments",
    "Norm",
    "Operator",
    "PeakMap",
    "Point",
    "Problem",
    "ReachedEigenpair",
    "Solution",
    "Spectrum",
    "StackSolution",
    "Tensor",
    "all_eigenpairs",
    "centrality",
    "check",
    "extreme",
    "generate",
    "kurtosis",
    "moment_tensor",
    "moments",
    "norm",
    "peaks",
    "read_edges",
    "read_tensor",
    "solve",
    "solve_stack",
    "write_tensor",
]
