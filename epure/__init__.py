"""Bouvard and Molbert's graphical method for surge tanks, and three old charts for conduits.

The names in `__all__` are the public interface; the modules behind them may change.

>>> import epure
>>> round(epure.construct("passy").extremes.max, 1)
983.4
"""

from importlib import import_module
from typing import TYPE_CHECKING

from epure.case import Case, build_case, load_case, with_values
from epure.conduits.mathys import measured_tunnels, strickler
from epure.conduits.pellis import pellis
from epure.conduits.pierre import penstock
from epure.conduits.pipelines import loss_curve, piezometric_line
from epure.errors import InputError
from epure.method import Construction, construct
from epure.motion import Motion

if TYPE_CHECKING:
    from epure.checking import Check, check
    from epure.design.sizing import Sizing, size
    from epure.design.study import Study, study
    from epure.drawing.plate import Plate
    from epure.solver import solve
    from epure.views.charts import draw_chart
    from epure.views.lesson import write_lesson
    from epure.views.note import draw_study
    from epure.views.note.sizing import draw_sizing
    from epure.views.overlay import draw_check
    from epure.views.plate.assembly import draw

__version__ = "1.0.0"
__all__ = [
    "Case",
    "Check",
    "Construction",
    "InputError",
    "Motion",
    "Plate",
    "Sizing",
    "Study",
    "build_case",
    "check",
    "construct",
    "draw",
    "draw_chart",
    "draw_check",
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

# scipy and matplotlib take half a second each to load, so what needs them is imported on first use.
_LATE = {
    "Check": "checking",
    "check": "checking",
    "solve": "solver",
    "Study": "design.study",
    "study": "design.study",
    "Sizing": "design.sizing",
    "size": "design.sizing",
    "Plate": "drawing.plate",
    "draw": "views.plate.assembly",
    "draw_chart": "views.charts",
    "draw_check": "views.overlay",
    "draw_study": "views.note",
    "draw_sizing": "views.note.sizing",
    "write_lesson": "views.lesson",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LATE:
            raise AttributeError(f"module 'epure' has no attribute '{name}'")
        return getattr(import_module(f"epure.{_LATE[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
