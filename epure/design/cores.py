"""Work shared among the machine's cores. Each job stands alone, so no result depends on how many there are.

loky's helpers do not import the user's script, which therefore needs no guard.
"""

import gc
import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, TypeVar

import loky

from epure.errors import InputError
from epure.progress import Progress

Result = TypeVar("Result")

# A study has too few jobs for more helpers. They stay so many seconds, for the next study.
_MOST_CORES, _IDLE = 4, 60
_NEEDED = ("epure.design.study", "epure.design.allowances", "epure.solver")
# A helper may be killed, or never start; and a user's table may not travel. The work is then done here.
_OUT_OF_ORDER = (loky.BrokenProcessPool, pickle.PicklingError, OSError)


@contextmanager
def engaged() -> Iterator[None]:
    """Helpers get ready meanwhile; and are stopped at once by Ctrl-C, or any other failure."""
    if helpers := _helpers():
        with _deaf_to_ctrl_c(), suppress(*_OUT_OF_ORDER):
            # They only start with their first job.
            helpers.submit(int)
    try:
        yield
    except BaseException:
        if helpers:
            helpers.shutdown(kill_workers=True)
        raise


def shared(
    work: Callable[..., Result], jobs: Sequence[tuple[Any, ...]], progress: Progress | None = None
) -> list[Result]:
    """Each job has the arguments of one call. They and the results may be copies."""
    done = []
    for job, future in zip(jobs, _submitted(work, jobs), strict=True):
        try:
            done.append(future.result() if future else work(*job))
        except _OUT_OF_ORDER:
            done.append(work(*job))
        if progress:
            progress(len(done) / (len(jobs) + 1))
    if progress:
        progress(1.0)
    return done


def _submitted(work: Callable[..., Any], jobs: Sequence[tuple[Any, ...]]) -> list[Any]:
    """A future for each job, or None where it is to be done here."""
    with suppress(*_OUT_OF_ORDER):
        if len(jobs) > 1 and (helpers := _helpers()):
            return [helpers.submit(work, *job) for job in jobs]
    return [None] * len(jobs)


def _count() -> int:
    """One, in a process that is already a helper, ours or the user's."""
    if multiprocessing.parent_process():
        return 1
    if not (asked := os.environ.get("EPURE_CORES", "").strip()):
        return int(min(loky.cpu_count(), _MOST_CORES))
    if not asked.isdecimal() or not 1 <= int(asked[:9]) <= 60:
        raise InputError(f"EPURE_CORES must be a whole number from 1 to 60, not '{asked[:20]}'")
    return int(asked)


def _helpers() -> Any:
    """None where there is one core, or the system allows no other process."""
    if (count := _count()) == 1:
        return None
    try:
        return loky.get_reusable_executor(
            count, timeout=_IDLE, initializer=_get_ready, initargs=(os.getpid(),)
        )
    except (OSError, NotImplementedError):
        return None


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process that is started meanwhile stays so, and prints no traceback."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _get_ready(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    gc.set_threshold(200_000, 50, 100)
    for module in _NEEDED:
        import_module(module)


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its helpers."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
