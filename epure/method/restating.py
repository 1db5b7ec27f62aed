"""A construction in the units that it is to be shown in."""

import dataclasses

from msgspec.structs import replace

from epure.case.restating import restated
from epure.method.construction import Construction
from epure.wording.units import Units


def shown_in(construction: Construction, units: Units) -> Construction:
    """The same steps, on a sheet that is laid out afresh."""
    if units == construction.case.units:
        return construction
    z, q = units.level.factor, units.flow.factor
    factors, settings, linings = (
        {"level": z, "flow": q, "volume": q, "time": 1.0},
        construction.settings,
        construction.lining_range,
    )
    scales = {name: float(f"{size * factors[name]:.12g}") for name, size in settings.scales.items()}
    if linings:
        linings = linings._replace(
            ends={
                name: end if isinstance(end, str) else end.scaled(z, q) for name, end in linings.ends.items()
            }
        )
    return dataclasses.replace(
        construction.scaled(z, q),
        case=restated(construction.case, units),
        settings=replace(settings, scales=scales),
        fine=construction.fine and construction.fine.scaled(z, q),
        shortfalls=[
            each._replace(metres=each.metres * z, level=each.level * z) for each in construction.shortfalls
        ],
        lining_range=linings,
    )
