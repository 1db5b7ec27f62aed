"""The plot of a sizing: the extremes against the value, with their limits."""

from epure.case.other_units import units_for
from epure.design.sizing import Sizing
from epure.drawing import pens
from epure.drawing.document import upright
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.geometry import Box, Paper, Point, Segment
from epure.views.case_words import title_of, wording_for
from epure.views.graph import Graph, Span, around, rule
from epure.views.note.figures import PENS
from epure.views.note.text import of_tank, said
from epure.wording import Wording, Words, plain, verbatim
from epure.wording.cautions import term

_AXES = {"ratio": "note.ratio", "head_max": "note.head_axis", "spilled_volume": "note.spilled_volume_column"}


def draw_sizing(sizing: Sizing, *, lang: str = "en", units: str = "si") -> Plate:
    """One graph for each thing that is judged, on A4."""
    shown = units_for(sizing.study.case, units)
    study, *studies = (each.shown_in(shown) for each in (sizing.study, *sizing.curve.values()))
    factor = sizing.unit(shown).factor
    found_value = sizing.value and sizing.value * factor
    say, page = wording_for(study.case, lang), Page(upright(Paper.named("A4")), colour=True)
    tank, part = study.tanks[sizing.tank], "throttle" if sizing.is_of_throttle else "tank"
    verdict = [each for each in study.verdict if each.tank == sizing.tank or each.name == "stability"]
    values = [value * factor for value in sizing.curve]
    axis = of_tank(say, study, sizing.tank, say(f"note.{part}_{sizing.key.rpartition('.')[2]}"))
    answer = (
        say(f"note.sized_{part}", axis=axis, value=say.rounded(found_value))
        if found_value
        else say("note.unsized")
    )
    title = verbatim(plain(title_of(study.case, say))[:90])
    page.write("names", title, Point(18, 280), size=pens.NORMAL)
    page.write("names", answer, Point(18, 272), size=pens.LARGE + 1, bold=True)
    page.write("names", say("note.sizing_key"), Point(18, 265), size=pens.NORMAL)
    curves: dict[str, list[float]] = {
        aim: [each.tanks[sizing.tank].envelope[aim] for each in studies] for aim in tank.listed_aims
    }
    panels = [[aim for aim in curves if aim.endswith(end)] for end in ("max", "min")]
    if tank.tank.air:
        panels = [["max"], [aim for aim in curves if aim.startswith(("head", "riser"))], ["min"]]
    if any(each.name == "spill" for each in verdict):
        panels.append(["spilled_volume"])
    if study.stability and part == "tank":
        curves["ratio"] = [found.ratio if (found := each.stability) else 0.0 for each in studies]
        panels.append(["ratio"])
    # A criterion's extreme may be plotted under the name of another that it repeats.
    same = {"head_max": "max", "head_min": "min"} if tank.tank.head_is_level else {}
    same |= {"head_min": "riser_min"} if "riser_min" in curves else {}
    depth = 245 / len(panels)
    for n, aims in enumerate(panels):
        room = Box(18, 259 - (n + 1) * depth, 192, 259 - n * depth)
        limits = [
            (
                each.limit,
                say("note.limit", name=said(say, term(each.key)), value=say.rounded(each.limit, 6)),
            )
            for each in verdict
            if same.get(each.aim, each.aim) in aims
        ]
        span = around(*(curves[aim] for aim in aims), *(limit for limit, _ in limits), margin=0.12)
        upward = say(_AXES.get(aims[0], "note.level_axis"))
        with page.panel(room):
            graph = _panel(page, say, room, (around(values, margin=0.03), span), (axis, upward), found_value)
            rule(page, graph, limits)
            for aim in aims:
                pen, curve = PENS.get(aim, PENS["max"]), graph.curve(values, curves[aim])
                page.stroke("curves", pen, curve)
                page.dots("curves", pen, [*map(graph.point, values, curves[aim])], radius=0.6)
                page.label_along("names", say(f"note.{aim}"), curve, at=0.15 if aim == aims[-1] else 0.85)
    return Plate([page], plain(title), study.case.files)


def _panel(
    page: Page,
    say: Wording,
    room: Box,
    spans: tuple[Span, Span],
    names: tuple[Words, Words],
    value: float | None,
) -> Graph:
    graph = Graph(
        page, say, Box(room.left + 18, room.bottom + 15, room.right, room.top - 3), *spans, names, fitted=True
    )
    if value:
        x = graph.x.to_mm(value)
        page.stroke("limits", pens.CHAIN, Segment(Point(x, graph.box.bottom), Point(x, graph.box.top)))
    return graph
