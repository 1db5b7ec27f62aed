"""Values that could be worked with, but that no real plant has. Each is refused with its likely cause.

Those that one key alone gives away are refused by its part, as it is read.
"""

import re
from collections.abc import Iterator

from epure.case.editing import value_at
from epure.case.model import Case
from epure.case.parts.reaches import RIG_BORE
from epure.case.parts.throttle import WIDEST_ORIFICE
from epure.case.parts.turbines import Governor
from epure.case.site import Site
from epure.case.steady import carrying
from epure.conduits.sections import circle_diameter
from epure.reading.quantities import is_bare_number

# In m/s: under a hundredth of the speed in any working tunnel, and ten times the highest.
CRAWL, TORRENT = 0.006, 50.0
# No plant has a tank on a waterway that is shorter than this both in metres and in diameters.
_LEAST_METRES, _LEAST_DIAMETERS = 50.0, 20
# In sections of the widest tunnel: the narrowest well, the widest shaft, and the widest pond.
_NARROWEST, _WIDEST, _POND = 1e-4, 1e4, 1e6
# As multiples of the gross head.
_RATED_HEADS = (0.1, 2.5)
# In watts: less than any turbine that is worth a place in a scheme.
_TOY = 1000.0


def slips(case: Case) -> Iterator[str]:
    yield from _bypasses(case)
    yield from _torrents(case)
    for site in case.sites:
        yield from _short_waterway(case, site)
        yield from _sections(site)
        yield from _orifice_of_a_vessel(site)
        for crest, well in site.tank.crests:
            if crest.is_a_slot(case.full_flow, well) and crest.has_a_tabled_coefficient:
                yield str(crest.as_a_slot())
    yield from _turbines(case)


def _short_waterway(case: Case, site: Site) -> Iterator[str]:
    """A unit settles the matter, unless a point may stand for thousands, as in "16.144 m"."""
    tunnels = [link.tunnel for link in site.plant.way_to(site.link)]
    length = sum(tunnel.length for tunnel in tunnels)
    bore = circle_diameter(length / sum(tunnel.inertia for tunnel in tunnels))
    if bore > RIG_BORE and length < min(_LEAST_METRES, _LEAST_DIAMETERS * bore):
        key = f"{tunnels[0].key}.reach[1]" if case.gives(f"{tunnels[0].key}.reach") else tunnels[0].key
        typed, first = value_at(case.keys, f"{key}.length"), tunnels[0].reaches[0].length
        if is_bare_number(typed) or re.fullmatch(r"\d+\.\d{3} ?m", str(typed)):
            yield (
                f"the tank is only {length:g} m from its reservoir, by a tunnel {bore:.3g} m wide; for"
                f' {key}.length, write "{first:g} km", or if it is so short, "{first:.2f} m"'
            )


def _torrents(case: Case) -> Iterator[str]:
    for extreme in (max, min):
        steady = carrying(case.plant, [extreme(each.values) for each in case.turbine_flows])
        flows = [
            (link.tunnel, each[link.number])
            for each in (steady.flows, case.site.first_flows)
            for link in case.plant.links
        ]
        groups = zip(case.plant.turbines, steady.turbine_flows, strict=True)
        for conduit, flow in [*flows, *((each.conduit, flow) for each, flow in groups if each.conduit)]:
            if (speed := abs(flow) / min(reach.area for reach in conduit.reaches)) > TORRENT:
                yield (
                    f"{abs(flow):.4g} m³/s would run through {conduit.key} at {speed:.3g} m/s; check its"
                    f' section, and give the flow its unit, as in "{abs(flow):.6g} l/s" or cfs'
                )


def _sections(site: Site) -> Iterator[str]:
    """A vessel's section hardly matters, and is often made up. So is a well that is to stand for none."""
    bore = site.plant.widest_section
    for well, head in zip(site.tank.wells, site.tank.well_heads(site.start_head), strict=True):
        area = well.water.area(well.water_level(head))
        may_be_a_pond = circle_diameter(bore) > RIG_BORE and "diameter" not in well.water.given
        is_too_wide = area > (_POND if may_be_a_pond else _WIDEST) * bore and not site.tank.air
        is_tabled = not {"area", "diameter"} & {*well.water.given}
        if is_too_wide or (is_tabled and area < _NARROWEST * bore):
            size = well.water.given.get("diameter")
            advice = "give its unit" + (f', as in "{size:g} cm" or "{size:g} mm"' if size else "")
            yield f"{well.key} has {area:.3g} m², or {area / bore:.2g} times the tunnel's section; {advice}"


def _orifice_of_a_vessel(site: Site) -> Iterator[str]:
    """With no section to go by, it is held against the tunnels."""
    bore = circle_diameter(site.plant.widest_section)
    if (throttle := site.tank.throttle) and not site.tank.has_section:
        for given in throttle.given:
            if (
                width := given.get("diameter") or circle_diameter(given.get("area", 0.0))
            ) > WIDEST_ORIFICE * bore:
                yield (
                    f"{throttle.key} has an orifice {width:.4g} m wide, on a tunnel of {bore:.3g} m; give its"
                    f' unit, as in diameter = "{1000 * bore:.0f} mm"'
                )


def _turbines(case: Case) -> Iterator[str]:
    least = CRAWL * case.plant.widest_section
    flows = [max(map(abs, each.values)) for each in case.turbine_flows]
    for turbines, manoeuvre, flow in zip(case.plant.turbines, case.event.manoeuvres, flows, strict=True):
        power, head = max(manoeuvre.values), turbines.rated_head
        if isinstance(turbines, Governor) and 0 < flow < least and (sum(flows) < least or power < _TOY):
            yield (
                f"{turbines.setting_key} reaches {power:g} watts, a mere trickle in this tunnel; write"
                f' "{power:g} MW" or "{power:g} kW"'
            )
        if turbines.feels_head and head and not _RATED_HEADS[0] < head / turbines.gross < _RATED_HEADS[1]:
            yield (
                f"{turbines.key}.head = {head:g} m, where the gross head is {turbines.gross:.4g} m; it is"
                f' the net head at full opening, and not a level. In feet, write "{head:g} ft"'
            )


def _bypasses(case: Case) -> Iterator[str]:
    """An outlet may let a little water run past the turbines."""
    plant = case.plant
    for each in plant.turbines:
        if each.source and each.target in plant.joined_to(each.source):
            still = carrying(plant, [0.0] * len(plant.turbines))
            if (lost := max(map(abs, still.flows.values()))) > case.full_flow + sum(
                t.brook for t in plant.tanks
            ):
                yield (
                    f"tunnels join '{each.source}' to '{each.target}', so {lost:.3g} m³/s would run past"
                    f" {each.key}; give a penstock as {each.key}.penstock, and not as a [[tunnel]]"
                )
