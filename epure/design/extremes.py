"""What a study looks for in each line: its extremes, by name."""

from typing import NamedTuple

from epure.case import Case
from epure.motion import Motion
from epure.solver.pressure import PressureLine
from epure.wording.units import Unit, Units

# The sense in which each is worse.
AIMS = {
    "max": 1,
    "min": -1,
    "head_max": 1,
    "head_min": -1,
    "riser_min": -1,
    "spilled_volume": 1,
    "spill_flow": 1,
    "air_volume": 1,
    "crown": -1,
    "swing": 1,
}
# These are at their worst when another is, so need no search of their own.
FOLLOWS = {"riser_min": "head_min", "spill_flow": "max", "air_volume": "min"}
LEVELS = ("max", "min", "head_max", "head_min", "riser_min")
# These are in metres too, but are no part of an envelope.
HEIGHTS = (*LEVELS, "riser_max", "crown", "swing")


class Aim(NamedTuple):
    """One extreme at one `place`: a tank by its name, or for the "crown" a conduit by its key."""

    place: str
    name: str

    @property
    def sense(self) -> int:
        return AIMS[self.name]


def unit_of(aim: str, units: Units) -> Unit:
    return units.level if aim in HEIGHTS else units.flow if aim == "spill_flow" else units.volume


def in_units(extremes: dict[Aim, float], units: Units) -> dict[Aim, float]:
    return {aim: value * unit_of(aim.name, units).factor for aim, value in extremes.items()}


def extremes_of(motion: Motion, case: Case) -> dict[Aim, float]:
    extremes: dict[Aim, float] = {}
    for tank, own in zip(case.plant.tanks, motion.tanks.values(), strict=True):
        level, head = own.extremes, own.head_extremes
        found = {"max": level.max, "min": level.min, "head_max": head.max, "head_min": head.min}
        if riser := own.riser_extremes:
            found["riser_min"] = riser.min
        if weir := tank.weir:
            found["spilled_volume"] = own.spilled_volume
            found["spill_flow"] = float(weir.flow_at(level.max))
        if own.air_volume is not None:
            found["air_volume"] = own.air_volume
        extremes |= {Aim(tank.name, name): value for name, value in found.items()}
    return extremes


def least_pressures(lines: dict[str, PressureLine]) -> dict[Aim, float]:
    return {Aim(key, "crown"): line.least.pressure for key, line in lines.items()}


def swings_of(motion: Motion, case: Case) -> dict[Aim, float]:
    """For each extreme, the size that an error in it is to be compared with."""
    swings: dict[Aim, float] = {}
    for tank, own in zip(case.plant.tanks, motion.tanks.values(), strict=True):
        level, head, well = own.extremes, own.head_extremes, tank.well.water
        height = level.max - level.min + motion.measure_of(tank.name) - own.swing
        stored = well.volume(level.min + height) - well.volume(level.min)
        sizes = dict.fromkeys(("head_max", "head_min", "riser_min"), max(head.max - head.min, height))
        sizes |= {"max": height, "min": height, "air_volume": stored}
        sizes |= {"spilled_volume": max(stored, own.spilled_volume), "spill_flow": case.full_flow}
        swings |= {Aim(tank.name, name): max(size, 1e-6) for name, size in sizes.items()}
    return swings
