"""Long work tells how far it has come, as a share from 0 to 1."""

from collections.abc import Callable

Progress = Callable[[float], None]


def portion(progress: Progress | None, start: float, end: float) -> Progress:
    """For a part of the work, which is that from `start` to `end` of the whole."""
    return lambda share: progress(start + (end - start) * share) if progress else None
