"""Bouvard and Molbert's graphical method for surge tanks, and three old charts for conduits.

The names in `__all__` are the public interface; the modules behind them may change.

>>> import epure
>>> round(epure.construct("passy").extremes.max, 1)
983.4
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from epure.case import Case, build_case, load_case, with_values
    from epure.checking import Check, check
    from epure.comparison import Comparison, compare
    from epure.conduits.mathys import measured_tunnels, strickler
    from epure.conduits.pellis import pellis
    from epure.conduits.pierre import penstock
    from epure.conduits.pipelines import loss_curve, piezometric_line
    from epure.design.sizing import Sizing, size
    from epure.design.study import Study, study
    from epure.drawing.plate import Plate
    from epure.errors import InputError
    from epure.measurement import RecordCheck, check_record
    from epure.method import Construction, construct
    from epure.motion import Motion
    from epure.solver import solve
    from epure.views.charts import draw_chart
    from epure.views.comparison import draw_comparison
    from epure.views.lesson import write_lesson
    from epure.views.note import draw_study
    from epure.views.overlay import draw_check
    from epure.views.plate.assembly import draw
    from epure.views.record import draw_record
    from epure.views.sizing import draw_sizing

__version__ = "1.2.0"
__all__ = [
    "Case",
    "Check",
    "Comparison",
    "Construction",
    "InputError",
    "Motion",
    "Plate",
    "RecordCheck",
    "Sizing",
    "Study",
    "build_case",
    "check",
    "check_record",
    "compare",
    "construct",
    "draw",
    "draw_chart",
    "draw_check",
    "draw_comparison",
    "draw_record",
    "draw_sizing",
    "draw_study",
    "load_case",
    "loss_curve",
    "measured_tunnels",
    "pellis",
    "penstock",
    "piezometric_line",
    "size",
    "solve",
    "strickler",
    "study",
    "with_values",
    "write_lesson",
]

# Each name is imported on first use, so that a command loads only what it needs.
_MODULES = {
    "case": ["Case", "build_case", "load_case", "with_values"],
    "checking": ["Check", "check"],
    "comparison": ["Comparison", "compare"],
    "conduits.mathys": ["measured_tunnels", "strickler"],
    "conduits.pellis": ["pellis"],
    "conduits.pierre": ["penstock"],
    "conduits.pipelines": ["loss_curve", "piezometric_line"],
    "design.sizing": ["Sizing", "size"],
    "design.study": ["Study", "study"],
    "drawing.plate": ["Plate"],
    "errors": ["InputError"],
    "measurement": ["RecordCheck", "check_record"],
    "method": ["Construction", "construct"],
    "motion": ["Motion"],
    "solver": ["solve"],
    "views.record": ["draw_record"],
    "views.charts": ["draw_chart"],
    "views.comparison": ["draw_comparison"],
    "views.lesson": ["write_lesson"],
    "views.note": ["draw_study"],
    "views.sizing": ["draw_sizing"],
    "views.overlay": ["draw_check"],
    "views.plate.assembly": ["draw"],
}
_LATE = {name: module for module, names in _MODULES.items() for name in names}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LATE:
            raise AttributeError(f"module 'epure' has no attribute '{name}'")
        return getattr(import_module(f"epure.{_LATE[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
