"""The prepared sheet, and the page to trace: their lines, curves and points, found by what is written."""

import re
from contextlib import suppress
from functools import cached_property

import numpy as np
import shapely

from tests.student import ink, labels
from tests.student.fault import Fault, only
from tests.student.graduation import Graduation
from tests.student.ink import HAIRLINE, NUMBER, Stroke, number
from tests.student.pencil import in_line

CURVE_PEN = 0.3


class Sheet:
    def __init__(self, page):
        self.size = np.array([page.width, page.height], dtype=float) * ink.MM
        self.texts, strokes = ink.texts(page), ink.strokes(page)
        self.rings = ink.rings(strokes)
        self.lines = ink.bridged([each for each in strokes if each.pen > HAIRLINE and not each.closed])
        self.fine = [each for each in strokes if each.pen <= HAIRLINE and not each.closed]
        self.rules = [each for each in self.lines if each.square and not each.dashed]
        self.curves = [each for each in self.lines if each.pen > CURVE_PEN and not each.dashed]
        self.ticks = self._ticks()
        ticks = {tick for each in self.ticks.values() for tick in each}
        self.leaders = [
            each for each in self.fine if len(each.points) == 2 and not each.dashed and each not in ticks
        ]
        self._owners = {}

    def _ticks(self):
        """Each graduated axis, with the short strokes that stand square on it."""
        short = [each for each in self.fine if each.square and each.span.max() < 2.6]
        tree = shapely.STRtree([each.shape for each in short])
        found = {
            rule: [
                short[k]
                for k in tree.query(rule.shape, "dwithin", 0.01)
                if short[k].vertical != rule.vertical
            ]
            for rule in self.rules
            if rule.pen < CURVE_PEN
        }
        return {rule: ticks for rule, ticks in found.items() if len(ticks) > 4}

    def written(self, pattern):
        return [text for text in self.texts if re.fullmatch(pattern, text.words)]

    def label(self, pattern):
        return only(self.written(pattern), f"the label “{pattern}”")

    def owner(self, label, lines):
        if label not in self._owners:
            rivals = [text for text in self.texts if text.words[:2] == label.words[:2]]
            self._owners[label] = labels.line_of(label, rivals, lines, self.leaders)
        return self._owners[label]

    def marked(self, name):
        return labels.point_of(self.label(rf"{name}(,.*)?"), self.written("Aq.*"), self.rings, self.leaders)

    @cached_property
    def scales(self):
        """Units to the millimetre, by the letters of the title block."""
        block = "; ".join(text.words for text in self.texts)
        found = re.findall(r"(\w[′″]?): 1 cm = (\d[\d .e−-]*)", block)
        return {name: number(value) / 10 for name, value in found}

    def _graduation(self, title, scale, vertical):
        label = self.label(title)
        axes = [axis for axis in self.ticks if axis.vertical == vertical]
        spots = [label.box, *labels.tips(label, self.leaders)]
        gaps = {axis: shapely.distance(axis.shape, spots).min() for axis in axes}
        # A title between two axes is that of the one whose figures are to its scale.
        for axis in sorted((axis for axis in axes if gaps[axis] < 8), key=gaps.get):
            with suppress(Fault):
                return Graduation(axis, self.ticks[axis], self.texts, self.scales[scale])
        raise Fault(f"no axis by “{label.words}” has figures that agree with the scale")

    @cached_property
    def flows(self):
        return self._graduation(r"Flow Q1 .*", "Q", vertical=False)

    @cached_property
    def levels(self):
        return self._graduation(r"(Level|Head) Z \(.*\)", "Z", vertical=True)

    @cached_property
    def turbines(self):
        return self._graduation("γ′", "Q", vertical=False)

    def lettered(self, axis, name):
        """The axis, if each letter of a name such as ZZ′ is written by it."""
        for letter in re.findall(r"\w′?", name):
            if not any(axis.shape.distance(text.box) < 8 for text in self.written(letter)):
                raise Fault(f"no {letter} is written by the axis {name}")
        return axis

    @cached_property
    def origins(self):
        """The crossings of two axes that are marked 0, each with its horizontal axis."""
        zeros = self.written("0")
        spots = [text.box for text in zeros]
        spots += [tip for text in zeros for tip in labels.tips(text, self.leaders)]
        axes = self.rules + [each for each in self.fine if each.square and each.span.max() > 100]
        # A graduation that starts from its zero needs no second axis: its first tick will do.
        axes += [
            tick for axis, ticks in self.ticks.items() for tick in ticks if tick.distance(axis.ends[0]) < 0.01
        ]
        return [
            (point, across)
            for across in axes
            for upright in axes
            if across.horizontal and upright.vertical and across.shape.dwithin(upright.shape, 0.01)
            for point in [np.array([upright.points[0, 0], across.points[0, 1]])]
            if shapely.dwithin(spots, shapely.Point(point), 3.5).any()
        ]

    def origin_on(self, line):
        """The origin that a line passes through, and the two ends of its horizontal axis."""
        found = [each for each in self.origins if line.distance(each[0]) < 0.05]
        only({tuple(point.round(1)) for point, _ in found}, "an origin marked 0 on the line")
        return found[0][0], in_line([axis.ends for _, axis in found])

    def straight(self, name, mark):
        """The sloping lines of that name and mark: one, or one for each way."""
        found = self.written(re.escape(f"{name} {mark}")) or self.written(re.escape(name))
        if not found:
            raise Fault(f"no line is labelled “{name} {mark}”")
        sloping = [each for each in self.lines if len(each.points) == 2 and not each.square]
        return [self.owner(label, [each for each in sloping if each.pen < CURVE_PEN]) for label in found]

    def parabola(self, name):
        return self.owner(self.label(rf"[A-Z][a-z ]+ {name}|No loss: {name} = 0"), self.curves)

    def parabola_axis(self, name):
        label = self.label(f"axis of {name}")
        return self.owner(label, [each for each in self.lines + self.fine if each.horizontal])

    def turbine_curve(self, mark):
        """The curve αα′ of an opening or a power, such as “50 %”."""
        value, unit = mark.rsplit(" ", 1)
        found = [
            text
            for text in self.written(f".*αα′.* {unit}")
            if number(re.search(rf" ({NUMBER})†? {unit}$", text.words)[1]) == number(value)
        ]
        label = only(found, f"the label of the curve αα′ for {mark}")
        others = [*self.curves, self.flows.axis, self.levels.axis]
        return self.owner(label, [each for each in self.lines if each not in others])

    def title(self, name):
        return self.label(re.escape(name) + r" (?!unfolded)[A-Za-z].*")

    def curve(self, name):
        label = self.title(name)
        if name != "(1)":
            return self.owner(label, self.curves)
        # Its title may be the caption of its little diagram.
        inset = [each for each in self.curves if any(each.distance(at) < 0.05 for at, _ in self.origins)]
        inset = [each for each in inset if len(each.points) > 2]
        if not inset:
            raise Fault("no curve passes through an origin marked 0")
        return min(inset, key=lambda each: each.shape.distance(label.box))

    def strips(self, name):
        """The strips of a folded curve, between the two uprights under its title."""
        x, y = self.title(name).centre
        uprights = [each for each in self.rules + self.fine if each.vertical and each.span[1] > 30]
        uprights = [each for each in uprights if abs(each.points[:, 1].max() - y) < 8]
        left = max((each for each in uprights if each.points[0, 0] < x), key=lambda each: each.points[0, 0])
        right = min(each.points[0, 0] for each in uprights if each.points[0, 0] > x)
        panel = shapely.box(*left.points.min(axis=0), right, left.points[:, 1].max()).buffer(0.05)
        pieces = [
            each.points.round(3)
            for each in self.lines
            if not (each.square or each.dashed) and panel.contains(each.shape)
        ]
        joined = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(pieces)))
        return [Stroke(np.array(each.coords), CURVE_PEN) for each in joined]

    def tracing(self):
        """The one curve of the page to trace, counted from its origin."""
        curve = only([each for each in self.curves if len(each.points) > 2], "the curve to trace")
        return curve.points - self.origin_on(curve)[0]
