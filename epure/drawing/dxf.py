"""A page as DXF, in millimetres: a layer for each group, real line types and weights, text as text."""

import io
import re
from pathlib import Path

import numpy as np
from ezdxf import colors, filemanagement, units, zoom
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS
from msgspec.structs import replace

from epure.drawing import pens
from epure.drawing.fonts import MM_PER_POINT, Piece
from epure.drawing.installed_fonts import INSTALLED, installed
from epure.drawing.marks import Fill, Stroke, Text
from epure.drawing.page import Page

# DXF gives a text the height of its capitals, which in Times are this much of the em.
_CAPITALS, _SPACE = 0.662, 0.25
_FACES = {(False, False): "times", (True, False): "timesbd", (False, True): "timesi", (True, True): "timesbi"}
# A CAD program reads %%d, %< and \U+ as codes, so no one entity may hold them.
_AFTER_A_CODE = re.compile(r"(?<=\\)(?=.)|(?<=%)(?=[%<])")
# A white patch this many mm² large hides something; a smaller one only keeps the grid off a label or a ring.
_LEAST_MASK = 10.0

_Attributes = dict[str, object]


def to_dxf(page: Page) -> bytes:
    document = filemanagement.new("R2010", units=units.MM)
    document.header["$LWDISPLAY"] = 1
    document.header["$LIMMAX"] = corner = page.paper.width, page.paper.height
    for name, marks in page.layers.items():
        if marks and name != "label-grounds":
            document.layers.add(name)
            for mark in marks:
                if isinstance(mark, Stroke):
                    _stroke(document, name, mark)
                elif isinstance(mark, Fill):
                    _fill(document, name, mark)
                else:
                    _text(document, name, mark)
    zoom.window(document.modelspace(), (0, 0), corner)
    written = io.StringIO()
    document.write(written)
    return document.encode(written.getvalue())


def _inked(layer: str, ink: str) -> _Attributes:
    """Black is left to the layer, so that it shows on a dark screen."""
    if ink in ("", pens.BLACK):
        return {"layer": layer}
    return {"layer": layer, "true_color": colors.rgb2int(colors.RGB.from_hex(ink))}


def _stroke(document: Drawing, layer: str, stroke: Stroke) -> None:
    weight = min(VALID_DXF_LINEWEIGHTS[1:], key=lambda hundredths: abs(hundredths / 100 - stroke.width))
    attributes = _inked(layer, stroke.ink) | {"lineweight": weight}
    if stroke.dashes:
        attributes["linetype"] = name = "EPURE_" + "_".join(f"{100 * dash:.0f}" for dash in stroke.dashes)
        if name not in document.linetypes:
            pattern = [dash * (-1) ** n for n, dash in enumerate(stroke.dashes)]
            document.linetypes.add(name, [sum(stroke.dashes), *pattern])
    for path in stroke.paths:
        line = document.modelspace().add_lwpolyline(path.round(4).tolist(), "xy", dxfattribs=attributes)
        # Dashes run on across vertices, as they do on paper.
        line.dxf.flags |= 128


def _fill(document: Drawing, layer: str, fill: Fill) -> None:
    outlines = [path.round(4).tolist() for path in fill.paths]
    if fill.ink == pens.WHITE:
        for outline in (each for each in outlines if np.ptp(each, axis=0).prod() > _LEAST_MASK):
            document.modelspace().add_wipeout(outline, dxfattribs={"layer": layer})
        return
    for outline in outlines:
        hatch = document.modelspace().add_hatch(color=colors.BYLAYER, dxfattribs=_inked(layer, fill.ink))
        hatch.paths.add_polyline_path(outline)


def _style(document: Drawing, piece: Piece, bold: bool) -> str:
    """Times has Arabic and Hebrew. For other scripts, the font that was found here is named."""
    if not piece.font.startswith(INSTALLED):
        face = _FACES[bold, "Ita" in piece.font or "Oblique" in piece.font]
        if face not in document.styles:
            document.styles.add(face, font=f"{face}.ttf")
        return face
    font, face = installed()[piece.font], piece.font.removeprefix(INSTALLED)
    if face not in document.styles:
        style = document.styles.add(face, font=Path(font.file).name)
        style.set_extended_font_data(font.family, bold=font.weight >= 600)
    return face


def _text(document: Drawing, layer: str, text: Text) -> None:
    """Each piece is fitted to its own width, so that another font will not push it into its neighbours."""
    runs = tuple(run._replace(text=part) for run in text.words for part in _AFTER_A_CODE.split(run.text))
    along = (
        np.array([np.cos(np.radians(text.angle)), np.sin(np.radians(text.angle))]) * text.size * MM_PER_POINT
    )
    for piece, start in replace(text, words=runs).pieces():
        face = _style(document, piece, text.bold)
        if shown := piece.text.strip():
            before, after = (
                _SPACE * piece.size * (len(piece.text) - len(each))
                for each in (piece.text.lstrip(), piece.text.rstrip())
            )
            ends = [
                (np.array([start.x, start.y]) + along * ems).tolist() for ems in (before, piece.width - after)
            ]
            entity = document.modelspace().add_text(
                shown.replace("^", "^ "),
                height=_CAPITALS * piece.size * text.size * MM_PER_POINT,
                rotation=text.angle,
                dxfattribs=_inked(layer, piece.ink) | {"style": face},
            )
            entity.set_placement(ends[0], ends[1], align=TextEntityAlignment.FIT)
