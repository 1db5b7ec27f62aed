"""Every drawing that `epure plates` makes, by file name."""

from collections.abc import Callable
from functools import partial

from epure.case import HISTORICAL, historical_case
from epure.checking import check
from epure.conduits.pellis import pellis
from epure.conduits.pierre import penstock
from epure.conduits.pipelines import loss_curve
from epure.design.sizing import size
from epure.design.study import study
from epure.drawing.plate import Plate
from epure.views.atlas import draw_atlas
from epure.views.charts import draw_chart
from epure.views.figures import FIGURES, draw_figure
from epure.views.note import draw_study
from epure.views.overlay import draw_check
from epure.views.plate.assembly import draw
from epure.views.sizing import draw_sizing
from epure.views.spirals import draw_spirals
from epure.wording import Wording, plain

# Plants of our own, for the parts that the article lacks.
_PLANTS: dict[str, dict[str, object]] = {
    "gate": {
        "reservoir": {"level": 245},
        "tunnel": {"length": 3000, "diameter": 4.5, "loss": {"strickler": 75}},
        "tank": {"diameter": 14},
        "throttle": {"diameter": 2.8, "loss_coefficient": 1.8},
        "turbine": {"tailwater": 200, "flow": 40, "head": 40, "loss": {"head": 1, "at_flow": 40}},
        "manoeuvre": {"opening": [[0, 0], [20, 1]]},
        "run": {"duration": 500},
    },
    "air-cushion": {
        "reservoir": {"level": 800},
        "tunnel": {"length": 6000, "area": 20, "loss": {"strickler": 33}},
        "tank": {"area": 400, "bottom": 497, "top": 510},
        "air": {"level": 500, "volume": 4000},
        "manoeuvre": {"flow": [[0, 35], [10, 0]]},
        "run": {"duration": 250},
    },
    "tailrace": {
        "reservoir": {"level": 120},
        "tunnel": {"length": 3200, "diameter": 5, "loss": {"strickler": 65}},
        "tank": {"side": "downstream", "areas": [[110.5, 320], [114, 320], [117, 120], [131.5, 120]]},
        "manoeuvre": {"flow": [[0, 41], [10, 0]]},
        "run": {"duration": 560},
    },
}
_STUDY = {
    "title": "Upper scheme: a throttled tank",
    "note": {"project": "An example of the manual", "revision": "A"},
    "tunnel": {"length": "4.2 km", "diameter": 3.6, "loss": {"lining": "concrete"}},
    "tank": {"diameter": 9, "bottom": 455, "top": 524},
    "throttle": {"diameter": 1.7, "discharge_coefficient": 0.7},
    "turbine": {"tailwater": 300},
    "study": {
        "levels": [480, 500],
        "losses": [0.8, 1.2],
        "flow": 25,
        "closing": 10,
        "opening": 30,
        "freeboard": 1.5,
        "cover": 2,
        "max_head": 525,
    },
}


_OVER_A_HUMP = {
    "reservoir": {"level": 500},
    "tunnel": {
        "length": 4200,
        "diameter": 3.6,
        "loss": {"strickler": 75},
        "profile": [[0, 486], [1500, 483], [2600, 488], [3400, 474], [4200, 468]],
    },
    "tank": {"diameter": 9},
    "throttle": {"diameter": 1.5, "discharge_coefficient": 0.7},
    "manoeuvre": {"flow": [[0, 25], [3, 0], [110, 0], [115, 25]]},
    "run": {"duration": 300},
}


def _fork(say: Wording) -> dict[str, object]:
    """A plant of our own with two tanks, named in the plate's language."""
    lake, fork, first, second = (
        plain(say(f"cases.fork_{name}")) for name in ("lake", "junction", "first", "second")
    )
    lining = {"strickler": 75}
    return {
        "title": plain(say("cases.fork")),
        "reservoir": [{"name": lake, "level": 640}],
        "tunnel": [
            {"from": lake, "to": fork, "length": 3500, "diameter": 5, "loss": lining},
            {"from": fork, "to": first, "length": 1200, "diameter": 4, "loss": lining},
            {"from": fork, "to": second, "length": 1800, "diameter": 3.5, "loss": lining},
        ],
        "tank": [{"name": first, "diameter": 10}, {"name": second, "diameter": 9}],
        "turbine": [
            {"from": first, "manoeuvre": {"flow": [[0, 30], [10, 0]]}},
            {"from": second, "manoeuvre": {"flow": [[0, 18]]}},
        ],
        "run": {"duration": 400},
    }


def gallery(lang: str | None = None) -> dict[str, Callable[[], Plate]]:
    """Without a `lang`, plates are in their sources' French, and all else in the manual's English."""
    source = lang or "fr"
    chart = partial(draw_chart, lang=source)
    pierre = penstock(head=560, flow=1.4, length=2000, steel_price=450, power_price=200, max_thickness=20)
    return {
        "atlas": partial(draw_atlas, lang or "en"),
        **{name: partial(draw, historical_case(name), lang=source) for name in HISTORICAL},
        "passy-working": partial(draw, historical_case("passy"), lang=source, sheet="working"),
        "passy-blank": partial(draw, historical_case("passy"), lang=source, blank=True),
        "passy-check": lambda: draw_check(check(historical_case("passy")), lang=source),
        **{
            name: partial(draw, keys | {"title": plain(Wording(source)(f"cases.{name}"))}, lang=source)
            for name, keys in _PLANTS.items()
        },
        **{f"fork-{n}": partial(draw, _fork(Wording(source)), lang=source, tank=n) for n in "12"},
        "pressure-lines": partial(
            draw, _OVER_A_HUMP | {"title": plain(Wording(source)("cases.hump"))}, lang=source, view="profile"
        ),
        "note": lambda: draw_study(study(_STUDY), lang=lang or "en"),
        "sizing": lambda: draw_sizing(size(_STUDY, "tank.diameter"), lang=lang or "en"),
        "spirals": partial(draw_spirals, source),
        "pellis": partial(chart, "pellis"),
        "pellis-reading": partial(chart, pellis(diameter=10, loss=10)),
        "pellis-plain": partial(chart, "pellis-plain"),
        "pellis-curve": partial(chart, loss_curve(425)),
        "pellis-profile": partial(chart, "pellis-profile"),
        "mathys": partial(chart, "mathys"),
        "pierre": partial(chart, pierre),
        **{f"figure-{number:02}": partial(draw_figure, number, lang or "en") for number in FIGURES},
    }
