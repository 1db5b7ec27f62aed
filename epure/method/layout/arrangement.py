"""Chooses between the two kinds of sheet."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from epure.case import Case
from epure.errors import InputError
from epure.geometry import Paper
from epure.method.layout.article import article_sheet
from epure.method.layout.extents import Extents
from epure.method.layout.panels import Layout
from epure.method.layout.working import working_sheet

# A strong throttle's curve (1) may leave the motion less than this share of the plane's height.
_SQUEEZED = 0.3


def lay_out(
    case: Case, extents: Sequence[Extents], paper: Paper, chosen: Mapping[str, float], sheet: str | None
) -> list[Layout]:
    """One for each tank. `chosen` holds the scales that the user has set, in units per centimetre.

    With no `sheet`, the case's own is taken, or else the article's; but that gives way if it has no room
    for those scales, or if the motion would be squeezed there and twice as tall on the other.
    """
    if not case.site.as_in_the_article:
        return _at_the_same_scales(case, extents, paper, chosen)
    (own,) = extents
    if len(case.site.branches) > 1 and "flow" not in chosen:
        # The third flow of two intakes is laid off from ZZ′.
        own = own._replace(flows=own.flows.including(0.0))
    if (asked := sheet or case.event.sheet) == "working":
        return [working_sheet(case, own, paper, chosen)]
    try:
        layout = article_sheet(case, own, paper, chosen)
    except InputError:
        if sheet:
            raise
        return [working_sheet(case, own, paper, chosen)]
    height = layout.placing.level.length(float(np.ptp(own.line[:, 1])))
    if not asked and height < _SQUEEZED * layout.plane.height:
        with suppress(InputError):
            other = working_sheet(case, own, paper, chosen)
            return [other if 2 * other.placing.level.per_cm <= layout.placing.level.per_cm else layout]
    return [layout]


def _at_the_same_scales(
    case: Case, extents: Sequence[Extents], paper: Paper, chosen: Mapping[str, float]
) -> list[Layout]:
    """Lengths pass between the sheets, so all take the coarsest flows and levels that any needs."""
    finest = {"flow": 0.0, "level": 0.0}
    while True:
        layouts = [working_sheet(case, each._replace(finest=finest), paper, chosen) for each in extents]
        taken = [{"flow": -each.placing.flow.per_cm, "level": each.placing.level.per_cm} for each in layouts]
        finest = {name: max(scales[name] for scales in taken) for name in finest}
        if all(scales == finest for scales in taken):
            return layouts
