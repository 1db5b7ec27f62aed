"""Starts the command, and sees that exit status 1 never means anything but a tank that failed."""

import gc
import os
import signal
import sys
import traceback
from contextlib import suppress

_CANNOT_WRITE, _OUR_FAULT = 2, 70


def start() -> None:
    # There is no linear algebra here to repay starting a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules and recorded moves are never garbage, so sweeping them again and again is time lost.
    gc.set_threshold(200_000, 50, 100)
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    from epure.cli import INTERRUPTED, main

    try:
        main(prog_name="epure")
    except SystemExit as end:
        if end.code == INTERRUPTED:
            # Python would wait for the threads that still compile or solve.
            os._exit(INTERRUPTED)
        raise
    except OSError as error:
        _give_up(f"Error: cannot write {error.filename or 'the output'}: {error.strerror}", _CANNOT_WRITE)
    except Exception:
        _give_up(f"{traceback.format_exc()}Error: this is a fault of Épure, not of the tank", _OUR_FAULT)
    finally:
        gc.freeze()


def _give_up(message: str, status: int) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)
    # Python would try again to write what the streams still hold, and change the status.
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.close()
    sys.exit(status)


if __name__ == "__main__":
    start()
