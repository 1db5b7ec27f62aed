"""The plant beside the sheet: its section, and its water and its figures at each vertex of the line."""

import shapely

from epure.drawing.page import Page, paths_of
from epure.drawing.svg import inline_svg, outline
from epure.geometry import Paper
from epure.motion import STILL
from epure.views.lesson.page.script import Data
from epure.views.lesson.sketch import PlantSketch
from epure.views.plate.drawing_board import DrawingBoard

_SKETCH = Paper("sketch", 150, 100)
_LONGEST_ARROW = 11.0
# In points: 12 px, where the sketch is as wide as a small phone.
_TYPE = 14.5


def plant_in_motion(board: DrawingBoard) -> tuple[str, Data]:
    """The sketch's SVG, and what moves in it."""
    page, result = Page(_SKETCH), board.construction
    sketch = PlantSketch(board, page, _SKETCH.frame, _TYPE)
    page.letter()

    def path(shape: shapely.Geometry) -> str:
        return "".join(outline(each, _SKETCH.height) + "Z" for each in paths_of(shape))

    water = "".join(
        f'<clipPath id="well-{n}"><path d="{path(well)}"/></clipPath><path class="air" d="{path(well)}"/>'
        f'<g clip-path="url(#well-{n})"><rect class="surface" width="150" height="100"/></g>'
        for n, well in enumerate(sketch.wells)
    )
    greatest = max(float(abs(result.flow).max()), STILL)
    rows = list(
        zip(result.t.tolist(), result.flow.tolist(), *(z.tolist() for z in result.levels[::-1]), strict=True)
    )
    return water + inline_svg(page), {
        "water": [
            (_SKETCH.height - sketch.level.to_mm(levels)).round(2).tolist() for levels in result.levels[::-1]
        ],
        "current": [round(sketch.current.x, 2), round(_SKETCH.height - sketch.current.y, 2)],
        "arrow": (board.site.sense * result.flow * _LONGEST_ARROW / greatest).round(1).tolist(),
        "figures": [
            [board.say.rounded(t, 7), board.flow_text(q), *map(board.level_text, z)] for t, q, *z in rows
        ],
        "levels": [[float(f"{each:.7g}") for each in (t, *z[::-1])] for t, _, *z in rows],
    }
