"""The prepared curves, numbered as in the article."""

from collections import Counter
from itertools import pairwise

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.drawing.page import paths_of
from epure.geometry import Box, Curve, Line, Point, Scale, Segment
from epure.method.tunnels import y_slopes
from epure.views.plate.board import Board
from epure.wording import Words, symbol, verbatim

# More lines than this in one fan could not be told apart.
MOST_STEPS_DRAWN = 6
_MOST_AREAS_NAMED = 6
# An automatic Δt used less than this, against the most used, is not worth a line.
_SELDOM = 0.1


def parabolas(board: Board) -> None:
    page, say, sheet, plane = board.page, board.say, board.sheet, board.plane
    for branch, parabola, prime in zip(board.case.branches, sheet.parabolas, sheet.primes, strict=True):
        page.stroke("parabolas", pens.CURVE, parabola, clip=plane)
        key = "plate.branch_parabola" if prime else "plate.parabola"
        words = say(key if branch.tunnel.resistance else "plate.no_loss", prime=prime)
        page.label_along("parabolas", words, parabola, at=0.1 if prime != "″" else 0.9, clip=plane)
    if board.case.trunk:
        page.stroke("parabolas", pens.CURVE, sheet.trunk_parabola, clip=plane)
        page.line("parabolas", pens.THIN, sheet.trunk_axis, plane)
        page.label_along("parabolas", say("plate.trunk_parabola"), sheet.trunk_parabola, at=0.85, clip=plane)


def throttle_curve(board: Board) -> None:
    """Curve (1), at the scales of the main axes."""
    page, say, sheet, box = board.page, board.say, board.sheet, board.layout.throttle
    if box is None:
        return
    origin = sheet.throttle_origin
    across, _ = _small_axes(board, "curve-1", origin, box, upward=-1)
    page.stroke("curve-1", pens.CURVE, sheet.throttle, clip=box)
    prime = "″" if board.case.riser else ""
    page.label_along("curve-1", say("plate.curve1", prime=prime), sheet.throttle, at=0.25, clip=box)
    page.label("curve-1", say("plate.curve1_flow", prime=prime), across.start, pens.SMALL, toward=110)
    page.label("curve-1", say("plate.curve1_loss"), Point(origin.x, box.top), pens.SMALL, toward=90)


def flow_lines(board: Board) -> None:
    """Line (2) for each Δt; for a Y, the directions of D, d′, d″ and d′ + d″."""
    page, say, sheet, box = board.page, board.say, board.sheet, board.layout.heads
    origin = sheet.head_origin
    across, upright = _small_axes(board, "line-2", origin, box, upward=1)
    page.label("line-2", say("plate.head_axis"), upright.end, pens.SMALL, toward=90)
    page.label("line-2", say("plate.change_axis"), across.end.shifted(-5, 0), pens.SMALL, toward=90)
    page.write(
        "line-2",
        say("plate.line2"),
        Point(box.centre.x, board.layout.foot),
        size=pens.SMALL,
        align="centre",
        rank=Rank.ESSENTIAL,
    )
    halves = Box(box.left, origin.y, box.right, box.top), Box(box.left, box.bottom, box.right, origin.y)
    for index, dt in enumerate(drawn_steps(board)):
        if board.case.trunk:
            # They only lend their directions to parallels, so each Δt can keep to one half.
            lines, room = y_slopes(sheet, dt), halves[index]
        else:
            names = [f"(2{prime})" for prime in sheet.primes]
            lines = {
                name: sheet.flow_line(name, alpha, dt)
                for name, alpha in zip(names, sheet.alphas, strict=True)
            }
            room = box
        for name, line in lines.items():
            _fan_line(board, "line-2", line, room, say("plate.for_step", name=symbol(name), dt=dt))


def volume_lines(board: Board) -> None:
    """Line (3) for each Δt, over the flows that it serves."""
    pivot, plane, margin = board.sheet.placing.pivot, board.plane, 26 * board.weight
    steps = drawn_steps(board)
    for dt in steps:
        inflows = [step.final.inflow for step in board.line.steps if step.dt == dt]
        xs = [pivot.x, *(end.x for inflow in inflows for end in (inflow.start, inflow.end))]
        room = Box(
            max(plane.left, min(xs) - margin), plane.bottom, min(plane.right, max(xs) + margin), plane.top
        )
        words = board.say("plate.for_step", name="(3)", dt=dt)
        if len(steps) == 1:
            words = board.say("plate.line3", dt=dt)
        _fan_line(board, "line-3", board.sheet.volume_line(dt), room, words)


