"""The words that headings are made of, in lower case and without accents.

English, French, German, Spanish, Italian, Portuguese, Dutch, Norwegian, Swedish and Polish.
"""

from typing import NamedTuple


class Measure(NamedTuple):
    """A quantity, with its SI unit. `names` say so plainly; `hints` are symbols, and words of two senses."""

    unit: str
    names: frozenset[str]
    hints: frozenset[str]


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _measure(unit: str, names: str, hints: str = "") -> Measure:
    return Measure(unit, _words(names), _words(hints))


MEASURES = {
    "time": _measure(
        "s",
        "time times timestamp datetime clock temps horodatage instant zeit tiempo instante tempo tijd tid"
        " tidspunkt czas",
        "t elapsed duration duree dauer hora heure ora",
    ),
    "step": _measure("s", "step steps timestep interval pas schritt paso passo stap steg krok", "dt δt"),
    "flow": _measure(
        "m^3/s",
        "flow flows flowrate discharge outflow inflow release debit debits durchfluss abfluss zufluss"
        " ausfluss volumenstrom wassermenge caudal gasto portata vazao debiet afvoer vannforing vassforing"
        " flode vattenforing przeplyw",
        "q q3 qt f",
    ),
    "level": _measure(
        "m",
        "level levels elevation elevations elev altitude stage niveau cote kote spiegel pegel wasserstand"
        " nivel cota elevacion elevacao altitud livello quota altitudine peil vannstand niva poziom rzedna",
        "z h y el rl wl wse height hauteur hohe hoehe altura altezza hoogte hoyde hojd ground terrain"
        " gelande terreno tn invert radier sohle solera centreline centerline axis axe achse pipe"
        " surface",
    ),
    "area": _measure(
        "m^2",
        "area areas aire flache flaeche querschnitt superficie areal oppervlakte oppervlak powierzchnia",
        "a f s section sections surface seccion sezione seccao secao",
    ),
    "volume": _measure(
        "m^3",
        "volume volumes vol capacity capacite volumen inhalt capacidad capacita capacidade invaso inhoud"
        " volum volym objetosc pojemnosc",
        "v s storage stock content contents",
    ),
    "diameter": _measure(
        "m", "diameter diameters diam dia bore dn diametre durchmesser nennweite diametro srednica", "d o φ"
    ),
    "radius": _measure("m", "radius rayon radio raggio raio straal promien"),
    "distance": _measure(
        "m",
        "distance chainage abscisse pk stationierung abstand entfernung distancia progresiva progressiva"
        " distanza afstand avstand odleglosc",
        "x l station sta length longueur lange laenge longitud lunghezza comprimento",
    ),
    "power": _measure(
        "W",
        "power puissance leistung potencia potenza vermogen effekt moc",
        "p pel load generation last charge carga",
    ),
    "opening": _measure(
        "",
        "opening stroke ouverture vannage offnung oeffnung apertura abertura apning oppning otwarcie",
        "gate gates valve vane vanes wicket needle position vanne",
    ),
    "head": _measure("m", "", "head charge druckhohe carga"),
    "pressure": _measure("Pa", "pressure pression druck presion pressione pressao druk trykk tryck", "head"),
    "depth": _measure("m", "depth profondeur tiefe profundidad profondita profundidade diepte"),
    "width": _measure("m", "width largeur breite ancho larghezza largura breedte"),
    "speed": _measure("m/s", "speed velocity vitesse drehzahl geschwindigkeit velocidad velocita", "rpm"),
    "efficiency": _measure("", "efficiency rendement wirkungsgrad rendimiento rendimento"),
    "temperature": _measure("K", "temperature temperatur temperatura"),
}

# These hint at the time only where nothing else is hinted at: "H_datum" is a level.
DATES = _words("date datum fecha data dato")
STARTS = _words("from start")

# What follows one of these only qualifies what came before it.
LINKS = _words("of at to through in per de du des d en au par bei der im del di da do em van ved")

# Words that change neither the quantity nor its unit.
QUALIFIERS = (
    LINKS
    | DATES
    | STARTS
    | _words(
        "the a an is are and all given units unit unite unites einheit einheiten unidad la le les el l value"
        " values rate total net mean average measured calculated cumulative cumulated stored gross live new"
        " final turbine turbines turbined pump pumps plant powerhouse machine tank surge shaft chamber riser"
        " reservoir upper lower water free cross horizontal plan inner internal inside nominal local utc"
        " column columns ecoule stocke cumule cumulee turbinee eau cheminee puits chambre mesure interieur"
        " wasser turbinen speicher schacht agua turbina turbinado acumulado acqua transcurrido"
    )
)
