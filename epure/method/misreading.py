"""An épure with one slip in it, to see whether that shows at once, as the authors say."""

from collections.abc import Sequence

from epure.geometry import Line
from epure.method.construction import Construction
from epure.method.constructions.approximations import Draughtsman
from epure.method.constructions.sheet import LoneSheet
from epure.method.constructions.state import Stride
from epure.method.constructions.step import OneSheet, States
from epure.method.constructions.tunnels import SingleTunnel
from epure.method.march.line import BrokenLines
from epure.method.march.marching import march
from epure.method.march.pace import Itinerary


class _NextLine(SingleTunnel):
    """ΔQ is read on the line (2) of twice the step."""

    def line(self, branch: int, dt: float, falling: bool = False) -> Line:
        return super().line(branch, 2 * dt, falling)


class _Careless(Draughtsman):
    def __init__(self, true: Construction, at: float) -> None:
        site, placing = true.case.site, true.fair_copy.of().layout.placing
        self._sheet, self._at = LoneSheet(site, placing), at
        self._right, self._wrong = self._sheet.tunnels, _NextLine(site, placing)
        super().__init__(OneSheet(self._sheet), true.case, true.settings.method)

    def stride(self, starts: States, t: float, until: float, drawn: Sequence[Stride]) -> Stride:
        self._sheet.tunnels = self._wrong if t == self._at else self._right
        return super().stride(starts, t, until, drawn)


def misread_line(true: Construction, at: float) -> BrokenLines:
    """The épure of a single tunnel again, with the wrong line (2) in the one step that starts `at`."""
    return march(_Careless(true, at), Itinerary.of(true.fair_copy.lines))
