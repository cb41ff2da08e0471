"""The clock that the scripts share."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def fastest(work: Callable[[], T]) -> tuple[float, T]:
    """The best of up to five runs, begun within two seconds."""
    seconds: list[float] = []
    while True:
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
        if len(seconds) == 5 or sum(seconds) > 2:
            return min(seconds), result
