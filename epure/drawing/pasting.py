"""Copies part of one page on to another, at the same scale."""

import shapely
from msgspec.structs import replace

from epure.drawing.marks import Mark, Stroke, Text
from epure.drawing.page import Page, paths_of
from epure.geometry import Box, Point


def paste(onto: Page, name: str, page: Page, part: Box, corner: Point) -> None:
    """The `part` of a lettered page goes with its lower left at `corner`, in layers under that `name`."""
    shift = (corner.x - part.left, corner.y - part.bottom)
    for layer, marks in page.layers.items():
        onto.layers[f"{name}-{layer}"] = [moved for mark in marks if (moved := _moved(mark, part, shift))]


def _moved(mark: Mark, part: Box, shift: tuple[float, float]) -> Mark | None:
    if isinstance(mark, Text):
        shows = part.shape.intersects(shapely.Polygon(mark.outline()))
        return replace(mark, start=mark.start.shifted(*shift)) if shows else None
    if isinstance(mark, Stroke):
        return replace(mark, paths=[cut + shift for path in mark.paths for cut in paths_of(path, part)])
    return replace(mark, paths=[path + shift for path in mark.paths if paths_of(path, part)])
