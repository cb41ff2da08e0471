"""Eigenpairs of real symmetric tensors: A x^(m-1) = λ B x^(m'-1), with B x^m' = 1."""

from ._tensor import Tensor
