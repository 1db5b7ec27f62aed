"""A number of the case that is to vary: which it is, how far it makes sense to go, and how finely."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from epure.case import Case, estimates, with_values
from epure.case.editing import copied, listed
from epure.case.keys import is_within, spelt
from epure.case.numbers import numbers_in, put_value
from epure.case.parts.tanks import Tank
from epure.conduits.sections import circle_area, circle_diameter
from epure.design.conditions import Conditions
from epure.design.programme import operations_of
from epure.design.shares import turbine_flow
from epure.design.study import usable
from epure.errors import InputError, suggestion
from epure.geometry import round_up
from epure.reading.quantities import quantity
from epure.reading.units import printed
from epure.wording.units import Unit, Units

_LEVELS = ("level", "levels", "bottom", "top", "crest", "tailwater", "headwater", "max_head", "min_head")
_MARGINS = ("freeboard", "cover", "min_pressure")
_SECTIONS = ("area", "diameter")
# In sections of the widest tunnel.
_SECTIONS_OF = {"tank": (0.1, 200), "riser": (0.05, 10), "throttle": (0.005, 2)}
# A scan takes so many steps in all, or else for each factor of ten. Several tanks resonate, and need more.
_STEPS, _STEPS_A_DECADE, _CLOSER = 14, 5, 3
# A value is rounded to this share of itself, or of the surge or the period.
_FINE = 1 / 400
# As a share of the water in the tunnels.
_LEAST_AIR = 1 / 3000
_RANGE = re.compile(r"(.+?)\.{2,3}(?!\.)(.+)")


class Variable(NamedTuple):
    """It goes from `low` to `high`, in an SI `unit`. It is `of` a tank, or of the main one.

    With a `grain`, its values are multiples of that, and are scanned evenly; with none, they are scanned in
    ratio, and have three or four digits. A scan spreads from the `middle`, and may stop short of the ends
    unless they were `asked` for. Values within its `roughness`, in steps of the scan, count as neighbours.
    """

    key: str
    unit: str
    low: float
    high: float
    middle: float
    grain: float | None
    closeness: float
    of: str
    asked: bool
    roughness: float = 0.0

    @property
    def name(self) -> str:
        return _name(self.key)

    @property
    def part(self) -> str:
        return _part(self.key)

    @property
    def is_orifice(self) -> bool:
        return self.part == "throttle" and self.name in _SECTIONS

    @property
    def makes_room(self) -> bool:
        """Whether the tank's volume depends on it."""
        sizes = (*_SECTIONS, "volume", "level", "top", "bottom")
        return self.part in ("tank", "riser", "air") and self.name in sizes

    @property
    def is_a_size(self) -> bool:
        """Whether more of it only costs more, once there is enough."""
        return self.makes_room and self.part != "riser" and self.name not in _LEVELS

    def shown_in(self, units: Units) -> Unit:
        is_level = self.name in (*_LEVELS, *_MARGINS, "head", "atmosphere")
        known = {"m": units.level if is_level else units.length, "m^2": units.area, "m^3": units.volume}
        return (known | {"m^3/s": units.flow}).get(self.unit) or Unit(self.unit and printed(self.unit))

    def written(self, value: float, units: Units) -> str:
        """With enough digits to be typed again."""
        symbol, factor = self.shown_in(units)
        decimals = max(0, math.ceil(-math.log10(self.step_at(value) * factor) - 1e-9)) + (factor != 1)
        return f"{round(value * factor, decimals):.10g} {symbol}".strip()

    def step_at(self, value: float) -> float:
        return self.grain or _power_of_ten(abs(value) * _FINE)

    def rounded(self, value: float) -> float:
        step = self.step_at(value)
        return float(f"{round(value / step) * step:.12g}")

    def between(self, first: float, last: float) -> float | None:
        """A value that lies strictly between two, unless they are neighbours."""
        if self.distance(first, last) < self.roughness:
            return None
        aimed = (first + last) / 2 if self.grain else first * math.sqrt(last / first)
        (low, high), step = sorted((first, last)), self.step_at(min(abs(first), abs(last)))
        values = (self.rounded(each) for each in (aimed, aimed + step, aimed - step, (low + high) / 2))
        return next((each for each in values if low < each < high), None)

    def distance(self, first: float, last: float) -> float:
        """In steps of the scan."""
        if self.grain:
            return abs(last - first) / self._stride
        return abs(math.log10(last / first)) / self._stride

    def moved(self, value: float, steps: float) -> float:
        return self.rounded(
            value + steps * self._stride if self.grain else value * 10 ** (steps * self._stride)
        )

    def scanned(self) -> list[float]:
        """The ends, and round values between them, which do not shift with the ends."""
        if self.grain:
            origin = self.low // self._stride * self._stride
        else:
            origin = math.copysign(10 ** math.floor(math.log10(abs(self.low))), self.low)
        reach = math.ceil(max(self.distance(origin, end) for end in (self.low, self.high)))
        values = (self.moved(origin, steps) for steps in range(-reach, reach + 1))
        inner = (each for each in values if self.low < each < self.high)
        apart = (
            each for each in inner if min(self.distance(each, self.low), self.distance(each, self.high)) > 0.3
        )
        return sorted({self.low, self.high, *apart})

    @property
    def _stride(self) -> float:
        if self.grain:
            return max(round_up((self.high - self.low) / _STEPS / self.closeness), self.grain)
        usual = 1 / (_STEPS_A_DECADE * self.closeness) / (2 if self.name == "diameter" else 1)
        return min(usual, abs(math.log10(self.high / self.low)) / (_STEPS / 2))


