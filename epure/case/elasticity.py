"""When the rigid column is in doubt: by the periods beforehand, and by the heads that it then gives."""

from collections.abc import Iterator

from epure.case import estimates
from epure.case.site import Site
from epure.wording.cautions import Caution

# Metres of water below the atmosphere, at which cold water boils near the level of the sea.
VAPOUR = 10.0

# Against a wave period 4L/a this many times shorter, elasticity lengthens the period by about 2 %.
_RIGID_RATIO = 4.5
# As shares of Joukowsky's a·v/g: a rise that is out by some per cent, and one that no stoppage can give.
_STEEP, _IMPOSSIBLE = 0.3, 2.0
# A throttle's loss that is a smaller share of it is hardly changed by the waves.
_NOTICEABLE = 0.04


def wave_period(site: Site) -> float:
    """4L/a, from the tank to the furthest reservoir that feeds it."""
    if len(site.branches) == 1:
        return 4 * sum(link.tunnel.travel_time for link in site.plant.way_to(site.link))
    longest = max(each.tunnel.travel_time for each in site.branches)
    return 4 * (longest + (site.trunk.travel_time if site.trunk else 0.0))


def joukowsky(site: Site) -> float:
    """a·v/g, for the whole change of flow in the narrowest reach that leads to the tank."""
    tunnels = [site.trunk] if site.trunk else [each.tunnel for each in site.branches]
    narrowest = max(reach.wave_speed / reach.area for tunnel in tunnels for reach in tunnel.reaches)
    return site.flow_span * narrowest / site.plant.gravity


def swing_period(site: Site) -> float:
    """Air is soft as it expands and stiff as it is squeezed, and on the whole swings as it does at rest."""
    return site.natural_period(site.tank.area(site.rest_head) if site.tank.air else site.mean_area)


def period_doubts(site: Site) -> Iterator[Caution]:
    if swing_period(site) < _RIGID_RATIO * wave_period(site):
        yield Caution("rigid_column", period=swing_period(site), wave_period=wave_period(site))


def head_doubts(site: Site, highest_head: float, is_set_by_throttle: bool) -> Iterator[Caution]:
    rise, limit = highest_head - max(site.start_head, site.first_heads[0], site.rest_head), joukowsky(site)
    if rise > _IMPOSSIBLE * limit > 0:
        is_like_a_pump = site.sense > 0 and site.flows.values[0] > site.flows.values[-1] >= 0
        yield Caution(
            "beyond_joukowsky--pumps" if is_like_a_pump else "beyond_joukowsky", rise=rise, limit=limit
        )
    elif not any(period_doubts(site)):
        if site.tank.air and rise > _STEEP * limit > 0:
            yield Caution("rigid_column--air", rise=rise, limit=limit)
        is_sudden = any(each.quickest_stroke() < wave_period(site) / 2 for each in site.manoeuvres)
        if is_sudden and is_set_by_throttle and estimates.throttle_loss(site) > _NOTICEABLE * limit:
            yield Caution("rigid_column--throttle", round_trip=wave_period(site) / 2)
