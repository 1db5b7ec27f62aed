"""Figures 2 to 8: the sheet of a single tunnel and the readings of one step."""

import numpy as np

from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box, Curve, Instruments, Line, Point, Record, Scale, Segment
from epure.method.constructions import letters
from epure.method.constructions.crests import WeirCurve
from epure.method.constructions.state import State, Step
from epure.method.constructions.throttle import ThrottleCurve
from epure.solver import solve
from epure.views.figures.sketch import FIELD, PLANT, STATIC, Sketch, placing
from epure.wording import Wording, markup, symbol

_LEFT = Box(FIELD.left, FIELD.bottom, 118, FIELD.top)
_RIGHT = Box(130, FIELD.bottom + 6, FIELD.right, FIELD.top - 4)
_THROTTLED = PLANT | {"throttle": {"head": 8, "at_flow": 30}}
_DIFFERENTIAL = PLANT | {
    "throttle": {"head": 25, "at_flow": 30},
    "riser": {"area": 15},
    "manoeuvre": {"flow": [[0, 30], [0, 4]]},
}


def broken_line(page: Page, say: Wording) -> None:
    sketch = Sketch(page, PLANT, placing(Point(135, 68), 2.7, 2.05), 30, "second")
    sketch.axes()
    sketch.moving_axis(sketch.steps[0])
    true, sheet = solve(PLANT | {"run": {"duration": 265}}), sketch.sheet
    curve = np.column_stack([sheet.flow.to_mm(true.flow), sheet.level.to_mm(true.level)])
    page.stroke("curves", pens.DASHED_CURVE, curve, clip=FIELD)
    page.label_along("curves", markup("(*C*)"), curve, pens.LARGE, 0.85, FIELD)
    points = [state.point for state in sketch.line.states[:8]]
    sketch.broken_line(points)
    for point, name in zip(points[1:], "ABC", strict=False):
        sketch.point(point, name)
    corner = Point(points[2].x, points[1].y)
    sketch.measure(points[1], corner, "ΔQ", -90)
    sketch.measure(corner, points[2], "ΔZ", 0)


def prepared_sheet(page: Page, say: Wording) -> None:
    keys = _THROTTLED | {
        "weir": {"crest": STATIC + 7, "coefficient": 9},
        "manoeuvre": {"flow": [[0, 30], [0, 4]]},
    }
    where = placing(
        Point(74, 72),
        5.5,
        2.2,
        {"(1)": Point(143, 42), "(2)": Point(128, 102)},
        volume=Scale(156, 0.0, 500.0),
    )
    sketch = Sketch(page, keys, where, 20, plane=Box(FIELD.left, FIELD.bottom, 110, FIELD.top))
    sheet, rising = sketch.sheet, sketch.steps[2]
    sketch.axes()
    sketch.turbine_axis()
    sketch.moving_axis(rising)
    sketch.curve(sheet.tunnels.parabolas[0], say("plate.parabola"), 0.05)
    corner, strip = Box(100, 22, 178, 59), Box(116, 78, 140, 126)
    sketch.inset(sketch.part(ThrottleCurve).origin, corner, "*Q*₂ < 0", "R₂")
    sketch.curve(sketch.part(ThrottleCurve).curve, "(1)", 0.2, corner)
    sketch.inset(sheet.tunnels.fans[0].origin, strip, "Δ*Q*", "H_a")
    sketch.curve(sheet.tunnels.line(0, 20), "(2)", 0.1, strip)
    sketch.curve(sheet.wells[0].line(20), "(3)", 0.95)
    volumes = Box(146, 62, 178, 120)
    sketch.inset(Point(sheet.volume.position, sheet.origin.y), volumes, "*V*", "Z")
    sketch.curve(sheet.well.curve, "(4)", 0.7, volumes)
    sketch.curve(Curve(*sketch.part(WeirCurve).curve.points[1:].T), "(5)", 0.8)
    _accelerating_head(sketch, rising, rising.start.point, "")
    _accelerating_head(sketch, rising, Point(sheet.flow.to_mm(-13.0), sheet.level.to_mm(STATIC + 8.5)), "′")


