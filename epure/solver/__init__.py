"""The rigid-column equations, compiled and integrated. They share only the case with the method."""

from epure.solver.solution import Solution, solve

__all__ = ["Solution", "solve"]
