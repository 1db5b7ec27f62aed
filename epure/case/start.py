"""`[start]`: a run that begins at any point A of the plane, and not in steady flow."""

from msgspec import Struct

from epure.case.keys import Keys
from epure.case.plant import Plant
from epure.errors import InputError
from epure.wording.units import Flow, Level


class Start(Struct, frozen=True):
    """The water's `level` and the tunnel's `flow`. One that is not given keeps its steady value."""

    level: Level | None
    flow: Flow | None


def read_start(top: Keys, plant: Plant) -> Start | None:
    if "start" not in top:
        return None
    keys = top.table("start", ("level", "flow"))
    if "level" not in keys and "flow" not in keys:
        raise InputError("start.level is missing (or give start.flow)")
    if len(plant.tanks) > 1:
        raise InputError("[start] is for a plant with one tank; several start in steady flow, so take it out")
    if "level" in keys and not plant.tanks[0].has_section:
        keys.refuse("level", "cannot go with a vessel that has no section; give [tank] with its area")
    return Start(
        keys.number("level", "m") if "level" in keys else None,
        keys.number("flow", "m^3/s") if "flow" in keys else None,
    )
