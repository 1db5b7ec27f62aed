"""Finds room for a box among what is already drawn."""

import math

import numpy as np
import shapely

from epure.geometry.elements import Box, Point


def free_corner(
    width: float, height: float, within: Box, taken: shapely.Geometry, grid: Point, is_high: bool = False
) -> Point | None:
    """The bottom left of a box that is off what is taken, and as near a corner of `within` as can be.

    Bottom right and top left come first, as loss curves run through the other two corners. For a box that
    `is_high`, both upper corners do.
    """
    low, high = (within.left, within.bottom), (within.right - width, within.top - height)
    xs, ys = (
        zero + np.arange(math.ceil(a - zero), math.floor(b - zero) + 1, 3)
        for zero, a, b in zip((grid.x, grid.y), low, high, strict=True)
    )
    x, y = (axis.ravel() for axis in np.meshgrid(xs, ys))
    corners = ((high[0], low[1], 0), (low[0], high[1], 5), (low[0], low[1], 40), (high[0], high[1], 40))
    cost = np.min(
        [np.hypot(x - cx, y - cy) + handicap for cx, cy, handicap in (corners[1::2] if is_high else corners)],
        axis=0,
    )
    shapely.prepare(taken)
    free = np.flatnonzero(~shapely.intersects(taken, shapely.box(x, y, x + width, y + height)))
    best = free[cost[free].argmin()] if len(free) else None
    return None if best is None else Point(float(x[best]), float(y[best]))
