"""Units as engineers write them. The usual ones are listed here; Pint is loaded for any other."""

import re
import unicodedata
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pint

_FOOT, _GALLON = 0.3048, 231 * 0.0254**3
_ACRE = 43_560 * (1200 / 3937) ** 2


def _spelt(*rows: tuple[float, str]) -> dict[str, float]:
    return {spelling: size for size, spellings in rows for spelling in spellings.split()}


# By SI unit, in the form that `squashed` gives.
USUAL = {
    "s": _spelt(
        (1e-3, "ms msec millisecond milliseconds millisecondes millisekunden"),
        (1, "s sec secs second seconds seconde secondes sek sekund sekunde sekunden sekunder sekundy"),
        (1, "seg segs segundo segundos secondo secondi seconden"),
        (60, "min mins mn minute minutes minuten minuto minutos minuti minutt minutter minuter minuty"),
        (3600, "h hr hrs hour hours heure heures std stunde stunden hora horas ora ore uur timer timmar"),
        (86_400, "d day days j jour jours 24h tag tage dia dias giorno giorni dag dagen"),
    ),
    "m": _spelt(
        (1e-3, "mm millimetre millimetres millimeter millimeters"),
        (1e-2, "cm centimetre centimetres centimeter centimeters"),
        (1, "m metre metres meter meters metro metros metri"),
        (1e3, "km kilometre kilometres kilometer kilometers"),
        (0.0254, "in inch inches"),
        (_FOOT, "ft foot feet"),
    ),
    "m^2": _spelt((1, "m2 sqm qm mq"), (1e4, "ha"), (_FOOT**2, "ft2 sqft sf"), (_ACRE, "ac acre acres")),
    "m^3": _spelt(
        (1e-3, "l lt ltr litre litres liter liters litro litros litri"),
        (1, "m3 cum cbm mc cubicmetre cubicmetres cubicmeter cubicmeters"),
        (1e3, "dam3 tcm"),
        (1e6, "hm3 mcm"),
        (_FOOT**3, "ft3 cuft cf cft cubicfeet"),
        (_GALLON, "gal usgal gallon gallons"),
        (1e6 * _GALLON, "mgal"),
        (_ACRE * 1200 / 3937, "acreft acrefeet acrefoot acft af"),
    ),
    "m^3/s": _spelt(
        (1, "cms cumec cumecs"),
        (_FOOT**3, "cusec cusecs"),
        (1e3 * _FOOT**3, "kcfs"),
        (_GALLON / 60, "gpm usgpm"),
        (1e6 * _GALLON / 86_400, "mgd"),
        (1e-3 / 60, "lpm"),
        (1 / 3600, "cmh"),
        (1e3 / 86_400, "mld"),
        (4.5e-3 / 60, "once onces"),
    ),
    "": _spelt((0.01, "% percent pct pc prozent pourcent porcentaje"), (1, "pu perunit")),
    "degree": _spelt((1, "° deg degrees degre degres")),
    "W": _spelt((1, "w"), (1e3, "kw"), (1e6, "mw"), (1e9, "gw"), (735.49875, "hp")),
    "Pa": _spelt((1, "pa"), (1e3, "kpa"), (1e6, "mpa"), (1e5, "bar"), (6894.757293168, "psi")),
}
# The other units that values are wanted in.
_WANTED = {"cm": ("m", 0.01), "mm": ("m", 1e-3), "m^3/day": ("m^3/s", 1 / 86_400), "percent": ("", 0.01)}
# Here the letter's case is all that tells mega from milli. To an engineer, Mm³ is a million m³.
_CASED = {"Mm3": 1e6, "mm3": 1e-9, "ML": 1e3, "Ml": 1e3, "mL": 1e-6, "ml": 1e-6}
_MEGA = ("Ms", "Mm")
# What may follow metres or feet: a datum, or "of water".
_DATUM = re.compile(
    r"(m|metres|meters|ft|feet|f)(asl|amsl|msl|abovesealevel|snm|snmm|slm|sm|u[e]?(m|nn|nhn|a)|nn|nhn|ngf"
    r"|ign\d*|oh|npm|nm|aod|od|ad|ahd|nap|n[ag]vd\d*|h2o|wc|ce|ca|ws|wk|vs)"
)
_TIMES = re.compile(
    r"[x×*]?(?:10\^?(?P<power>[3-9])|1e\+?0?(?P<exponent>[3-9])|(?P<thousand>1000|'?000s?|thousands?|tsd"
    r"|milliers|miles)|(?P<million>1000000|million[ies]*|millionen|millones|mio|mill?))(?:of|de)?(?P<unit>\D.*)"
)
_PER = re.compile(r"(?:/|per|par|pro|por|p)?(.+?)(?:-1)?")
# Names with small powers only: Pint would evaluate any arithmetic it was given.
_FACTOR = r"[^\W\d]+(\^(-?\d(\.\d+)?|\(-?\d/[1-9]\)))?"
_FOR_PINT = re.compile(rf"{_FACTOR}(\s*[/* ]\s*{_FACTOR}){{0,4}}")
_OWN_UNITS = ("cfs = foot ** 3 / second", "cumec = meter ** 3 / second", "once = 4.5 * liter / minute")


