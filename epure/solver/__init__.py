"""The second opinion: the rigid-column equations, integrated by scipy. It shares only the case."""

from epure.solver.integration import Solution, solve

__all__ = ["Solution", "solve"]
