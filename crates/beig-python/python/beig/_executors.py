"""Hands parts of a job to a Dask client or a concurrent.futures executor, which schedules them."""

import os
from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeVar

T = TypeVar("T")

# Dask sends the shared data to each worker only once, so extra parts cost little and balance the load.
PARTS_FOR_A_DASK_THREAD = 4


class Executor(Protocol):
    """A Dask ``Client``, or any ``concurrent.futures.Executor``."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any: ...


def _is_dask(executor: object) -> bool:
    return hasattr(executor, "scatter") and hasattr(executor, "nthreads")


def part_count(executor: Any) -> int:
    """How many parts to cut a job into.

    An executor other than Dask sends the shared data with every part, so it gets one part for each worker.
    """
    if not hasattr(executor, "submit"):
        raise ValueError(f"executor must be a Dask Client or a concurrent.futures.Executor, not {executor!r}")
    if _is_dask(executor):
        return PARTS_FOR_A_DASK_THREAD * (sum(executor.nthreads().values()) or os.cpu_count() or 1)
    return int(getattr(executor, "_max_workers", None) or os.cpu_count() or 1)


class _Parcel:
    """Wraps the shared data, so that Dask treats it as one opaque value and does not search it for tasks."""

    def __init__(self, content: object) -> None:
        self.content = content


def _unpack(parcel: _Parcel) -> object:
    return parcel.content


def run_parts(executor: Executor, work: Callable[..., T], shared: object, parts: Iterable[object]) -> list[T]:
    """``work(shared, part)`` for each part, in order."""
    extras = {}
    if _is_dask(executor):
        # The shared data is sent as the result of a task, which Dask can compute again if a worker dies.
        # Data sent by `scatter` would be lost.
        extras = {"pure": False}
        shared = executor.submit(_unpack, _Parcel(shared), **extras)
    futures = [executor.submit(work, shared, part, **extras) for part in parts]
    try:
        return [future.result() for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise
