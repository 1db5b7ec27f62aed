"""The plot of a sizing: the extremes against the value, with their limits; or the region that passes."""

import re
from itertools import pairwise

import shapely

from epure.case.other_units import units_for
from epure.design.extremes import Aim
from epure.design.load_cases import governing
from epure.design.rules import boiling_pressure
from epure.design.sizing import Sizing
from epure.design.sizing.variables import Variable
from epure.design.study import Study
from epure.drawing import pens
from epure.drawing.document import upright
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.geometry import Box, Paper, Point, Segment
from epure.views.case_words import title_of, wording_for
from epure.views.graph import Graph, around, rule
from epure.views.note.graphs import PENS
from epure.views.note.words import of_tank
from epure.wording import Wording, Words, entries, plain, verbatim
from epure.wording.cautions import said, term

# As a share of the swing.
_FAR = 0.05
_AXES = {
    "crown": "note.pressure_axis",
    "air_volume": "note.air_axis",
    "ratio": "sizing.ratio",
    "head_max": "note.head_axis",
    "spilled_volume": "note.spilled_volume_column",
}
_FIELD = Box(18, 14, 192, 259)
_PASSES = "#e1f0e4"
# In steps of each scan, a region is shown so far around its best point.
_AROUND = 3.2


def draw_sizing(sizing: Sizing, *, lang: str = "en", units: str = "si") -> Plate:
    """On A4: one graph for each thing that is judged; or, for two keys, the region that passes."""
    study = sizing.study.shown_in(units_for(sizing.study.case, units))
    say, page = wording_for(study.case, lang), Page(upright(Paper.named("A4")), colour=True)
    # The first layer lies under the rest.
    page.fill("tint", _PASSES)
    is_region = len(sizing.variables) > 1
    title = verbatim(plain(title_of(study.case, say))[:90])
    page.write("names", title, Point(18, 280), size=pens.NORMAL)
    page.write("names", _answer(say, study, sizing), Point(18, 272), size=pens.LARGE + 1, bold=True)
    page.write(
        "names", say("sizing.region_key" if is_region else "sizing.key"), Point(18, 265), size=pens.NORMAL
    )
    (_region if is_region else _curves)(page, say, study, sizing)
    return Plate([page], plain(title), study.case.files)


def _answer(say: Wording, study: Study, sizing: Sizing) -> Words:
    if sizing.value is None or sizing.volume is None:
        return say("sizing.unsized")
    if len(sizing.variables) > 1:
        return say("sizing.least_volume", volume=say.rounded(sizing.volume * say.units.volume.factor))
    entry = "least_head" if sizing.is_of_least_head else sizing.safe or "unlimited"
    return say(
        f"sizing.{entry}", axis=_axis(say, study, sizing.variable), value=_value(say, sizing, sizing.variable)
    )


def _value(say: Wording, sizing: Sizing, variable: Variable) -> str:
    return say.rounded(sizing.reached[variable.key] * variable.shown_in(say.units).factor, 6)


def _axis(say: Wording, study: Study, variable: Variable) -> Words:
    """In words, or for a rare one by its key."""
    name = verbatim(variable.key)
    if (entry := f"{variable.part}_{variable.name}") in entries("sizing"):
        name = say(f"sizing.{entry}")
        if sense := re.search("inflow|outflow", variable.key):
            name = say(f"sizing.{sense[0]}", name=name)
        if row := re.search(r"(?:sections|areas|volumes)\[(\d+)", variable.key):
            name = say("sizing.row", name=name, row=row[1])
        name = name if variable.part == "study" else of_tank(say, study, variable.of, name)
    unit = variable.shown_in(say.units).symbol
    return say("sizing.axis", name=name, unit=unit) if unit else name


