"""Eigenpairs of real symmetric tensors: A x^(m-1) = λ B x^(m'-1), with B x^m' = 1."""

from ._hypergraph import Centrality, Component, Edges, centrality
from ._reports import BeigWarning
from ._results import ComplexEigenpair, Eigenpair, Extreme, ReachedEigenpair, Solution, Spectrum
from ._scans import KurtosisMap, PeakMap, kurtosis, peaks
from ._solvers import all_eigenpairs, extreme, solve
from ._stack import ItemError, StackSolution, solve_stack
from ._tensor import Tensor
