"""A tunnel's long section: the level of its crown along its length."""

from msgspec import Struct

from epure.case.keys import Keys
from epure.errors import InputError
from epure.reading.columns import Column
from epure.wording.units import Length, Level

_COLUMNS = Column("distance", "m"), Column("level", "m", prefers=("crown", "soffit", "obvert", "calotte"))
# As a share of the tunnel's length, which is measured along its slope and may be rounded.
_SLACK = 0.02
_LIKE_KILOMETRES = 0.005


class Profile(Struct, frozen=True):
    """Straight between its rows. Distances count from the tunnel's source."""

    distances: tuple[Length, ...]
    crowns: tuple[Level, ...]

    def reaches_ends(self, length: float) -> tuple[bool, bool]:
        return self.distances[0] <= _SLACK * length, self.distances[-1] >= (1 - _SLACK) * length

    def spans(self, length: float) -> bool:
        return all(self.reaches_ends(length))


def read_profile(keys: Keys, length: float) -> Profile | None:
    """One that nearly spans the tunnel is stretched to fit it."""
    if "profile" not in keys:
        return None
    name, rows = keys.name("profile"), keys.rows("profile", *_COLUMNS)
    if len(rows) < 2:
        raise InputError(f"{name} needs at least two rows of [distance, level of the crown]")
    distances, crowns = zip(*rows, strict=True)
    keys.increasing("profile", "distances", distances)
    first, last = distances[0], distances[-1]
    if first < 0 or last > (1 + _SLACK) * length or last < _LIKE_KILOMETRES * length:
        raise InputError(
            f"{name} runs from {first:g} to {last:g} m, but {keys.path} is {length:g} m long;"
            " its rows are [distance from the start, level of the crown], in metres unless they have a unit"
        )
    stretch = length / last if last >= (1 - _SLACK) * length else 1.0
    return Profile(tuple(stretch * each for each in distances), crowns)
