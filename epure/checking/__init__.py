"""The construction against the solver; and, if asked, against elastic water."""

from epure.checking.against_solver import Check, check, compare
from epure.checking.against_waves import ElasticCheck
from epure.checking.pressures import Pressures, pressures_of

__all__ = ["Check", "ElasticCheck", "Pressures", "check", "compare", "pressures_of"]
