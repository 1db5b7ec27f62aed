"""Starts the command. Its process is short, and is set up to be."""

import gc
import os


def start() -> None:
    # There is no linear algebra here to repay starting a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules and recorded moves are never garbage, so sweeping them again and again is time lost.
    gc.set_threshold(200_000, 50, 100)
    from epure.cli import main

    try:
        main(prog_name="epure")
    finally:
        gc.freeze()


if __name__ == "__main__":
    start()
