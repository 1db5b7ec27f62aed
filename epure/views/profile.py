"""A tunnel under its highest and lowest pressure lines, in the manner of Pellis' piezometric line."""

from collections.abc import Sequence

import numpy as np

from epure.case import Case
from epure.case.ends import counted_from
from epure.case.parts.tunnels import Tunnel
from epure.checking import Pressures
from epure.conduits.sections import circle_diameter
from epure.drawing import pens
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.drawing.title_block import Section, title_block
from epure.geometry import Box, Paper, Point, Segment
from epure.motion import Array
from epure.solver.pressure import PressureLine, stations
from epure.views.case_words import short, title_of, wave_speeds, wording_for
from epure.views.graph import Graph, around, inside
from epure.wording import Wording, Words, plain, verbatim
from epure.wording.cautions import Caution

_PENS = {"rigid": pens.PREPARED, "elastic": pens.Pen(0.32, (2.0, 1.1), pens.Clearance.ALWAYS, pens.OCHRE)}
_CROWN = pens.Pen(0.6, clearance=pens.Clearance.ALWAYS)
_GREY = "#d9d9d9"
# In millimetres: two lines that stay so close are lettered as one.
_TOGETHER = 1.5


def draw_profile(found: Pressures, paper: Paper, lang: str, colour: bool) -> Plate:
    """A sheet for each conduit that has a profile."""
    say, pages = wording_for(found.case, lang), []
    for conduit in (each for each in found.case.plant.conduits if each.profile):
        pages.append(Page(paper, colour))
        _fill(pages[-1], say, found, conduit)
    return Plate(pages, plain(title_of(found.case, say)), found.case.files, are_sheets=True)


def draw_conduit(
    page: Page,
    say: Wording,
    box: Box,
    case: Case,
    conduit: Tunnel,
    start: Array | None,
    lines: dict[str, PressureLine],
    fitted: bool = False,
    judged: tuple[str, PressureLine] | None = None,
    sides: Sequence[str] = ("highest", "lowest"),
) -> Graph:
    """Under its pressure line at the `start`, and the extreme `lines` of each opinion.

    The least pressure is that of the worse opinion, unless one line has been `judged`.
    """
    distances, crowns = stations(conduit)
    inverts = crowns - _heights(case, conduit, distances)
    drawn = [getattr(line, side) for line in lines.values() for side in sides]
    levels = around(inverts, crowns, *drawn, *([] if start is None else [start]))
    names = say("profile.distance", origin=origin_of(say, case, conduit)), say("profile.level")
    graph = Graph(page, say, box, (0, conduit.length), levels, names, fitted, snug=True)
    crown = graph.curve(distances, crowns)
    invert = graph.curve(distances, inverts)
    page.fill("tunnel", pens.WATER_TINT if page.colour else _GREY, np.vstack([crown, invert[::-1]]))
    page.stroke("tunnel", _CROWN, crown)
    page.stroke("tunnel", pens.THIN, invert)
    page.label_along("tunnel", say("profile.crown"), crown, pens.LARGE, 0.75)
    if start is not None:
        page.stroke("start", pens.CHAIN, steady := graph.curve(distances, start))
        page.label_along("start", say("profile.start"), steady, pens.NORMAL, 0.85)
    _ends(page, say, graph, case, conduit)
    if lines:
        for side in sides:
            _pressure_lines(page, say, graph, lines, side)
        worse = min(lines.items(), key=lambda pair: pair[1].least.pressure)
        _least_pressure(page, say, graph, lines, *(judged or worse))
    return graph


def origin_of(say: Wording, case: Case, conduit: Tunnel) -> str:
    """The end that its distances count from, to be lettered."""
    name = counted_from(case, conduit)
    return name.said_in(say.lang) if isinstance(name, Caution) else short(name)


def _fill(page: Page, say: Wording, found: Pressures, conduit: Tunnel) -> None:
    lines, start = found.lines(conduit.key), found.elastic.pressure_lines[conduit.key].start
    graph = draw_conduit(page, say, inside(page), found.case, conduit, start, lines)
    if (vapour := found.elastic.vapour) and vapour.place == conduit.key and vapour.distance is not None:
        page.dots("vapour", pens.LINE, [point := graph.point(vapour.distance, vapour.level)], radius=1.2)
        words = say("profile.vapour_here", time=say.rounded(vapour.at))
        page.label("vapour", words, point.shifted(0, 1.2), pens.LARGE, toward=110, bold=True)
    sections = [
        Section(say("profile.least"), _results(say, found, conduit, lines)),
        Section(say("profile.notes"), [say("profile.calculated"), wave_speeds(say, found.case, [conduit])]),
        graph.scales(),
    ]
    title_block(
        page, say, title_of(found.case, say), say("profile.subtitle", conduit=_name(say, conduit)), sections
    )


