"""The broken line in the Q–Z plane, with the times of its vertices."""

import math
from itertools import groupby
from typing import NamedTuple

import numpy as np

from epure.drawing import pens
from epure.drawing.labels import Rank
from epure.geometry import Line, Point, Segment, round_down
from epure.geometry.scales import ROUND_STEPS
from epure.motion import STILL
from epure.views.plate.drawing_board import DrawingBoard

# Distances on the paper, in mm on A3.
_DOTS_APART, _TIMES_APART = 1.7, 9.0
_ARROWS_APART, _TURNS_APART = 60.0, 1.3
# Samples, half a millimetre apart, over which two turns must run together.
_ALONGSIDE = 40
_MOST_TIMES_TRIED = 400


class Style(NamedTuple):
    """How a well's line is drawn, and on which layers in the plane and against time."""

    pen: pens.Pen
    hollow: bool
    line: str
    against_time: str


WELL_STYLES = (
    Style(pens.LINE, False, "broken-line", "chronicle"),
    Style(pens.SECOND_LINE, True, "tank-line", "tank-chronicle"),
)


def starting_point(board: DrawingBoard) -> None:
    start = board.line.start
    board.page.dots("start", pens.LINE, [start.point], radius=1.0, hollow=True)
    board.page.dots("start", pens.LINE, [start.point], radius=0.45)
    words = board.say("plate.start", level=board.level_reached(board.sheet.level.read(start.point.y), 0))
    board.page.label("start", words, start.point.shifted(0.6, -0.8), toward=-50)
    tunnels = board.sheet.tunnels
    branches = start.branches if board.site.as_in_the_article else ()
    for point, parabola, branch in zip(branches, tunnels.parabolas, tunnels.branches, strict=False):
        # A student goes on from the branch's own point; a reader looks for it on its parabola.
        shown = point if board.blank else parabola.crossing(Line(point, 0.0, 1.0))
        if board.plane.holds(shown):
            board.page.dots("start", pens.CURVE, [shown], radius=0.7, hollow=True)
            flow = board.say.rounded(board.sheet.stated_flow.read(point.x))
            words = board.say(
                "plate.branch_point" if board.blank else "plate.start_branch", prime=branch.prime, flow=flow
            )
            board.page.label("start", words, shown, pens.SMALL)


def stroke_line(board: DrawingBoard, count: int | None = None) -> list[list[Point]]:
    """The line of each well, whole or for its first `count` segments. Returns their vertices."""
    states = board.line.states[: None if count is None else count + 1]
    lines = [list(points) for points in zip(*(state.wells for state in states), strict=True)]
    for points, style in zip(lines, WELL_STYLES, strict=False):
        crowded, clear = _crowded(points, board.weight), list[Point]()
        for is_crowded, run in groupby(range(len(points) - 1), crowded.__getitem__):
            indices = list(run)
            stretch = points[indices[0] : indices[-1] + 2]
            board.page.stroke(
                style.line, pens.CROWDED if is_crowded else style.pen, stretch, clip=board.plane
            )
            clear += [] if is_crowded else [*filter(board.plane.holds, spaced(board, stretch))]
        board.page.dots("vertices", style.pen, clear, radius=0.55, hollow=style.hollow)
        _arrows(board, points, crowded, style.pen)
    return lines


def broken_line(board: DrawingBoard) -> None:
    page, (points, *others), times = board.page, stroke_line(board), board.construction.t.tolist()
    for tanks in others:
        apart = int(np.argmax([a.distance(b) for a, b in zip(points, tanks, strict=True)]))
        for entry, line, rival in (("riser_line", points, tanks), ("tank_line", tanks, points)):
            stretch = line[: 2 * apart + 2]
            page.label_along(
                "broken-line", board.say(f"plate.{entry}"), stretch, rivals=[rival], clip=board.plane
            )
        _times(board, tanks, times, pens.SECOND_LINE)
    _times(board, points, times, pens.LINE)
    if board.line.stop:
        _stop(board, board.line.states[-1].wells[board.line.stop.well], board.line.stop.outcome)


