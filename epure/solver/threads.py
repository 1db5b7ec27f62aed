"""Work shared among the machine's cores. Each job stands alone, so no result depends on their number."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from epure.errors import InputError

Result = TypeVar("Result")

# Python's own part of the work runs on one core at a time, so more would gain little.
_MOST_CORES = 4


def on_all_cores(jobs: Sequence[Callable[[], Result]]) -> list[Result]:
    if (count := min(_cores(), len(jobs))) < 2:
        return [job() for job in jobs]
    return on_threads(jobs, count)


def on_threads(jobs: Sequence[Callable[[], Result]], count: int) -> list[Result]:
    """After Ctrl-C or an error, the jobs that are under way are not waited for."""
    threads = ThreadPoolExecutor(count)
    try:
        return list(threads.map(lambda job: job(), jobs))
    finally:
        threads.shutdown(wait=False)


def _cores() -> int:
    if not (asked := os.environ.get("EPURE_CORES", "").strip()):
        return min(os.cpu_count() or 1, _MOST_CORES)
    if not asked.isdecimal() or not 1 <= int(asked[:9]) <= 60:
        raise InputError(f"EPURE_CORES must be a whole number from 1 to 60, not '{asked[:20]}'")
    return int(asked)
