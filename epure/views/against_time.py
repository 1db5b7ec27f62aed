"""Plain figures for a report, as wide as an A4 text column: a run against time, alone or with another."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Site
from epure.case.other_units import units_for
from epure.case.parts.tanks import Tank
from epure.drawing import pens
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.geometry import Box, Paper, Point
from epure.method import Construction
from epure.motion import STILL, Array, Extremes, Motion, TankMotion
from epure.views.case_words import Data, short, title_of, wording_for
from epure.views.graph import Graph, around, built_levels, rule
from epure.views.legend import Named, legend
from epure.wording import Wording, Words, decimals_for, plain

if TYPE_CHECKING:
    from epure.checking import ElasticCheck
    from epure.measurement import RecordCheck

_WIDTH, _BORDER = 160.0, 8.0
_MAIN, _MINOR, _KEY, _FOOT = 62.0, 34.0, 7.0, 7.0
_AMONG_SEVERAL = 0.8
# As a share of the swing: a head that is nearer to the level needs no figure of its own.
_APART = 0.01
_SLIVERS = 1200
_MEASURED = pens.Pen(0.25, colour=pens.BLUE, ink="#808080")
_DASHED = pens.Pen(0.3, (1.6, 0.9), pens.Clearance.ALWAYS, pens.OCHRE)
_WAVES = pens.Pen(0.2, clearance=pens.Clearance.ALWAYS, colour=pens.BLUE, ink="#808080")
_THIN = pens.Pen(0.2, colour=pens.GREEN)


class _Series(NamedTuple):
    name: Words
    pen: pens.Pen
    t: Array
    values: Array


class _Panel(NamedTuple):
    """`marked` are the extremes to letter, by the entry `marking`, and `limits` the levels to rule."""

    height: float
    axis: Words
    series: list[_Series]
    marked: list[tuple[float, float, int]]
    limits: list[tuple[float, Words]]
    marking: str = "note.worst"


def draw_against_time(
    line: Construction, tanks: Sequence[str], lang: str, colour: bool, with_solver: bool
) -> Plate:
    # This figure has no room for two sets of extremes.
    line = line.trusted
    solution = None
    if with_solver:
        from epure.solver import solve

        solution = solve(line.case)
    say = wording_for(line.case, lang)
    panels = [
        panel
        for site in line.case.sites
        if site.tank.name in tanks
        for panel in _panels(line, site, lang, solution)
    ]
    stop = say(f"plate.{line.status}", time=say.rounded(line.stopped_at)) if line.status != "ok" else ()
    return _figure(line.case, say, panels, colour, stop)


def _panels(whole: Construction, site: Site, lang: str, solution: Motion | None) -> list[_Panel]:
    """One tank's level, its head if that lies far from it, and its flows."""
    say, tank, line, t = wording_for(whole.case, lang, site), site.tank, whole.tanks[site.tank.name], whole.t
    is_alone = len(whole.tanks) == 1
    name = say("report.level") if is_alone else say("report.level_in", tank=short(tank.name))
    levels = [_Series(name, pens.MINOR_LINE, t, _filling(line))]
    if solution:
        levels.append(
            _Series(say("report.solver"), pens.DOTTED, solution.t, _filling(solution.tanks[tank.name]))
        )
    head = _Series(say("report.riser" if tank.riser else "report.head"), _DASHED, t, line.head)
    marked, heads = _marks(Extremes.of(t, _filling(line))), _marks(line.head_extremes)
    if tank.throttle and not tank.air:
        # The head's extremes are lettered where they are clearly not the level's.
        marked += [h for h, z in zip(heads, marked, strict=True) if h[2] * (h[1] - z[1]) > 0.02 * line.swing]
        levels.append(head)
    share = 1.0 if is_alone else _AMONG_SEVERAL
    panels = [_main_panel(say, Data(whole.case, say), tank, _MAIN * share, levels, marked)]
    if tank.air:
        panels.append(_Panel(_MAIN * 0.7 * share, say("note.head_axis"), [head], heads, []))
    tunnel = (
        say("report.tunnel")
        if site.as_in_the_article
        else say("report.tunnel_number", number=str(site.link.number))
    )
    flows = [_Series(tunnel, pens.MINOR_LINE, t, line.flow)]
    if site.offtakes:
        first = site.sense * sum(each.sense * site.start.turbine_flows[each.number] for each in site.offtakes)
        flows.append(
            _Series(say("report.turbines"), _DASHED, np.append(0, t), np.append(first, line.turbine_flow))
        )
    if line.branch_flows is not None:
        flows += [
            _Series(say("report.branch", prime=prime), pen, t, each)
            for prime, pen, each in zip("′″", (_THIN, pens.DOTTED), line.branch_flows.T, strict=True)
        ]
    return [*panels, _Panel(_MINOR, say("report.flow_axis"), flows, [], [])]


