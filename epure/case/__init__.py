"""The plant and the manoeuvre: what the construction and the solver both start from."""

from epure.case.loading import HISTORICAL, CaseLike, as_case, build_case, historical_case, load_case, template
from epure.case.manoeuvre import Manoeuvre
from epure.case.model import Case
from epure.case.parts import Branch, Reach, Throttle, Tunnel, Weir, Well

__all__ = [
    "HISTORICAL",
    "Branch",
    "Case",
    "CaseLike",
    "Manoeuvre",
    "Reach",
    "Throttle",
    "Tunnel",
    "Weir",
    "Well",
    "as_case",
    "build_case",
    "historical_case",
    "load_case",
    "template",
]
