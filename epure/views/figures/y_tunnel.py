"""Figures 14 to 17: the Y tunnel."""

from collections.abc import Callable

from epure.case import Case
from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Line, Point, Segment
from epure.method.constructions.part import Placing
from epure.method.constructions.state import Step
from epure.method.constructions.tunnels import YTunnel
from epure.views.figures.sketch import FIELD, PLANT, STATIC, Sketch, placing
from epure.wording import Wording, markup, symbol

_Y = {key: value for key, value in PLANT.items() if key != "reservoir"} | {
    "branch": [
        {"level": STATIC, "length": 3500, "area": 8, "loss": {"head": 4.5, "at_flow": 20}},
        {"level": STATIC - 2, "length": 4500, "area": 3.5, "loss": {"head": 2.5, "at_flow": 10}},
    ],
    "tunnel": {"length": 3000, "area": 12, "loss": {"head": 3, "at_flow": 30}},
    "manoeuvre": {"flow": [[0, 30], [0, 0]]},
}
# Branches so unlike that their steady levels soon stand well apart.
_UNLIKE = _Y | {
    "branch": [
        {"level": STATIC + 8, "length": 3000, "area": 5, "loss": {"head": 12, "at_flow": 14}},
        {"level": STATIC - 3, "length": 3200, "area": 8, "loss": {"head": 1, "at_flow": 16}},
    ]
}
_WITH_THE_BRANCHES = placing(Point(165, 46), 1.75, 2.1)


def steady_sheet(page: Page, say: Wording) -> None:
    sketch = Sketch(page, _Y, placing(Point(138, 104), 2.6, 1.7, {"R₁": Point(0, 46)}), 30)
    sheet, start = sketch.sheet, sketch.line.start
    sketch.axes()
    _parabolas(sketch, say)
    page.line("curves", pens.THIN, sketch.part(YTunnel).trunk_axis, FIELD)
    sketch.curve(sketch.part(YTunnel).trunk_parabola, say("plate.trunk_parabola"), 0.45)
    steady = [
        curve.crossing(Line(point, 0.0, 1.0))
        for curve, point in zip(sheet.tunnels.parabolas, start.branches, strict=True)
    ]
    P, upright = Point(start.point.x, steady[0].y), Line(start.point, 0.0, 1.0)
    sketch.guide(Point(sheet.origin.x, P.y), P)
    for branch in sheet.tunnels.branches:
        static = Point(sheet.origin.x, sheet.level.to_mm(branch.level))
        sketch.guide(static.shifted(-60, 0), static)
        page.dots("points", pens.CURVE, [static], 0.7, hollow=True)
        page.label(
            "points", symbol(f"z₀{branch.prime}"), static, pens.LARGE, 45 if branch.prime == "′" else -45
        )
    for point, prime, below in zip(steady, "′″", (9, 4), strict=True):
        page.dots("points", pens.CURVE, [point], 0.7, hollow=True)
        sketch.guide(point, point.shifted(0, -below))
        sketch.measure(point.shifted(0, -below), Point(sheet.origin.x, point.y - below), f"q{prime}", -90)
    sketch.measure(P, start.point, "R₁", 0)
    sketch.measure(
        sketch.part(YTunnel).trunk_axis.crossing(upright),
        sketch.part(YTunnel).trunk_parabola.crossing(upright),
        "R₁",
        0,
    )
    sketch.guide(start.point, sketch.part(YTunnel).trunk_axis.crossing(upright))
    sketch.point(P, "P")
    sketch.point(start.point, "A", 180)


def main_tunnel(page: Page, say: Wording) -> None:
    sketch, step = _one_step(page, placing(Point(172, -10), 1.6, 1.25))
    B, P, p = (sketch.found(step, name) for name in ("B₀", "P", "y"))
    sketch.measure(step.start.point, B, "R₁", 180)
    sketch.measure(step.start.point.shifted(-12, B.y - step.start.point.y), P.shifted(-12, 0), "H_a", 180)
    sketch.guide(B.shifted(-14, 0), B)
    sketch.guide(P.shifted(-14, 0), P)
    E = P.shifted(0, step.start.point.y - B.y)
    sketch.point(E, "E", -45)
    sketch.measure(E, P, "R₁", 0)
    _ray(sketch, B, p, "*D*")
    sketch.vector(P, p, "Δ*Q*₁", -90)


