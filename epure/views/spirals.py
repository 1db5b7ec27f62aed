"""Three spirals under constant power: in a tank larger than Thoma's area, equal to it, and smaller."""

from typing import Any

import numpy as np

from epure.case import build_case
from epure.case.stability import stability
from epure.drawing import pens
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.drawing.title_block import Section, title_block
from epure.geometry import Box, Paper, Point
from epure.method import Construction, construct
from epure.views.graph import Graph, Span, around, inside
from epure.wording import Wording, plain

_LEVEL, _TAILWATER, _LENGTH, _AREA, _LOSS, _FLOW, _POWERS = 200, 100, 3000, 16, 4.7, 50, (39, 42)
_RATIOS = {"dying": 1.4, "steady": 1.0, "growing": 0.87}


def _plant(area: float) -> dict[str, Any]:
    return {
        "reservoir": {"level": _LEVEL},
        "tunnel": {"length": _LENGTH, "area": _AREA, "loss": {"head": _LOSS, "at_flow": _FLOW}},
        "tank": {"area": area},
        "turbine": {"tailwater": _TAILWATER},
        "manoeuvre": {"power": [[0, 1e6 * power] for power in _POWERS]},
        "run": {"duration": 800},
    }


def draw_spirals(lang: str) -> Plate:
    say, page = Wording(lang, ["power"]), Page(Paper.named("A3"))
    thoma = stability(build_case(_plant(100)))
    assert thoma
    lines = {key: construct(_plant(ratio * thoma.thoma_area), dt=2) for key, ratio in _RATIOS.items()}
    flows, levels = (around(*(getattr(line, name) for line in lines.values())) for name in ("flow", "level"))
    for n, (key, line) in enumerate(lines.items()):
        room = inside(page, n / 3, (n + 1) / 3)
        area = say.rounded(_RATIOS[key] * thoma.thoma_area, 3)
        title = say(f"spirals.{key}", area=area, ratio=_RATIOS[key])
        page.write(
            "names", title, Point(room.centre.x, room.top + 3), size=pens.LARGE, align="centre", bold=True
        )
        _plane(
            page, say, line, Box(room.left, room.bottom + 82, room.right, room.top - 3), flows[::-1], levels
        )
        names = say("plate.time_axis"), say("plate.level_axis")
        graph = Graph(
            page,
            say,
            Box(room.left, room.bottom, room.right, room.bottom + 62),
            (0, line.t[-1]),
            levels,
            names,
        )
        page.stroke("chronicle", pens.MINOR_LINE, graph.curve(line.t, line.level))
    data = [
        say("block.static", level=_LEVEL),
        say("block.reach", name=say("spirals.length"), length=_LENGTH, prime="", area=_AREA),
        say("spirals.loss", loss=_LOSS, flow=_FLOW),
        say("block.tailwater", value=_TAILWATER),
        say("block.jump", first=_POWERS[0], last=_POWERS[1]),
    ]
    notes = [
        say("spirals.thoma", area=say.rounded(thoma.thoma_area, 3)),
        say("spirals.why"),
        say("spirals.ours"),
    ]
    sections = [Section(say("block.tunnel"), data), Section(say("block.notes"), notes)]
    title_block(page, say, say("spirals.title"), say("block.subtitle"), sections)
    return Plate([page], plain(say("spirals.title")))


def _plane(page: Page, say: Wording, line: Construction, box: Box, flows: Span, levels: Span) -> None:
    graph = Graph(page, say, box, flows, levels, (say("plate.flow_axis"), say("plate.level_axis")))
    site, power = line.case.site, line.case.site.offtake.manoeuvre.values[-1]
    qs = np.linspace(graph.x.read(box.left), graph.x.read(box.right), 60)
    zs = np.linspace(graph.y.read(box.bottom), graph.y.read(box.top), 60)
    curves = (
        (pens.CURVE, graph.curve(qs, [*map(site.steady_level, qs)]), say("plate.parabola"), 0.0),
        (
            pens.MOVING_AXIS,
            graph.curve(site.offtake.turbines.passed(power, zs - _TAILWATER), zs),
            say("plate.moving_axis", flow=_POWERS[1]),
            1.0,
        ),
    )
    with page.panel(box):
        for pen, curve, words, at in curves:
            page.stroke("curves", pen, curve, clip=box)
            page.label_along("curves", words, curve, pens.SMALL, at, box)
        page.stroke("broken-line", pens.MINOR_LINE, graph.curve(line.flow, line.level))
        start = graph.point(line.flow[0], line.level[0])
        page.dots("start", pens.LINE, [start], radius=0.9, hollow=True)
        page.label("start", say("spirals.start"), start, pens.SMALL)
