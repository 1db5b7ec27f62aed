"""The exact spellings of units that are read without Pint, by size.

A stop is where a spelling may be broken: "a.s.l" stands for asl, a.s.l., a_s_l and "a s l". A capital
stands where only the case tells mega from milli.
"""

_FOOT, _GALLON, _SURVEY_FOOT = 0.3048, 231 * 0.0254**3, 1200 / 3937
_ACRE, _KILOGRAM_FORCE = 43_560 * _SURVEY_FOOT**2, 9.80665

# By SI unit.
UNITS: dict[str, dict[float, str]] = {
    "s": {
        1e-3: "ms m.sec milli.second milli.seconds millisecondes millisekunden",
        1: "s sec secs second seconds seconde secondes sek sekund sekunde sekunden sekunder sekundy seg segs"
        " segundo segundos secondo secondi seconden",
        60: "min mins mn minute minutes minuten minuto minutos minuti minutt minutter minuter minuty",
        3600: "h hr hrs hour hours heure heures std stunde stunden hora horas ora ore uur timer timmar",
        86_400: "d day days j jour jours 24.h tag tage dia dias día días giorno giorni dag dagen",
    },
    "m": {
        1e-3: "mm millimetre millimetres millimeter millimeters millimètre millimètres",
        1e-2: "cm centimetre centimetres centimeter centimeters centimètre centimètres",
        1: "m metre metres meter meters mètre mètres metro metros metri",
        1e3: "km kilometre kilometres kilometer kilometers kilomètre kilomètres",
        0.0254: "in inch inches",
        _FOOT: "ft foot feet",
    },
    "m^2": {1e-6: "mm2", 1e-4: "cm2", 1: "m.2 sq.m qm mq", 1e4: "ha", 1e6: "km2"}
    | {_FOOT**2: "ft.2 sq.ft s.f", _ACRE: "ac acre acres"},
    "m^3": {
        1e-9: "mm3",
        1e-6: "ml cm3",
        1e-3: "l lt ltr litre litres liter liters litro litros litri dm3",
        1: "m.3 cu.m cbm m.c cubic.metre cubic.metres cubic.meter cubic.meters",
        1e3: "dam.3 tcm ML Ml",
        1e6: "hm.3 m.c.m M.m.3",
        _FOOT**3: "ft.3 cu.ft c.f cft cubic.feet",
        _GALLON: "gal u.s.gal gallon gallons",
        1e6 * _GALLON: "m.gal",
        _ACRE * _SURVEY_FOOT: "acre.ft acre.feet acre.foot ac.ft a.f acre*ft ac*ft",
    },
    "m^3/s": {
        1: "c.m.s cumec cumecs",
        _FOOT**3: "cu.sec cu.secs",
        1e3 * _FOOT**3: "k.cfs",
        _GALLON / 60: "g.p.m u.s.gpm",
        1e6 * _GALLON / 86_400: "m.g.d",
        1e-3 / 60: "l.p.m",
        1 / 3600: "c.m.h",
        1e3 / 86_400: "mld",
        4.5e-3 / 60: "once onces",
    },
    "": {1e-3: "‰ m/km", 0.01: "% per.cent pct pc prozent pour.cent porcentaje", 1: "p.u per.unit"},
    "degree": {1: "° deg degree degrees degre degres degré degrés"},
    "W": {1e-3: "mW", 1: "w", 1e3: "kw", 1e6: "mw", 1e9: "gw", 75 * _KILOGRAM_FORCE: "h.p"},
    "Pa": {1e-3: "mPa", 1: "pa", 100: "hpa mbar", 1e3: "kpa", 1e5: "bar bar.g", 1e6: "mpa n/mm2"}
    | {6894.757293168361: "psi psi.g", _KILOGRAM_FORCE: "kg/m2", 1e4 * _KILOGRAM_FORCE: "kg/cm2"}
    | {1e6 * _KILOGRAM_FORCE: "kg/mm2 kgf/mm2"},
}
# A level is one of these lengths, then a datum or "of water".
LEVELS = {1e-3: "mm", 1e-2: "cm", 1: "m metres meters mètres", _FOOT: "f ft feet"}
DATUMS = (
    "a.s.l a.m.s.l m.s.l above.sea.level above.mean.sea.level above.msl above.datum above.local.datum"
    " above.ordnance.datum above.zero above.gauge.zero s.n.m s.n.m.m s.l.m s.m ü.m u.m ue.m ü.n.n u.n.n"
    " ue.n.n ü.nhn u.nhn ue.nhn ü.a u.a ue.a n.n nhn n.g.f i.g.n ign.69 ign.78 ign.1969 o.h ö.h n.p.m n.m"
    " a.o.d o.d a.d a.h.d n.a.p navd navd.88 navd-88 navd.1988 ngvd ngvd.29 ngvd-29 ngvd.1929"
    " h2o w.c c.e c.a w.s w.k v.s"
)
# A flow is any volume, then any time in one of these forms.
PER_TIME = "/{} .{} .p.{} .per.{} .par.{} .pro.{} .por.{} .{}^-1 *{}^-1"
# What may stand before a unit. 103 and 106 have lost their raised digit; "mil" is a thousand or a million.
POWERS_OF_TEN = "10^{0} 10^{0:+} 10^({0}) 1e{0} 1e{0:+} 1e{0:02} 1e{0:+03}"
MULTIPLES = {
    1e3: "1.000 1'000 000 '000 000s '000s 103 thousand thousands tsd milliers miles",
    1e4: "10.000",
    1e5: "100.000",
    1e6: "1.000.000 1'000'000 106 million millions millionen millioni millones mio mill",
}
