"""A unit is read as Pint reads it, or as the table spells it, or refused."""

import math
import re
import tomllib
from contextlib import suppress
from importlib.resources import files

import pint
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import epure
from epure.reading.columns import Column
from epure.reading.quantities import quantity
from epure.reading.tables import table_of
from tests.plants import plant

UNITS = pint.UnitRegistry()
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
PREFIXES = ["", *"yzafpnµumcdhkMGTPEZY", "da", "milli", "centi", "kilo", "mega"]
# A measure, its SI unit, and its units as typed and as Pint writes them.
MEASURES = {
    "time": ("s", {"s": "s", "sec": "sec", "min": "min", "h": "hour", "day": "day"}),
    "level": ("m", {"m": "m", "metre": "metre", "ft": "ft", "inch": "inch", "yd": "yd"}),
    "area": ("m^2", {"m²": "m**2", "m2": "m**2", "ft^2": "ft**2", "acre": "acre"}),
    "volume": ("m^3", {"m³": "m**3", "m3": "m**3", "l": "l", "L": "L", "gal": "gal", "ft³": "ft**3"}),
    "flow": ("m^3/s", {"m³/s": "m**3/s", "m3·h⁻¹": "m**3/hour", "l/min": "l/min", "L/day": "L/day"}),
    "power": ("W", {"W": "W", "watt": "watt"}),
    "pressure": ("Pa", {"Pa": "Pa", "bar": "bar", "psi": "psi"}),
}
# The manual's departures from Pint: a million m³, a million gallons and a millisecond.
OURS = {"Mm**3": "hm**3", "mgal": "Mgal", "Msec": "msec"}


@st.composite
def units(draw):
    """A measure, a unit of it as typed, and Pint's size for that in SI."""
    measure = draw(st.sampled_from(sorted(MEASURES)))
    si, known = MEASURES[measure]
    prefix, typed = draw(st.sampled_from(PREFIXES)), draw(st.sampled_from(sorted(known)))
    n = draw(st.none() | st.integers(-12, 12))
    power = (
        ""
        if n is None
        else draw(st.sampled_from([f"10^{n} ", f"10{str(n).translate(RAISED)} ", f"1e{n} ", f"10**{n}·"]))
    )
    return measure, power + prefix + typed, pint_size(prefix + known[typed], si) * 10.0 ** (n or 0)


def under(heading, measure):
    columns = [Column("distance", "m"), Column(measure, MEASURES[measure][0])]
    return table_of({"distance": [0], heading: [2e-9]}, columns, "table")


def pint_size(unit, si):
    first, slash, rest = unit.partition("/")
    try:
        return UNITS.Quantity(1.0, OURS.get(first, first) + slash + rest).m_as(si)
    except (pint.PintError, ValueError):
        return math.nan


@settings(max_examples=3000)
@given(units(), st.sampled_from(["4.4×{}", "4.4 x {}", "4.4 {}", "4.4*{}"]))
def test_any_prefix_power_and_unit_gives_pints_value_or_a_refusal(unit, form):
    measure, typed, size = unit
    with suppress(epure.InputError):
        assert quantity(form.format(typed), MEASURES[measure][0], "x") == pytest.approx(
            4.4 * size, rel=1e-9, abs=0
        )


@settings(max_examples=3000)
@given(units(), st.sampled_from(["{} ({})", "{} [{}]", "{}/({})", "{} {}", "{}, in {}"]))
def test_so_it_does_in_a_heading_unless_it_warns(unit, form):
    measure, typed, size = unit
    # In a heading, El and Em are words, and not exalitres and exametres.
    assume(not typed.endswith(("EL", "El", "Em")))
    with suppress(epure.InputError):
        table = under(form.format(measure, typed), measure)
        assert table.doubts or table.rows[0][1] == pytest.approx(2e-9 * size, rel=1e-9, abs=0)


@pytest.mark.parametrize("measure", MEASURES)
def test_every_prefix_is_read_and_not_merely_refused(measure):
    si, known = MEASURES[measure]
    typed, unit = next(iter(known.items()))
    for prefix in "µmcdhk":
        if not math.isnan(size := pint_size(prefix + unit, si)):
            assert quantity(f"2×10⁻³ {prefix}{typed}", si, "x") == pytest.approx(2e-3 * size, rel=1e-9, abs=0)


