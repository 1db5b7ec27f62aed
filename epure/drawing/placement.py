"""Finds each label a spot that is clear of the others, of the heavy lines and of the frame."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import shapely
from msgspec.structs import replace
from numpy.typing import NDArray

from epure.drawing.labels import Label, Rank, Spots
from epure.drawing.marks import Stroke, Text
from epure.drawing.pens import Clearance
from epure.geometry import Box, Point
from epure.geometry.scales import Array

_PADDING = 0.22
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
# A label would rather take one of its first few leaders than hide a curve.
_PATIENCE = 4

Shapes = NDArray[Any]


class Placed(NamedTuple):
    text: Text
    room: shapely.Geometry
    leader: shapely.Geometry | None


class Placer:
    def __init__(self, frame: Box, strokes: list[Stroke], reserved: list[shapely.Polygon]) -> None:
        self._frame = frame
        self._barred = _Obstacles(s for s in strokes if s.clearance is Clearance.ALWAYS)
        self._shunned = _Obstacles(s for s in strokes if s.clearance is Clearance.PREFERRED)
        self._yielding = _Obstacles(s for s in strokes if s.clearance is Clearance.YIELDS)
        self._reserved = shapely.STRtree(reserved)
        self._taken: list[shapely.Geometry] = []
        self._index = shapely.STRtree(self._taken)
        self._anchors: dict[str, list[Point]] = defaultdict(list)

    def place(self, label: Label) -> Placed | None:
        anchor, neighbours = label.anchor, self._anchors[label.layer]
        if anchor and label.apart and any(anchor.distance(other) < label.apart for other in neighbours):
            return None
        placed = self._search(label, crossing=False)
        if not placed and label.rank is Rank.ESSENTIAL:
            # Hemmed in: its leader will have to pass beneath another label.
            placed = self._search(label, crossing=True)
        if not placed and label.rank is Rank.ESSENTIAL and label.within:
            placed = self._search(replace(label, within=None), crossing=True)
        if placed:
            self._taken += [placed.room, placed.leader] if placed.leader else [placed.room]
            self._index = shapely.STRtree(self._taken)
            if anchor:
                neighbours.append(anchor)
        return placed

    def _search(self, label: Label, crossing: bool) -> Placed | None:
        makeshift = tolerable = None
        for tries, spots in enumerate(label.choices()):
            if (makeshift and tries >= _PATIENCE) or (tolerable and tries >= 2):
                break
            corners = _corners(spots.places, *label.extent)
            rooms = np.asarray(shapely.polygons(corners))
            leaders = _leaders(spots, rooms, gap=0.0 if label.lines else 0.4)
            free = (
                _inside(corners, self._frame)
                & _inside(corners, label.within or self._frame)
                & ~_touching(self._index, rooms)
                & ~self._barred.touched_by(rooms)
            )
            if label.rank is not Rank.FIXED:
                free &= ~_touching(self._reserved, rooms)
            if label.lines and leaders is None:
                for shapes in (rooms, shapely.centroid(rooms)):
                    free &= shapely.distance(shapes, label.lines[0]) + 0.3 < shapely.distance(
                        shapes, label.lines[1]
                    )
            if leaders is not None and not crossing:
                free &= ~_touching(self._index, leaders)
            if not free.any():
                continue
            fair = free & ~self._shunned.touched_by(rooms)
            clean = fair & ~self._yielding.touched_by(rooms)
            best = int(np.argmax(next(each for each in (clean, fair, free) if each.any())))
            leader = None if leaders is None else leaders[best]
            placed = Placed(label.set_at(*spots.places[best].tolist()), rooms[best], leader)
            if clean.any():
                return placed
            makeshift, tolerable = makeshift or placed, tolerable or (placed if fair.any() else None)
        if makeshift and label.rank is Rank.NUMERAL and self._is_struck_out(makeshift):
            return None
        return tolerable or (None if label.rank is Rank.OPTIONAL else makeshift)

    def _is_struck_out(self, placed: Placed) -> bool:
        """Whether a line runs through the figures themselves, not just through the air around them."""
        return bool(self._shunned.touched_by(shapely.buffer([placed.room], -_PADDING - 0.15))[0])


def _inside(corners: Array, box: Box) -> NDArray[np.bool_]:
    return np.asarray(
        ((corners >= (box.left, box.bottom)) & (corners <= (box.right, box.top))).all(axis=(1, 2))
    )


class _Obstacles:
    """Strokes cut into single segments, which a spatial index sorts far better than long lines."""

    def __init__(self, strokes: Iterable[Stroke]) -> None:
        segments, radii = [np.empty((0, 2, 2))], [np.empty(0)]
        for stroke in strokes:
            for path in stroke.paths:
                segments.append(np.stack([path[:-1], path[1:]], axis=1))
                radii.append(np.full(len(path) - 1, stroke.width / 2))
        self._segments = np.asarray(shapely.linestrings(np.concatenate(segments)))
        self._radii = np.concatenate(radii)
        self._index = shapely.STRtree(self._segments)

    def touched_by(self, rooms: Shapes) -> NDArray[np.bool_]:
        room, segment = self._index.query(rooms, "dwithin", distance=self._radii.max(initial=0))
        close = shapely.dwithin(rooms[room], self._segments[segment], self._radii[segment])
        return np.bincount(room[close], minlength=len(rooms)) > 0


def _touching(index: shapely.STRtree, shapes: Shapes) -> NDArray[np.bool_]:
    return np.bincount(index.query(shapes, "intersects")[0], minlength=len(shapes)) > 0


def _corners(places: Array, width: float, height: float) -> Array:
    along, up = (_CORNERS * (width / 2 + _PADDING, height / 2 + _PADDING)).T
    x, y, cos, sin = places[:, :1], places[:, 1:2], np.cos(places[:, 2:]), np.sin(places[:, 2:])
    return np.stack([x + along * cos - up * sin, y + along * sin + up * cos], axis=-1)


def _leaders(spots: Spots, rooms: Shapes, gap: float) -> Shapes | None:
    if spots.leader_from is None:
        return None
    lines = shapely.shortest_line(shapely.Point(spots.leader_from.x, spots.leader_from.y), rooms)
    ends = shapely.get_coordinates(lines).reshape(-1, 2, 2)
    # Start just off a point, so that two labels can share it; but right on one line among others.
    ends[:, 0] += (ends[:, 1] - ends[:, 0]) * (gap / np.maximum(shapely.length(lines), 0.8))[:, None]
    return np.asarray(shapely.linestrings(ends))