def _accelerating_head(sketch: Sketch, step: Step, A: Point, prime: str) -> None:
    """At any point of the plane. R₂ is laid off from a just as curve (1) shows it."""
    pen, sheet, state = Instruments(Record()), sketch.sheet, State((A,))
    R2 = sketch.part(ThrottleCurve).loss(pen, sheet.turbines.at(pen, step.setting), A)
    (head,) = sheet.tunnels.accelerate(pen, state, state, R2, step.dt).heads
    a, a1, side = head.start.shifted(0, -R2.dy), head.start, 1 if prime else -1
    sketch.vector(R2.start, R2.end, f"*R*₂{prime}", 180 if prime else 0)
    sketch.vector(a, a1, f"*R*₂{prime}", 90 + 90 * side)
    sketch.guide(a, A)
    for point in (a1, A):
        sketch.guide(point, point.shifted(8 * side, 0))
    sketch.measure(a1.shifted(6 * side, 0), A.shifted(6 * side, 0), f"H_a{prime}", 90 - 90 * side)
    for point, letter, toward in ((a, "a", -45), (a1, "a₁", 150 if prime else -45)):
        sketch.page.dots("points", pens.CURVE, [point], 0.6, hollow=True)
        sketch.page.label("points", symbol(letter + prime), point, toward=toward)
    sketch.point(A, f"A{prime}", 90)


def three_flows(page: Page, say: Wording) -> None:
    sketch = Sketch(page, PLANT, placing(Point(150, 66), 2.4, 2.6), 25)
    step, origin = sketch.steps[3], sketch.sheet.origin
    A, k = step.start.point, step.final.inflow.start
    sketch.axes()
    foot = sketch.turbine_axis()
    sketch.moving_axis(step)
    sketch.point(A, "A", 180)
    sketch.guide(A.shifted(0, 14), Point(A.x, origin.y))
    sketch.vector(k, A, "*Q*₂ < 0")
    sketch.vector(Point(origin.x, A.y + 11), A.shifted(0, 11), "*Q*₁ > 0")
    sketch.vector(foot.shifted(0, 8), Point(k.x, foot.y + 8), "*Q*₃")


def change_of_flow(page: Page, say: Wording) -> None:
    sketch = Sketch(page, PLANT, placing(Point(104, 60), 3.2, 1.8, {"(2)": Point(148, 58)}), 25, plane=_LEFT)
    step, sheet = sketch.steps[2], sketch.sheet
    sketch.axes()
    sketch.curve(sheet.tunnels.parabolas[0], say("plate.parabola"), 0.1)
    sketch.inset(sheet.tunnels.fans[0].origin, _RIGHT, "Δ*Q*", "H_a")
    sketch.curve(sheet.tunnels.line(0, 25), "(2)", 0.2, _RIGHT)
    sketch.show(step, "head", "flow_change")
    A, B, foot = step.start.point, step.end.point, step.final.acceleration.foot
    sketch.vector(A, foot, "Δ*Q* < 0", -90)
    sketch.guide(foot, B, A)
    sketch.point(A, "A")
    sketch.point(B, "B")


def change_of_level(page: Page, say: Wording) -> None:
    where = placing(Point(78, 56), 4.4, 1.7, volume=Scale(140, 0.0, 290.0))
    sketch = Sketch(page, PLANT, where, 20, plane=_LEFT)
    sheet, rising, falling = sketch.sheet, sketch.steps[3], sketch.steps[9]
    sketch.axes()
    sketch.moving_axis(rising)
    sketch.curve(sheet.wells[0].line(20), "(3)", 0.95)
    room = Box(124, 28, 178, 124)
    sketch.inset(Point(sheet.volume.position, sheet.origin.y), room, "*V*", "Z")
    sketch.curve(sheet.well.curve, "(4)", 0.55, room)
    K = sheet.wells[0].line(20).crossing(rising.final.axis)
    delta = Segment(Point(_LEFT.left, K.y), Point(_LEFT.right, K.y))
    page.stroke("construction", pens.THIN, delta)
    page.label_along("construction", symbol("δδ′"), delta, at=0.92)
    sketch.point(K, "K", 45)
    for step, prime in ((rising, ""), (falling, "′")):
        sketch.guide(step.start.stores[0].point, step.start.point)
        sketch.guide(step.start.point, sketch.found(step, "c"))
        sketch.show(step, "volume", "level", "new_point")
        sketch.broken_line([step.start.point, step.end.point])
        sketch.point(step.start.point, f"A{prime}", 0 if prime else 180)
        sketch.point(step.end.point, f"B{prime}", 0 if prime else 135)