def test_the_table_agrees_with_pint_wherever_both_know_a_spelling():
    compared = 0
    table = tomllib.loads((files("epure.reading") / "spellings.toml").read_text(encoding="utf-8"))
    for si, sizes in table["units"].items():
        for spelling in " ".join(sizes.values()).replace(".", "").split():
            size = (
                pint_size(re.sub(r"(?<=[a-z])([23])$", r"**\1", spelling), si)
                if spelling[0].isalpha()
                else math.nan
            )
            if spelling != "hp" and not math.isnan(size):
                compared += 1
                # An acre-foot is in survey feet, which are two millionths longer.
                assert quantity(f"1 {spelling}", si, "x") == pytest.approx(size, rel=3e-6), spelling
    assert compared > 70


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("2 CMS", "m^3/s", 2),
        ("1000 GPM", "m^3/s", 0.0630901964),
        ("1 mgd", "m^3/s", 0.0438126364),
        ("5 LPS", "m^3/s", 0.005),
        ("1 ML/d", "m^3/s", 1000 / 86_400),
        ("1 Acre-Ft", "m^3", 1233.489),
        ("2 Mm3", "m^3", 2e6),
        ("2 hm³", "m^3", 2e6),
        ("2 1000 m³", "m^3", 2000),
        ("2 Mio. m³", "m^3", 2e6),
        ("44×10⁻⁴ m²", "m^2", 0.0044),
        ("10⁻⁶ m²/s", "m^2/s", 1e-6),
        ("5 mW", "W", 0.005),
        ("5 mw", "W", 5e6),
        ("4.2 KM", "m", 4200),
        *(
            (f"812 {datum}", "m", 812)
            for datum in ("masl", "m a.s.l.", "m ü. M.", "msnm", "m s.l.m.", "mNGF", "moh", "m above datum")
        ),
        ("100 ft MSL", "m", 30.48),
        *((f"9 {second}", "s", 9) for second in ("sec", "Sek.", "seg", "S")),
        ("7 kg/mm²", "kgf/mm^2", 7),
        ("68.64655 MPa", "kgf/mm^2", 7),
        ("75 m^(1/3)/s", "m^(1/3)/s", 75),
        ("425 m³ per 24 h", "m^3/day", 425),
        ("9.8 m/s²", "m/s^2", 9.8),
        ("8 m/km", "m/km", 8),
        (4.2 * UNITS.km, "m", 4200),
    ],
)
def test_units_as_engineers_write_them(text, unit, expected):
    assert quantity(text, unit, "value") == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        *(
            (f"2 {unit}", "m^3")
            for unit in ("mil m³", "m⁻³", "m^-3", "Mft³", "10-3 m3", "m³ × 10³", "1.5 m3")
        ),
        ("2 m³·s", "m^3/s"),
        ("2 m s", "s"),
        ("2 m,m", "m"),
        ("5-10 m", "m"),
        ("45 deg", ""),
        (45 * UNITS.degree, ""),
        ("2 9**9**9 m", "m"),
    ],
)
def test_no_character_is_thrown_away(text, unit):
    with pytest.raises(epure.InputError, match="cannot be turned into"):
        quantity(text, unit, "value")


@pytest.mark.parametrize(
    "heading",
    [
        "Volume (mil m³)",
        "Volume mil m3",
        "Volume (×1000)",
        "Volume (10³)",
        "Volume (m³) x 1000",
        "Volume (m³ × 10⁶)",
        "Volume x10^3 (m3)",
        "Volume in thousands (m³)",
        "Volume/1000",
    ],
)
def test_a_multiple_that_is_doubtful_or_astray_is_refused(heading):
    with pytest.raises(epure.InputError, match="write a multiple before its unit, as 1000 m³"):
        under(heading, "volume")


@pytest.mark.parametrize(
    ("heading", "word"), [("Volume dozen m3", "dozen"), ("volume_gal_imperial", "imperial")]
)
def test_an_unknown_word_beside_a_unit_is_named(heading, word):
    (doubt,) = under(heading, "volume").doubts
    assert f"'{word}' in the heading" in doubt


@pytest.mark.parametrize(
    "heading",
    ["Volume lakh (m3)", "Volume 1000 (m3)", "Volume (m3)*0.001", "Volume (m3) x 100", "Volume 1000"],
)
def test_one_that_may_multiply_it_is_refused(heading):
    with pytest.raises(epure.InputError, match="may multiply the unit"):
        under(heading, "volume")


@pytest.mark.parametrize(
    "slope", ["100 %", "1000 ‰", "1 m/m", 100 * UNITS.percent, "45°", f"{math.pi / 4} rad"]
)
def test_a_slope_given_as_a_share_is_a_rise_over_a_run(slope):
    case = epure.build_case(plant(tank={"area": 100, "slope": slope}))
    assert case.site.tank.wells[0].areas[0] == pytest.approx(100 * math.sqrt(2))