def _filling(motion: TankMotion) -> Array:
    """The air's volume stands for the level that a vessel lacks."""
    return motion.level if motion.has_level or motion.air_volumes is None else motion.air_volumes


def _main_panel(
    say: Wording,
    data: Data,
    tank: Tank,
    height: float,
    series: list[_Series],
    marked: list[tuple[float, float, int]],
) -> _Panel:
    if tank.has_section:
        limits = [(z, say(entry, level=data(z, key))) for z, entry, key in built_levels(tank)]
        return _Panel(height, say("note.level_axis"), series, marked, limits)
    return _Panel(height, say("report.air_axis"), series, marked, [], "report.air_at")


def draw_log(check: "RecordCheck", lang: str, colour: bool, units: str) -> Plate:
    """The record, once shifted, laid over the line; and the gap between them."""
    line = check.construction.shown_in(units_for(check.construction.case, units))
    say, z = wording_for(line.case, lang), line.case.units.level.factor
    series = [
        _Series(say("report.measured"), _MEASURED, check.t, check.measured * z),
        _Series(say("report.constructed"), pens.MINOR_LINE, line.t, getattr(line, check.quantity)),
    ]
    gap = _Series(say("report.gap", rms=say.rounded(check.rms * z, 3)), _MEASURED, check.t, check.errors * z)
    panels = [
        _Panel(_MAIN, say(f"note.{check.quantity}_axis"), series, [], []),
        _Panel(_MINOR, say("note.gap"), [gap], [], [(0.0, ())]),
    ]
    how = (
        "shifts_fitted" if check.fitted else "shifts" if check.time_shift or check.datum_shift else "as_typed"
    )
    shifts = say(
        f"report.{how}",
        time=say.rounded(check.time_shift),
        datum=say.rounded(check.datum_shift * z, 5),
    )
    return _figure(replace(line.case, files=line.case.files + check.files), say, panels, colour, shifts)


def draw_elastic(check: "ElasticCheck", lang: str, colour: bool) -> Plate:
    """The construction over elastic water: levels and heads at the tanks, and heads at the turbines."""
    line, waves, panels = check.construction, check.motion, []
    say, is_alone = wording_for(line.case, lang), len(line.tanks) == 1
    height = _MAIN * (_AMONG_SEVERAL if is_alone else _AMONG_SEVERAL**2)

    def pair(what: Words, drawn: Array, elastic: Array) -> list[_Series]:
        return [
            _Series(say("report.level_constructed", what=what), pens.MINOR_LINE, line.t, drawn),
            _Series(say("report.elastic"), _WAVES, *_thinned(waves.t, elastic)),
        ]

    for site in line.case.sites:
        tank, its = site.tank, wording_for(line.case, lang, site)
        drawn, own, name = line.tanks[tank.name], waves.tanks[tank.name], short(tank.name)
        what = its("report.level") if is_alone else its("report.level_in", tank=name)
        series = pair(what, _filling(drawn), _filling(own))
        marked = _marks(Extremes.of(own.t, _filling(own)))
        panels.append(_main_panel(say, Data(line.case, say), tank, height, series, marked))
        if drawn.riser_level is not None and own.riser_level is not None:
            series = pair(say("report.riser"), drawn.riser_level, own.riser_level)
            panels.append(_Panel(height, say("note.level_axis"), series, _marks(own.well_extremes[0]), []))
        if np.abs(own.head - own.levels[0]).max() > _APART * own.swing:
            series = pair(
                say("report.head") if is_alone else say("report.head_under", tank=name), drawn.head, own.head
            )
            panels.append(_Panel(height, say("note.head_axis"), series, _marks(own.head_extremes), []))
    for key, extremes in check.turbine_heads.items():
        words = say("report.head_at_turbines") if key == "turbine" else say("report.head_at", key=key)
        series = [_Series(words, _WAVES, *_thinned(waves.t, waves.turbine_heads[key]))]
        panels.append(_Panel(height, say("note.head_axis"), series, _marks(extremes), []))
    remark = say("report.elastic_marks")
    if waves.status != "ok":
        remark = say(
            "report.elastic_stops", time=say.rounded(waves.t[-1]), why=say(f"profile.{waves.status}")
        )
    return _figure(line.case, say, panels, colour, remark)


