"""What the recipe says before its first step. The student knows no convention that is not printed."""

import re

from tests.student.fault import Fault

SENTENCES = {
    "order": r"Work down the table of readings, and for each row do the steps below in order",
    "rows": r"A paragraph that names rows is for those rows only",
    "twice": r"Two rows such as 1a and 1b construct one segment twice: a trial, then for good",
    "once": r"A row with a plain number constructs its segment once, from an estimate of its middle, "
    r"as the authors did",
    "shortened": r"A step that is shortened ends on a crest or a limit of the tank",
    "start": r"At first, (\S+) is the point marked t = 0",
    "starts": r"At first, (\S+) \(the riser\) and (\S+) \(the main well\) are both the point marked t = 0",
    "intakes": r"(\S+) and (\S+), one for each intake, are marked on the sheet",
    "length": r"A length runs from one point to another",
    "laying off": r"Take it with the dividers, and lay it off pointing the same way, unless told otherwise",
    "sideways": r"Laid off “sideways”, a length that points up goes to the (right|left), "
    r"and one that points down goes to the (?!\1)\w+",
    "parts": r"To divide a length, open the dividers by trial until so many steps span it",
    "printed K": r"The K and δδ′ that are printed hold only for the values written beside δδ′",
    "Δt": r"Of several lines with one name, take the one marked with the row’s Δt",
    "origin": r"An origin is marked 0",
    "direction S": r"For a direction S, take the one marked as in the table’s column of that name, "
    r"which is often half of Δt",
    "axis of (5)": r"The axis of a curve \(5\) is the vertical through its lower end",
    "halves": r"Line \(2\) is in two halves: take the (left|right) one for a length that points up, "
    r"and the (?!\1)\w+ one for a length that points down",
    "folded": r"Curve \(4\) is folded: leave from a strip that has room for the volume, "
    r"and come back to the strip of the same number",
}


class Conventions(dict):
    def __init__(self, sentences):
        for sentence in sentences:
            found = {
                name: match.groups()
                for name, pattern in SENTENCES.items()
                if (match := re.fullmatch(pattern + r"\.", sentence))
            }
            if not found:
                raise Fault(f"cannot understand “{sentence}”")
            self.update(found)

    def __missing__(self, name):
        raise Fault(f"the conventions say nothing of “{name}”")
