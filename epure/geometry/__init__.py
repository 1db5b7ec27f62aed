"""Points, lines, curves, scales and recording instruments, in sheet millimetres (y upward)."""

from epure.geometry.elements import Box, Curve, Line, NoIntersectionError, Point, Segment
from epure.geometry.instruments import Element, Instruments, Move, Purpose, Record
from epure.geometry.names import NAMELESS, Measure, Name, Shown
from epure.geometry.paper import Paper
from epure.geometry.scales import Range, Scale, round_down, round_up

__all__ = [
    "NAMELESS",
    "Box",
    "Curve",
    "Element",
    "Instruments",
    "Line",
    "Measure",
    "Move",
    "Name",
    "NoIntersectionError",
    "Paper",
    "Point",
    "Purpose",
    "Range",
    "Record",
    "Scale",
    "Segment",
    "Shown",
    "round_down",
    "round_up",
]
