"""What is compared: the figures of one design, by the names of their columns."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from epure.case import Case
from epure.case.parts.tanks import Tank
from epure.case.stability import Stability
from epure.method import Construction

if TYPE_CHECKING:
    from epure.design.study import Study

# In the order of a table.
_CRITERIA = (
    *("stability", "swing", "freeboard", "riser_freeboard", "cover", "riser_cover"),
    *("head", "min_head", "spill", "crown"),
)
KEYS = (
    *("status", "outcome"),
    *("level_max", "level_max_at", "level_min", "level_min_at", "fine_level_max", "fine_level_min"),
    *("riser_level_max", "riser_level_min", "head_max", "head_min", "freeboard", "submergence"),
    *("riser_freeboard", "riser_submergence"),
    *("swept_volume", "built_volume", "spilled_volume", "spill_flow", "air_volume", "least_air_volume"),
    *("period", "thoma_area", "stability_ratio"),
    *(f"{criterion}_{figure}" for criterion in _CRITERIA for figure in ("margin", "limit")),
)
_OF_THE_ENVELOPE = {"max": "level_max", "min": "level_min", "riser_min": "riser_level_min"}


class Figure(NamedTuple):
    """The `place` is a tank or a conduit, or nothing for the whole plant."""

    place: str
    key: str
    value: float | str | None


def of_a_run(run: Construction, whole: Construction) -> Iterator[Figure]:
    """The `whole` line goes on past any floor or top that stops the run."""
    yield Figure("", "status", run.status)
    for tank in run.case.plant.tanks:
        own = whole.tanks[tank.name]
        figures = {"head_max": own.head_extremes.max, "head_min": own.head_extremes.min, **own.air_figures()}
        if own.has_level:
            high, _, low, _ = own.extremes
            figures |= {f"level_{key}": value for key, value in own.extremes._asdict().items()}
            figures |= {"freeboard": tank.well.water.top - high, "submergence": low - tank.well.water.bottom}
            figures |= _volumes(tank, low, high)
        if own.has_level and whole.fine:
            high, _, low, _ = whole.fine.tanks[tank.name].extremes
            figures |= {"fine_level_max": high, "fine_level_min": low}
        if riser := own.riser_extremes:
            figures |= {"riser_level_max": riser.max, "riser_level_min": riser.min}
            floor, top = tank.riser_ends
            figures |= {"riser_freeboard": top - riser.max, "riser_submergence": riser.min - floor}
        figures |= {"spilled_volume": own.spilled_volume} if tank.weir else {}
        yield from (Figure(tank.name, key, _finite(value)) for key, value in figures.items())
    yield Figure("", "period", None if whole.case.sites[1:] else whole.period)
    yield from _of_stability(run.case, run.stability)


def of_a_study(study: "Study") -> Iterator[Figure]:
    yield Figure("", "outcome", study.outcome)
    for name, own in study.tanks.items():
        figures = {_OF_THE_ENVELOPE.get(aim, aim): value for aim, value in own.envelope.items()}
        figures |= {"riser_level_max": figures["head_max"]} if own.tank.riser else {}
        if own.tank.has_section:
            figures |= _volumes(own.tank, figures["level_min"], figures["level_max"])
        else:
            del figures["level_min"], figures["level_max"]
        yield from (Figure(name, key, _finite(value)) for key, value in figures.items())
    for each in study.verdict:
        place = "" if each.name == "stability" else each.rule.aim.place
        # Beside an elastic one, a rigid column's margin on a head would rank the designs wrongly.
        yield Figure(place, f"{each.key}_margin", None if each.lacks_its_waves else each.margin)
        yield Figure(place, f"{each.key}_limit", each.limit)
    yield from _of_stability(study.case, study.stability)


def _volumes(tank: Tank, low: float, high: float) -> dict[str, float]:
    """Those of its main well."""
    well = tank.well.water
    return {
        "swept_volume": well.volume_between(low, high),
        "built_volume": well.volume_between(well.bottom, well.top),
    }


def _of_stability(case: Case, found: Stability | None) -> Iterator[Figure]:
    """Several tanks share one ratio, and have no one area."""
    if found:
        yield Figure("", "thoma_area", None if case.sites[1:] else _finite(found.thoma_area))
        yield Figure("", "stability_ratio", _finite(found.ratio))


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
