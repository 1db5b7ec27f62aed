"""From a case to a construction: a rough line gives the figures, and a fair copy the drawing."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from epure.case import Case, CaseLike, as_case, estimates, runnable
from epure.case.other_units import restated
from epure.case.stability import Stability, stability
from epure.case.validation import doubts
from epure.ending import Shortfall
from epure.errors import InputError
from epure.geometry import round_down
from epure.method.constructions.approximations import Draughtsman, scrap_sheets
from epure.method.linings import LiningRange, lining_range
from epure.method.march.cautions import doubtful_heads, is_too_coarse, of_the_ending, of_the_steps
from epure.method.march.fine import FineLine, fine_line
from epure.method.march.hand import hand_line
from epure.method.march.line import BrokenLines
from epure.method.march.marching import MAX_SEGMENTS, DivergenceError, Pace, march
from epure.method.march.pace import Itinerary, Schedule, automatic_line
from epure.method.settings import Settings, checked_settings
from epure.method.trace import trace_of
from epure.motion import Motion
from epure.progress import Progress
from epure.wording.cautions import Caution
from epure.wording.units import Units

if TYPE_CHECKING:
    from epure.method.fair_copy import FairCopy

# A run that stops within this share of a period has no motion to be accurate about.
_INSTANT = 1e-6


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Construction(Motion):
    """The figures read off a constructed épure, with one entry per vertex of the broken line.

    Unless it is the second approximation by automatic steps, `fine` has the figures of that line, whose
    `status` it shares. The tanks that are `spilling_on` spill more after the run has ended.
    """

    case: Case
    settings: Settings
    fine: Motion | None
    shortfalls: list[Shortfall]
    spilling_on: list[str]
    lining_range: LiningRange | None
    _pace: Pace

    @property
    def stability(self) -> Stability | None:
        return stability(self.case)

    @property
    def stopped_at(self) -> float:
        """When the tank drains or overtops, or the power collapses; or else the end of the run."""
        return float((self.fine or self).t[-1])

    @property
    def has_long_steps(self) -> bool:
        """Whether they are too long for its own figures to be trusted."""
        return any(each.kind == "step_too_long" for each in self.warnings)

    @property
    def trusted(self) -> "Construction":
        """With the figures of the fine line, if its own steps are too long."""
        return dataclasses.replace(self, **vars(self.fine)) if self.fine and self.has_long_steps else self

    @property
    def stops_falsely(self) -> bool:
        """Whether only the error of its steps has brought it to a wall, or to a collapse."""
        return any(each.entry == "step_too_long--stops" for each in self.warnings)

    @cached_property
    def fair_copy(self) -> "FairCopy":
        """The same line on the paper, with its record. The figures alone do not need it."""
        return _drawn_fair(self.case, self.settings, self._pace, None)

    @property
    def scales(self) -> dict[str, float]:
        """What a centimetre is worth on the "flow", "level", "volume" and "time" axes, in SI units."""
        copy = self.fair_copy.of(self.name)
        sheet = copy.line.sheet
        axes = {
            "flow": sheet.flow,
            "level": sheet.level,
            "volume": sheet.volume,
            "time": copy.layout.time,
        }
        return {name: abs(scale.per_cm) for name, scale in axes.items()}

    def to_dict(self, points: bool = True) -> dict[str, Any]:
        figures = super().to_dict(points)
        if not points:
            return figures
        return figures | {
            "stability": self.stability and self.stability.to_dict(),
            "fine": self.fine and self.fine.to_dict(points=False),
            "shortfalls": [shortfall._asdict() for shortfall in self.shortfalls],
            "lining_range": self.lining_range and self.lining_range.to_dict(),
        }

    def shown_in(self, units: Units) -> "Construction":
        """The same steps, on a sheet that is laid out afresh."""
        if units == self.case.units:
            return self
        z, q = units.level.factor, units.flow.factor
        factors = {"level": z, "flow": q, "volume": q, "time": 1.0}
        settings = self.settings
        linings = self.lining_range
        scales = {name: float(f"{size * factors[name]:.12g}") for name, size in settings.scales.items()}
        if linings:
            linings = linings._replace(
                ends={
                    name: end if isinstance(end, str) else end.scaled(z, q)
                    for name, end in linings.ends.items()
                }
            )
        return dataclasses.replace(
            self.scaled(z, q),
            case=restated(self.case, units),
            settings=replace(settings, scales=scales),
            fine=self.fine and self.fine.scaled(z, q),
            shortfalls=[
                each._replace(metres=each.metres * z, level=each.level * z) for each in self.shortfalls
            ],
            lining_range=linings,
        )

    def __getstate__(self) -> dict[str, Any]:
        """The fair copy is bulky, and can be drawn again."""
        return {name: value for name, value in vars(self).items() if name != "fair_copy"}

    def trace(self) -> dict[str, Any]:
        """The recorded moves, as `epure run --trace` writes them."""
        return trace_of(self.fair_copy.lines, self.fair_copy.records)


def construct(
    case: CaseLike,
    *,
    method: str = "second",
    dt: float | str | None = None,
    paper: str = "A3",
    sheet: str | None = None,
    scales: Mapping[str, float | str] | None = None,
    eye_error: float | str = 0.5,
    pencil: float | str = 0.0,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
    elastic: bool = False,
) -> Construction:
    """Constructs the épure of a case.

    `method` is "first", "second", "angle" or "eye". The eye misses M by about `eye_error` mm, and each
    line and point is off by about `pencil` mm, as `seed` has it. `dt` is a step in seconds, "auto" or
    "hand"; without it, the case's own steps are used, if it has any. The `sheet` is "article" or
    "working"; without it, the case's own, or else the article's unless there is a pencil. `scales` sets what
    a centimetre is worth for "flow", "level", "volume" or "time". `progress` is called with the share done
    of each line. A head that no water hammer could give is refused, unless it is for an `elastic` check.
    """
    settings = checked_settings(method, dt, paper, scales or {}, eye_error, seed, pencil, sheet)
    case = runnable(case)
    if settings.pencil:
        settings = replace(settings, sheet=sheet_for_a_pencil(case, settings.sheet))
    found = construct_with(case, settings, progress)
    for fault in (each for each in found.warnings if each.kind == "beyond_joukowsky" and not elastic):
        raise InputError(f"{fault}. If the plant is as typed, `epure check --elastic` gives its heads")
    return found


def rough_motion(case: Case, settings: Settings) -> Motion:
    """The figures of a line on no paper, for the case's own duration, and none of its warnings."""
    if rows := settings.schedule(case):
        return _rough_line(case, settings, Schedule(rows, estimates.duration(case))).read()
    return _drafted(automatic_line(case)[0], settings, None)[0].read()


