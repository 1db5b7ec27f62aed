"""Figures 2 to 8: the sheet of a single tunnel and the readings of one step."""

import numpy as np

from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box, Curve, Line, Point, Scale, Segment
from epure.method.constructions import letters
from epure.method.constructions.crests import WeirCurve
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
        {"(1)": Point(152, 44), "(2)": Point(128, 102)},
        volume=Scale(156, 0.0, 500.0),
    )
    sketch = Sketch(page, keys, where, 20, plane=Box(FIELD.left, FIELD.bottom, 110, FIELD.top))
    sheet, rising, falling = sketch.sheet, sketch.steps[2], sketch.steps[12]
    sketch.axes()
    sketch.turbine_axis()
    sketch.moving_axis(rising)
    sketch.curve(sheet.tunnels.parabolas[0], say("plate.parabola"), 0.05)
    corner, strip = Box(108, 24, 178, 58), Box(116, 78, 140, 126)
    sketch.inset(sketch.part(ThrottleCurve).origin, corner, "Q₂", "R₂")
    sketch.curve(sketch.part(ThrottleCurve).curve, "(1)", 0.2, corner)
    sketch.inset(sheet.tunnels.fans[0].origin, strip, "ΔQ", "H_a")
    sketch.curve(sheet.tunnels.line(0, 20), "(2)", 0.1, strip)
    sketch.curve(sheet.wells[0].line(20), "(3)", 0.95)
    volumes = Box(146, 62, 178, 120)
    sketch.inset(Point(sheet.volume.position, sheet.origin.y), volumes, "V", "Z")
    sketch.curve(sheet.well.curve, "(4)", 0.7, volumes)
    sketch.curve(Curve(*sketch.part(WeirCurve).curve.points[1:].T), "(5)", 0.8)
    for step, name in ((rising, "A"), (falling, "A′")):
        sketch.show(step, "throttle", "head")
        a, a1 = sketch.found(step, "a"), sketch.found(step, "a₁")
        sketch.measure(a.shifted(-4, 0), a1.shifted(-4, 0), "R₂", 180)
        sketch.point(step.start.point, name, 90 if name == "A" else 0)


def three_flows(page: Page, say: Wording) -> None:
    sketch = Sketch(page, PLANT, placing(Point(150, 66), 2.4, 2.6), 25)
    step, origin = sketch.steps[3], sketch.sheet.origin
    A, k = step.start.point, step.final.inflow.start
    sketch.axes()
    foot = sketch.turbine_axis()
    sketch.moving_axis(step)
    sketch.point(A, "A", 180)
    sketch.guide(A.shifted(0, 14), Point(A.x, origin.y))
    sketch.measure(A, k, "Q₂")
    sketch.measure(A.shifted(0, 11), Point(origin.x, A.y + 11), "Q₁")
    sketch.measure(Point(k.x, foot.y + 8), foot.shifted(0, 8), "Q₃")


def change_of_flow(page: Page, say: Wording) -> None:
    sketch = Sketch(page, PLANT, placing(Point(104, 60), 3.2, 1.8, {"(2)": Point(148, 58)}), 25, plane=_LEFT)
    step, sheet = sketch.steps[2], sketch.sheet
    sketch.axes()
    sketch.curve(sheet.tunnels.parabolas[0], say("plate.parabola"), 0.1)
    sketch.inset(sheet.tunnels.fans[0].origin, _RIGHT, "ΔQ", "H_a")
    sketch.curve(sheet.tunnels.line(0, 25), "(2)", 0.2, _RIGHT)
    sketch.show(step, "head", "flow_change")
    A, B, foot = step.start.point, step.end.point, step.final.acceleration.foot
    sketch.measure(A, foot, "ΔQ", -90)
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
    sketch.inset(Point(sheet.volume.position, sheet.origin.y), room, "V", "Z")
    sketch.curve(sheet.well.curve, "(4)", 0.55, room)
    K = sheet.wells[0].line(20).crossing(rising.final.axis)
    delta = Segment(Point(_LEFT.left, K.y), Point(_LEFT.right, K.y))
    page.stroke("construction", pens.THIN, delta)
    page.label_along("construction", symbol("δδ′"), delta, at=0.92)
    sketch.point(K, "K", 45)
    for step, prime in ((rising, ""), (falling, "′")):
        sketch.guide(step.start.stores[0].point, step.start.point)
        sketch.show(step, "volume", "level", "new_point")
        sketch.broken_line([step.start.point, step.end.point])
        sketch.point(step.start.point, f"A{prime}", 0 if prime else 180)
        sketch.point(step.end.point, f"B{prime}", 0 if prime else 135)


def two_wells(page: Page, say: Wording) -> None:
    where = placing(Point(88, 62), 4.4, 2.0, volume=Scale(134, 0.0, 350.0), datum=STATIC - 7)
    sketch = Sketch(page, _DIFFERENTIAL, where, 6, "second", _LEFT)
    sheet, states = sketch.sheet, sketch.line.states
    sketch.axes()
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
    sketch.inset(Point(134, 27), room.grown(0.01), "V", "Z")
    for volumes, name, point in (
        (sheet.wells[0].curve, "(4′)", state.point),
        (sheet.well.curve, "(4″)", state.wells[1]),
    ):
        sketch.curve(volumes, name, 0.9, room)
        sketch.guide(point, volumes.crossing(Line(point, 1.0, 0.0)))


def parting_the_inflow(page: Page, say: Wording) -> None:
    """With its origin on αα′ at the riser's level, curve (1) cuts the main well's level at Q₂″."""
    origin, scales = Point(160, 62), (2.1, 1.3)
    trial = Sketch(page, _DIFFERENTIAL, placing(origin, *scales), 5, "second")
    A1, axis = trial.steps[3].start.point, trial.steps[3].final.axis
    corner = Point(axis.through.x, A1.y)
    sketch = Sketch(page, _DIFFERENTIAL, placing(origin, *scales, {"(1)": corner}), 5, "second")
    step = sketch.steps[3]
    A2 = step.start.wells[1]
    cut = sketch.part(ThrottleCurve).curve.crossing(Line(A2, 1.0, 0.0))
    sketch.axes()
    sketch.moving_axis(step)
    sketch.curve(
        sketch.part(ThrottleCurve).curve, "(1)", 0.4, Box(FIELD.left, FIELD.bottom, corner.x, FIELD.top)
    )
    sketch.measure(A1, corner, "Q₂")
    sketch.measure(A1, A2, "R₂", 180)
    sketch.measure(A2, cut, "Q₂′", -90)
    sketch.measure(cut, Point(corner.x, cut.y), "Q₂″", -90)
    page.dots("points", pens.CURVE, [cut], 0.6, hollow=True)
    sketch.point(A1, "A′")
    sketch.point(A2, "A″", -135)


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
    sketch.guide(weir.origin, Point(FIELD.left, weir.origin.y))
    sketch.curve(Segment(m, w.shifted(0.35 * (w.x - m.x), 0.35 * (w.y - m.y))), symbol("S"), 0.9)
    sketch.guide(w, foot := Point(w.x, A.y))
    sketch.guide(A, m)
    sketch.measure(m, foot, "Q_k", -90)
    sketch.measure(foot, Point(weir.origin.x, A.y), "Q_d", -90)
    for point, name, toward in ((A, "A", 180), (m, "m", -100), (w, "w₅", 90)):
        sketch.point(point, name, toward)
