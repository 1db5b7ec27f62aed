"""The third opinion: elastic water, by the method of characteristics. It checks the rigid column itself."""

from epure.solver.elastic.refinement import solve_elastic
from epure.solver.elastic.waves import Elastic

__all__ = ["Elastic", "solve_elastic"]
