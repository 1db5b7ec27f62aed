"""R₂, the loss through the throttle of a single well, from curve (1) (fig. 3)."""

from epure.geometry import Instruments, Line, Segment
from epure.method.sheet import Sheet

# Past this product of the slopes of (1) and (2), the throttle undoes half a step's change of flow.
_STRONG = 0.5


def throttle_loss(pen: Instruments, sheet: Sheet, inflow: Segment) -> Segment:
    pen.purpose = "throttle"
    q = pen.carry(inflow, sheet.throttle_origin, "q")
    return pen.segment(q, pen.intersect(pen.vertical(q), sheet.throttle, "r"), "R₂")


def is_strong(sheet: Sheet, inflow: Segment, dt: float) -> bool:
    """Whether curve (1) is too steep at this flow to be read at a point already known."""
    tangent = sheet.throttle.chord_across(Line(sheet.throttle_origin.shifted(inflow.dx, 0), 0.0, 1.0))
    lean = sheet.level.amount(tangent.dy) / sheet.flow.amount(tangent.dx)
    return abs(lean) * sheet.case.alpha * dt > _STRONG


def strong_throttle(
    pen: Instruments, sheet: Sheet, unthrottled: Segment, dt: float
) -> tuple[Segment, Segment]:
    """The mean inflow and its R₂, from the mean inflow that there would be with no throttle.

    Each metre of loss takes α Δt/2 from the mean inflow: a straight line, which cuts curve (1) at
    the answer. This is our addition.
    """
    pen.purpose = "strong_throttle"
    free = pen.carry(unthrottled, sheet.throttle_origin)
    reaction = pen.parallel(sheet.flow_line("(2) reversed", -sheet.case.alpha, dt / 2), free, "S")
    r = pen.intersect(reaction, sheet.throttle, "r")
    q = pen.intersect(pen.vertical(r), sheet.throttle_axis, "q")
    end = pen.carry(pen.segment(sheet.throttle_origin, q), unthrottled.start)
    return pen.segment(unthrottled.start, end, "Q₂"), pen.segment(q, r, "R₂")