def variable_of(case: Case, asked: str) -> Variable:
    """From a key, or from "key=low..high"."""
    typed_key, has_range, ends = asked.partition("=")
    key = spelt(typed_key)
    typed, unit = _number(case, key)
    tank = next((each for each in case.plant.tanks if is_within(key, each.well.key)), case.plant.main_tank)
    # The plant in its study's first manoeuvre has the sizes that matter.
    moved = operations_of(case)[0].case
    surge, period = estimates.level_size(moved), estimates.period(moved)
    grain = _power_of_ten(period * _FINE) if unit == "s" else None
    if _name(key) in (*_LEVELS, *_MARGINS):
        grain = min(_power_of_ten(surge * _FINE), 0.01)
    usual = _usual_range(case, tank, key, unit, surge, period)
    low, high = _range(key, unit, ends) if has_range else usual or _about(key, typed)
    if not grain and low * high <= 0:
        grain = _power_of_ten((high - low) * _FINE / 2)
    closeness = _CLOSER if len(case.plant.tanks) > 1 else 1
    found = Variable(key, unit, low, high, low, grain, closeness, tank.name, bool(has_range))
    if not has_range:
        found = found._replace(low=found.rounded(low), high=found.rounded(high))
    found = _as_far_as_possible(case, found, typed)
    if has_range or typed is None or not (grain or typed * low > 0):
        return found
    # What was typed makes sense too.
    further = [found.moved(typed, steps) for steps in (-1, 1)]
    wider = found._replace(low=min(found.low, *further), high=max(found.high, *further))
    return _as_far_as_possible(case, wider, typed)._replace(middle=found.middle)


def _name(key: str) -> str:
    """A limit or a range that goes by name is that of its key."""
    names = re.sub(r"\[\d+]", "", key).split(".")
    return (
        names[1]
        if names[0] == "study" and names[1:2] in (["levels"], ["max_head"], ["min_head"])
        else names[-1]
    )


def _part(key: str) -> str:
    """The innermost that holds it."""
    tables = re.findall(r"[a-z_]+", key)[:-1]
    fittings = [each for each in tables if each in ("riser", "throttle", "weir", "air")]
    return str(next(iter(fittings or tables), ""))


def _power_of_ten(at_most: float) -> float:
    return float(10.0 ** math.floor(math.log10(at_most) + 1e-9))


def _number(case: Case, key: str) -> tuple[float | None, str]:
    """Its value, if it has one, and its unit. A key that was not typed is put in, to see how it is read."""
    numbers, (table, _, name) = numbers_in(case.keys, case.folder), key.rpartition(".")
    # A study's file borrows a manoeuvre and a reservoir that it does not have.
    numbers = {each: number for each, number in numbers.items() if case.gives(re.split(r"[.[]", each)[0])}
    choices = [each for each in numbers if not is_within(each, "run")]
    if is_within(key, "run"):
        raise InputError(f"cannot vary '{key[:60]}': a study does not heed [run]")
    if key in numbers:
        return numbers[key]
    if name == "area" and (other := numbers.get(f"{table}.diameter")):
        return circle_area(other.value), "m^2"
    if name == "diameter" and (other := numbers.get(f"{table}.area")):
        return circle_diameter(other.value), "m"
    keys, found = copied(case.keys), None
    with suppress(InputError):
        put_value(keys, case.folder, key, 1.0)
        if dict(listed(keys)).keys() >= dict(listed(case.keys)).keys():
            found = numbers_in(keys, case.folder).get(key)
    if not found:
        beside = [each for each in choices if is_within(each, table)]
        if table and not beside:
            raise InputError(f"cannot vary '{key[:60]}': the case has no {table[:60]} to vary it in")
        raise InputError(f"cannot vary '{key[:60]}'; {suggestion(key, (beside or choices)[:40])}")
    return None, found.unit


