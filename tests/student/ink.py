"""What is printed on a page: runs of text, strokes and ringed points, in millimetres with y upward."""

import re
from functools import cached_property
from itertools import permutations

import numpy as np
import shapely

from tests.written import MM

NUMBER = r"[−-]?\d[\d\u00a0\u2009\u202f]*(?:\.\d+)?(?:e[−+-]?\d+)?"
HAIRLINE = 0.15


def number(text):
    return float(re.sub(r"\s", "", text).replace("−", "-"))


class Text:
    """Letters that follow one another along one baseline, subscripts included."""

    def __init__(self, char):
        self.along = np.array(char["matrix"][:2])
        self.up = np.array([-self.along[1], self.along[0]])
        self.start = np.array(char["matrix"][4:]) * MM
        self.size = _size(char)
        self.bold = "Bold" in char["fontname"]
        self.letters, self.length = char["text"], char["adv"] * MM

    def take(self, char):
        offset = np.array(char["matrix"][4:]) * MM - self.start
        gap, rise = offset @ self.along - self.length, offset @ self.up
        follows = -0.4 < gap / self.size < 0.2 and abs(rise) < 0.45 * self.size
        if follows := follows and np.abs(self.along - char["matrix"][:2]).max() < 1e-3:
            self.letters += char["text"]
            self.length += gap + char["adv"] * MM
        return follows

    @cached_property
    def words(self):
        return " ".join(self.letters.split())

    @cached_property
    def box(self):
        end, top = self.start + self.length * self.along, 0.68 * self.size * self.up
        return shapely.Polygon([self.start, end, end + top, self.start + top])

    @cached_property
    def centre(self):
        return np.array(self.box.centroid.coords[0])


def _size(char):
    """The body of a letter, from the upright box around it."""
    cos, sin = np.abs(char["matrix"][:2])
    side = char["height"] if cos > sin else char["width"]
    return (side - char["adv"] * min(cos, sin)) / max(cos, sin) * MM


def texts(page):
    found = []
    for char in page.chars:
        if not (found and found[-1].take(char)):
            found.append(Text(char))
    return found


class Stroke:
    def __init__(self, points, pen, dashed=False):
        self.points, self.pen, self.dashed = points, pen, dashed
        self.ends = points[[0, -1]]
        self.span = np.ptp(points, axis=0)
        self.horizontal, self.vertical = self.span[1] < 1e-3, self.span[0] < 1e-3
        self.square = self.horizontal or self.vertical
        self.closed = len(points) > 3 and np.abs(points[0] - points[-1]).max() < 1e-3

    @cached_property
    def shape(self):
        return shapely.LineString(self.points)

    def distance(self, point):
        return self.shape.distance(shapely.Point(point))

    def heading(self, near):
        at = self.shape.project(shapely.Point(near))
        first, last = (np.array(self.shape.interpolate(max(0, at + k)).coords[0]) for k in (-2, 2))
        return (last - first) / np.linalg.norm(last - first)


def strokes(page):
    """The black ones: the grey of the graph paper is left out."""
    return [
        Stroke(
            np.array([(x, page.height - top) for x, top in shape["pts"]]) * MM,
            shape["linewidth"] * MM,
            bool(shape["dash"] and shape["dash"][0]),
        )
        for shape in page.lines + page.curves
        if shape["stroke"] and np.max(shape["stroking_color"]) < 0.5
    ]


def bridged(strokes):
    """A dashed line that is interrupted for a figure or a label is still one line."""
    whole, pieces = [each for each in strokes if not each.dashed], [each for each in strokes if each.dashed]
    while pair := next((pair for pair in permutations(pieces, 2) if _goes_on(*pair)), None):
        pieces = [each for each in pieces if each not in pair]
        pieces.append(Stroke(np.vstack([each.points for each in pair]), pair[0].pen, dashed=True))
    return whole + pieces


def _goes_on(one, other):
    gap = other.points[0] - one.points[-1]
    width = np.linalg.norm(gap)
    return one.pen == other.pen and 0 < width < 12 and gap @ one.heading(one.points[-1]) > 0.9 * width


def rings(strokes):
    """The centres of the small circles, each with its radius."""
    return [
        (each.points.min(axis=0) + each.span / 2, each.span[0] / 2)
        for each in strokes
        if each.closed and len(each.points) > 8 and each.span.max() < 4
    ]
