"""Chooses between the two kinds of sheet."""

from collections.abc import Mapping

from epure.case import Case
from epure.errors import InputError
from epure.geometry import Paper
from epure.method.layout.article import article_sheet
from epure.method.layout.extents import Extents
from epure.method.layout.panels import Layout
from epure.method.layout.working import working_sheet


def lay_out(
    case: Case, extents: Extents, paper: Paper, chosen: Mapping[str, float], sheet: str | None
) -> Layout:
    """`chosen` holds the scales that the user has set, in units per centimetre.

    With no `sheet`, the case's own is taken; but the article's gives way to scales that it has no room for.
    """
    if len(case.plant.tunnels.branches) > 1 and "flow" not in chosen:
        # The third flow of two intakes is laid off from ZZ′.
        extents = extents._replace(flows=extents.flows.including(0.0))
    if (sheet or case.event.sheet) == "article":
        try:
            return article_sheet(case, extents, paper, chosen)
        except InputError:
            if sheet:
                raise
    return working_sheet(case, extents, paper, chosen)
