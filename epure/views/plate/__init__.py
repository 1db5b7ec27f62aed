"""The plate of an épure."""

from epure.views.plate.assembly import draw

__all__ = ["draw"]
