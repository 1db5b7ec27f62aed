"""The text of the title block: the data, with assumed values marked, the scales and the results."""

import math
import re

from epure.case import HISTORICAL, Reach, Well, estimates
from epure.drawing.title_block import Section, title_block
from epure.motion import Extremes
from epure.views.plate.board import Board
from epure.views.plate.curves import drawn_steps
from epure.wording import Words, verbatim

_MOST_ROWS_LISTED = 5


def title_of(board: Board) -> Words:
    case = board.case
    if case.historical:
        return board.say(f"cases.{case.historical}")
    return verbatim(case.title) if case.title.strip() else board.say("block.untitled")


def fill_title_block(board: Board, results: Section | None, notes: list[Words], subtitle: Words = ()) -> None:
    say, case, data = board.say, board.case, _Data(board)
    if case.historical and not subtitle:
        subtitle = say("block.subtitle_historical", number=HISTORICAL.index(case.historical) + 1)
    sections = [data.waterways(), data.tank(), data.method(), *([results] if results else [])]
    sections.append(Section(say("block.notes"), [*data.assumptions(), *notes]))
    title_block(board.page, say, title_of(board), subtitle or say("block.subtitle"), sections)


def results_of(board: Board) -> Section:
    say, result = board.say, board.construction
    rows = []
    wells: list[tuple[Extremes | None, str]] = [
        (result.riser_extremes, "′"),
        (result.extremes, "″" if board.case.riser else ""),
    ]
    for extremes, prime in wells:
        if extremes:
            for key, level, time in (("highest", *extremes[:2]), ("lowest", *extremes[2:])):
                rows.append(
                    say(
                        f"plate.{key}",
                        prime=prime,
                        level=board.level_text(level),
                        time=board.say.rounded(time),
                    )
                )
    if board.case.throttle and not board.case.riser:
        high, _, low, _ = map(board.level_text, result.head_extremes)
        rows.append(say("block.head", high=high, low=low))
    if result.period:
        rows.append(say("block.period", period=board.say.rounded(result.period, 3)))
    if board.case.weir:
        rows.append(say("block.spilled", volume=board.say.rounded(result.spilled_volume)))
    if result.status != "ok":
        rows.append(say(f"plate.{result.status}", time=board.say.rounded(result.t[-1])))
    for short in result.shortfalls:
        reached, metres = board.level_text(short.level), board.level_text(short.metres)
        rows.append(say(f"block.short_{short.limit}", level=reached, metres=metres))
    return Section(say("block.results"), rows)


def method_notes(board: Board) -> list[Words]:
    say, steps = board.say, board.line.steps
    notes = [say("block.intersection")] if any(step.final.intersected for step in steps) else []
    if board.sheet.placing.pivot != board.sheet.origin:
        notes.append(
            say("block.pivot_moved" if board.plane.holds(board.sheet.origin) else "block.origin_off")
        )
    if len(board.regular_steps) > len(drawn_steps(board)):
        notes.append(say("block.steps_not_drawn"))
    return notes


