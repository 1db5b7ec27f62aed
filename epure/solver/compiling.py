"""How the solver's loops are compiled by numba, and kept for the next run.

Compiled code allocates nothing: all its arrays are made beforehand, in Python. Each call so works on arrays
of its own, and calls may run side by side on threads.
"""

import hashlib
import pickle
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import fields
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from epure import motion
from epure.solver.threads import on_threads

Function = TypeVar("Function", bound=Callable[..., Any])
Record = TypeVar("Record")

# With no count of references, and a division by zero that gives ∞, as in numpy.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_ONE_AT_A_TIME = threading.Lock()


def compiled(function: Function) -> Function:
    """For a function that only compiled code calls. Written into its callers, it runs twice as fast."""
    return cast(Function, register_jitable(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def compiled_entry(function: Function) -> Function:
    """For one that Python calls, always with the same types."""
    # Numba only notices a change in the function's own file, but it files what it keeps by this name.
    function.__qualname__ += f"_{_fingerprint()}"
    ready: list[Callable[..., Any]] = []

    @wraps(function)
    def call(*arguments: Any) -> Any:
        with _ONE_AT_A_TIME:
            if not ready:
                # On the main thread, the compiler could swallow a Ctrl-C.
                ready.extend(on_threads([partial(_loaded, function, (*map(numba.typeof, arguments),))], 1))
        return ready[0](*arguments)

    return cast(Function, call)


def columns(records: Sequence[Any]) -> Any:
    """A table as Python reads it, by the name of a field."""
    return np.asarray(records)


def table(kind: type[Record], records: Iterable[Record]) -> Sequence[Record]:
    """Dataclasses of numbers, as an array that compiled code reads and writes by the same names."""
    rows = [tuple(vars(each).values()) for each in records]
    return cast(Sequence[Record], np.array(rows, _layout(cast(Any, kind))))


@cache
def _layout(kind: Any) -> np.dtype[Any]:
    return np.dtype((np.record, np.dtype([(each.name, each.type) for each in fields(kind)], align=True)))


@cache
def _fingerprint() -> str:
    """Of the solver, and of the one other file whose constants are compiled into it."""
    sources = [*sorted(Path(__file__).parent.rglob("*.py")), Path(motion.__file__)]
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]


def _loaded(function: Callable[..., Any], types: tuple[Any, ...]) -> Any:
    jit = partial(numba.njit, nogil=True, **_OPTIONS)
    with event.install_listener("numba:compile", _Herald()):
        try:
            with suppress(EOFError, pickle.UnpicklingError):
                return jit([types], cache=True)(function)
            # What was kept is damaged, and this clears it.
            jit(cache=True)(function).recompile()
            return jit([types], cache=True)(function)
        except (RuntimeError, OSError):
            # There is no folder to write in, or the disk is full.
            _say_once(
                "The solver must be compiled at each run, until NUMBA_CACHE_DIR names a folder to keep it in."
            )
            return jit([types])(function)


class _Herald(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        _say_once("Compiling the solver for its first use, which takes up to half a minute.")

    def on_end(self, _: object) -> None:
        pass


@cache
def _say_once(message: str) -> None:
    with suppress(OSError, ValueError):
        print(message, file=sys.stderr, flush=True)
