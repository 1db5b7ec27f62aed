"""“What if”: the plant with one thing changed at a time, and a line constructed for each value."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import shapely
from msgspec.structs import replace

from epure.case import Case, estimates
from epure.case.manoeuvre import Manoeuvre
from epure.case.parts.tanks import Tank
from epure.errors import InputError
from epure.geometry import round_down
from epure.geometry.scales import ROUND_SCALES, Array
from epure.method.construction import rough_motion
from epure.method.settings import Settings
from epure.motion import STILL, Extremes, Motion
from epure.views.lesson.page.script import Data, as_html
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Words

_SECTIONS = (0.5, 0.7, 1, 1.4, 2, 3, 4)
_FRICTIONS = (0, 0.5, 1, 2, 4)
_THROTTLES = (0.1, 0.25, 0.5, 1, 2, 4, 10)
# As shares of the period.
_MANOEUVRES, _STEPS = (0.05, 0.12, 0.25, 0.5, 1, 2), (0.005, 0.01, 0.02, 0.04, 0.08, 0.16)
# Two extremes closer than this share of the surge are "about the same".
_ALIKE = 0.03
# A line by automatic steps is thinned to this share of its size.
_THINNED = 0.0005
_AUTOMATIC = Settings(dt="auto")


class Trial(NamedTuple):
    """A slider's position. It has no `motion` if the construction runs away."""

    value: Words
    motion: Motion | None


