"""The article's explanatory figures, and one of ours. Their constructions are the engine's own."""

from collections.abc import Callable

from epure.drawing import pens
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.geometry import Point, Segment
from epure.views.figures import approximations, plants, single_tunnel, y_tunnel
from epure.views.figures.sketch import FIELD, PAPER
from epure.wording import Wording, plain

FIGURES: dict[int, Callable[[Page, Wording], None]] = {
    1: plants.single_tunnel,
    2: single_tunnel.broken_line,
    3: single_tunnel.prepared_sheet,
    4: single_tunnel.three_flows,
    5: single_tunnel.change_of_flow,
    6: single_tunnel.change_of_level,
    7: single_tunnel.two_wells,
    8: single_tunnel.parting_the_inflow,
    9: approximations.second,
    10: approximations.angle_rule,
    11: approximations.start_of_motion,
    12: approximations.moving_axis,
    13: plants.y_tunnel,
    14: y_tunnel.steady_sheet,
    15: y_tunnel.main_tunnel,
    16: y_tunnel.branches,
    17: y_tunnel.triple_point,
    18: single_tunnel.storage_line,
}
_CREDITS = {8: "guessed", 18: "ours"}


def draw_figure(number: int, lang: str = "en", colour: bool = False) -> Plate:
    page, say, frame = Page(PAPER, colour), Wording(lang), PAPER.frame
    FIGURES[number](page, say)
    caption = say("figures.caption", number=number, title=say(f"figures.{number}"))
    foot = FIELD.bottom - 3
    page.stroke("frame", pens.WALL, frame)
    page.stroke("frame", pens.RULE, Segment(Point(frame.left, foot), Point(frame.right, foot)))
    page.write(
        "caption", caption, Point(frame.centre.x, foot - 3.6), size=pens.LARGE, align="centre", bold=True
    )
    page.write(
        "caption",
        say(f"figures.{_CREDITS.get(number, 'credit')}"),
        Point(frame.centre.x, foot - 8.2),
        align="centre",
    )
    return Plate([page], plain(caption))
