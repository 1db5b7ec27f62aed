"""The short form of a case file: one tank, on a single tunnel, a V or a Y. It is read as a small network."""

from epure.case.keys import Keys
from epure.case.manoeuvre import MANOEUVRE_KEYS, Manoeuvre, read_manoeuvre
from epure.case.parts.reaches import Water, read_water
from epure.case.parts.reservoirs import Reservoir
from epure.case.parts.tanks import FITTINGS, read_tank
from epure.case.parts.tunnels import TUNNEL_KEYS, Tunnel, read_tunnel
from epure.case.parts.turbines import TURBINE_KEYS, Turbines, read_penstock, read_turbines
from epure.case.parts.wells import WELL_KEYS
from epure.case.plant import Plant
from epure.errors import InputError, suggestion

SHORT_KEYS = ("reservoir", "tunnel", "branch", "tank", *FITTINGS, "penstock", "turbine", "manoeuvre")

_SENSES = {"upstream": 1, "downstream": -1}


def read_short_form(keys: Keys, gravity: float) -> tuple[Plant, tuple[Manoeuvre, ...]]:
    kind, manoeuvre, full_flow = read_manoeuvre(
        keys.table("manoeuvre", MANOEUVRE_KEYS), may_hold="start" in keys
    )
    water = read_water(keys, gravity)
    reservoirs, tunnels = _intakes(keys, water)
    if "tank" not in keys:
        if "air" not in keys:
            raise InputError("tank is missing (or give air, for a vessel that is known by its air alone)")
        keys.supply("tank", {})
    tank_keys = keys.table("tank", (*WELL_KEYS, "side"))
    tank = read_tank("tank", tank_keys, keys, gravity)
    beyond, turbines = _turbines(
        keys, _sense(tank_keys), kind, full_flow, gravity, read_penstock(keys, water, tank.name)
    )
    plant = Plant(
        gravity=gravity,
        reservoirs=(*reservoirs, *beyond),
        tanks=(tank,),
        tunnels=tuple(tunnels),
        turbines=(turbines,),
    )
    return plant, (manoeuvre,)


def _intakes(keys: Keys, water: Water) -> tuple[list[Reservoir], list[Tunnel]]:
    if keys.one_of("reservoir", "branch") == "reservoir":
        level = keys.table("reservoir", ("level",)).number("level", "m")
        tunnel = read_tunnel(keys.table("tunnel", TUNNEL_KEYS), water, "reservoir", "tank")
        return [Reservoir("reservoir", level, "reservoir.level")], [tunnel]
    tables = keys.tables("branch", ("name", "level", *TUNNEL_KEYS))
    if len(tables) != 2:
        raise InputError(f"branch: a Y or a V needs exactly two [[branch]] tables, not {len(tables)}")
    reservoirs, tunnels = [], []
    for table in tables:
        reservoirs.append(
            Reservoir(table.path, table.number("level", "m"), table.name("level"), table.text("name"))
        )
        tunnels.append(read_tunnel(table, water, table.path, "junction" if "tunnel" in keys else "tank"))
    trunks = [read_tunnel(table, water, "junction", "tank") for table in keys.if_given("tunnel", TUNNEL_KEYS)]
    return reservoirs, tunnels + trunks


def _sense(tank: Keys) -> int:
    side = tank.text("side").strip().lower() or "upstream"
    if side not in _SENSES:
        raise InputError(f"tank.side = '{side[:40]}' is unknown; {suggestion(side, _SENSES)}")
    return _SENSES[side]


def _turbines(
    top: Keys, sense: int, kind: str, full_flow: float | None, gravity: float, conduit: Tunnel | None
) -> tuple[list[Reservoir], Turbines]:
    """With the water beyond them, if its level is given."""
    water, wrong = ("tailwater", "headwater") if sense > 0 else ("headwater", "tailwater")
    if "turbine" not in top:
        if kind != "flow":
            raise InputError(f"turbine.{water} is missing; manoeuvre.{kind} needs the head on the turbines")
        source, target = ("tank", None) if sense > 0 else (None, "tank")
        return [], Turbines(
            key="turbine", source=source, target=target, rated_flow=full_flow, conduit=conduit
        )
    keys = top.table("turbine", ("tailwater", "headwater", *TURBINE_KEYS))
    keys.forbid(
        [wrong], f'does not go with tank.side = "{"up" if sense > 0 else "down"}stream"; give {water}'
    )
    beyond = Reservoir(water, keys.number(water, "m"), keys.name(water))
    ends = ("tank", water) if sense > 0 else (water, "tank")
    return [beyond], read_turbines(keys, ends, kind, full_flow, gravity, conduit)