def _curves(page: Page, say: Wording, study: Study, sizing: Sizing) -> None:
    variable = sizing.variable
    tank, factor = study.tanks[variable.of], variable.shown_in(say.units).factor
    plotted = _comparable(sizing)
    studies, values = [each.shown_in(say.units) for each in plotted.values()], [v * factor for v in plotted]
    curves = {aim: [_reached(each, tank.aim(aim)) for each in studies] for aim in tank.listed_aims}
    panels = [[aim for aim in curves if aim.endswith(end)] for end in ("max", "min")]
    if tank.tank.air:
        panels = [["max"], [aim for aim in curves if aim.startswith(("head", "riser"))], ["min"]]
        panels = panels if tank.tank.has_section else [panels[1], ["air_volume"]]
    if any(each.name == "spill" and each.tank == variable.of for each in study.verdict):
        panels.append(["spilled_volume"])
    if crowns := [each.rule.aim for each in study.verdict if each.tunnel and each.tank == variable.of]:
        boiling = boiling_pressure(study.case)
        curves["crown"] = [
            min((c.value for c in each.verdict if c.rule.aim in crowns), default=boiling) for each in studies
        ]
        panels.append(["crown"])
    if study.stability and variable.part != "throttle":
        curves["ratio"] = [found.ratio if (found := each.stability) else 0.0 for each in studies]
        panels.append(["ratio"])
    # A criterion's extreme may be plotted under the name of another that it repeats.
    same = {"head_max": "max", "head_min": "min"} if tank.tank.head_is_level else {}
    same |= {"head_min": "riser_min"} if "riser_min" in curves else {}
    depth = _FIELD.height / len(panels)
    for n, aims in enumerate(panels):
        room = Box(_FIELD.left, _FIELD.top - (n + 1) * depth, _FIELD.right, _FIELD.top - n * depth)
        limits = {
            criterion.key: [
                next((c.limit for c in each.verdict if c.rule[:3] == criterion.rule[:3]), criterion.limit)
                for each in studies
            ]
            for criterion in study.verdict
            if same.get(criterion.aim, criterion.aim) in aims
            and (criterion.tank == variable.of or criterion.aim == "ratio")
        }
        span = around(*(curves[aim] for aim in aims), *limits.values(), margin=0.12)
        names = _axis(say, study, variable), say(_AXES.get(aims[0], "note.level_axis"))
        with page.panel(room):
            graph = Graph(page, say, _within(room), around(values, margin=0.03), span, names, fitted=True)
            _mark_what_passes(page, graph, sizing, factor)
            _limits(page, say, graph, values, limits)
            for aim in aims:
                pen, curve = PENS.get(aim, PENS["max"]), graph.curve(values, curves[aim])
                page.stroke("curves", pen, curve)
                page.dots("curves", pen, [*map(graph.point, values, curves[aim])], radius=0.6)
                words = say(f"sizing.{aim}" if aim in ("ratio", "crown") else f"note.{aim}")
                page.label_along("names", words, curve, at=0.15 if aim == aims[-1] else 0.85)


def _is_elastic(study: Study) -> bool:
    return bool(study.elastic_cases) and not any(case.elastic.fault for case in study.elastic_cases)


def _comparable(sizing: Sizing) -> dict[float, Study]:
    """A study whose elastic water has stopped has only the rigid figures, which may be far from those."""
    elastic = {value: each for value, each in sizing.curve.items() if _is_elastic(each)}
    aim = Aim(sizing.variable.of, "head_max")
    rigid = {each: governing(each.cases, aim) for each in elastic.values()}
    is_far = any(
        abs(_reached(each, aim) - c.extreme(aim)) > _FAR * c.swings[aim] for each, c in rigid.items()
    )
    return elastic if is_far and len(elastic) > 1 else sizing.curve


def _reached(study: Study, aim: Aim) -> float:
    """With elastic water, by which the limits are judged."""
    if not _is_elastic(study):
        return study.tanks[aim.place].envelope[aim.name]
    return aim.sense * max(aim.sense * case.elastic.extremes[aim] for case in study.elastic_cases)