def two_wells(page: Page, say: Wording) -> None:
    where = placing(Point(88, 62), 4.4, 2.0, volume=Scale(134, 0.0, 350.0), datum=STATIC - 7)
    sketch = Sketch(page, _DIFFERENTIAL, where, 6, "second", _LEFT)
    sheet, states = sketch.sheet, sketch.line.states
    sketch.axes()
    sketch.moving_axis(sketch.steps[0])
    for points, pen, name in (
        ([state.point for state in states], pens.LINE, "*C*′"),
        ([state.wells[1] for state in states], pens.SECOND_LINE, "*C*″"),
    ):
        page.stroke("broken-line", pen, points)
        page.label_along("broken-line", markup(name), points[1:7], pens.LARGE)
    state = states[9]
    sketch.measure(state.point, state.wells[1], "R₂", 0)
    sketch.point(state.point, "A′", 90)
    sketch.point(state.wells[1], "A″", -45)
    room = Box(134, 27, 178, 124)
    sketch.inset(Point(134, 27), room.grown(0.01), "*V*", "Z")
    for volumes, name, point in (
        (sheet.wells[0].curve, "(4′) *P*′", state.point),
        (sheet.well.curve, "(4″) *P*″", state.wells[1]),
    ):
        sketch.curve(volumes, name, 0.9, room)
        sketch.guide(point, volumes.crossing(Line(point, 1.0, 0.0)))


def parting_the_inflow(page: Page, say: Wording) -> None:
    """Curve (1) hangs from αα′, as on plate 4. The vertical of its reading parts Q₂, and ΔV with it."""
    origin, corner = Point(160, 47), Point(141, 126)
    where = placing(origin, 2.1, 2.0, {"(1)": corner}, volume=Scale(-500, 0.0, 75.0))
    sketch = Sketch(page, _DIFFERENTIAL, where, 5, "second")
    step, throttle = sketch.steps[3], sketch.part(ThrottleCurve)
    (A1, A2), line_3 = step.start.wells, sketch.sheet.well.line(5)
    drop = corner.shifted(0, A2.y - A1.y)
    cut = throttle.curve.crossing(Line(drop, 1.0, 0.0))
    K, d2, d1 = (line_3.crossing(Line(each, 0.0, 1.0)) for each in (corner, cut, A1))
    sketch.axes()
    sketch.moving_axis(step)
    sketch.curve(throttle.curve, "(1)", 0.6, Box(FIELD.left, cut.y - 4, corner.x, FIELD.top))
    sketch.curve(line_3, "(3)", 0.7)
    sketch.curve(Segment(K, Point(FIELD.left, K.y)), symbol("δδ′"), 0.3)
    sketch.vector(A1.shifted(-12, 0), A2.shifted(-12, 0), "*R*₂", 30)
    sketch.guide(A1.shifted(-14, 0), A1, A2, A2.shifted(-14, 0))
    sketch.vector(corner, drop, "*R*₂", 0)
    sketch.vector(drop, cut, "*Q*₂″")
    sketch.vector(N := Point(cut.x, A1.y), A1, "*Q*₂′")
    sketch.guide(cut, d2, Point(A1.x, d2.y))
    sketch.vector(Point(cut.x, K.y), d2, "Δ*V*″", 0)
    sketch.vector(Point(A1.x, d2.y), d1, "Δ*V*′", 180)
    for point, name, toward in (
        (A1, "A′", 135),
        (A2, "A″", 180),
        (K, "K", 45),
        (cut, "w₁", 135),
        (N, "N", 45),
    ):
        sketch.point(point, name, toward)


def storage_line(page: Page, say: Wording) -> None:
    keys = PLANT | {"weir": {"crest": STATIC + 2, "coefficient": 3}, "manoeuvre": {"flow": [[0, 30], [0, 0]]}}
    sketch = Sketch(page, keys, placing(Point(165, 26), 1.9, 0.65), 16)
    weir = sketch.part(WeirCurve)
    step = next(step for step in sketch.steps if step.final.filling.spilled and step.dt == 16)
    storage = next(move.result for move in sketch.moves(step) if move.name is letters.S)
    assert isinstance(storage, Line)
    A, m, w = step.start.point, storage.through, sketch.found(step, "w₅")
    sketch.axes()
    sketch.curve(Curve(*weir.curve.points[1:].T), say("plate.curve5_weir"), 0.3)
    sketch.guide(*(crest := [weir.origin, Point(FIELD.left, weir.origin.y)]))
    page.label_along("construction", say("figures.crest"), crest, at=0.8)
    sketch.curve(Segment(m, w.shifted(0.35 * (w.x - m.x), 0.35 * (w.y - m.y))), symbol("S"), 0.9)
    sketch.guide(w, foot := Point(w.x, A.y))
    sketch.guide(A, m)
    sketch.measure(m, foot, say("figures.kept"), -90)
    sketch.measure(foot, Point(weir.origin.x, A.y), say("figures.spilled"), -90)
    for point, name, toward in ((A, "A", 180), (w, "w₅", 90)):
        sketch.point(point, name, toward)
