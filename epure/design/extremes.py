"""What a study looks for in each line: its extremes, by name."""

from epure.case import Case
from epure.case.parts.air import Cushion
from epure.case.parts.crests import Weir
from epure.motion import Motion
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
}
# These are at their worst when another is, so need no search of their own.
FOLLOWS = {"riser_min": "head_min", "spill_flow": "max", "air_volume": "min"}
LEVELS = ("max", "min", "head_max", "head_min", "riser_min")


def unit_of(aim: str, units: Units) -> Unit:
    return units.level if aim in LEVELS else units.flow if aim == "spill_flow" else units.volume


def weir_of(case: Case) -> Weir | None:
    return next((crest for crest in case.plant.crests if isinstance(crest, Weir)), None)


def head_is_level(case: Case) -> bool:
    """Whether the head under the tank is simply the water's level in it."""
    return not case.plant.throttle and not case.plant.air


def extremes_of(motion: Motion, case: Case) -> dict[str, float]:
    level, head, tank = motion.extremes, motion.head_extremes, case.plant.wells[-1]
    found = {"max": level.max, "min": level.min, "head_max": head.max, "head_min": head.min}
    if riser := motion.riser_extremes:
        found["riser_min"] = riser.min
    if weir := weir_of(case):
        found["spilled_volume"] = motion.spilled_volume
        found["spill_flow"] = weir.coefficient * max(level.max - weir.level, 0.0) ** 1.5
    if isinstance(tank, Cushion):
        found["air_volume"] = tank.air_volume(level.min)
    return found


def swings_of(motion: Motion, case: Case) -> dict[str, float]:
    """For each extreme, the size that an error in it is to be compared with."""
    level, head, tank = motion.extremes, motion.head_extremes, case.plant.wells[-1].water
    height, stored = level.max - level.min, tank.volume(level.max) - tank.volume(level.min)
    sizes = dict.fromkeys(("head_max", "head_min", "riser_min"), max(head.max - head.min, height))
    sizes |= {"max": height, "min": height, "air_volume": stored}
    sizes |= {"spilled_volume": max(stored, motion.spilled_volume), "spill_flow": case.full_flow}
    return {aim: max(size, 1e-6) for aim, size in sizes.items()}
