"""Format 1 of the case file: from its keys to the parts of a case."""

import math
from collections.abc import Mapping
from itertools import accumulate, pairwise

from epure.case import slips
from epure.case.keys import Keys, Reading
from epure.case.manoeuvre import Manoeuvre
from epure.case.model import Case
from epure.case.parts import Branch, Reach, Throttle, Tunnel, Weir, Well
from epure.conduits.mathys import K_UNIT, circle_area, circle_diameter, lining_named, resistance
from epure.errors import InputError
from epure.reading.columns import Column, Form
from epure.reading.quantities import positive

FORMAT = 1

_TOP = ("format", "title", "gravity", "assumed", "reservoir", "tunnel", "branch")
_TOP_TABLES = ("tank", "throttle", "weir", "riser", "manoeuvre", "run")
_REACH = ("length", "area", "diameter", "loss")
_TUNNEL = (*_REACH, "reach")
_FRICTION = ("head", "strickler", "manning", "darcy", "lining")
_SHAPES = ("area", "diameter", "sections", "volumes")
_WELL = (*_SHAPES, "bottom", "top")
_WEIR = ("crest", "coefficient")
_ORIFICE = ("head", "at_flow", "area", "diameter", "discharge_coefficient")

_TIME, _LEVEL, _STEP = Column("time", "s"), Column("level", "m"), Column("step", "s")
_FLOW = Column(
    "flow",
    "m^3/s",
    rivals={
        "power": "manoeuvre.flow takes the turbine flow, which is P / (9810 η H)",
        "opening": "if the flow is in proportion, head it 'flow (%)' and give manoeuvre.full_flow",
    },
    prefers=("turbine", "turbines", "turbined", "total"),
    whole_key="manoeuvre.full_flow",
)
_ROUND = (Form("diameter", "m", circle_area), Form("radius", "m", lambda radius: circle_area(2 * radius)))
_SIZES = {
    "sections": Column("area", "m^2", forms=_ROUND, rivals={"volume": "give this table as volumes"}),
    "volumes": Column(
        "volume", "m^3", rivals=dict.fromkeys(("area", "diameter", "radius"), "give this table as sections")
    ),
}


def read_case(values: Mapping[str, object], reading: Reading) -> Case:
    _check_format(values)
    keys = Keys(values, "", _TOP + _TOP_TABLES, reading)
    gravity = keys.positive("gravity", "m/s^2") if "gravity" in keys else 9.81
    branches, trunk = _waterways(keys, gravity)
    tank = _well(keys.table("tank", _WELL))
    riser = keys.table("riser", _WELL + _WEIR) if "riser" in keys else None
    run = keys.table("run", ("duration", "steps")) if "run" in keys else None
    return Case(
        title=keys.text("title"),
        gravity=gravity,
        assumed=keys.texts("assumed"),
        branches=branches,
        trunk=trunk,
        tank=tank,
        throttle=_throttle(keys, gravity, tank) if "throttle" in keys else None,
        weir=_weir(keys.table("weir", _WEIR)) if "weir" in keys else None,
        riser=_well(riser) if riser else None,
        riser_weir=_weir(riser) if riser and any(key in riser for key in _WEIR) else None,
        manoeuvre=_manoeuvre(keys.table("manoeuvre", ("flow", "full_flow"))),
        duration=run.positive("duration", "s") if run and "duration" in run else None,
        steps=_steps(run) if run and "steps" in run else (),
        files=tuple(reading.files),
        accounts=tuple(reading.accounts),
        slips=tuple(reading.doubts),
    )


def _check_format(values: object) -> None:
    """Comes first, because a later format's keys would only be called unknown."""
    for key, number in values.items() if isinstance(values, Mapping) else ():
        if str(key).lower() == "format" and (isinstance(number, bool) or number not in (FORMAT, str(FORMAT))):
            later = isinstance(number, int) and number > FORMAT
            advice = "upgrade épure to open it" if later else f"write format = {FORMAT}"
            raise InputError(f"format = {number!r}: this épure reads format {FORMAT}; {advice}")


def _waterways(keys: Keys, gravity: float) -> tuple[tuple[Branch, ...], Tunnel | None]:
    if keys.one_of("reservoir", "branch") == "reservoir":
        level = keys.table("reservoir", ("level",)).number("level", "m")
        return (Branch(level, _tunnel(keys.table("tunnel", _TUNNEL), gravity)),), None
    tables = keys.tables("branch", ("name", "level", *_TUNNEL))
    if len(tables) != 2:
        raise InputError(f"branch: a Y or a V needs exactly two [[branch]] tables, not {len(tables)}")
    branches = tuple(Branch(t.number("level", "m"), _tunnel(t, gravity), t.text("name")) for t in tables)
    return branches, _tunnel(keys.table("tunnel", _TUNNEL), gravity) if "tunnel" in keys else None


def _tunnel(keys: Keys, gravity: float) -> Tunnel:
    if "reach" not in keys:
        return Tunnel((_reach(keys, gravity),))
    keys.forbid(_REACH, f"cannot stand beside {keys.name('reach')}; give it in each reach")
    return Tunnel(tuple(_reach(table, gravity) for table in keys.tables("reach", _REACH)))


