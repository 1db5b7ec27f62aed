"""Which texts hold letters that run from right to left. Their order is left to whatever lays them out."""

import re
from functools import lru_cache
from unicodedata import bidirectional, category, mirrored

# The invisible marks that give a text its direction.
LEFT_TO_RIGHT, RIGHT_TO_LEFT = "\u200e", "\u200f"


@lru_cache(maxsize=1024)
def directions(text: str) -> str:
    """For each character, L or R if it has a direction of its own, 0 for a digit, and otherwise a stop.

    >>> directions("a 1 א")
    'L.0.R'
    """
    return "".join({"L": "L", "R": "R", "AL": "R", "EN": "0"}.get(bidirectional(each), ".") for each in text)


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and "R" in directions(text)


def is_right_to_left(text: str) -> bool:
    """As Unicode has it, the first letter decides."""
    return directions(text).lstrip(".0").startswith("R")


def part_of(text: str, start: int, stop: int) -> str:
    """A slice that keeps the direction of the whole, whatever letter it starts with."""
    part = text[start:stop]
    if part and has_right_to_left(text) and is_right_to_left(part) != is_right_to_left(text):
        return (RIGHT_TO_LEFT if is_right_to_left(text) else LEFT_TO_RIGHT) + part
    return part


def reordered_span(text: str) -> tuple[int, int]:
    """What must be laid out as one. Plain words at the ends of a left-to-right text stay where they are."""
    if is_right_to_left(text):
        return 0, len(text)
    # Brackets, Arabic numerals and invisible marks act at a distance.
    kinds = "".join(
        "R" if mirrored(each) or bidirectional(each) == "AN" or category(each) == "Cf" else kind
        for each, kind in zip(text, directions(text), strict=True)
    )
    tail = re.compile("L|$").search(kinds, kinds.rindex("R"))
    return kinds.index("R"), tail.start() if tail else len(text)