def construct_with(case: Case, settings: Settings, progress: Progress | None = None) -> Construction:
    if settings.sheet == "article" and not case.site.as_in_the_article:
        raise InputError(
            "the article's sheet holds one tank, on a single tunnel, a V or a Y; take the working sheet"
        )
    try:
        fine = _fine_line(case, settings, progress)
        case = fine.case
        line, pace = _drafted(fine.lines, settings, progress)
        fair = _drawn_fair(case, settings, pace, progress) if settings.needs_paper else None
    except DivergenceError as error:
        raise InputError(f"{error}; {_remedy(case, settings, error.dt)}") from error
    drawn = fair.lines if fair else line
    linings = lining_range(case, lambda other: _figures_alone(other, settings, progress))
    warnings = [
        *doubts(case),
        *of_the_steps(drawn, fine, settings.schedule(case)),
        *of_the_ending(fine),
    ]
    warnings += linings.warnings if linings else []
    if _has_moved(fine.lines) and not fine.is_accurate:
        warnings.append(Caution("accuracy_not_confirmed"))
    if _has_moved(fine.lines) and settings.dt == "hand" and line is fine.lines:
        warnings.append(Caution("no_hand_steps"))
    warnings += doubtful_heads(case, fine.motion)
    is_wished = not settings.sheet and case.event.sheet == "article" and case.site.as_in_the_article
    if fair and is_wished and fair.layouts[0].sheet != "article":
        warnings.append(Caution("working_sheet_taken"))
    motion = fine.motion if drawn is fine.lines else drawn.read()
    is_fine = (
        line is fine.lines and settings.dt != "hand" and settings.method == "second" and not settings.pencil
    )
    result = Construction(
        **vars(dataclasses.replace(motion, status=fine.motion.status, warnings=warnings)),
        case=case,
        settings=settings,
        fine=None if is_fine else fine.motion,
        shortfalls=fine.shortfalls,
        spilling_on=fine.spilling_on,
        lining_range=linings,
        _pace=pace,
    )
    vars(result).update({"fair_copy": fair} if fair else {})
    return result