def drawn_steps(board: Board) -> list[float]:
    lines_each = 3 if board.case.trunk else len(board.case.branches)
    steps = board.regular_steps
    if board.settings.dt == "auto" or not board.case.steps:
        uses = Counter(step.dt for step in board.line.steps)
        steps = [dt for dt in steps if uses[dt] >= _SELDOM * uses[steps[0]]]
    return steps[: MOST_STEPS_DRAWN // lines_each]


def volume_curves(board: Board) -> None:
    """Curve (4), with the section that gives each stretch its slope."""
    page, say, sheet, case = board.page, board.say, board.sheet, board.case
    box, foot = board.layout.volumes, board.layout.foot
    zero = sheet.volume.position
    graduate(page, "curve-4", say, sheet.volume, Segment(Point(zero, foot), Point(box.right, foot)), side=1)
    page.stroke("curve-4", pens.AXIS, Segment(Point(zero, foot), Point(zero, box.top)))
    caption = say("plate.volume_axis", level=sheet.placing.volume_datum)
    board.foot_caption("curve-4", caption, (zero + box.right) / 2)
    curves = [(case.tank, sheet.tank_volumes, "plate.curve4_tank" if case.riser else "plate.curve4")]
    curves += [(case.riser, sheet.riser_volumes, "plate.curve4_riser")] if case.riser else []
    for well, curve, key in curves:
        low, high = max(box.bottom, sheet.level.to_mm(well.bottom)), min(box.top, sheet.level.to_mm(well.top))
        shown = Box(zero, low, box.right, high)
        page.stroke("curve-4", pens.CURVE, curve, clip=shown)
        page.label_along("curve-4", say(key), curve, at=0.55, clip=shown)
        if len(well.areas) <= _MOST_AREAS_NAMED:
            for area, (start, end) in zip(well.areas, pairwise(curve.points), strict=True):
                words = say("plate.area", area=board.say.rounded(area))
                stretch = Segment(Point(*start), Point(*end))
                page.label_along(
                    "curve-4", words, stretch, pens.SMALL, at=0.3, clip=shown, rank=Rank.OPTIONAL
                )


def weir_curves(board: Board) -> None:
    page, say, sheet, plane = board.page, board.say, board.sheet, board.plane
    for weir, key in ((sheet.weir, "plate.curve5"), (sheet.riser_weir, "plate.curve5_riser")):
        if weir:
            above_crest = Curve(*weir.curve.points[1:].T)
            crest = Segment(weir.origin, Point(plane.left, weir.origin.y))
            page.stroke("curve-5", pens.CURVE, above_crest, clip=plane)
            page.stroke("curve-5", pens.THIN_DASHED, crest, clip=plane)
            page.label_along("curve-5", say(key), above_crest, at=1.0, clip=plane)
    if sheet.riser_weir:
        square = sheet.placing.drowning_square
        page.stroke("curve-5", pens.THIN, square)
        page.stroke("curve-5", pens.CURVE, sheet.drowning)
        page.label("curve-5", say("plate.curve6"), Point(square.centre.x, square.top), pens.SMALL, toward=90)
        for text, x, y in (
            ("0", square.left, square.bottom),
            ("1", square.right, square.bottom),
            ("1", square.left, square.top),
        ):
            page.label("curve-5", verbatim(text), Point(x, y), pens.SMALL, toward=225)


def _small_axes(board: Board, layer: str, origin: Point, box: Box, upward: int) -> tuple[Segment, Segment]:
    across = Segment(Point(box.left, origin.y), Point(box.right, origin.y))
    upright = Segment(Point(origin.x, box.bottom), Point(origin.x, box.top))
    height = Scale(origin.y, 0.0, board.sheet.level.per_cm * upward)
    graduate(
        board.page,
        layer,
        board.say,
        Scale(origin.x, 0.0, board.sheet.flow.per_cm),
        across,
        skip=origin.x,
        firm=False,
    )
    # The curves run from bottom left to top right; the numerals keep to the other two quarters.
    for end, side in ((upright.end, -1), (upright.start, 1)):
        graduate(board.page, layer, board.say, height, Segment(origin, end), side, skip=origin.y, firm=False)
    return across, upright


def _fan_line(board: Board, layer: str, line: Line, box: Box, words: Words) -> None:
    """Lettered at its far end, where the lines of a fan are furthest apart."""
    for path in paths_of(box.span(line), box):
        near, far = sorted((Point(*end) for end in path[[0, -1]].tolist()), key=line.through.distance)
        board.page.stroke(layer, pens.STRAIGHT, Segment(near, far))
        board.page.label_along(layer, words, Segment(near, far), pens.SMALL, at=1.0)
