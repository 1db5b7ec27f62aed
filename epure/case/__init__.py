"""The plant and what happens to it: what the construction and the solver both start from."""

from epure.case.loading import (
    HISTORICAL,
    CaseLike,
    as_case,
    build_case,
    historical_case,
    load_case,
    runnable,
    template,
    with_values,
)
from epure.case.model import Case, Event
from epure.case.plant import Plant
from epure.case.site import Site

__all__ = [
    "HISTORICAL",
    "Case",
    "CaseLike",
    "Event",
    "Plant",
    "Site",
    "as_case",
    "build_case",
    "historical_case",
    "load_case",
    "runnable",
    "template",
    "with_values",
]