class WhatIf:
    def __init__(self, board: DrawingBoard) -> None:
        self._board, self._say = board, board.say
        self._case, self._period = board.case.prolonged(), estimates.period(board.case)
        self._own = own = _constructed(self._case)
        self._way = _way_of(own)

    def data(self) -> Data:
        well, say = self._board.tank.well, self._say
        limits = (well.bottom, "plate.floor"), (well.top, "plate.top")
        return {
            "questions": list(self._questions()) if self._surge(self._own) > STILL else [],
            "heads": as_html(
                say("what_if.in_the_riser" if self._board.tank.riser else "what_if.under_the_tank")
            ),
            "rules": [
                {"level": z, "text": as_html(say(key, level=say.rounded(z, 6)))}
                for z, key in limits
                if math.isfinite(z) and not self._board.tank.air
            ],
        }

    def _questions(self) -> Iterator[Data]:
        if self._board.tank.has_section:
            yield from self._by_factor("section", _SECTIONS, _widened, asked=2)
        yield from self._manoeuvre()
        if any(tunnel.resistance for tunnel in self._case.plant.tunnels):
            yield from self._by_factor("friction", _FRICTIONS, _roughened, asked=2)
        if self._board.tank.throttle:
            yield from self._by_factor("throttle", _THROTTLES, _throttled, asked=4)
        yield from self._step()

    def _by_factor(
        self, key: str, factors: tuple[float, ...], change: Callable[[Case, float], Case], asked: float
    ) -> Iterator[Data]:
        trials = {}
        for factor in factors:
            with suppress(InputError):
                motion = self._own if factor == 1 else _constructed(change(self._case, factor))
                trials[float(factor)] = Trial(self._say("what_if.times", factor=factor), motion)
        yield from self._question(key, trials, 1, asked)

    def _manoeuvre(self) -> Iterator[Data]:
        own = self._case.site.offtake.manoeuvre
        if not own.corners:
            return
        length = own.corners[-1] - own.corners[0]
        others = [round_down(share * self._period, ROUND_SCALES) for share in _MANOEUVRES]
        trials = {}
        for seconds in sorted({length, *others, *([0.0] if len(own.corners) <= 2 else [])}):
            event = replace(self._case.event, manoeuvres=(_lasting(own, seconds),))
            with suppress(InputError):
                motion = _constructed(self._case.altered(event=event))
                trials[seconds] = Trial(self._say("what_if.seconds", time=self._say.rounded(seconds)), motion)
        # A manoeuvre much longer than the plant's, yet short beside the period, or else a much shorter one.
        asked = next((each for each in others[1:] if each >= 3 * length), others[1])
        yield from self._question("manoeuvre", trials, length, asked)

    def _step(self) -> Iterator[Data]:
        steps = sorted({round_down(share * self._period, ROUND_SCALES) for share in _STEPS})
        by_method: dict[str, dict[float, Trial]] = {"second": {}, "first": {}}
        for method, trials in by_method.items():
            for dt in steps:
                value = self._say(f"what_if.{method}", time=self._say.rounded(dt))
                trials[dt] = Trial(value, None)
                with suppress(InputError):
                    trials[dt] = Trial(value, _constructed(self._case, Settings(method, dt)))
        second, first = by_method.values()
        held = [dt for dt in steps[:4] if first[dt].motion and second[dt].motion]
        if held:
            position = steps.index(held[-1])
            yield self._asked("step", second[held[-1]], first[held[-1]]) | {
                "rows": [
                    [self._line(trial, thinned=False) for trial in row.values()] for row in (second, first)
                ],
                "before": [0, position],
                "after": [1, position],
            }

    def _question(self, key: str, trials: dict[float, Trial], own: float, asked: float) -> Iterator[Data]:
        if own in trials and asked in trials:
            yield self._asked(key, trials[own], trials[asked]) | {
                "rows": [[self._line(trial, thinned=True) for trial in trials.values()]],
                "before": [0, list(trials).index(own)],
                "after": [0, list(trials).index(asked)],
            }

    def _asked(self, key: str, before: Trial, after: Trial) -> Data:
        """The `right` choice is read off the two lines. Even the middle one has a `leaning`."""
        assert before.motion
        assert after.motion
        say, way, text, surge = self._say, self._way, self._board.level_text, self._surge(before.motion)
        why = "throttle_why_riser" if key == "throttle" and self._board.tank.riser else f"{key}_why"
        if key == "section":
            left = self._surge(after.motion)
            gap, choices = left / surge - 0.5, ("under_half", "half", "over_half")
            percent = round(100 * left / surge)
            found = say(f"what_if.found_share_{way}", old=text(surge), new=text(left), share=percent)
            why += "_spilling" if way == "up" and after.motion.spilled_volume else ""
        else:
            old, new = self._extreme(before.motion), self._extreme(after.motion)
            gap, choices = (new - old) / surge, ("lower", "alike", "higher")
            found = say("what_if.found", old=text(old), new=text(new))
        margin, leaning = round(100 * _ALIKE), 2 if gap > 0 else 0
        whose = "_of_main_well" if self._board.tank.riser else ""
        terms = {term: say(f"what_if.{term}_{way}{whose}") for term in ("swing", "extreme")}
        return {
            "title": as_html(say(f"what_if.{key}_title")),
            "question": as_html(say(f"what_if.{key}", old=before.value, new=after.value, **terms)),
            "choices": [
                as_html(say(f"what_if.{choice}", margin=margin, low=50 - margin, high=50 + margin))
                for choice in choices
            ],
            "right": leaning if abs(gap) > _ALIKE else 1,
            "leaning": leaning,
            "found": as_html(found),
            "why": as_html(say(f"what_if.{why}")),
        }

    def _extreme(self, motion: Motion) -> float:
        """Of the head in the main well, which is its level unless air presses on it."""
        return float((np.max if self._way == "up" else np.min)(motion.well_heads[-1]))

    def _surge(self, motion: Motion) -> float:
        """From the start to the extreme."""
        return abs(self._extreme(motion) - float(motion.well_heads[-1][0]))

    def _line(self, trial: Trial, thinned: bool) -> Data:
        say, motion, well = self._say, trial.motion, self._board.tank.well
        if not motion:
            return {"value": as_html(trial.value), "wells": [], "note": as_html(say("what_if.runs_away"))}
        water = motion.extremes
        notes = {
            "collapsed": motion.status == "collapsed",
            "over": water.max > well.water.top,
            "under": water.min < well.water.bottom,
        }
        line: Data = {
            "value": as_html(trial.value),
            "wells": [_vertices(motion, level, thinned) for level in motion.well_heads],
            "extremes": self._in_words(motion.by_head().extremes),
            "note": " ".join(as_html(say(f"what_if.{key}")) for key, holds in notes.items() if holds),
        }
        return line | {"heads": self._in_words(motion.head_extremes)} if self._board.tank.throttle else line

    def _in_words(self, extremes: Extremes) -> list[str]:
        return [
            as_html(
                self._say("what_if.extreme", level=self._board.level_text(z), time=self._say.rounded(t, 3))
            )
            for z, t in ((extremes.max, extremes.max_at), (extremes.min, extremes.min_at))
        ]


