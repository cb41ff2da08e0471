"""What those who work on the methods use: points, their own starts, histories and FCG's parameters."""

from concurrent.futures import ThreadPoolExecutor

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


def test_a_history_runs_from_the_given_start_to_the_eigenpair():
    x = np.arange(1.0, 6)
    for starts in (x, [x], x[None]):
        solution = beig.solve(A, starts=starts, method="fcg", history=True)
        (run,), (found,) = solution.history, solution.eigenpairs
        assert run.value[0] == pytest.approx(A.scalar(x / np.linalg.norm(x))) and np.all(np.diff(run.value) > -1e-12)
        assert (run.status, len(run.value) - 1) == ("converged", found.mean_iterations)
        assert (run.value[-1], run.residual[-1]) == (found.value, found.residual)
    assert beig.solve(A).history is None
    for starts, cause in [([1, 2], "5 components"), (np.zeros(5), "zero"), (np.ones((1, 1, 5)), "each row")]:
        with pytest.raises(ValueError, match=cause):
            beig.solve(A, starts=starts)


def test_an_executor_keeps_the_histories_in_order():
    starts = np.random.default_rng(0).normal(size=(7, 5))
    with ThreadPoolExecutor(3) as pool:
        spread = beig.solve(A, starts=starts, history=True, executor=pool).history
    whole = beig.solve(A, starts=starts, history=True).history
    assert [list(run.value) for run in spread] == [list(run.value) for run in whole]


def test_the_parameters_of_fcg_give_the_step_that_they_describe():
    x = beig.Problem(A).at(np.arange(1.0, 6))
    fcg = beig.FcgOptions(direction="steepest-descent", search="exact")
    run = beig.solve(A, which="smallest", starts=x.x, method="fcg", fcg=fcg, history=True).history[0]
    lowest = min(x.along(-x.gradient, alpha).value for alpha in np.tan(np.linspace(-1.57, 1.57, 5000)))
    assert run.value[1] == pytest.approx(lowest, abs=1e-4)
    with pytest.raises(ValueError, match="rho"):
        beig.solve(A, method="fcg", fcg={"rho": 2})
    with pytest.warns(beig.BeigWarning, match="only to fcg"):
        beig.solve(A, fcg=fcg)
