"""Hands parts of a job to a Dask client or a concurrent.futures executor, which schedules them."""

import os
from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeVar

T = TypeVar("T")

# Dask keeps the shared data on each worker, so more parts cost little, and even out the load.
PARTS_FOR_A_DASK_THREAD = 4


class Executor(Protocol):
    """A Dask ``Client``, or any ``concurrent.futures.Executor``."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any: ...


def _is_dask(executor: object) -> bool:
    return hasattr(executor, "scatter") and hasattr(executor, "nthreads")


def part_count(executor: Any) -> int:
    """Any other executor sends the shared data with each part, so it gets one part a worker."""
    if not hasattr(executor, "submit"):
        raise ValueError(f"executor must be a Dask Client or a concurrent.futures.Executor, not {executor!r}")
    if _is_dask(executor):
        return PARTS_FOR_A_DASK_THREAD * (sum(executor.nthreads().values()) or os.cpu_count() or 1)
    return int(getattr(executor, "_max_workers", None) or os.cpu_count() or 1)


class _Parcel:
    """Keeps Dask from searching the data for tasks, and from sending it with each."""

    def __init__(self, content: object) -> None:
        self.content = content


def _unpack(parcel: _Parcel) -> object:
    return parcel.content


def run_parts(executor: Executor, work: Callable[..., T], shared: object, parts: Iterable[object]) -> list[T]:
    """``work(shared, part)`` for each part, in order."""
    extras = {}
    if _is_dask(executor):
        # Unlike scattered data, the result of a task can be made again after its workers have died.
        extras = {"pure": False}
        shared = executor.submit(_unpack, _Parcel(shared), **extras)
    futures = [executor.submit(work, shared, part, **extras) for part in parts]
    try:
        return [future.result() for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise
