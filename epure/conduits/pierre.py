"""The penstock that costs least each year.

L. Pierre, "Calcul du diamètre économique des conduites forcées", as he corrected it: the first
article's formula (12) is wrong.
"""

import math

from msgspec import Struct

from epure.conduits.prices import prices_of
from epure.errors import InputError
from epure.geometry.scales import Value
from epure.reading.quantities import is_bare_number, positive, quantity

_MOST_PIPES = 1000
_STRESS, _WEIGHT_FACTOR = 7.0, 1.3
# In kg/mm²: no penstock's steel works at 500 MPa.
_MOST_STRESS = 50.0


class Penstock(Struct, frozen=True, kw_only=True):
    """`single_diameter` is the exact optimum for one pipe; the figures after `pipes` are for each pipe.

    Lengths are in metres. Money is in the currency of the prices, by the year.
    """

    single_diameter: float
    pipes: int
    diameter: float
    thickness_mm: float
    weight_t: float
    annual_charge: float
    head_loss: float
    power_loss_hp: float
    annual_loss: float
    head: float
    flow: float
    length: float
    steel_price: float
    power_price: float
    rate: float
    warnings: list[str]


def yearly_costs(design: Penstock, diameter: Value) -> tuple[Value, Value]:
    """One pipe's charge, a D², and lost energy, b / D⁵, were its diameter another."""
    ratio = diameter / design.diameter
    return design.annual_charge * ratio**2, design.annual_loss / ratio**5


def economic_diameter(design: Penstock) -> float:
    """Of each pipe, before rounding: d = D n^(−3/7)."""
    return design.single_diameter * math.pow(design.pipes, -3 / 7)


def penstock(
    *,
    head: float | str,
    flow: float | str,
    length: float | str,
    steel_price: float | str,
    power_price: float | str,
    hours: float | str | None = None,
    rate: float | str = 0.1,
    max_thickness: float | str | None = None,
    stress: float | str = _STRESS,
    weight_factor: float | str = _WEIGHT_FACTOR,
    loss_factor: float | str = 0.00243,
    efficiency: float | str = 0.75,
    rounding: float | str = 0.01,
) -> Penstock:
    """D = (5b / 2a)^(1/7), where the energy lost is worth 2/5 of the yearly charge.

    Bare prices are per tonne of steel and per horsepower-year. Others say what they are for, as "3/kg";
    one such as "0.06/kWh" needs the `hours` a year. `rate` is interest and amortisation. A pipe
    weighs `weight_factor`·H D² L kg, loses `loss_factor`·Q² L / D⁵ m, and is H D / (2·`stress`) mm thick
    at its foot, with the stress in kg/mm². Pipes are added until that is at most `max_thickness` mm.
    Diameters are rounded to `rounding` metres, as Pierre rounds to the centimetre; 0 leaves them exact.

    >>> design = penstock(head=560, flow=1.4, length=2000, steel_price=450, power_price=200, max_thickness=20)
    >>> design.pipes, design.diameter, round(design.annual_loss)
    (5, 0.5, 6828)
    """
    H, Q, L = positive(head, "m", "head"), positive(flow, "m^3/s", "flow"), positive(length, "m", "length")
    f, v, warnings = prices_of(steel_price, power_price, hours)
    t, output = _share(rate, "rate"), _share(efficiency, "efficiency")
    kg_per_mm2 = positive(stress, "kgf/mm^2", "stress")
    kg_factor = positive(weight_factor, "", "weight factor")
    mm_per_metre, tonnes = H / (2 * kg_per_mm2), kg_factor * H * L / 1000
    friction = positive(loss_factor, "", "loss factor") * L
    horsepower = 1000 / 75 * output
    grain = quantity(rounding, "m", "rounding") and positive(rounding, "m", "rounding")

    single = math.pow(5 * v * horsepower * friction * Q**3 / (2 * tonnes * f * t), 1 / 7)
    widest = (
        math.inf if max_thickness is None else positive(max_thickness, "mm", "max thickness") / mm_per_metre
    )
    pipes, d = _fewest_pipes(single, widest, grain)
    loss = friction * (Q / pipes) ** 2 / d**5
    power = horsepower * Q / pipes * loss
    if is_bare_number(stress) and kg_per_mm2 >= _MOST_STRESS:
        raise InputError(
            f"a stress of {stress} is taken in kg/mm², and is {9.80665 * kg_per_mm2:.0f} MPa, which no"
            f" penstock works at; in MPa, write {stress}MPa"
        )
    if kg_per_mm2 != _STRESS and kg_factor == _WEIGHT_FACTOR:
        warnings.append(
            f"a stress of {kg_per_mm2:.4g} kg/mm² changes the thickness, but not the weight or the diameter;"
            f" for those, give a weight factor of {_WEIGHT_FACTOR * _STRESS / kg_per_mm2:.3g}"
        )
    if loss > H / 3:
        warnings.append(
            f"the pipes would lose {loss:.3g} m of the {H:g} m head; check the prices and the length"
        )
    if H > L:
        raise InputError(f"a length of {L:g} m cannot fall {H:g} m; if it is in kilometres, write {L:g}km")
    return Penstock(
        single_diameter=single,
        pipes=pipes,
        diameter=d,
        thickness_mm=mm_per_metre * d,
        weight_t=tonnes * d**2,
        annual_charge=tonnes * d**2 * f * t,
        head_loss=loss,
        power_loss_hp=power,
        annual_loss=power * v,
        head=H,
        flow=Q,
        length=L,
        steel_price=f,
        power_price=v,
        rate=t,
        warnings=warnings,
    )


def _share(given: float | str, name: str) -> float:
    share = positive(given, "", name)
    if share > 1:
        raise InputError(f"{name} is a share of 1, such as 0.1 for 10 %, so cannot be {share:g}")
    return share


def _fewest_pipes(single: float, widest: float, grain: float) -> tuple[int, float]:
    for pipes in range(1, _MOST_PIPES + 1):
        exact = single * math.pow(pipes, -3 / 7)
        diameter = round(round(exact / grain) * grain, 12) if grain else exact
        if diameter == 0:
            raise InputError(f"a diameter of {exact:.2g} m rounds to nothing; take a finer rounding")
        if diameter <= widest * (1 + 1e-9):
            return pipes, diameter
    raise InputError(f"max thickness, in mm, is too small: it would take more than {_MOST_PIPES} pipes")
