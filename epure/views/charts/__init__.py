"""The plates of the conduit charts."""

from epure.conduits.mathys import TunnelLoss
from epure.conduits.pellis import PipeReading
from epure.conduits.pierre import Penstock
from epure.conduits.pipelines import LossCurve, PiezometricLine
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.drawing.tiling import tiles
from epure.errors import InputError
from epure.geometry import Paper
from epure.views.charts import mathys, pellis, pierre, pipelines
from epure.wording import Wording, plain
from epure.wording.units import SI, system

Subject = PipeReading | LossCurve | PiezometricLine | TunnelLoss | Penstock | str


def draw_chart(
    subject: Subject,
    *,
    paper: str = "A3",
    lang: str = "en",
    colour: bool = False,
    tile: str | None = None,
    units: str = "si",
) -> Plate:
    """The plate of a result of `pellis`, `loss_curve`, `piezometric_line`, `strickler` or `penstock`.

    Others go by name: "pellis", "pellis-plain", "pellis-profile" and "mathys".
    Only a tunnel's has other `units`.
    """
    if system(units) is not SI and not isinstance(subject, TunnelLoss):
        raise InputError("only the plate of one tunnel can be drawn in other units")
    page, say = Page(Paper.named(paper), colour), Wording(lang, units=system(units))
    match subject:
        case PipeReading():
            title = pellis.chart(page, say, subject)
        case "pellis":
            title = pellis.chart(page, say, None)
        case "pellis-plain":
            title = pellis.beside_plain_axes(page, say)
        case "pellis-profile":
            title = pipelines.our_profile(page, say)
        case LossCurve():
            title = pipelines.loss_against_diameter(page, say, subject)
        case PiezometricLine():
            title = pipelines.profile(page, say, subject)
        case TunnelLoss():
            title = mathys.tunnels(page, say, subject)
        case "mathys":
            title = mathys.tunnels(page, say, None)
        case Penstock():
            title = pierre.costs(page, say, subject)
        case _:
            raise InputError(
                f"no chart is called {subject!r}; expected pellis, pellis-plain, pellis-profile, mathys"
                " or a result"
            )
    return Plate(tiles(page, Paper.named(tile), say) if tile else [page], plain(title))
