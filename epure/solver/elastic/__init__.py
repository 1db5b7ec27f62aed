"""The third opinion: elastic water, by the method of characteristics. It checks the rigid column itself."""

from epure.solver.elastic.extremes import WaveFollower
from epure.solver.elastic.refinement import first_step, solve_elastic
from epure.solver.elastic.waves import Elastic, Waves

__all__ = ["Elastic", "WaveFollower", "Waves", "first_step", "solve_elastic"]
