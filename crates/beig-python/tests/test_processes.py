"""Executors, forks and Ctrl-C."""

import multiprocessing
import os
import pickle
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import beig
import numpy as np
import pytest
from distributed import Client, WorkerPlugin

A = beig.generate("random", 4, 12)
STACK = np.array([beig.generate("random", 4, 4, seed).to_dense() for seed in range(21)])


def listing(**arguments):
    solution = beig.solve(A, starts=500, **arguments)
    return [(pair.value, pair.occurrences, list(pair.vector)) for pair in solution.eigenpairs]


def cluster():
    return Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")


@pytest.mark.parametrize("start", [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(2), cluster])
def test_an_executor_changes_no_result(start):
    with start() as executor:
        assert listing(executor=executor) == listing()
        assert np.array_equal(beig.solve_stack(STACK, executor=executor).values, beig.solve_stack(STACK).values)
        with pytest.raises(ValueError, match="starts"):
            beig.solve(A, starts=0, executor=executor)


class DiesOnce(WorkerPlugin):
    def __init__(self, mark):
        self.mark = mark

    def transition(self, key, start, finish, **details):
        if finish == "executing" and "solve_part" in key and not self.mark.exists():
            self.mark.touch()
            os._exit(1)


def test_a_part_runs_again_when_its_worker_dies(tmp_path):
    with cluster() as client:
        client.register_plugin(DiesOnce(tmp_path / "died"))
        assert listing(executor=client) == listing() and (tmp_path / "died").exists()


def test_a_fork_after_a_solve_can_solve():
    expected = listing()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(listing).get(timeout=60) == expected


def interrupt(work, after=0.3):
    # A background job of a shell inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer runs only if the work has released the GIL.
    threading.Timer(after, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        work()


def test_ctrl_c_ends_a_long_solve():
    interrupt(lambda: beig.solve(A, starts=10**8))


@pytest.mark.parametrize("read", [beig.read_tensor, beig.read_edges])
def test_ctrl_c_ends_a_read_that_is_blocked(tmp_path, read):
    os.mkfifo(tmp_path / "pipe")
    interrupt(lambda: read(tmp_path / "pipe"))
    (tmp_path / "pipe").write_text("")


def test_a_tensor_is_rebuilt_from_buffers_that_are_not_aligned():
    buffers = []
    data = pickle.dumps(beig.Tensor.sparse(9, [[0, 1, 8]], [2]), protocol=5, buffer_callback=buffers.append)
    shifted = [memoryview(b"\0" + bytes(buffer))[1:] for buffer in buffers]
    assert shifted and pickle.loads(data, buffers=shifted).scalar(np.ones(9)) == 12