def _limits(
    page: Page, say: Wording, graph: Graph, values: list[float], limits: dict[str, list[float]]
) -> None:
    """That of a floor or a top that varies is a slope."""
    level = []
    for key, heights in limits.items():
        name = said(say, term(key))
        if len(set(heights)) == 1:
            level.append((heights[0], say("sizing.limit", name=name, value=say.rounded(heights[0], 6))))
        else:
            page.stroke("limits", pens.THIN_DASHED, slope := graph.curve(values, heights))
            page.label_along("limits", say("sizing.moving_limit", name=name), slope, pens.SMALL, at=0.8)
    rule(page, graph, level)


def _mark_what_passes(page: Page, graph: Graph, sizing: Sizing, factor: float) -> None:
    box = graph.box
    for each in sizing.ranges:
        band = Box(
            graph.x.to_mm(each.low * factor), box.bottom + 0.1, graph.x.to_mm(each.high * factor), box.top
        )
        page.fill("tint", _PASSES, band.shape.intersection(box.shape))
    if sizing.value is not None:
        x = graph.x.to_mm(sizing.value * factor)
        page.stroke("limits", pens.CHAIN, Segment(Point(x, box.bottom), Point(x, box.top)))


def _region(page: Page, say: Wording, study: Study, sizing: Sizing) -> None:
    upward, across = sizing.variables
    kx, ky = (each.shown_in(say.units).factor for each in (across, upward))
    xs, ys = (_window(sizing, *pair) for pair in ((across, 2 * _AROUND), (upward, _AROUND)))
    room, names = (
        Box(_FIELD.left, 90, _FIELD.right, _FIELD.top),
        (_axis(say, study, across), _axis(say, study, upward)),
    )
    graph = Graph(
        page, say, _within(room), (xs[0] * kx, xs[1] * kx), (ys[0] * ky, ys[1] * ky), names, fitted=True
    )

    def uprights(value: float) -> list[shapely.LineString]:
        """A range that has no limit goes on to the edge."""
        ends = [
            (
                each.low if each.low_is_limit else min(each.low, ys[0]),
                each.high if each.high_is_limit else max(each.high, ys[1]),
            )
            for each in sizing.region[value]
        ]
        return [
            shapely.LineString(graph.curve([value * kx] * 2, [low * ky, high * ky])) for low, high in ends
        ]

    strips = [
        left.union(right).convex_hull
        for first, last in pairwise(sizing.region)
        for left in uprights(first)
        for right in uprights(last)
        if left.bounds[1] < right.bounds[3] and right.bounds[1] < left.bounds[3]
    ]
    region = shapely.union_all([*strips, *(each for value in sizing.region for each in uprights(value))])
    shown = region.buffer(0.01).intersection(graph.box.shape)
    page.fill("tint", _PASSES, shown)
    page.stroke(
        "curves", pens.Pen(0.35, colour=pens.GREEN), region.buffer(0.01).boundary, clip=graph.box.grown(-0.2)
    )
    if sizing.value is not None:
        best = graph.point(sizing.reached[across.key] * kx, sizing.value * ky)
        page.dots("curves", pens.LINE, [best], radius=1.0, hollow=True)
        words = say("sizing.pair", first=_value(say, sizing, upward), second=_value(say, sizing, across))
        with page.panel(room):
            page.label("names", words, best, pens.NORMAL, toward=-90, bold=True)
    if not shown.is_empty:
        inside = shown.representative_point()
        page.write("names", say("sizing.passes"), Point(inside.x, inside.y), size=pens.LARGE, align="centre")


def _window(sizing: Sizing, variable: Variable, steps: float) -> tuple[float, float]:
    low, high = sizing.scanned[variable.key]
    first, last = sorted(
        variable.moved(sizing.reached[variable.key], way * steps * variable.closeness) for way in (-1, 1)
    )
    return max(low, first), min(high, last)


def _within(room: Box) -> Box:
    return Box(room.left + 18, room.bottom + 15, room.right, room.top - 3)
