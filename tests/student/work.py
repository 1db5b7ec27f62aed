"""Works down the table, fills it in from the drawing, and compares it with the key."""

import re
from typing import NamedTuple

from tests.student.conventions import Conventions
from tests.student.fault import Fault
from tests.student.ink import number
from tests.student.row import Row

TOLERANCE = 0.5  # mm on the sheet


class Miss(NamedTuple):
    mm: float
    row: str
    column: str


class Student:
    def __init__(self, handout):
        self.handout, self.sheet = handout, handout.sheet
        self.conventions = said = Conventions(handout.conventions)
        starts = said.get("starts") or said["start"]
        self.drawn = {name: [self.sheet.marked("t = 0")] for name in starts}
        self.drawn |= {name: [self.sheet.marked(name)] for name in said.get("intakes", ())}

    def follow(self):
        """The worst miss. Each row goes on from the student's own last point, never from the key's."""
        misses, from_trial = [], {}
        for name in self.handout.table:
            try:
                row = self._draw(name, from_trial, lambda start, name=name: self._middle(name, start))
                misses += self._mark(name, row)
                from_trial = self._end(name, row)
            except Fault as fault:
                raise Fault(f"row {name}: {fault}") from None
        return max(misses)

    def _draw(self, name, from_trial, eye):
        row = Row(self.handout, self.conventions, self.handout.table[name], self.drawn, from_trial, eye)
        for paragraph in self.handout.recipe:
            if name in paragraph.rows:
                for sentence in paragraph.sentences:
                    row.do(sentence)
        return row

    def _middle(self, name, start):
        """A perfect eye: the middle of a silent trial, read at the start."""
        trial = self._draw(name, {}, lambda each: self.drawn[each][-1])
        return (self.drawn[start][-1] + trial.joined[start]) / 2

    def _end(self, name, row):
        if row.trial != name.endswith("a") or set(row.joined) != set(() if row.trial else self.drawn):
            raise Fault("the recipe does not say how to go on")
        if row.trial:
            ends = ["B" + start[1:] for start in self.drawn]
            return {end: row.point(end) for end in ends if end in row.names.known}
        if row.names.unused:
            raise Fault(f"nothing uses {', '.join(sorted(row.names.unused))}")
        for start, end in row.joined.items():
            self.drawn[start].append(end)
        return {}

    def _mark(self, name, row):
        key = self.handout.key[name]
        if not row.given.items() <= key.items():
            raise Fault("the key's given values are not the table's")
        for column in self.handout.units:
            if column in row.given or (column not in key and column.startswith("S")):
                continue
            if column not in key:
                raise Fault(f"the key has no {column}")
            value, per_mm = self._reading(row, column)
            miss = abs((value - number(key[column])) / per_mm)
            if miss > TOLERANCE:
                raise Fault(f"{column} is {value:.6g}, and {key[column]} in the key: {miss:.2f} mm apart")
            yield Miss(float(miss), name, column)

    def _reading(self, row, column):
        """What the student enters in a column, and its units to the millimetre."""
        flows, levels, scales = self.sheet.flows, self.sheet.levels, self.sheet.scales
        if column == "Q1":
            return flows.read(row.point("B′" if "A′" in self.drawn else "B")), flows.rate
        if re.fullmatch("Z[′″]?", column):
            return levels.read(row.point("B" + column[1:])), levels.rate
        across, up = row.names.get("length", column)
        if column == "ΔQ":
            return across * flows.rate, flows.rate
        scale = scales.get(column[1:], scales["V"]) if column.startswith("ΔV") else scales["Z"]
        return up * scale, scale
