"""The prepared sheet for a screen: the plate's own strokes, and labels that the page places at any zoom."""

from typing import Any

import numpy as np
import shapely

from epure.drawing.labels import Rank
from epure.drawing.marks import Stroke
from epure.drawing.page import Page, Shape, paths_of
from epure.geometry import Box, Paper, Point
from epure.views.lesson.page.script import Data, as_html, extent, path, place
from epure.views.parts import views_of
from epure.views.plate.assembly import prepare
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Words, plain


class _UnletteredPage(Page):
    """It keeps each label with what it names, instead of finding it a spot."""

    def __init__(self, paper: Paper) -> None:
        super().__init__(paper, colour=True)
        self.labels: list[Data] = []
        self.rows: dict[tuple[str, int], list[Data]] = {}

    def write(self, layer: str, words: Words, *at: Point, **style: Any) -> None:
        if style.get("rank") is not Rank.NUMERAL:
            return self.label(layer, words, at[0], **style)
        # A row of numerals is written straight after its ticks are ruled.
        ticks = self.layers[layer][-1]
        assert isinstance(ticks, Stroke)
        tick = min(ticks.paths, key=lambda each: at[0].distance(Point(*each[0])))
        numeral = {"text": plain(words), "tick": path(tick)}
        self.rows.setdefault((layer, len(self.layers[layer])), []).append(numeral)

    def label(self, layer: str, words: Words, point: Point, *_: Any, **style: Any) -> None:
        self._keep(layer, words, points=[place(point)], rank=style.get("rank"))

    def label_along(
        self,
        layer: str,
        words: Words,
        shape: Shape,
        size: float = 0.0,
        at: float = 0.5,
        clip: Box | None = None,
        *_: Any,
        **style: Any,
    ) -> None:
        if paths := paths_of(shape, clip):
            longest = max(paths, key=lambda each: shapely.LineString(each).length)
            self._keep(layer, words, points=path(longest), share=at, rank=style.get("rank"))

    def _keep(self, layer: str, words: Words, rank: Rank | None, **where: Any) -> None:
        if rank is not Rank.OPTIONAL:
            self.labels.append({"layer": layer, "text": as_html(words), **where})


class Backdrop:
    """The axes, and the layers that the tour names."""

    def __init__(self, board: DrawingBoard) -> None:
        board.page = page = _UnletteredPage(board.page.paper)
        prepare(board)
        views = views_of(board)
        for view in views:
            view.annotate()
        self._cards = sorted(card for view in views for card in view.tour())
        names = dict.fromkeys(["axes", *(layer for card in self._cards for layer in card.layers)])
        self._strokes = {
            name: [mark for mark in page.layers[name] if isinstance(mark, Stroke)] for name in names
        }
        self.labels = [label for label in page.labels if label["layer"] in names]
        self._rows = [
            {"layer": layer, "numerals": row} for (layer, _), row in page.rows.items() if layer in names
        ]

    def layers_of(self, stage: str) -> list[str]:
        return [layer for card in self._cards if card.stage == stage for layer in card.layers]

    def extents(self, *layers: str) -> list[list[list[float]]]:
        """Of each of these layers that has anything on it."""
        drawn = ([each for stroke in self._strokes[name] for each in stroke.paths] for name in layers)
        points = (np.vstack(paths) for paths in drawn if paths)
        return [extent([Point(*each.min(axis=0)), Point(*each.max(axis=0))]) for each in points]

    def data(self) -> Data:
        strokes = [
            {"layer": name, "paths": [*map(path, mark.paths)], "width": mark.width, "dashes": mark.dashes}
            for name, marks in self._strokes.items()
            for mark in marks
        ]
        return {
            "strokes": strokes,
            "labels": self.labels,
            "rows": self._rows,
            "whole": self.extents(*self._strokes),
        }
