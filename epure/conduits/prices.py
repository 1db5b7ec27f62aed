"""Prices as they are quoted, in Pierre's terms: so much a tonne, and so much a horsepower-year."""

import re
from typing import NamedTuple

from epure.errors import InputError
from epure.reading.quantities import is_bare_number, positive
from epure.reading.units import factor

# "ton" is left out: it has three sizes.
_TONNES = {
    **dict.fromkeys(("t", "mt", "tonne", "metric ton"), 1.0),
    **dict.fromkeys(("kg", "kilo", "kilogram", "kilogramme"), 1e-3),
    **dict.fromkeys(("lb", "pound"), 0.45359237e-3),
    "short ton": 0.90718474,
}
_SAME_CURRENCY = {"€": "EUR", "$": "USD", "US$": "USD", "£": "GBP"}
_CURRENCY = r"[A-Z]{0,2}\$|[€£¥₹]|[A-Z]{3}|eur|usd|chf|gbp|[Ff]r\.?|kr"
_PRICE = re.compile(
    rf"(?P<before>{_CURRENCY})?\s*(?P<number>[-+.\d][\d.,'’\s]*?)\s*(?P<after>{_CURRENCY})?"
    r"\s*(?:/|(?:per|par|a)\s)\s*(?P<per>.+)"
)
_ENERGY = re.compile(r"(?P<power>.+?)(?:[-/·*. ]| per )?(?i:(?P<hour>h|hour)|year|yr|y|an?)")
_HOURS_A_YEAR = 366 * 24
# In any currency in use, a price below these is that of a kilogram or of a kWh.
_LEAST_STEEL, _LEAST_POWER = 30.0, 3.0
# Horsepower-years that a tonne of steel is worth. Pierre has 2¼, and 3 a kg against 0.06 a kWh is about 10.
_USUAL_RATIOS = (0.1, 300.0)


class Prices(NamedTuple):
    tonne: float
    horsepower_year: float
    warnings: list[str]


class _Quoted(NamedTuple):
    amount: float
    currency: str = ""
    per: str = ""


def prices_of(steel_price: object, power_price: object, hours: object) -> Prices:
    """`hours` are those of a year in which the flow runs.

    >>> prices_of("3 €/kg", "0.1 €/kWh", 4000)
    Prices(tonne=3000.0, horsepower_year=294.1995, warnings=[])
    """
    steel, power = _quoted(steel_price, "steel price", "kg"), _quoted(power_price, "power price", "kWh")
    if steel.currency and power.currency and steel.currency != power.currency:
        raise InputError(f"the prices are in {steel.currency} and in {power.currency}; give both in one")
    if steel.per and steel.per.lower() not in _TONNES:
        raise InputError(f"steel price: '{steel.per}' is not one of {', '.join(_TONNES)}")
    tonne = float(f"{steel.amount / _TONNES.get(steel.per.lower(), 1.0):.12g}")
    year = float(f"{power.amount / _horsepower_years(power.per, hours):.12g}")
    warnings = []
    if not steel.per and tonne < _LEAST_STEEL:
        warnings.append(f"a steel price of {tonne:g} is per tonne; write {tonne:g}/t or {tonne:g}/kg")
    if not power.per and year < _LEAST_POWER:
        warnings.append(
            f"a power price of {year:g} is per horsepower-year; write {year:g}/hp-year, or {year:g}/kWh and"
            " give the hours a year"
        )
    if not _USUAL_RATIOS[0] < tonne / year < _USUAL_RATIOS[1]:
        if warnings:
            raise InputError(". And ".join(warnings))
        warnings.append(
            f"a tonne of steel would cost as much as {tonne / year:.3g} horsepower-years, where 2 to 30 is"
            " usual; check the prices and their units"
        )
    elif warnings[1:]:
        raise InputError(". And ".join(warnings))
    return Prices(tonne, year, warnings)


def _quoted(price: object, name: str, such_as: str) -> _Quoted:
    if not isinstance(price, str) or is_bare_number(price):
        return _Quoted(positive(price, "", name))
    found = _PRICE.fullmatch(price.strip()) if len(price) < 100 else None
    if not found or (found["before"] and found["after"]):
        raise InputError(f"{name}: '{price[:40]}' is not a price; write it as 2/{such_as} or 2 EUR/{such_as}")
    currency = (found["before"] or found["after"] or "").upper().rstrip(".")
    return _Quoted(positive(found["number"], "", name), _SAME_CURRENCY.get(currency, currency), found["per"])


def _horsepower_years(per: str, hours: object) -> float:
    energy = _ENERGY.fullmatch(per.replace("horsepower", "hp").replace("cheval", "hp") or "hp-year")
    if not energy or not (horsepower := factor(energy["power"], "hp")):
        raise InputError(f"power price: '{per}' is not an energy, such as kWh, MWh, kW-year or hp-year")
    if not energy["hour"]:
        if hours is not None:
            raise InputError("the hours go with a price such as 0.06/kWh; this one is already by the year")
        return horsepower
    if hours is None:
        raise InputError(f"a price per {per} needs the hours a year for which that flow runs, up to 8760")
    if (running := positive(hours, "h", "hours")) > _HOURS_A_YEAR:
        raise InputError(f"a year has 8760 hours, not {running:g}")
    return horsepower / running