def _range(key: str, unit: str, text: str) -> tuple[float, float]:
    if not (ends := _RANGE.fullmatch(text.strip())):
        raise InputError(f"write the range of {key} as LOW..HIGH, such as {key}=8..20, not '{text[:40]}'")
    low, high = sorted(quantity(each.strip(), unit, f"the range of {key}") for each in ends.groups())
    if low == high:
        raise InputError(f"the range of {key} has no width: both its ends are {low:g}")
    return low, high


def _about(key: str, typed: float | None) -> tuple[float, float]:
    if not typed:
        raise InputError(f"nothing tells how far {key} should go; give its range, as in {key}=LOW..HIGH")
    return min(typed / 5, typed * 5), max(typed / 5, typed * 5)


def _usual_range(
    case: Case, tank: Tank, key: str, unit: str, surge: float, period: float
) -> tuple[float, float] | None:
    """From the rest of the plant, so that the answer does not depend on the value typed."""
    name, part = _name(key), _part(key)
    bore = case.plant.widest_section
    if name in _SECTIONS and part in _SECTIONS_OF:
        low, high = (bore * each for each in _SECTIONS_OF[part])
        return (low, high) if name == "area" else (circle_diameter(low), circle_diameter(high))
    if name in _LEVELS:
        named = (each for each in case.plant.reservoirs if is_within(key, f"study.levels.{spelt(each.name)}"))
        water = next(named, None)
        levels = [*Conditions(case).levels_of((water or case.plant.lake).name)]
        levels += [] if water else [case.start.heads[tank.name]]
        levels = [tank.air.level] if tank.air and part in ("tank", "air") else levels
        return min(levels) - 3 * surge, max(levels) + 3 * surge
    if name in _MARGINS:
        return 0.0, 2 * surge
    if key == "study.part_flow":
        return 0.0, 0.99 * turbine_flow(case)
    if unit == "s":
        return 0.0, 2 * period
    if (part, name) == ("throttle", "head"):
        return surge / 30, surge * 10
    if (part, name) == ("air", "volume"):
        return _LEAST_AIR * _water_in_tunnels(case), _water_in_tunnels(case)
    if name == "length" and part in ("weir", "riser"):
        return circle_diameter(bore) / 10, circle_diameter(bore) * 50
    return None


def _water_in_tunnels(case: Case) -> float:
    return case.plant.widest_section * sum(each.length for each in case.plant.tunnels)


def _as_far_as_possible(case: Case, variable: Variable, typed: float | None) -> Variable:
    """A crest cannot pass the top, nor a row of a table the next."""
    pair = re.fullmatch(r"(study\.(?:levels|losses).*)\[([12])]", variable.key)
    other_end = pair and numbers_in(case.keys, case.folder).get(f"{pair[1]}[{3 - int(pair[2])}]")

    def refusal(value: float) -> InputError | None:
        if other_end and typed is not None and (value - other_end.value) * (typed - other_end.value) < 0:
            return InputError("it would pass the other end of its range")
        try:
            changed = usable(with_values(case, {variable.key: value}))
        except InputError as error:
            return error
        # A study would let it, by prolonging the walls.
        crests = (pair for tank in changed.plant.tanks for pair in tank.crests)
        if variable.name == "crest" and any(crest.level >= well.top for crest, well in crests):
            return InputError("a crest must be below the top")
        airs = zip((t.air for t in case.plant.tanks), (t.air for t in changed.plant.tanks), strict=True)
        least = _LEAST_AIR * _water_in_tunnels(case)
        if variable.name in _LEVELS and any(
            old and new and new.volume < min(least, old.volume) for old, new in airs
        ):
            return InputError("it would leave next to no air")
        return None

    tries = variable.scanned()
    tries += [variable.rounded(typed)] if typed and variable.low < typed < variable.high else []
    low, high = (
        next((each for each in sorted(tries, reverse=way) if not refusal(each)), None)
        for way in (False, True)
    )
    if low is None or high is None:
        raise InputError(
            f"no {variable.key} from {variable.low:g} to {variable.high:g} makes a possible plant:"
            f" {refusal(variable.high)}"
        )
    low, high = (_edge(variable, *ends, refusal) for ends in ((low, variable.low), (high, variable.high)))
    if low == high:
        raise InputError(f"{variable.key} cannot be anything but {low:g}")
    narrowed = variable._replace(low=low, high=high)
    values = narrowed.scanned()
    return narrowed._replace(middle=values[len(values) // 2])


def _edge(variable: Variable, inside: float, outside: float, refusal: Callable[[float], object]) -> float:
    while (value := variable.between(inside, outside)) is not None:
        inside, outside = (inside, value) if refusal(value) else (value, outside)
    return inside
