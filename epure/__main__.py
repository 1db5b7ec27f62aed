"""Starts the command. Its process is short, and is set up to be."""

import gc
import os
import sys
from contextlib import suppress


def start() -> None:
    # There is no linear algebra here to repay starting a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules and recorded moves are never garbage, so sweeping them again and again is time lost.
    gc.set_threshold(200_000, 50, 100)
    from epure.cli import main

    try:
        main(prog_name="epure")
    except SystemExit as stop:
        # Every file is closed by now, so Python need not take its modules apart one by one.
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            if isinstance(stop.code, int):
                os._exit(stop.code)
        raise


if __name__ == "__main__":
    start()