def _thinned(t: Array, values: Array) -> tuple[Array, Array]:
    """Water hammer may have more turns than a pen can draw. Each sliver of the time keeps its extremes."""
    slivers = np.array_split(np.arange(len(t)), min(len(t), _SLIVERS))
    kept = np.unique(
        [0, len(t) - 1, *(n[pick(values[n])] for n in slivers for pick in (np.argmin, np.argmax))]
    )
    return t[kept], values[kept]


def _marks(found: Extremes) -> list[tuple[float, float, int]]:
    return [(found.max_at, found.max, 1), (found.min_at, found.min, -1)]


def _figure(case: Case, say: Wording, panels: list[_Panel], colour: bool, remark: Words) -> Plate:
    """The report gives it its caption, so it has no title."""
    top = sum(panel.height + _KEY + _FOOT for panel in panels) + _BORDER + 1
    page = Page(Paper("figure", _WIDTH, top + 4, margin=0.5), colour)
    data = Data(case, say)
    end = max(float(series.t[-1]) for panel in panels for series in panel.series)
    for panel in panels:
        box = Box(20, top - _KEY - panel.height, _WIDTH - 4, top - _KEY)
        values = [series.values for series in panel.series] + [z for _, z, _ in panel.marked]
        near = around(*values, margin=0.6)
        span = around(
            *values,
            *(z for z, _ in panel.limits if near[0] < z < near[1]),
            margin=0.11 if panel.marked else 0.05,
        )
        graph = Graph(
            page,
            say,
            box,
            (0, end),
            span,
            (say("plate.time_axis") if panel is panels[-1] else (), panel.axis),
            fitted=True,
        )
        beyond = [words for z, words in panel.limits if not span[0] < z < span[1]]
        aside = [remark] if remark and panel is panels[0] else []
        if beyond:
            aside.append(say("report.beyond", limits=say.listed(beyond)))
        if panel is panels[0] and panel.marked and data.rests_on():
            aside.append(say("block.assumed_results"))
        if aside:
            page.write("names", say.listed(aside), Point(box.right, box.top + _KEY + 0.5), align="right")
        legend(
            page, Point(box.left, box.top + 3.5), [Named(*each[:2]) for each in panel.series], pens.NORMAL, 7
        )
        with page.panel(box):
            rule(page, graph, panel.limits)
            for series in panel.series:
                page.stroke("curves", series.pen, graph.curve(series.t, series.values))
            for time, level, sense in panel.marked if span[1] - span[0] > STILL else ():
                text = say.number(level, decimals_for(span[1] - span[0], 4 if span[1] - span[0] > 10 else 3))
                page.dots(
                    "extremes", pens.MINOR_LINE, [at := graph.point(time, level)], radius=0.7, hollow=True
                )
                page.label(
                    "extremes",
                    say(
                        panel.marking,
                        level=text + data.rests_on(),
                        instant=say.rounded(time),
                    ),
                    at,
                    toward=50 * sense,
                )
        top = box.bottom - _FOOT
    return Plate([page], plain(title_of(case, say)), case.files)
