"""The starting point: the steady state of the manoeuvre's first flow."""

from epure.geometry import Instruments, Point
from epure.method.sheet import Sheet
from epure.method.state import State
from epure.method.tunnels import trunk_loss


def steady_state(pen: Instruments, sheet: Sheet) -> State:
    pen.purpose = "start"
    upright = pen.vertical(sheet.start_flow)
    if len(sheet.parabolas) == 1:
        A = pen.intersect(upright, sheet.parabolas[0], "A")
        return State(A, A)
    first = _steady_split(pen, sheet)
    second = pen.carry(pen.segment(first, pen.intersect(pen.horizontal(first), upright), "q″"), sheet.origin)
    A = pen.intersect(pen.horizontal(first), upright, "P" if sheet.case.trunk else "A")
    if sheet.case.trunk:
        A = pen.carry(trunk_loss(pen, sheet, upright), A, "A", turn=180)
    level = pen.horizontal(A)
    return State(A, A, tuple(pen.intersect(pen.vertical(point), level) for point in (first, second)))


def _steady_split(pen: Instruments, sheet: Sheet) -> Point:
    """The point of the first parabola that stands as high as the second's for the rest of the flow.

    It lies beyond 0 or Q₁ when one intake feeds the other.
    """
    if not any(branch.tunnel.resistance for branch in sheet.case.branches):
        # With no loss any split is steady; take the one that a start from rest would leave.
        return pen.divide(sheet.origin, sheet.start_flow, sheet.alphas[0] / sum(sheet.alphas), "a′")
    halfway = pen.bisect(sheet.origin, sheet.start_flow)
    return pen.meet(sheet.parabolas[0], pen.mirror(sheet.parabolas[1], halfway), "a′")
