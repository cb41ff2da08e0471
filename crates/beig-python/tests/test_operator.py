"""Matrix-free tensors, against the same tensor stored."""

import gc
import pickle
import threading
import time
import weakref
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import beig
import numpy as np
import pytest
from test_processes import interrupt

STORED = beig.generate("random", 4, 6)
DENSE = STORED.to_dense()
LARGEST = beig.extreme(STORED).value


def vector(x):
    return DENSE @ x @ x @ x


def batch(xs):
    return np.einsum("ijkl,sj,sk,sl->si", DENSE, xs, xs, xs)


@pytest.mark.parametrize("method", ["auto", "fcg", "geap", "trust-region"])
@pytest.mark.parametrize("together", [None, batch])
def test_an_operator_solves_as_its_tensor_does(method, together):
    a = beig.Operator(4, 6, vector, together)
    a.check()
    assert beig.solve(a, method=method, starts=30).eigenpairs[0].value == pytest.approx(LARGEST)


def test_batches_save_calls_and_are_checked():
    sizes = []
    a = beig.Operator(4, 6, vector, lambda xs: sizes.append(len(xs)) or batch(xs))
    beig.solve(a, method="fcg", classify=False)
    assert np.mean(sizes) > 8
    with pytest.raises(ValueError, match="batch"):
        beig.Operator(4, 6, vector, lambda xs: 2 * batch(xs)).check()


@pytest.mark.parametrize("threads", [None, 1, 8])
def test_the_function_runs_on_the_calling_thread_and_may_call_beig(threads):
    seen = set()

    def nested(x):
        seen.add(threading.get_ident())
        return beig.Operator(4, 6, vector).vector(x) * round(beig.solve("x^2", starts=1, threads=1).eigenpairs[0].value)

    assert beig.solve(beig.Operator(4, 6, nested), starts=2, threads=threads).converged == 2
    assert seen == {threading.get_ident()}


@pytest.mark.parametrize("calls", [0, 10, 300])
@pytest.mark.parametrize("solver", [beig.solve, beig.extreme, lambda b: beig.solve(STORED, "b", b)])
def test_an_exception_arrives_as_itself_and_ends_the_calls(calls, solver):
    error, made = KeyError("mine"), []

    def failing(x):
        made.append(x)
        if len(made) > calls:
            raise error
        return x**3 * np.arange(1, 7)

    with pytest.raises(KeyError) as caught:
        solver(beig.Operator(4, 6, failing))
    assert caught.value is error and len(made) == calls + 1


@pytest.mark.parametrize(
    "function, cause",
    [
        (lambda x: x[:, None], r"shape \(6, 1\), not \(6,\)"),
        (lambda x: x * np.nan, "returned NaN"),
        (lambda x: x * 1j, "complex"),
        (lambda x: None, "returned None"),
    ],
)
def test_a_bad_result_is_named(function, cause):
    with pytest.raises(ValueError, match=cause):
        beig.solve(beig.Operator(4, 6, function))


def test_an_operator_has_no_entries():
    a = beig.Operator(4, 6, vector)
    with pytest.warns(beig.BeigWarning, match="needs the entries"):
        assert beig.extreme(a).value == pytest.approx(LARGEST)
    with pytest.raises(ValueError, match="entries"):
        beig.all_eigenpairs(a)


@pytest.mark.parametrize("start", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_operator_goes_to_an_executor(start):
    a = pickle.loads(pickle.dumps(beig.Operator(4, 6, vector)))
    with start(2) as executor:
        assert beig.solve(a, executor=executor).eigenpairs[0].value == beig.solve(a).eigenpairs[0].value


def test_ctrl_c_ends_a_solve_with_an_operator():
    interrupt(lambda: beig.solve(beig.Operator(4, 6, lambda x: time.sleep(0.01) or vector(x)), starts=10**8))


def test_an_object_that_holds_its_own_operator_is_collected():
    class Model:
        def gradient(self, x):
            return x

    model = Model()
    model.operator, alive = beig.Operator(2, 2, model.gradient), weakref.ref(model)
    del model
    gc.collect()
    assert alive() is None
