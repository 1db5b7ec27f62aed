"""Finds room for an inset among what is already drawn."""

import math

import numpy as np
import shapely

from epure.geometry.elements import Box, Point
from epure.geometry.scales import Array


def outline_of(shape: shapely.Geometry) -> Array:
    """Points along a shape, too close together for anything drawn to slip between."""
    return shapely.get_coordinates(shapely.segmentize(shape, 4))


def free_corner(
    outline: Array, within: Box, taken: shapely.Geometry, grid: Point, origin: Point
) -> Point | None:
    """The shift that puts an outline inside a box, off what is taken, and as near a corner as can be.

    Bottom right and top left come first, as loss curves run through the other two corners. A place
    across an axis through `origin` comes last.
    """
    low, high = (
        np.array(within.bounds[:2]) - outline.min(axis=0),
        np.array(within.bounds[2:]) - outline.max(axis=0),
    )
    xs, ys = (
        zero + 5 * np.arange(math.ceil((a - zero) / 5), math.floor((b - zero) / 5) + 1)
        for zero, a, b in zip((grid.x, grid.y), low, high, strict=True)
    )
    x, y = (axis.ravel() for axis in np.meshgrid(xs, ys))
    corners = ((high[0], low[1], 0), (low[0], high[1], 5), (low[0], low[1], 40), (high[0], high[1], 40))
    cost = np.min([np.hypot(x - cx, y - cy) + handicap for cx, cy, handicap in corners], axis=0)
    for shift, axis, reach in zip((x, y), (origin.x, origin.y), outline.T, strict=True):
        cost += 100 * ((shift + reach.min() - 8 < axis) & (axis < shift + reach.max() + 8))
    shapely.prepare(taken)
    order = np.argsort(cost, kind="stable")
    for px, py in outline:
        order = order[~shapely.contains_xy(taken, x[order] + px, y[order] + py)]
    return Point(float(x[order[0]]), float(y[order[0]])) if len(order) else None
