"""The fair copy: a rough line laid out on the paper, and drawn again with every move recorded."""

from dataclasses import dataclass

from epure.case import Case
from epure.geometry import Move
from epure.method.constructions.approximations import Draughtsman
from epure.method.constructions.sheet import Sheet, scrap_sheet
from epure.method.layout.arrangement import lay_out
from epure.method.layout.extents import Extents, extents_of
from epure.method.layout.panels import Layout
from epure.method.march.line import BrokenLine
from epure.method.march.marching import Pace, Progress, march
from epure.method.settings import Settings

_MOST_LAYOUTS = 4


@dataclass(frozen=True)
class FairCopy:
    """All that the draughtsman leaves behind. Plates and lessons are views of it."""

    settings: Settings
    layout: Layout
    line: BrokenLine
    moves: list[Move]


def drawn_fair(case: Case, settings: Settings, pace: Pace, progress: Progress | None = None) -> FairCopy:
    extents, layout = _surveyed(case, settings, pace, progress)
    # A pencil's line depends on chance, so it may still outgrow its room.
    for _ in range(_MOST_LAYOUTS):
        sheet = Sheet(case.plant, layout.placing)
        draughtsman = Draughtsman(
            sheet, case, settings.method, settings.eye_error, settings.seed, settings.pencil
        )
        line = march(draughtsman, pace, progress)
        points = [point for state in line.states for point in state.points]
        fair = FairCopy(settings, layout, line, draughtsman.pen.moves)
        if all(map(layout.plane.holds, points)):
            break
        flows, levels = (sheet.flow.read(p.x) for p in points), (sheet.level.read(p.y) for p in points)
        extents = extents._replace(
            flows=extents.flows.including(*flows), levels=extents.levels.including(*levels)
        )
        layout = lay_out(case, extents, settings.paper, settings.scales, settings.sheet)
    return fair


def _surveyed(
    case: Case, settings: Settings, pace: Pace, progress: Progress | None
) -> tuple[Extents, Layout]:
    """An estimate of M depends on the scales, so that line is drawn again on scrap at those it is given."""
    draughtsman = Draughtsman(scrap_sheet(case), case, settings.rough_method)
    for _ in range(_MOST_LAYOUTS):
        extents = extents_of(march(draughtsman, pace, progress), draughtsman.pen.moves)
        layout = lay_out(case, extents, settings.paper, settings.scales, settings.sheet)
        tried, given = ((p.flow.per_cm, p.level.per_cm) for p in (draughtsman.sheet.placing, layout.placing))
        if settings.method == settings.rough_method or (
            tried == given and draughtsman.method == settings.method
        ):
            break
        scrap = scrap_sheet(case, like=layout.placing)
        draughtsman = Draughtsman(scrap, case, settings.method, settings.eye_error, settings.seed)
    return extents, layout
