"""A lake or a river: a level that no flow changes."""

from msgspec import Struct

from epure.wording.units import Level


class Reservoir(Struct, frozen=True):
    """`key` is where the case file has its level, and `title` what the user calls it, if anything."""

    name: str
    level: Level
    key: str
    title: str = ""
