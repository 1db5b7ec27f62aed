"""Points, lines, curves, scales and recording instruments, in sheet millimetres (y upward)."""

from epure.geometry.elements import Box, Curve, Line, NoIntersectionError, Point, Segment
from epure.geometry.instruments import Element, Instruments, Move
from epure.geometry.paper import PAPERS, Paper
from epure.geometry.scales import Scale, round_down, round_up

__all__ = [
    "PAPERS",
    "Box",
    "Curve",
    "Element",
    "Instruments",
    "Line",
    "Move",
    "NoIntersectionError",
    "Paper",
    "Point",
    "Scale",
    "Segment",
    "round_down",
    "round_up",
]