def _way_of(motion: Motion) -> str:
    """That of its first swing, unless it later goes clearly further the other way."""
    start = motion.level[0]
    reach = {"up": motion.extremes.max - start, "down": start - motion.extremes.min}
    first = "up" if (motion.turns[0].level if motion.turns else motion.level[-1]) >= start else "down"
    return max(reach, key=lambda way: reach[way] * (1.1 if way == first else 1))


def _constructed(case: Case, settings: Settings = _AUTOMATIC) -> Motion:
    """For as long as the plant's own run, or for a whole period after the manoeuvre, if that is longer."""
    duration = max(estimates.duration(case), case.site.offtake.manoeuvre.end + estimates.period(case))
    return rough_motion(case.altered(event=replace(case.event, duration=duration)), settings)


def _vertices(motion: Motion, level: Array, thinned: bool) -> list[list[float]]:
    """Rows of time, flow and level."""
    rows = np.column_stack([motion.t, motion.flow, level])
    if thinned:
        shares = rows / np.maximum(np.ptp(rows, axis=0), STILL)
        lines = (shapely.LineString(shares[:, [0, column]]) for column in (1, 2))
        kept = [
            shapely.get_coordinates(shapely.simplify(line, _THINNED, preserve_topology=False))[:, 0]
            for line in lines
        ]
        rows = rows[np.isin(shares[:, 0], np.concatenate(kept))]
    return [[float(f"{value:.7g}") for value in row] for row in rows.tolist()]


def _with_tank(case: Case, tank: Tank) -> Case:
    return case.altered(replace(case.plant, tanks=(tank,)))


def _widened(case: Case, factor: float) -> Case:
    """At every level. A riser stays as it is, and so does the volume of any air."""
    tank, well = case.site.tank, case.site.tank.well.water
    volumes, flares = (tuple(factor * each for each in row) for row in (well.volumes, well.flares))
    return _with_tank(case, replace(tank, well=replace(well, volumes=volumes, flares=flares)))


def _roughened(case: Case, factor: float) -> Case:
    return case.altered(case.plant.with_tunnels(lambda tunnel: tunnel.with_losses_times(factor)))


def _throttled(case: Case, factor: float) -> Case:
    tank, throttle = case.site.tank, case.site.tank.throttle
    assert throttle
    stronger = replace(throttle, inflow=factor * throttle.inflow, outflow=factor * throttle.outflow)
    return _with_tank(case, replace(tank, throttle=stronger))


def _lasting(manoeuvre: Manoeuvre, seconds: float) -> Manoeuvre:
    """The same changes, from the same instant. A lone jump becomes a ramp."""
    start, end = manoeuvre.corners[0], manoeuvre.corners[-1]
    if start == end:
        return Manoeuvre((start, start + seconds), (manoeuvre.values[0], manoeuvre.values[-1]))
    times = (
        min(t, start) + (min(max(t, start), end) - start) * seconds / (end - start) for t in manoeuvre.times
    )
    return Manoeuvre(tuple(times), manoeuvre.values)