def _crowded(points: list[Point], weight: float) -> list[bool]:
    """For each segment, whether it runs so close along an earlier turn that bold lines would merge."""
    xy = np.array([(point.x, point.y) for point in points]) / weight
    along = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(xy, axis=0).T))])
    samples = np.arange(0, along[-1], max(0.5, along[-1] / 200_000))
    if len(samples) < _ALONGSIDE:
        return [False] * (len(points) - 1)
    places, near = np.column_stack([np.interp(samples, along, axis) for axis in xy.T]), np.zeros(len(samples))
    for shift in (0.0, 0.5):
        cells = np.floor(places / _TURNS_APART + shift) @ (1.0, 1e6)
        _, first, cell = np.unique(cells, return_index=True, return_inverse=True)
        near = np.maximum(near, samples - samples[first][cell] > 4 * _TURNS_APART)
    share = np.convolve(near, np.full(_ALONGSIDE, 1 / _ALONGSIDE), "same")
    return list((np.interp((along[1:] + along[:-1]) / 2, samples, share) > 0.55).tolist())


def _arrows(board: DrawingBoard, points: list[Point], crowded: list[bool], pen: pens.Pen) -> None:
    """Which way time runs, every few centimetres."""
    w, since = board.weight, 0.6 * _ARROWS_APART * board.weight
    for segment, is_crowded in zip(map(Segment, points, points[1:]), crowded, strict=True):
        since += segment.length
        if since > _ARROWS_APART * w and segment.length > 0.2 and not is_crowded:
            tip = Line(segment.start, segment.dx, segment.dy).at(0.5 + 1.6 * w / segment.length)
            if board.plane.holds(tip):
                board.page.arrowheads("arrows", pen, Segment(segment.start, tip), 3.6 * w)
            since = 0.0


def spaced(board: DrawingBoard, points: list[Point]) -> list[Point]:
    """Dots only where they stand apart: run together, they would just thicken the line."""
    least = _DOTS_APART * board.weight
    gaps = [least, *map(Point.distance, points, points[1:]), least]
    return [p for n, p in enumerate(points) if min(gaps[n : n + 2]) >= least]


def _times(board: DrawingBoard, points: list[Point], times: list[float], pen: pens.Pen) -> None:
    """The roundest times are served first, each on the outer side of the line, and none by the start."""
    if board.construction.swing <= STILL:
        return
    least = _TIMES_APART * board.weight
    chosen: list[int] = []
    for n in sorted(range(1, len(points)), key=lambda n: (-_roundness(times[n]), n))[
        : 10 * _MOST_TIMES_TRIED
    ]:
        if len(chosen) < _MOST_TIMES_TRIED and all(
            points[n].distance(points[k]) > least / 3 for k in (0, *chosen[-60:])
        ):
            chosen.append(n)
    for n in chosen:
        heading = Segment(points[n - 1], points[min(n + 1, len(points) - 1)])
        # The line turns clockwise, so its outside is on the left hand.
        outward = math.degrees(math.atan2(heading.dy, heading.dx)) + 90
        if board.plane.holds(points[n]):
            text = board.say("plate.time", time=board.say.rounded(times[n], 6 if _roundness(times[n]) else 4))
            board.page.label(
                "times", text, points[n], pens.SMALL, outward, rank=Rank.OPTIONAL, apart=least, dot=pen
            )


def _roundness(time: float) -> float:
    """The greatest round number that divides a time; 0 for an odd time."""
    step = round_down(time, ROUND_STEPS)
    while step > time * 1e-4:
        if abs(time / step - round(time / step)) < 1e-7:
            return step
        step = round_down(0.9 * step)
    return 0.0


def _stop(board: DrawingBoard, point: Point, outcome: str) -> None:
    result, arm = board.construction, 2 * board.weight
    board.page.stroke(
        "stop", pens.LINE, *(Segment(point.shifted(-arm, -dy), point.shifted(arm, dy)) for dy in (arm, -arm))
    )
    entry = outcome if outcome == result.status else "false_stop"
    words = board.say(f"plate.{entry}", time=board.say.rounded(result.stopped_at))
    board.page.label("stop", words, point, pens.LARGE, toward=0, bold=True)
