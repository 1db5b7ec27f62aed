"""What a thing on the sheet is called, what it measures, and how a drawing shows it."""

from enum import Enum, auto

from msgspec import Struct
from msgspec.structs import replace


class Measure(Enum):
    """A length measures one of the first four. A point stands for a level, or for a whole state."""

    FLOW = auto()
    HEIGHT = auto()
    LOSS = auto()
    VOLUME = auto()
    LEVEL = auto()
    STATE = auto()


class Shown(Enum):
    LETTER = "by its letter"
    ARROW = "as an arrow with its letter"
    LAID_OFF = "as the arrow of the length that was laid off to it"
    RISE = "as the arrow ΔZ that leads to it"


class Name(Struct, frozen=True, gc=False):
    """`shown` is None for what is not lettered. A prepared thing is `called` by a lesson's words."""

    text: str
    measure: Measure | None = None
    shown: Shown | None = None
    called: str = ""

    def primed(self, prime: str) -> "Name":
        return replace(self, text=self.text + prime) if prime else self


NAMELESS = Name("")
