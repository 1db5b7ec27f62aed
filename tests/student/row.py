"""Carries out the sentences of one row: a method for each kind of sentence, and for each kind of line."""

import re

import numpy as np

from tests.student import pencil
from tests.student.fault import Fault, only
from tests.student.ink import number
from tests.student.names import Names
from tests.student.pencil import RIGHT, UP, Ruled

NAME = r"[^\s,]+"
POINT = rf"the origin of \(\d\)|{NAME}"
SENTENCES, LINES = {}, {}


def reads(phrases, pattern):
    return lambda method: phrases.setdefault(pattern, method)


class Row:
    def __init__(self, handout, conventions, given, drawn, from_trial, eye):
        """`drawn` has the broken line that ends at each A; `eye` gives the middle that the eye aims at."""
        self.handout, self.sheet, self.conventions = handout, handout.sheet, conventions
        self.given, self.drawn, self.eye = given, drawn, eye
        self.names = Names(self.sheet.size, {name: line[-1] for name, line in drawn.items()}, from_trial)
        self.trial, self.joined = False, {}
        self.strip, self.half, self.way_on = {}, None, None

    def do(self, sentence):
        try:
            self._read(SENTENCES, re.sub(r"\.$", "", sentence))
        except Fault as fault:
            raise Fault(f"“{sentence}”: {fault}") from None

    def _read(self, phrases, words):
        for pattern, method in phrases.items():
            if match := re.fullmatch(pattern, words):
                return method(self, *match.groups())
        raise Fault(f"cannot understand “{words}”")

    def mark(self, name, point):
        self.names.define("point", name, point)

    def cell(self, column):
        if column not in self.given:
            raise Fault(f"the row gives no {column}")
        return self.given[column]

    def point(self, name):
        if name == "the origin of (1)":
            return self.origin(self.sheet.curve("(1)"))
        return self.names.get("point", name)

    def origin(self, line):
        self.conventions["origin"]
        return self.sheet.origin_on(line)[0]

    def line(self, words):
        return self._read(LINES, re.sub("^The ", "the ", words))

    def straights(self, name):
        if name.startswith("S"):
            self.conventions["direction S"]
            return self.sheet.straight(name, self.cell(name))
        self.conventions["Δt"]
        return self.sheet.straight(name, f"{number(self.cell('Δt')):g} s")

    def half_for(self, length):
        """The origin of (2) from which to lay off this length."""
        names = [name for name in ("(2)", "(2′)", "(2″)") if self.sheet.written(re.escape(name) + ".*")]
        origins = sorted({tuple(self.origin(line)) for name in names for line in self.straights(name)})
        if len(origins) > 1:
            left = (self.conventions["halves"] == ("left",)) == (length[1] > 0)
            origins = [origins[0 if left else -1]]
        self.half = np.array(only(origins, "the origin of (2)"))
        return self.half

    @reads(LINES, rf"the (vertical|horizontal) of ({POINT})")
    def square(self, way, name):
        return Ruled(self.point(name), UP if way == "vertical" else RIGHT)

    @reads(LINES, rf"the parallel through ({POINT}) to (?:direction|line) (.+)")
    def parallel(self, through, name):
        start, end = pencil.in_line([line.points for line in self.straights(name)])
        return Ruled(self.point(through), end - start)

    @reads(LINES, r"line (\(\d[′″]?\))")
    def printed_line(self, name):
        lines = self.straights(name)
        if name.startswith("(2") and self.half is not None:
            lines = [line for line in lines if line.distance(self.half) < 0.05]
        if not lines:
            raise Fault(f"line {name} is not in this half")
        return pencil.in_line([line.points for line in lines])

    @reads(LINES, rf"the parabola ({NAME})")
    def parabola(self, name):
        return self.sheet.parabola(name).points

    @reads(LINES, r"curve (\(\d[′″]?\))")
    def curve(self, name):
        return self.strip[name] if name in self.strip else self.sheet.curve(name).points

    @reads(LINES, rf"the axis of ({NAME})")
    def axis(self, name):
        if name == "(1)":
            return self.sheet.origin_on(self.sheet.curve(name))[1]
        if name.startswith("(5"):
            self.conventions["axis of (5)"]
            return Ruled(min(self.sheet.curve(name).ends, key=lambda end: end[1]), UP)
        return self.sheet.parabola_axis(name).points

    @reads(LINES, r"the row’s curve αα′")
    def turbine_curve(self):
        return self.sheet.turbine_curve(f"{self.cell('αα′')} {self.handout.units['αα′']}").points

    @reads(LINES, rf"the tracing, laid square with its origin on ({NAME}),")
    def tracing(self, name):
        if self.handout.tracing is None:
            raise Fault("there is no curve to trace")
        return self.handout.tracing + self.point(name)

    @reads(LINES, "ZZ′")
    def level_axis(self):
        return self.sheet.lettered(self.sheet.levels.axis, "ZZ′").points

    @reads(LINES, f"({NAME})")
    def named_line(self, name):
        return self.names.get("line", name)

    @reads(SENTENCES, rf"({NAME}) is ({NAME}) itself")
    def same(self, name, other):
        self.mark(name, self.point(other))

    @reads(SENTENCES, rf"({NAME}) is halfway between ({NAME}) and ({NAME})")
    def halfway(self, name, one, other):
        self.mark(name, (self.point(one) + self.point(other)) / 2)

    @reads(
        SENTENCES,
        rf"From ({NAME}), go on by half the last segment, "
        rf"turning by the same angle as between the last two segments and to the same side, to ({NAME})",
    )
    def by_angle(self, start, name):
        self.way_on = lambda start: pencil.go_on(self.drawn[start])
        self.point(start)
        self.mark(name, self.way_on(start))

    @reads(
        SENTENCES,
        rf"From ({NAME}), go on by eye to where the middle of the next segment should be, at ({NAME})",
    )
    def by_eye(self, start, name):
        self.way_on = self.eye
        self.point(start)
        self.mark(name, self.way_on(start))

    @reads(
        SENTENCES,
        rf"Do the same from ({NAME}), on its own line, "
        rf"and move the point (?:horizontally|vertically) onto (.+), at ({NAME})",
    )
    def likewise(self, start, onto, name):
        if self.way_on is None:
            raise Fault("the same as what?")
        self.point(start)
        line = self.line(onto)
        self.mark(name, pencil.meet(line, Ruled(self.way_on(start), line.heading[::-1])))

    @reads(SENTENCES, r"\(With practice, place it by eye\.\)")
    def aside(self):
        pass

    @reads(
        SENTENCES,
        rf"({NAME}) is the vertical at the row’s ({NAME}) on the axis γ′",
    )
    def moving_axis(self, name, column):
        self.names.define("line", name, Ruled(self.sheet.turbines.point(number(self.cell(column))), UP))

    @reads(SENTENCES, rf"({NAME}) is (the (?:vertical|horizontal) of {NAME})")
    def name_line(self, name, line):
        self.names.define("line", name, self.line(line))

    @reads(SENTENCES, rf"(.+) meets (.+?) at ({NAME})(?:, and (.+) at ({NAME}))?")
    def meets(self, words, first, name, second, second_name):
        line = self.line(words)
        folded = re.fullmatch(r"curve (\(4([′″]?)\))", first) if "folded" in self.conventions else None
        if folded and folded[1] not in self.strip:
            self.strip[folded[1]] = self.strip_with_room(folded[1], line, "ΔV" + folded[2])
        self.mark(name, pencil.meet(line, self.line(first)))
        if second:
            self.mark(second_name, pencil.meet(line, self.line(second)))

    def strip_with_room(self, name, line, volume):
        step = self.sideways(self.names.get("length", volume))
        for strip in self.sheet.strips(name):
            for start in pencil.crossings(line, strip.points):
                if pencil.crossings(Ruled(start + step, UP), strip.points):
                    return strip.points
        raise Fault("no strip has room for the volume")

    def sideways(self, length):
        return length[1] * (RIGHT if self.conventions["sideways"] == ("right",) else -RIGHT)

    @reads(SENTENCES, rf"({NAME}) runs from ({POINT}) to ({POINT})")
    def runs(self, name, start, end):
        self.conventions["length"]
        length = self.point(end) - self.point(start)
        if np.abs(length).min() > 0.05:
            raise Fault(f"{name} is neither level nor upright")
        self.names.define("length", name, length)

    @reads(
        SENTENCES,
        rf"From ({POINT}), lay (?:one of (\d+) equal parts of )?({NAME}) off"
        rf"( sideways)?( the opposite way)?(?: (\d+) times over)? to ({NAME})",
    )
    def lay_off(self, start, parts, length, sideways, opposite, times, name):
        self.conventions["laying off"]
        step = self.names.get("length", length) * int(times or 1) / int(parts or 1)
        step = (self.sideways(step) if sideways else step) * (-1 if opposite else 1)
        self.mark(name, (self.half_for(step) if start == "the origin of (2)" else self.point(start)) + step)

    @reads(SENTENCES, "This was a trial: fill in the row, but go on from the same point")
    def was_a_trial(self):
        self.trial = True

    @reads(SENTENCES, rf"Join ({NAME}) to ({NAME}), which is the next row’s \1")
    def join(self, start, end):
        self.point(start)
        self.joined[start] = self.point(end)
