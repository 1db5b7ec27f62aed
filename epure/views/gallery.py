"""Every drawing that ships with the project, by file name."""

from collections.abc import Callable
from functools import partial

from epure.case import HISTORICAL, historical_case
from epure.checking import check
from epure.conduits.pellis import pellis
from epure.conduits.pierre import penstock
from epure.conduits.pipelines import loss_curve, piezometric_line
from epure.drawing.plate import Plate
from epure.views.charts import draw_chart
from epure.views.figures import FIGURES, draw_figure
from epure.views.overlay import draw_check
from epure.views.plate.assembly import draw

# A profile of our own, with a hump that stands above the piezometric line.
_PROFILE = [[0, 520], [300, 508], [750, 513], [1100, 487], [1600, 481], [2300, 463], [3000, 455]]


def gallery(lang: str | None = None) -> dict[str, Callable[[], Plate]]:
    """Without a `lang`, plates are in their sources' French and figures in the manual's English."""
    source = lang or "fr"
    chart = partial(draw_chart, lang=source)
    pierre = penstock(head=560, flow=1.4, length=2000, steel_price=450, power_price=200, max_thickness=20)
    return {
        **{name: partial(draw, historical_case(name), lang=source) for name in HISTORICAL},
        "passy-blank": partial(draw, historical_case("passy"), lang=source, blank=True),
        "passy-check": lambda: draw_check(check(historical_case("passy")), lang=source),
        "pellis": partial(chart, "pellis"),
        "pellis-reading": partial(chart, pellis(diameter=10, loss=10)),
        "pellis-plain": partial(chart, "pellis-plain"),
        "pellis-curve": partial(chart, loss_curve(425)),
        "pellis-profile": partial(chart, piezometric_line(_PROFILE, diameter=10, level=522)),
        "mathys": partial(chart, "mathys"),
        "pierre": partial(chart, pierre),
        **{f"figure-{number:02}": partial(draw_figure, number, lang or "en") for number in FIGURES},
    }