class _Data:
    """Rows of data. A value that an entry of `assumed` covers gets a dagger."""

    def __init__(self, board: Board) -> None:
        self._board, self._case, self._say = board, board.case, board.say
        self._marked: set[str] = set()

    def waterways(self) -> Section:
        case, say = self._case, self._say
        if len(case.branches) == 1:
            rows = [say("block.static", level=self._value(case.branches[0].level, "reservoir.level"))]
            rows += self._reaches(case.branches[0].tunnel.reaches, "tunnel", "", case.manoeuvre.full_flow)
        else:
            rows = []
            flows = estimates.steady_flows(case, case.manoeuvre.full_flow)
            for branch, prime, flow in zip(case.branches, self._board.sheet.primes, flows, strict=True):
                name = (
                    say(f"cases.{branch.name}")
                    if case.historical
                    else verbatim(branch.name)
                    if branch.name
                    else say("block.intake")
                )
                rows.append(
                    say(
                        "block.branch",
                        name=name,
                        prime=prime,
                        level=self._value(branch.level, "branch.level"),
                    )
                )
                rows += self._reaches(branch.tunnel.reaches, "branch", prime, abs(flow))
            if case.trunk:
                rows += self._reaches(case.trunk.reaches, "tunnel", "", case.manoeuvre.full_flow)
        if case.gravity != 9.81:
            rows.append(say("block.gravity", gravity=self._value(case.gravity, "gravity")))
        return Section(say("block.tunnel"), [*rows, self._manoeuvre()])

    def tank(self) -> Section:
        case, say = self._case, self._say
        rows = self._well(case.tank, "tank", "″" if case.riser else "")
        rows += self._well(case.riser, "riser", "′") if case.riser else []
        if throttle := case.throttle:
            flow = case.manoeuvre.full_flow or 1.0
            into, out = (
                self._value(k * flow**2, "throttle.head", 4) for k in (throttle.inflow, throttle.outflow)
            )
            rows.append(
                say("block.throttle" if into == out else "block.throttle_both", into=into, out=out, flow=flow)
            )
        for key, weir in (("weir", case.weir), ("riser", case.riser_weir)):
            if weir:
                crest, coefficient = (
                    self._value(weir.crest, f"{key}.crest"),
                    self._value(weir.coefficient, f"{key}.coefficient"),
                )
                rows.append(say(f"block.{key}_crest", crest=crest, coefficient=coefficient))
        return Section(say("block.tank"), rows)

    def method(self) -> Section:
        board, say, settings = self._board, self._say, self._board.settings
        scales = board.construction.scales
        rows = [say("block.scales_main", level=scales["level"], flow=scales["flow"])]
        rows.append(say("block.scales_other", volume=scales["volume"], time=scales["time"]))
        rows.append(say(f"block.{settings.method}", error=settings.eye_error, seed=str(settings.seed)))
        if settings.dt is None and 1 < len(self._case.steps) <= _MOST_ROWS_LISTED:
            stages = [
                say("block.stage", dt=dt, start=self._value(t, "run.steps")) for t, dt in self._case.steps[1:]
            ]
            rows.append(
                say(
                    "block.steps",
                    steps=say.listed([say("block.first_stage", dt=self._case.steps[0][1]), *stages]),
                )
            )
        else:
            rows.append(
                say(
                    "block.steps",
                    steps=say.listed(
                        [say("block.first_stage", dt=dt) for dt in sorted(board.regular_steps)[:12]]
                    ),
                )
            )
        rows.append(
            say(
                "block.duration",
                duration=self._value(float(board.construction.t[-1]), "run.duration", 6),
                count=len(board.line.steps),
            )
        )
        return Section(say("block.scales", paper=settings.paper.name), rows)

    def assumptions(self) -> list[Words]:
        """Comes last, to list whatever no dagger has covered."""
        case, say = self._case, self._say
        if case.historical:
            return [say("block.assumed_historical"), *([say("cases.fitted_weir")] if case.weir else [])]
        rest = [entry for entry in case.assumed if entry not in self._marked or " " in entry.strip()]
        return [say("block.assumed")] * bool(self._marked) + (
            [say("block.also_assumed", entries="; ".join(rest))] if rest else []
        )

    def _reaches(self, reaches: tuple[Reach, ...], table: str, prime: str, flow: float) -> list[Words]:
        say, flow = self._say, float(f"{flow or 1.0:.3g}")
        loss = self._value(sum(r.friction + r.minor for r in reaches) * flow**2, f"{table}.loss", 4)
        length = self._value(sum(r.length for r in reaches), f"{table}.length")
        area = self._value(
            sum(r.length for r in reaches) / sum(r.length / r.area for r in reaches), f"{table}.area", 4
        )
        if prime:
            rows = [say("block.branch_reach", prime=prime, length=length, area=area, loss=loss, flow=flow)]
        else:
            rows = [say("block.reach", length=length, area=area), say("block.loss", loss=loss, flow=flow)]
        if len(reaches) > 1:
            rows.append(say("block.reaches", count=len(reaches)))
        linings = dict.fromkeys(reach.lining for reach in reaches if reach.lining)
        return rows + [
            say("block.lining", name=say(f"linings.{each.name}"), k=each.k, low=each.k_low, high=each.k_high)
            for each in linings
        ]

    def _well(self, well: Well, table: str, prime: str) -> list[Words]:
        say = self._say
        areas = [self._value(area, f"{table}.area", 4) for area in well.areas[: _MOST_ROWS_LISTED + 1]]
        if len(areas) == 1:
            rows = [say("block.area", prime=prime, area=areas[0])]
        elif len(areas) <= _MOST_ROWS_LISTED:
            levels = [self._value(level, f"{table}.area") for level in well.levels]
            rows = [
                say("block.area_from", prime=prime, area=a, level=z)
                for a, z in zip(areas, levels, strict=False)
            ]
        else:
            low, high = (self._value(pick(well.areas), f"{table}.area", 4) for pick in (min, max))
            rows = [say("block.area_table", prime=prime, low=low, high=high, count=len(well.levels))]
        limits = [(well.bottom, "floor", "bottom"), (well.top, "top", "top")]
        words = [
            say(f"plate.{word}", level=self._value(z, f"{table}.{key}"))
            for z, word, key in limits
            if math.isfinite(z)
        ]
        return rows + ([say.listed(words)] if words else [])

    def _manoeuvre(self) -> Words:
        say, manoeuvre = self._say, self._case.manoeuvre
        if len(manoeuvre.times) > _MOST_ROWS_LISTED:
            low, high = (self._value(pick(manoeuvre.flows), "manoeuvre.flow") for pick in (min, max))
            return say(
                "block.manoeuvre_table", low=low, high=high, count=len(manoeuvre.times), end=manoeuvre.end
            )
        if len(manoeuvre.times) == 2 and manoeuvre.times[0] == 0:
            first, last = (self._value(flow, "manoeuvre.flow") for flow in manoeuvre.flows)
            return say(
                "block.ramp" if manoeuvre.times[1] else "block.jump",
                first=first,
                last=last,
                time=manoeuvre.times[1],
            )
        rows = zip(manoeuvre.times, manoeuvre.flows, strict=True)
        return say(
            "block.manoeuvre",
            rows=say.listed(
                [say("block.flow_at", flow=self._value(q, "manoeuvre.flow"), time=t) for t, q in rows]
            ),
        )

    def _value(self, value: float, key: str, digits: int = 8) -> str:
        covering = [entry for entry in self._case.assumed if f"{key}.".startswith(_key_of(entry))]
        self._marked.update(covering)
        return self._say.rounded(value, digits) + ("†" if covering else "")


def _key_of(entry: str) -> str:
    """The key that an entry of `assumed` starts with. A section is the same datum however it is given."""
    key = (entry.split() or [""])[0].lower()
    return re.sub(r"\.(diameter|sections|volumes)$", ".area", key) + "."