def _fine_line(case: Case, settings: Settings, progress: Progress | None) -> FineLine:
    """A run that is beyond the limits of automatic steps has only those that are typed to go by."""
    if not (rows := settings.schedule(case)):
        return fine_line(case, partial(automatic_line, progress=progress))
    pace = Schedule(rows, estimates.duration(case))

    def finest(case: Case) -> tuple[BrokenLines, bool]:
        try:
            return automatic_line(case, progress)
        except InputError:
            if (line := _rough_line(case, Settings(), pace, progress)).stop and is_too_coarse(line):
                raise
            return line, True

    return fine_line(case, finest)


def _drafted(fine: BrokenLines, settings: Settings, progress: Progress | None) -> tuple[BrokenLines, Pace]:
    """The rough line with the steps that are asked for, and the pace that repeats it."""
    pace: Pace
    if rows := settings.schedule(fine.case):
        pace = Schedule(rows, estimates.duration(fine.case))
        return _rough_line(fine.case, settings, pace, progress), pace
    line, pace = hand_line(fine) if settings.dt == "hand" and _has_moved(fine) else (fine, Itinerary.of(fine))
    return _rough_line(fine.case, settings, pace, progress) if settings.method == "first" else line, pace


def _has_moved(line: BrokenLines) -> bool:
    return line.strides[-1].until > _INSTANT * estimates.period(line.case)


def _drawn_fair(case: Case, settings: Settings, pace: Pace, progress: Progress | None) -> "FairCopy":
    # The layout loads shapely, which the figures alone can do without.
    from epure.method.fair_copy import drawn_fair

    return drawn_fair(case, settings, pace, progress)


def _figures_alone(case: Case, settings: Settings, progress: Progress | None) -> Motion:
    fine = _fine_line(case, settings, progress)
    return dataclasses.replace(
        fine.motion, warnings=[*of_the_ending(fine)] if fine.motion.status != "ok" else []
    )


def _rough_line(case: Case, settings: Settings, pace: Pace, progress: Progress | None = None) -> BrokenLines:
    return march(Draughtsman(scrap_sheets(case), case, settings.rough_method, rough=True), pace, progress)


def _remedy(case: Case, settings: Settings, dt: float) -> str:
    duration = estimates.duration(case)
    while duration / (dt := round_down(0.9 * dt)) < MAX_SEGMENTS / 10:
        try:
            if not is_too_coarse(_rough_line(case, settings, Schedule([(0.0, dt)], duration))):
                return f"take Δt = {dt:g} s or less (--dt {dt:g}), or automatic steps"
        except DivergenceError:
            continue
    return f"take Δt = {dt:g} s or less with a shorter run.duration, or automatic steps"


def for_drawing(case: CaseLike, steps: Sequence[int] = (), **settings: Any) -> Construction:
    """A case with no steps of its own is drawn with hand steps, unless one of the `steps` lies beyond them.

    The first approximation keeps automatic steps: with so few, its spiral would swell out of all likeness.
    """
    case = as_case(case)
    if settings.get("dt") is None and not case.event.steps and settings.get("method") != "first":
        hand: dict[str, Any] = settings | {"dt": "hand"}
        by_hand = construct(case, **hand)
        if max(steps, default=0) < len(by_hand.t):
            return by_hand
    return construct(case, **settings)


def for_handout(case: CaseLike, steps: Sequence[int] = (), **settings: Any) -> Construction:
    """The authors' own way, by an estimate of M, unless a method is asked for or the estimate runs away."""
    case = as_case(case)
    settings["sheet"] = sheet_for_a_pencil(case, settings.get("sheet"))
    if "method" not in settings:
        with suppress(InputError):
            return for_drawing(case, steps, method="angle", **settings)
    return for_drawing(case, steps, **settings)


def sheet_for_a_pencil(case: Case, asked: str | None) -> str | None:
    """The working sheet, unless the user or the case names one."""
    return asked or (None if case.event.sheet else "working")
