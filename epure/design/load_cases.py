"""The load cases of one trial, constructed in full: one, or one for each worst instant."""

from typing import Any, NamedTuple

from msgspec.structs import replace

from epure.case.restating import restated
from epure.design.conditions import Trial
from epure.design.search import AIMS, Search, Sweep, extremes_of
from epure.method import Construction, construct
from epure.method.restating import shown_in
from epure.wording.units import Units


class LoadCase(NamedTuple):
    """`instant` is when a second manoeuvre starts, and `worst_for` the extremes that it was chosen for."""

    trial: Trial
    instant: float | None
    worst_for: list[str]
    construction: Construction
    sweep: Sweep | None

    @property
    def name(self) -> str:
        return self.trial.name

    @property
    def reservoir(self) -> float:
        return self.trial.reservoir

    @property
    def losses(self) -> float:
        return self.trial.losses

    def extreme(self, aim: str) -> float:
        return extremes_of(self.construction)[aim]

    def shown_in(self, units: Units) -> "LoadCase":
        z, sweep = units.level.factor, self.sweep
        return self._replace(
            trial=self.trial._replace(reservoir=self.reservoir * z, built=restated(self.trial.built, units)),
            construction=shown_in(self.construction, units),
            sweep=sweep and Sweep(sweep.instants, {aim: each * z for aim, each in sweep.extremes.items()}),
        )

    def to_dict(self) -> dict[str, Any]:
        figures = self.construction.to_dict(points=False)
        own = ("name", "reservoir", "losses", "instant", "worst_for")
        shared = ("status", "level", "head", "riser_level", "spilled_volume")
        return {key: getattr(self, key) for key in own} | {key: figures[key] for key in shared}

    def __str__(self) -> str:
        when = "" if self.instant is None else f" at {self.instant:g} s"
        level = f"{self.reservoir:g} {self.trial.built.units.level.symbol}"
        return f"{self.name}{when}, reservoir {level}, losses × {self.losses:g}"

    def __repr__(self) -> str:
        return f"<LoadCase {self}>"


def load_cases(trial: Trial) -> list[LoadCase]:
    case = trial.built.prolonged()
    if trial.is_own:
        return [LoadCase(trial, None, [], construct(case), None)]
    search = Search(trial)

    def constructed(instant: float | None) -> Construction:
        return construct(replace(case, event=trial.event(instant, search.duration(instant))))

    if not trial.second:
        return [LoadCase(trial, None, [], constructed(None), None)]
    candidates = search.worst_instants()
    lines = {instant: constructed(instant) for instant in candidates}
    worst: dict[float, list[str]] = {}
    for aim, sense in AIMS.items():
        if rivals := {t: sense * extremes_of(lines[t])[aim] for t, aims in candidates.items() if aim in aims}:
            worst.setdefault(max(rivals, key=rivals.__getitem__), []).append(aim)
    return [LoadCase(trial, t, aims, lines[t], search.sweep()) for t, aims in sorted(worst.items())]
