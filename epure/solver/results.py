"""What either solver has found for a tank, in the form that the construction gives too."""

from collections.abc import Sequence

import numpy as np

from epure.case import Site, estimates
from epure.case.site import Branch
from epure.motion import Array, Extremes, TankMotion


def tank_motion(
    site: Site,
    t: Array,
    *,
    levels: Sequence[Array],
    well_heads: Sequence[Array],
    head: Array,
    head_extremes: Extremes,
    flows: Array,
    taken: Array,
    inflow: Array,
    spilled: float,
) -> TankMotion:
    """`flows` has a row for each tunnel, as typed, and `taken` for each lot. `inflow` comes from below."""
    tank = site.tank

    def along(branch: Branch) -> Array:
        """Away from its reservoir, or else toward the tank."""
        tunnel = branch.tunnel
        is_as_typed = tunnel.source == (branch.reservoir.name if branch.reservoir else site.link.near)
        flow: Array = flows[site.plant.tunnels.index(tunnel)]
        return site.sense * (flow if is_as_typed else -flow) + 0.0

    branches = np.column_stack([*map(along, site.branches)])
    turbined = sum((each.sense * taken[each.number] for each in site.offtakes), 0 * t)
    return TankMotion(
        name=tank.name,
        t=t,
        flow=branches.sum(axis=1),
        head=head,
        head_extremes=head_extremes,
        turbine_flow=site.sense * turbined + 0.0,
        inflow=inflow + tank.brook,
        free_from=estimates.free_from(site, t, levels),
        levels=tuple(levels),
        well_heads=tuple(well_heads),
        branch_flows=branches if len(site.branches) == 2 else None,
        spilled_volume=max(0.0, spilled),
        air_volumes=tank.air_volumes(levels[-1]),
        has_level=tank.has_section,
    )
