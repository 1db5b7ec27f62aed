"""Bouvard and Molbert's method: the `constructions` of one step, the `march` in time, and the `layout`.

The state advances only by moves of the instruments. Formulas plot the prepared curves and choose scales
and times.
"""

from epure.method.construction import Construction, construct
from epure.method.settings import METHODS

__all__ = ["METHODS", "Construction", "construct"]
