"""Figures 9 to 12: the second approximation, the estimate of M, and the moving axis."""

import math

import numpy as np

from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Point, Segment
from epure.method.constructions.state import Step
from epure.views.figures.sketch import PLANT, Sketch, placing
from epure.wording import Wording, markup, symbol


def second(page: Page, say: Wording) -> None:
    keys = PLANT | {"manoeuvre": {"flow": [[0, 30], [0, 18]]}}
    sketch = Sketch(page, keys, placing(Point(372, 98), 0.86, 0.85), 26, "second")
    step = sketch.steps[1]
    sketch.curve(sketch.sheet.tunnels.parabolas[0], say("plate.parabola"), 0.7)
    sketch.moving_axis(step)
    _double_construction(sketch, step, "A")
    assert step.first
    for reading, where in ((step.first, "A"), (step.final, "M")):
        for length, name, toward in (
            (reading.acceleration.heads[0], "*H*_a", 0),
            (reading.inflow, "*Q*₂", 90),
        ):
            sketch.vector(length.start, length.end, f"{name} (*{where}*)", toward)


def angle_rule(page: Page, say: Wording) -> None:
    sketch = Sketch(page, PLANT, placing(Point(196, 25), 1.65, 1.2), 32, "angle")
    step = sketch.steps[3]
    P, Q, A, B = (state.point for state in sketch.line.states[1:5])
    M = sketch.found(step, "M")
    sketch.broken_line([P, Q, A])
    page.stroke("construction", pens.SECOND_LINE, [A, M])
    sketch.guide(M, B)
    for before, corner, after in ((P, Q, A), (Q, A, M)):
        _angle(sketch, Segment(before, corner), Segment(corner, after))
    for point, name in ((P, "P"), (Q, "Q"), (A, "A"), (M, "M"), (B, "B")):
        sketch.point(point, name, 135 if name in "PQA" else -70)


def start_of_motion(page: Page, say: Wording) -> None:
    sketch = Sketch(page, PLANT, placing(Point(168, 62), 2.1, 1.85), 40, "second")
    sketch.axes()
    sketch.moving_axis(sketch.steps[0])
    sketch.curve(sketch.sheet.tunnels.parabolas[0], say("plate.parabola"), 0.4)
    _double_construction(sketch, sketch.steps[0], "A₀")
    (head,) = sketch.steps[0].final.acceleration.heads
    sketch.vector(head.start.shifted(-9, 0), head.end.shifted(-9, 0), "*H*_a (*M*)", 180)
    for point in (head.start, head.end):
        sketch.guide(point, point.shifted(-11, 0))
    sketch.broken_line([state.point for state in sketch.line.states[1:5]], pens.MINOR_LINE)


def moving_axis(page: Page, say: Wording) -> None:
    keys = PLANT | {"manoeuvre": {"flow": [[0, 0], [30, 30]]}, "run": {"duration": 110}}
    sketch = Sketch(page, keys, placing(Point(160, 114), 2.3, 2.6), 10, "second")
    sketch.axes()
    foot, flow = sketch.turbine_axis(), sketch.sheet.flow
    for step, stop, mid in zip(sketch.steps, "abc", ("m₁", "m₂", "m₃"), strict=False):
        sketch.moving_axis(step, named=False)
        sketch.point(
            Point(flow.to_mm(sketch.case.site.offtake.manoeuvre.after(step.until)), foot.y), stop, 60
        )
        x = flow.to_mm(step.setting)
        page.label("axes", symbol(mid), Point(x, foot.y), pens.LARGE, 45)
        page.label("axes", markup(f"{step.t:g}–{step.until:g} s"), Point(x, sketch.plane.top - 3), toward=180)
    sketch.moving_axis(sketch.steps[3])
    sketch.broken_line([state.point for state in sketch.line.states])
    for step in sketch.steps[:3] + sketch.steps[5::3]:
        page.label("points", markup(f"{step.until:g} s"), step.end.point, pens.SMALL, -20)


def _double_construction(sketch: Sketch, step: Step, start_name: str) -> None:
    assert step.first
    A, B = step.start.point, step.first.end.point
    sketch.guide(A, B)
    sketch.broken_line([A, step.end.point])
    sketch.point(A, start_name, 180)
    sketch.point(sketch.found(step, "M"), "M", 160)
    sketch.point(B, "B", 120)
    sketch.point(step.end.point, "B′", -20)


def _angle(sketch: Sketch, before: Segment, after: Segment) -> None:
    corner, radius = before.end, 16.0
    start, end = (math.atan2(side.dy, side.dx) for side in (before, after))
    arc = [
        corner.shifted(radius * math.cos(a), radius * math.sin(a))
        for a in np.linspace(start, end, 13).tolist()
    ]
    sketch.guide(corner, corner.shifted(1.4 * radius * math.cos(start), 1.4 * radius * math.sin(start)))
    sketch.page.stroke("construction", pens.THIN, arc)
    sketch.page.label("construction", symbol("β"), arc[6], pens.LARGE, math.degrees((start + end) / 2))
