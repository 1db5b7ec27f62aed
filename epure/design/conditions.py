"""The conditions of a study, and its manoeuvres in each: what is tried, before anything is constructed."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from epure.case import Case, Event, with_values
from epure.case.manoeuvre import Manoeuvre
from epure.case.parts.tunnels import Tunnel, Tunnels
from epure.case.validation import refuse_impossible
from epure.errors import InputError

_USUAL_LOSSES = (0.8, 1.2)
REJECTION, ACCEPTANCE = "rejection", "acceptance"
REJECTED_AFTER, ACCEPTED_AFTER = f"{ACCEPTANCE} then {REJECTION}", f"{REJECTION} then {ACCEPTANCE}"


class Trial(NamedTuple):
    """A manoeuvre at one reservoir level, with one multiple of the losses, in the tank as it is `built`.

    `second` is a further manoeuvre, as its length and its last flow, whose instant is to be searched for.
    """

    name: str
    reservoir: float
    losses: float
    built: Case
    second: tuple[float, float] | None = None
    is_own: bool = False

    @property
    def key(self) -> tuple[str, float, float]:
        return self.name, self.reservoir, self.losses

    def event(self, instant: float | None, duration: float | None = None) -> Event:
        first = self.built.manoeuvre
        if instant is None or self.second is None:
            return Event(first, duration)
        length, flow = self.second
        return Event(
            Manoeuvre((*first.times, instant, instant + length), (*first.values, first.values[-1], flow)),
            duration,
        )


def trials_of(case: Case) -> list[Trial]:
    brief, flow = case.brief, full_flow(case)
    if brief.part_flow >= flow:
        raise InputError(
            f"study.part_flow ({brief.part_flow:g} m³/s) must be below the full flow ({flow:g} m³/s)"
        )
    closing, opening = brief.closing or 0.0, brief.opening or 0.0
    rejection, acceptance = (
        {"flow": rows} for rows in ([[0, flow], [closing, 0]], [[0, brief.part_flow], [opening, flow]])
    )
    manoeuvres = [
        (REJECTION, rejection, None),
        (ACCEPTANCE, acceptance, None),
        (REJECTED_AFTER, acceptance, (closing, 0.0)),
        (ACCEPTED_AFTER, rejection, (opening, flow)),
        *((name, keys, None) for name, keys in brief.own),
    ]
    trials = []
    for number, (name, keys, second) in enumerate(manoeuvres):
        for level in brief.levels or (case.plant.tunnels.branches[0].level,):
            try:
                own = with_values(case, {"manoeuvre": keys, "run": None, "study": {}, **_levels(case, level)})
                for losses, tunnels in _losses(case, own.plant.tunnels):
                    built = replace(own.altered(tunnels), accounts=())
                    refuse_impossible(built.prolonged())
                    trials.append(Trial(name, level, losses, built, second, number > 3))
            except InputError as error:
                raise InputError(f"{name}, with the reservoir at {level:g} m: {error}") from error
    return trials


def full_flow(case: Case) -> float:
    if flow := case.brief.flow or case.full_flow:
        return flow
    raise InputError("study.flow is missing")


def guesses(case: Case) -> list[str]:
    """The keys of [study] that were left out, and which a default stands in for."""
    brief = case.brief
    given = {
        "levels": brief.levels,
        "losses": brief.losses,
        "flow": brief.flow,
        "closing": brief.closing,
        "opening": brief.opening,
    }
    return [key for key, value in given.items() if value in (None, ())]


def _levels(case: Case, level: float) -> dict[str, object]:
    """A second intake keeps its distance from the first."""
    branches = case.plant.tunnels.branches
    if len(branches) == 1:
        return {"reservoir": {"level": level}}
    return {
        f"branch[{n}].level": level + (each.level - branches[0].level) for n, each in enumerate(branches, 1)
    }


def _losses(case: Case, tunnels: Tunnels) -> Iterator[tuple[float, Tunnels]]:
    if tunnels.linings and not case.brief.losses:
        for ends in (tunnels.relined(smoothest) for smoothest in (True, False)):
            times = sum(each.resistance for each in ends.all) / sum(each.resistance for each in tunnels.all)
            yield round(times, 3), _scaled(ends, 1.0)
    else:
        for times in case.brief.losses or _USUAL_LOSSES:
            yield times, _scaled(tunnels, times)


def _scaled(tunnels: Tunnels, times: float) -> Tunnels:
    """The lining and the law as typed no longer hold, and are forgotten."""

    def scaled(tunnel: Tunnel) -> Tunnel:
        reaches = (
            replace(
                reach,
                friction=reach.friction * times,
                minor=reach.minor * times,
                lining=None,
                given={key: size for key, size in reach.given.items() if key in ("diameter", "at_flow")},
            )
            for reach in tunnel.reaches
        )
        return replace(tunnel, reaches=tuple(reaches))

    return tunnels.altered(scaled)
