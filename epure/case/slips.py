"""Values that are taken as typed, but that probably mean something else. Each warning says what."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from epure.case.keys import Keys
from epure.conduits.mathys import K_UNIT, circle_area, circle_diameter

# So many steps one way make a slope, not a stair.
_FLIGHT = 4


def friction(loss: Keys) -> None:
    if "strickler" in loss and (k := loss.number("strickler", K_UNIT)) < 1:
        loss.doubt("strickler", f"= {k:g} looks like Manning's n; write manning = {k:g}, or k = {1 / k:.3g}")
    if "manning" in loss and (n := loss.number("manning", "s/m^(1/3)")) > 1:
        loss.doubt("manning", f"= {n:g} looks like Strickler's k; write strickler = {n:g}")


def orifice(keys: Keys, tank_area: float) -> None:
    if (given := keys.positive("discharge_coefficient", "")) > 1:
        meant = f"in %, write {given / 100:g}; if it is " if given > 30 else ""
        keys.doubt(
            "discharge_coefficient",
            f"= {given:g} is above 1, which no orifice has; if it is {meant}the loss coefficient K of"
            f" K v²/2g, write 1/√K = {given**-0.5:.3g}",
        )
    if (area := keys.section()) > tank_area:
        key, bore = keys.one_of("area", "diameter"), circle_diameter(area)
        in_mm = key == "diameter" and circle_area(bore / 1000) < tank_area
        keys.doubt(
            key,
            f"makes an orifice of {bore:.4g} m, wider than its tank ({circle_diameter(tank_area):.4g} m); "
            + (f'if it is in millimetres, write "{bore:g} mm"' if in_mm else "check its unit"),
        )


def staircase(keys: Keys, areas: Sequence[float]) -> None:
    senses = [b > a for a, b in pairwise(areas) if a != b]
    if any(len(list(flight)) >= _FLIGHT for _, flight in groupby(senses)):
        keys.doubt(
            "sections",
            "looks like a sampled curve, but is read as a staircase, each area holding up to the next level;"
            " for sloping walls, give volumes",
        )


def manoeuvre(keys: Keys, flows: Sequence[float], full: float | None) -> None:
    largest = max(map(abs, flows))
    if len(flows) == 1:
        keys.doubt(
            "flow",
            f"has one row, so the plant stays steady at {flows[0]:g} m³/s; for an opening write"
            f" [[0, 0], [10, {flows[0]:g}]], and for a closure [[0, {flows[0]:g}], [10, 0]]",
        )
    elif full and ((largest == 100 and full < 80) or (largest == 1 and full > 5)):
        keys.doubt(
            "flow",
            f"reaches {largest:g} m³/s, where full_flow is {full:g}; if it is a share of that,"
            f" give its unit as {'%' if largest == 100 else 'pu'}",
        )