def factor(given: str, unit: str) -> float | None:
    """How many of `unit` the unit as typed is worth; None if it is unknown or measures something else.

    >>> factor("Mm3", "m^3"), factor("m ü. M.", "m"), factor("LPS", "m^3/s"), factor("s", "m")
    (1000000.0, 1.0, 0.001, None)
    """
    if given.strip() in ("", unit):
        return 1.0
    base, size = _WANTED.get(unit, (unit, 1.0))
    if usual := usual_factor(given, base):
        return usual / size
    spelt = _respelt(given)
    if unit == "kgf/mm^2":
        # A stress is always a force, but its kilograms are seldom written so.
        spelt = re.sub(r"(?i)^kg\b", "kgf", spelt)
    return _pint_factor(spelt, unit) if _FOR_PINT.fullmatch(spelt) else None


def usual_factor(given: str, base: str) -> float | None:
    """As `factor`, for an SI unit of `USUAL` and without Pint, which knows a unit in every letter."""
    cased = squashed(given)
    text, known = cased.lower(), USUAL.get(base, {})
    if cased in _MEGA:
        return None
    if text in known:
        return known[text]
    if base == "m^3" and cased in _CASED:
        return _CASED[cased]
    if base == "m" and (datum := _DATUM.fullmatch(text)):
        return 1.0 if datum[1].startswith("m") else _FOOT
    if base == "m^3/s":
        for cut in range(len(text) - 1, 0, -1):
            volume, rest = usual_factor(cased[:cut], "m^3"), _PER.fullmatch(text[cut:])
            if volume and rest and rest[1] in USUAL["s"]:
                return volume / USUAL["s"][rest[1]]
    if base in ("m^2", "m^3") and (times := _TIMES.fullmatch(text)) and times["unit"] in known:
        power = times["power"] or times["exponent"] or (3 if times["thousand"] else 6)
        return float(10 ** int(power) * known[times["unit"]])
    return None


def squashed(text: str) -> str:
    """With no accents, raised digits, spaces or stops.

    >>> squashed("10³ m³"), squashed("m ü. M."), squashed("m³·s⁻¹")
    ('103m3', 'muM', 'm3s-1')
    """
    return re.sub(r"[\s_.,^*·()]|-(?!1$)", "", unaccented(text[:60]).replace("−", "-"))


def unaccented(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.translate(str.maketrans("øØłŁ’", "oOlL'")))
    return "".join(character for character in plain if not unicodedata.combining(character))


def _respelt(given: str) -> str:
    text = given.strip().replace("**", "^").replace("·", "*").replace("%", "percent")
    text = text.replace("⁻¹", "^-1").replace("²", "2").replace("³", "3")
    return re.sub(r"(?<=[a-zA-Z])([23])\b", r"^\1", text)


@cache
def _pint_factor(given: str, unit: str) -> float | None:
    try:
        return float(_registry().Quantity(1.0, given).to(unit).magnitude)
    except Exception:  # Pint reports a bad unit through half a dozen unrelated exceptions
        return None


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
    for definition in _OWN_UNITS:
        registry.define(definition)
    return registry
