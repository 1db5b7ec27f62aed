"""Bouvard and Molbert's method: the sheet, one module per construction, and the march in time.

The state advances only by moves of the instruments. Formulas plot the prepared curves (`sheet`) and
choose scales (`layout`) and durations (`pace`).
"""

from epure.method.construction import Construction, construct
from epure.method.settings import METHODS

__all__ = ["METHODS", "Construction", "construct"]