def _reach(keys: Keys, gravity: float) -> Reach:
    length, area = keys.positive("length", "m"), keys.section()
    if keys.value("loss") in (0, 0.0) and not isinstance(keys.value("loss"), bool):
        return Reach(length, area, 0.0)
    if not isinstance(keys.value("loss"), Mapping):
        raise InputError(f"{keys.name('loss')} must be a table, such as {{ head = 8.3, at_flow = 30 }}")
    loss = keys.table("loss", (*_FRICTION, "at_flow", "minor"))
    velocity_head = 1 / (2 * gravity * area**2)
    law = loss.one_of(*_FRICTION)
    lining = lining_named(loss.text(law), loss.name(law)) if law == "lining" else None
    if law == "head":
        friction = _head_at_flow(loss)
    else:
        loss.forbid(["at_flow"], f"goes with head, not with {law}")
        if law == "darcy":
            friction = loss.zero_or_more(law, "") * length / circle_diameter(area) * velocity_head
        elif law == "manning":
            friction = resistance(length, area, 1.0) * loss.zero_or_more(law, "s/m^(1/3)") ** 2
        else:
            friction = resistance(length, area, lining.k if lining else loss.positive(law, K_UNIT))
        slips.friction(loss)
    minor = loss.zero_or_more("minor", "") * velocity_head if "minor" in loss else 0.0
    return Reach(length, area, friction, minor, lining)


def _head_at_flow(keys: Keys) -> float:
    head = keys.zero_or_more("head", "m")
    return head / keys.positive("at_flow", "m^3/s") ** 2 if head or "at_flow" in keys else 0.0


def _well(keys: Keys) -> Well:
    shape = keys.one_of(*_SHAPES)
    floor, roof = -math.inf, math.inf
    if shape in ("area", "diameter"):
        levels, volumes = [0.0, 1.0], [0.0, keys.section()]
    else:
        rows = keys.rows(shape, _LEVEL, _SIZES[shape])
        # Two sections out of order may as well be a slip as a table typed from the top down.
        if (shape == "volumes" or len(rows) > 2) and all(a[0] > b[0] for a, b in pairwise(rows)):
            rows.reverse()
        levels, sizes = (list(column) for column in zip(*rows, strict=True))
        keys.increasing(shape, "levels", levels)
        floor = levels[0]
        if shape == "sections":
            areas = [
                positive(area, "m^2", f"{keys.name(shape)}, row {n}, area") for n, area in enumerate(sizes, 1)
            ]
            slips.staircase(keys, areas)
            levels.append(levels[-1] + 1)
            volumes = [
                0.0,
                *accumulate(f * (b - a) for f, (a, b) in zip(areas, pairwise(levels), strict=True)),
            ]
        elif len(rows) < 2:
            raise InputError(f"{keys.name(shape)} needs at least two rows")
        else:
            volumes, roof = sizes, levels[-1]
        keys.increasing(shape, "volumes", volumes)
    bottom, top = keys.number("bottom", "m", floor), keys.number("top", "m", roof)
    if bottom < floor:
        raise InputError(
            f"{keys.name('bottom')} ({bottom:g} m) is below the first level of {shape} ({floor:g} m)"
        )
    if top <= bottom:
        raise InputError(f"{keys.name('top')} ({top:g} m) must be above the bottom ({bottom:g} m)")
    return Well(tuple(levels), tuple(volumes), bottom, top)


def _throttle(top: Keys, gravity: float, tank: Well) -> Throttle | None:
    senses = ("inflow", "outflow")
    keys = top.table("throttle", _ORIFICE + senses)
    if any(sense in keys for sense in senses):
        keys.forbid(_ORIFICE, "cannot stand beside inflow and outflow; give it in each")
        throttle = Throttle(*(_orifice(keys.table(sense, _ORIFICE), gravity, tank) for sense in senses))
    else:
        throttle = Throttle(*[_orifice(keys, gravity, tank)] * 2)
    return throttle if throttle.inflow or throttle.outflow else None


def _orifice(keys: Keys, gravity: float, tank: Well) -> float:
    if keys.one_of("head", "area", "diameter") == "head":
        keys.forbid(["discharge_coefficient"], "goes with area or diameter, not with head")
        return _head_at_flow(keys)
    keys.forbid(["at_flow"], "goes with head, not with area or diameter")
    slips.orifice(keys, max(tank.areas))
    return 1 / (2 * gravity * (keys.positive("discharge_coefficient", "") * keys.section()) ** 2)


def _weir(keys: Keys) -> Weir:
    return Weir(keys.number("crest", "m"), keys.positive("coefficient", "m^1.5/s"))


def _manoeuvre(keys: Keys) -> Manoeuvre:
    full = keys.positive("full_flow", "m^3/s") if "full_flow" in keys else None
    times, flows = zip(*keys.rows("flow", _TIME, _FLOW._replace(whole=full)), strict=True)
    keys.increasing("flow", "times", times, strictly=False)
    if times[0] < 0:
        raise InputError(f"{keys.name('flow')}: times count from 0, so cannot start at {times[0]:g}")
    slips.manoeuvre(keys, flows, full)
    return Manoeuvre(times, flows, full or max(map(abs, flows)))


def _steps(keys: Keys) -> tuple[tuple[float, float], ...]:
    rows = keys.rows("steps", _TIME, _STEP)
    keys.increasing("steps", "times", [time for time, _ in rows])
    if rows[0][0] != 0:
        raise InputError(f"{keys.name('steps')} must start at time 0, not {rows[0][0]:g}")
    return tuple(
        (time, positive(dt, "s", f"{keys.name('steps')}, row {n}, Δt"))
        for n, (time, dt) in enumerate(rows, 1)
    )
