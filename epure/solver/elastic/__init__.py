"""The third opinion: elastic water, by the method of characteristics. It checks the rigid column itself."""

from epure.solver.elastic.refinement import solve_elastic
from epure.solver.elastic.ripples import greatest_waves, ripples_left, round_trip
from epure.solver.elastic.waves import Elastic, Waves

__all__ = ["Elastic", "Waves", "greatest_waves", "ripples_left", "round_trip", "solve_elastic"]
