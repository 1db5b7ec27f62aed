"""A graduated axis, read by its figures."""

import re

import numpy as np

from tests.student.fault import Fault
from tests.student.ink import NUMBER, number


class Graduation:
    """The figures must stand at ticks, and agree with the scale that the title block gives."""

    def __init__(self, axis, ticks, texts, per_mm):
        self.axis, self.k = axis, int(axis.vertical)
        places = np.array([tick.points[0, self.k] for tick in ticks])
        figures = []
        for text in texts:
            if re.fullmatch(NUMBER, text.words) and axis.shape.distance(text.box) < 3.5:
                place = places[np.abs(places - text.centre[self.k]).argmin()]
                if abs(place - text.centre[self.k]) < 0.6:
                    figures.append((place, number(text.words)))
        readings = [(place, value, way * per_mm) for place, value in figures for way in (1, -1)]
        votes = [
            sum(abs(place + (figure - value) / rate - at) < 0.05 for at, figure in figures)
            for place, value, rate in readings
        ]
        if max(votes, default=0) < max(2, 0.6 * len(figures)):
            raise Fault(f"the figures {[value for _, value in figures]} do not agree with the scale")
        self.place, self.value, self.rate = readings[np.argmax(votes)]

    def read(self, point):
        return self.value + (point[self.k] - self.place) * self.rate

    def point(self, value):
        point = self.axis.points[0].copy()
        point[self.k] = self.place + (value - self.value) / self.rate
        if self.axis.distance(point) > 0.25:
            raise Fault(f"{value} is off the graduation")
        return point