def _heights(case: Case, conduit: Tunnel, distances: Array) -> Array:
    """Those of round sections, only to show the tunnel as one."""
    bores = np.array([circle_diameter(reach.area) for reach in conduit.reaches])
    within = (conduit.passed(distances)[:-1] >= 1).sum(axis=0)
    return np.asarray(bores[within] * case.units.level.factor / case.units.length.factor)


def _name(say: Wording, conduit: Tunnel) -> Words:
    return (
        say(f"profile.the_{conduit.key}") if conduit.key in ("tunnel", "penstock") else verbatim(conduit.key)
    )


def _ends(page: Page, say: Wording, graph: Graph, case: Case, conduit: Tunnel) -> None:
    for distance, name in zip((0.0, conduit.length), conduit.ends, strict=True):
        x, box = graph.x.to_mm(distance), graph.box
        if distance:
            page.stroke("ends", pens.THIN_DASHED, Segment(Point(x, box.bottom), Point(x, box.top)))
        words, above = _place(say, case, conduit, name), Point(x, box.top + 3.5 * page.weight)
        page.write("ends", words, above, size=pens.LARGE, align="right" if distance else "left")


def _place(say: Wording, case: Case, conduit: Tunnel, name: str) -> Words:
    if name == conduit.key and conduit not in case.plant.tunnels:
        return say("profile.turbines")
    if case.is_typed_as_network:
        return verbatim(short(name))
    return say(f"profile.{name if name in ('tank', 'junction') else 'reservoir'}")


def _pressure_lines(
    page: Page, say: Wording, graph: Graph, lines: dict[str, PressureLine], side: str
) -> None:
    curves = {opinion: graph.curve(line.distance, getattr(line, side)) for opinion, line in lines.items()}
    are_one = len(curves) == 2 and np.abs(curves["rigid"] - curves["elastic"]).max() < _TOGETHER * page.weight
    for (opinion, curve), at in zip(curves.items(), (0.4, 0.68), strict=False):
        page.stroke(f"{opinion}-lines", _PENS[opinion], curve)
        if not (are_one and opinion == "elastic"):
            words = say(f"profile.{side}", opinion=say("profile.both" if are_one else f"profile.{opinion}"))
            rivals = [] if are_one else [each for each in curves.values() if each is not curve]
            page.label_along(f"{opinion}-lines", words, curve, pens.LARGE, at, rivals=rivals)
    sense = 1 if side == "highest" else -1
    x, y = max((point for curve in curves.values() for point in curve), key=lambda point: sense * point[1])
    page.dots("extremes", pens.CURVE, [Point(x, y)], radius=0.7)
    with page.panel(graph.box):
        words = say("profile.extreme", level=say.number(graph.y.read(y), 2))
        page.label("extremes", words, Point(x, y), toward=70 * sense)


def _least_pressure(
    page: Page, say: Wording, graph: Graph, lines: dict[str, PressureLine], opinion: str, line: PressureLine
) -> None:
    """That of one `line`, as a dimension; and hatching wherever any leaves suction."""
    crown = graph.curve(line.distance, line.crown)
    lowest = graph.curve(line.distance, np.min([each.lowest for each in lines.values()], axis=0))
    page.hatch_above("suction", crown, lowest)
    least = line.least
    foot, head = (graph.point(least.distance, least.crown + rise) for rise in (0, least.pressure))
    page.dots("least", pens.LINE, [foot], radius=0.9, hollow=True)
    if abs(head.y - foot.y) > 5 * page.weight:
        page.arrow("least", pens.MINOR_LINE, Segment(foot, head), both_ends=True)
    words = say(
        "profile.least_here", pressure=say.number(least.pressure, 2), opinion=say(f"profile.{opinion}")
    )
    is_near_the_end = foot.x > graph.box.centre.x
    toward = (120 if is_near_the_end else 60) * (1 if least.pressure < 0 else -1)
    with page.panel(graph.box):
        page.label("least", words, foot, pens.LARGE, toward, bold=True, rank=Rank.ESSENTIAL)


def _results(say: Wording, found: Pressures, conduit: Tunnel, lines: dict[str, PressureLine]) -> list[Words]:
    rows = [
        say(
            "profile.least_row",
            opinion=say(f"profile.{opinion}"),
            pressure=say.number(line.least.pressure, 2),
            distance=say.rounded(line.least.distance),
            origin=origin_of(say, found.case, conduit),
            time=say.rounded(line.least.at),
        )
        for opinion, line in lines.items()
    ]
    if any(line.least.pressure < 0 for line in lines.values()):
        rows.append(say("profile.suction"))
    stops = ("rigid", found.status, found.until), ("elastic", found.elastic.status, found.elastic.t[-1])
    for opinion, status, time in stops:
        if status != "ok":
            why = say(f"profile.{status}")
            rows.append(
                say("profile.stops", opinion=say(f"profile.{opinion}"), why=why, time=say.rounded(time))
            )
    return rows
