"""ΔQ in one step: a single tunnel (figs. 3 and 5), a V, and a Y (figs. 15 to 17).

Each construction reads the losses at `reading` (A, or M) and moves the points of `start` (always A).
`loss` is the throttle's R₂, if any.
"""

from collections.abc import Callable

from epure.geometry import Curve, Instruments, Line, Point, Segment
from epure.method.sheet import Sheet
from epure.method.state import Acceleration, State

Tunnels = Callable[[Instruments, Sheet, State, State, Segment | None, float], Acceleration]


def tunnels_of(sheet: Sheet) -> Tunnels:
    if len(sheet.parabolas) == 1:
        return single_tunnel
    return y_tunnel if sheet.case.trunk else v_tunnel


def single_tunnel(
    pen: Instruments, sheet: Sheet, start: State, reading: State, loss: Segment | None, dt: float
) -> Acceleration:
    head = accelerating_head(pen, sheet.parabolas[0], reading.point, loss)
    change = flow_change(pen, sheet.flow_line("(2)", sheet.alphas[0], dt), head, "ΔQ")
    return Acceleration((head,), change, pen.carry(change, start.point, "b"))


def v_tunnel(
    pen: Instruments, sheet: Sheet, start: State, reading: State, loss: Segment | None, dt: float
) -> Acceleration:
    """Each branch is a single tunnel of its own, and their changes add up."""
    foot, heads, feet = start.point, [], []
    for n, prime in enumerate(sheet.primes):
        heads.append(accelerating_head(pen, sheet.parabolas[n], reading.branches[n], loss, prime))
        change = flow_change(pen, sheet.flow_line(f"(2{prime})", sheet.alphas[n], dt), heads[n], f"Δq{prime}")
        feet.append(pen.carry(change, start.branches[n]))
        foot = pen.carry(change, foot, "b" if n else "")
    return Acceleration(tuple(heads), pen.segment(start.point, foot, "ΔQ"), foot, tuple(feet))


def y_tunnel(
    pen: Instruments, sheet: Sheet, start: State, reading: State, loss: Segment | None, dt: float
) -> Acceleration:
    """The triple point's pressure P is where D meets d′ + d″, for there ΔQ₁ = Δq′ + Δq″."""
    pen.purpose = "triple_point"
    upright = pen.vertical(reading.point)
    B0 = pen.carry(trunk_loss(pen, sheet, upright), reading.point, "" if loss else "B₀")
    if loss:
        B0 = pen.carry(loss, B0, "B₀", turn=180)
    steady = []
    for prime, parabola, point in zip(sheet.primes, sheet.parabolas, reading.branches, strict=True):
        a = pen.intersect(pen.vertical(point), parabola, f"a{prime}")
        steady.append(pen.intersect(pen.horizontal(a), upright, f"i{prime}"))
    slopes = y_slopes(sheet, dt)
    D = pen.parallel(slopes["D"], B0, "D")
    d1, d2 = pen.parallel(slopes["d′"], steady[0], "d′"), pen.parallel(slopes["d″"], steady[1], "d″")
    both = pen.parallel(slopes["d′ + d″"], pen.intersect(pen.horizontal(steady[0]), d2, "j"), "d′ + d″")
    crossing = pen.intersect(D, both, "p")
    pressure = pen.horizontal(crossing)
    P = pen.intersect(pressure, upright, "P")
    head = pen.segment(P, B0, "H_a")

    pen.purpose = "branch_flows"
    share = pen.intersect(pressure, d1)
    changes = pen.segment(P, share, "Δq′"), pen.segment(share, crossing, "Δq″")
    feet = tuple(pen.carry(change, point) for change, point in zip(changes, start.branches, strict=True))
    change = pen.segment(P, crossing, "ΔQ")
    return Acceleration((head,), change, pen.carry(change, start.point, "b"), feet)


def y_slopes(sheet: Sheet, dt: float) -> dict[str, Line]:
    """The four directions of fig. 17. D leans the other way, since a higher P speeds the main tunnel."""
    assert sheet.case.trunk
    first, second = sheet.alphas
    alphas = {
        "d′": first,
        "d″": second,
        "d′ + d″": first + second,
        "D": -sheet.case.gravity / sheet.case.trunk.inertia,
    }
    return {name: sheet.flow_line(name, alpha, dt) for name, alpha in alphas.items()}


def trunk_loss(pen: Instruments, sheet: Sheet, upright: Line) -> Segment:
    """R₁ of a Y's main tunnel, pointing up when the flow runs toward the tank."""
    return pen.segment(
        pen.intersect(upright, sheet.trunk_parabola), pen.intersect(upright, sheet.trunk_axis), "R₁"
    )


def accelerating_head(
    pen: Instruments, parabola: Curve, A: Point, R2: Segment | None, prime: str = ""
) -> Segment:
    """H_a: from the fictitious steady level a₁ up to A (fig. 3)."""
    pen.purpose = "head"
    a = pen.intersect(pen.vertical(A), parabola, f"a{prime}")
    a1 = pen.carry(R2, a, f"a₁{prime}") if R2 else a
    return pen.segment(a1, A, f"h_a{prime}" if prime else "H_a")


def flow_change(pen: Instruments, line2: Line, head: Segment, name: str) -> Segment:
    """ΔQ, read on line (2) at the height H_a (fig. 5)."""
    pen.purpose = "flow_change"
    h = pen.carry(head, line2.through, "h")
    return pen.segment(h, pen.intersect(pen.horizontal(h), line2, "w"), name)