def branches(page: Page, say: Wording) -> None:
    sketch, step = _one_step(page, _WITH_THE_BRANCHES, with_trunk=False)
    P = sketch.found(step, "P")
    _parabolas(sketch, say)
    for n, prime in enumerate("′″"):
        i = _steady_level(sketch, step, prime)
        end = P.shifted(Segment(step.start.branches[n], step.final.acceleration.branch_feet[n]).dx, 0)
        _ray(sketch, i, end, f"*d*{prime}")
        sketch.guide(end, end.shifted(0, 7 + 7 * n))
        sketch.vector(P.shifted(0, 7 + 7 * n), end.shifted(0, 7 + 7 * n), f"Δ*q*{prime}")
        sketch.measure(i.shifted(-7 - 9 * n, 0), P.shifted(-7 - 9 * n, 0), f"h_a{prime}", 180)
        sketch.guide(i.shifted(-9 - 9 * n, 0), i)
    sketch.guide(P.shifted(-18, 0), end)


def triple_point(page: Page, say: Wording) -> None:
    sketch, step = _one_step(page, _WITH_THE_BRANCHES)
    B, P, p, j = (sketch.found(step, name) for name in ("B₀", "P", "y", "j"))
    _parabolas(sketch, say)
    first, second = (_steady_level(sketch, step, prime) for prime in "′″")
    share = P.shifted(Segment(step.start.branches[0], step.final.acceleration.branch_feet[0]).dx, 0)
    sketch.guide(first, j)
    sketch.vector(step.start.point, B, "*R*₁", 180)
    _ray(sketch, B, p, "*D*")
    _ray(sketch, first, share, "*d*′")
    _ray(sketch, second, j, "*d*″", beyond=1.7)
    _ray(sketch, j, p, "*d*′ + *d*″")
    sketch.vector(P, share, "Δ*q*′")
    sketch.vector(share, p, "Δ*q*″")
    page.dots("points", pens.CURVE, [p], 0.7, hollow=True)


def _one_step(page: Page, where: Callable[[Case], Placing], with_trunk: bool = True) -> tuple[Sketch, Step]:
    sketch = Sketch(page, _UNLIKE, where, 25)
    step = sketch.steps[3]
    sketch.axes()
    page.line("construction", pens.THIN, Line(step.start.point, 0.0, 1.0), FIELD)
    sketch.point(sketch.found(step, "P"), "P", -135)
    if with_trunk:
        sketch.point(step.start.point, "A", 180)
        sketch.point(sketch.found(step, "B₀"), "B")
        page.label(
            "points", symbol("B′"), Point(step.start.point.x, FIELD.bottom + 2), pens.LARGE, 0, bold=True
        )
    return sketch, step


def _parabolas(sketch: Sketch, say: Wording) -> None:
    for parabola, prime in zip(sketch.sheet.tunnels.parabolas, "′″", strict=True):
        sketch.curve(parabola, say("plate.branch_parabola", prime=prime), 0.6)


def _steady_level(sketch: Sketch, step: Step, prime: str) -> Point:
    a, i = sketch.found(step, f"a{prime}"), sketch.found(step, f"i{prime}")
    sketch.guide(a, i)
    sketch.page.dots("points", pens.CURVE, [a, i], 0.6, hollow=True)
    sketch.page.label("points", symbol(f"i{prime}"), i, pens.LARGE, -135)
    return i


def _ray(sketch: Sketch, start: Point, through: Point, name: str, beyond: float = 1.0) -> None:
    length = Segment(start, through)
    sketch.curve(Segment(start, start.shifted(beyond * length.dx, beyond * length.dy)), markup(name), 0.55)
