"""What each part of a plant puts on a plate."""

from typing import Any

from epure.method.constructions.carried_axis import CarriedAxis
from epure.method.constructions.crests import RimCurve, WeirCurve
from epure.method.constructions.linked_tunnels import LinkedTunnels
from epure.method.constructions.throttle import ThrottleCurve
from epure.method.constructions.tunnels import SingleTunnel, VTunnel, YTunnel
from epure.method.constructions.turbines import MovingAxis, MovingCurve
from epure.method.constructions.wells import CushionCurve, VolumeCurve
from epure.views.parts.air import CushionView
from epure.views.parts.carried_axis import CarriedAxisView
from epure.views.parts.crests import RimView, WeirView
from epure.views.parts.linked_tunnels import LinkedTunnelsView
from epure.views.parts.throttle import ThrottleView
from epure.views.parts.tunnels import SingleTunnelView, VTunnelView, YTunnelView
from epure.views.parts.turbines import MovingCurveView, TurbinesView
from epure.views.parts.view import PartView
from epure.views.parts.wells import WellView
from epure.views.plate.drawing_board import DrawingBoard

_VIEWS: dict[type, type[PartView[Any]]] = {
    SingleTunnel: SingleTunnelView,
    VTunnel: VTunnelView,
    YTunnel: YTunnelView,
    MovingAxis: TurbinesView,
    MovingCurve: MovingCurveView,
    LinkedTunnels: LinkedTunnelsView,
    CarriedAxis: CarriedAxisView,
    VolumeCurve: WellView,
    CushionCurve: CushionView,
    ThrottleCurve: ThrottleView,
    WeirCurve: WeirView,
    RimCurve: RimView,
}


def views_of(board: DrawingBoard) -> list[PartView[Any]]:
    return [_VIEWS[type(part)](board, part) for part in board.sheet.parts]
