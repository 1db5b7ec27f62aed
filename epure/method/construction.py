"""From a case to a finished construction: a rough line, a layout to fit it, then the fair line."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from epure.case import Case, CaseLike, as_case, estimates
from epure.errors import InputError
from epure.geometry import Move, round_down
from epure.method.constructions.approximations import Draughtsman
from epure.method.constructions.sheet import Sheet, scrap_sheet
from epure.method.layout.arrangement import Layout, lay_out
from epure.method.layout.extents import extents_of
from epure.method.linings import LiningRange, lining_range
from epure.method.march.cautions import cautions, is_too_coarse, stopped
from epure.method.march.line import BrokenLine
from epure.method.march.marching import MAX_SEGMENTS, DivergenceError, Pace, Progress, march
from epure.method.march.pace import Itinerary, Schedule, automatic_line
from epure.method.march.sequel import Shortfall, cut_short, sequel, shortfalls
from epure.method.settings import Settings, checked_settings
from epure.method.trace import trace_of
from epure.motion import Motion

_MOST_LAYOUTS = 4
# A run that stops within this share of a period has no motion to be accurate about.
_INSTANT = 1e-6


@dataclass(frozen=True)
class Work:
    """All that the draughtsman leaves behind. Plates and lessons are views of it."""

    settings: Settings
    layout: Layout
    line: BrokenLine
    moves: list[Move]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Construction(Motion):
    """The figures read off a constructed épure, with one entry per vertex of the broken line."""

    case: Case
    shortfalls: list[Shortfall]
    lining_range: LiningRange | None
    _work: Work

    @property
    def scales(self) -> dict[str, float]:
        """What a centimetre is worth on the "flow", "level", "volume" and "time" axes, in SI units."""
        layout, placing = self._work.layout, self._work.layout.placing
        axes = {"flow": placing.flow, "level": placing.level, "volume": placing.volume, "time": layout.time}
        return {name: abs(scale.per_cm) for name, scale in axes.items()}

    def to_dict(self, points: bool = True) -> dict[str, Any]:
        figures = super().to_dict(points)
        if not points:
            return figures
        return figures | {
            "shortfalls": [shortfall._asdict() for shortfall in self.shortfalls],
            "lining_range": self.lining_range and self.lining_range.to_dict(),
        }

    def trace(self) -> dict[str, Any]:
        """The recorded moves, as `epure run --trace` writes them."""
        return trace_of(self._work.line, self._work.moves)


def construct(
    case: CaseLike,
    *,
    method: str = "second",
    dt: float | str | None = None,
    paper: str = "A3",
    scales: Mapping[str, float | str] | None = None,
    eye_error: float | str = 0.5,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Construction:
    """Constructs the épure of a case.

    `method` is "first", "second", "angle" or "eye"; the eye misses M by about `eye_error` mm, as `seed`
    has it. `dt` is a step in seconds or "auto"; without it, the case's own steps are used, if it has any.
    `scales` sets what a centimetre is worth for "flow", "level", "volume" or "time".
    `progress` is called with the share done of each line, rough or fair.
    """
    return construct_with(
        as_case(case), checked_settings(method, dt, paper, scales or {}, eye_error, seed), progress
    )


def construct_with(case: Case, settings: Settings, progress: Progress | None = None) -> Construction:
    try:
        rough, pace, accurate = _rough_work(case, settings, progress)
        work = _fair_work(rough, settings, pace, progress)
    except DivergenceError as error:
        raise InputError(f"{error}; {_remedy(case, settings, error.dt)}") from error
    motion, drafted = work.line.read(), rough.read()
    later = sequel(rough, drafted)
    short = shortfalls(case, later) if later and work.line.stop else []
    linings = lining_range(case, lambda other: _figures_alone(other, settings, progress))
    motion.warnings.extend(cautions(work.line, motion, bool(settings.schedule(case)), short))
    motion.warnings.extend(cut_short(case, drafted, later) if later and not rough.stop else [])
    motion.warnings.extend(linings.warnings if linings else [])
    if not accurate and motion.t[-1] > _INSTANT * estimates.period(case):
        motion.warnings.append("automatic steps could not confirm their usual accuracy on this run; check it")
    return Construction(**vars(motion), case=case, shortfalls=short, lining_range=linings, _work=work)


def work_of(construction: Construction) -> Work:
    return construction._work


def _figures_alone(case: Case, settings: Settings, progress: Progress | None) -> Motion:
    line = _rough_work(case, settings, progress)[0]
    motion = line.read()
    if line.stop and (later := sequel(line, motion)):
        motion.warnings.extend(stopped(line, shortfalls(case, later)))
    return motion


def _rough_work(case: Case, settings: Settings, progress: Progress | None) -> tuple[BrokenLine, Pace, bool]:
    """The rough line, the pace that repeats its times, and whether it is as accurate as promised."""
    pace: Pace
    if rows := settings.schedule(case):
        pace = Schedule(rows, estimates.duration(case))
        return _rough_line(case, settings, pace, progress), pace, True
    line, accurate = automatic_line(case, progress)
    pace = Itinerary(line)
    return _rough_line(case, settings, pace, progress) if settings.method == "first" else line, pace, accurate


def _fair_work(line: BrokenLine, settings: Settings, pace: Pace, progress: Progress | None) -> Work:
    case = line.case
    # A shortcut's line depends on the scales, so it may outgrow the room that the rough one asked for.
    for _ in range(_MOST_LAYOUTS):
        layout = lay_out(case, extents_of(line), settings.paper, settings.scales)
        draughtsman = Draughtsman(
            Sheet(case.plant, layout.placing), case, settings.method, settings.eye_error, settings.seed
        )
        line = march(draughtsman, pace, progress)
        if all(layout.plane.holds(point) for state in line.states for point in state.wells):
            break
    return Work(settings, layout, line, draughtsman.pen.moves)


def _rough_line(case: Case, settings: Settings, pace: Pace, progress: Progress | None = None) -> BrokenLine:
    method = "first" if settings.method == "first" else "second"
    return march(Draughtsman(scrap_sheet(case), case, method), pace, progress, rough=True)


def _remedy(case: Case, settings: Settings, dt: float) -> str:
    duration = estimates.duration(case)
    while duration / (dt := round_down(0.9 * dt)) < MAX_SEGMENTS / 10:
        try:
            if not is_too_coarse(_rough_line(case, settings, Schedule([(0.0, dt)], duration))):
                return f"take Δt = {dt:g} s or less (--dt {dt:g}), or automatic steps"
        except DivergenceError:
            continue
    return f"take Δt = {dt:g} s or less with a shorter run.duration, or automatic steps"
