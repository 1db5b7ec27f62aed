"""Chooses between the two kinds of sheet."""

from collections.abc import Mapping, Sequence

from epure.case import Case
from epure.errors import InputError
from epure.geometry import Paper
from epure.method.layout.article import article_sheet
from epure.method.layout.extents import Extents
from epure.method.layout.panels import Layout
from epure.method.layout.working import working_sheet


def lay_out(
    case: Case, extents: Sequence[Extents], paper: Paper, chosen: Mapping[str, float], sheet: str | None
) -> list[Layout]:
    """One for each tank. `chosen` holds the scales that the user has set, in units per centimetre.

    With no `sheet`, the case's own is taken; but the article's gives way to scales that it has no room for.
    """
    (own,) = extents
    if len(case.site.branches) > 1 and "flow" not in chosen:
        # The third flow of two intakes is laid off from ZZ′.
        own = own._replace(flows=own.flows.including(0.0))
    if (sheet or case.event.sheet) == "article":
        try:
            return [article_sheet(case, own, paper, chosen)]
        except InputError:
            if sheet:
                raise
    return [working_sheet(case, own, paper, chosen)]
