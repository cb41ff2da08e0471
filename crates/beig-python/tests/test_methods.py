"""What those who work on the methods use: points, their own starts, histories and FCG's parameters."""

import beig
import numpy as np
import pytest

A = beig.generate("random", 4, 5)
D = np.diag([1.0, 2, 3, 4, 5]) + 0.3
QUARTIC = beig.Operator(4, 5, lambda x: (x @ D @ x) * (D @ x))


@pytest.mark.parametrize("kind, b", [("z", None), ("h", None), ("d", D), ("b", QUARTIC)])
def test_the_gradient_and_the_hessian_are_derivatives_along_the_curve(kind, b):
    y, d = np.random.default_rng(0).normal(size=(2, 5))
    problem, h = beig.Problem(A, kind, b), 1e-4
    point = problem.at(y)
    assert point.x == pytest.approx(y / problem.b_norm(y))
    assert point.value == pytest.approx(A.to_dense() @ point.x @ point.x @ point.x @ point.x)
    before, here, after = (point.along(d, alpha).value / 4 for alpha in (-h, 0, h))
    assert (after - before) / (2 * h) == pytest.approx(point.gradient @ d, rel=1e-5)
    assert (after - 2 * here + before) / h**2 == pytest.approx(d @ point.hessian() @ d, rel=1e-4)
    assert point.hessian_product(d) == pytest.approx(point.hessian() @ d)
