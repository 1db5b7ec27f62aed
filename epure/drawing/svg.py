"""Writes a page as SVG: sized in millimetres, a named group per layer, real text in embedded fonts.

Matplotlib's own SVG has either text without its font or outlines without their text.
"""

import base64
import io
from collections import defaultdict
from unicodedata import normalize
from xml.etree.ElementTree import Element, SubElement, tostring

from fontTools import subset
from fontTools.ttLib import TTFont

from epure.drawing.direction import is_right_to_left
from epure.drawing.fonts import MM_PER_POINT, Piece, face_index, font_file
from epure.drawing.marks import Fill, Stroke, Text
from epure.drawing.page import Page
from epure.geometry.scales import Array

# For editors that ignore embedded fonts: faces with nearly the same widths.
_SUBSTITUTES = "STIXGeneral,'Times New Roman','Liberation Serif',Times,serif"


def to_svg(page: Page, title: str) -> str:
    width, height = page.paper.width, page.paper.height
    root = Element(
        "svg",
        {
            "xmlns": "http://www.w3.org/2000/svg",
            "xmlns:inkscape": "http://www.inkscape.org/namespaces/inkscape",
            "width": f"{width:g}mm",
            "height": f"{height:g}mm",
            "viewBox": f"0 0 {width:g} {height:g}",
            "stroke-linecap": "round",
            "stroke-linejoin": "round",
            "text-rendering": "geometricPrecision",
            "xml:space": "preserve",
        },
    )
    SubElement(root, "title").text = title
    style = SubElement(root, "style")
    SubElement(root, "rect", id="paper", width=f"{width:g}", height=f"{height:g}", fill="#ffffff")
    for name, marks in page.layers.items():
        group = SubElement(root, "g", {"id": name, "inkscape:groupmode": "layer", "inkscape:label": name})
        for mark in marks:
            if isinstance(mark, Text):
                group.append(_text(mark, height))
            elif mark.paths:
                group.append(_path(mark, height))
    pieces: dict[str, list[Piece]] = defaultdict(list)
    for piece in page.pieces():
        pieces[piece.font].append(piece)
    style.text = "".join(_font_rules(font, pieces[font]) for font in sorted(pieces))
    for element in root.iter():
        if element is not root and element.tag != "tspan":
            element.tail = "\n"
    return tostring(root, encoding="unicode") + "\n"


def inline_svg(page: Page) -> str:
    """The marks alone, for a web page that has its own fonts and names."""
    height, marks = page.paper.height, (mark for marks in page.layers.values() for mark in marks)
    elements = (_text(mark, height) if isinstance(mark, Text) else _path(mark, height) for mark in marks)
    return "".join(tostring(element, encoding="unicode") for element in elements)


def _path(mark: Stroke | Fill, height: float) -> Element:
    if isinstance(mark, Fill):
        return Element("path", d="".join(outline(path, height) + "Z" for path in mark.paths), fill=mark.ink)
    course = "".join(outline(path, height) for path in mark.paths)
    element = Element(
        "path", {"d": course, "fill": "none", "stroke": mark.ink, "stroke-width": _mm(mark.width)}
    )
    if mark.dashes:
        element.set("stroke-dasharray", " ".join(map(_mm, mark.dashes)))
    return element


def outline(path: Array, height: float) -> str:
    """The path data of a polyline, on a page of this height."""
    return "M" + "L".join(f"{_mm(x)} {_mm(height - y)}" for x, y in path.tolist())


def _text(text: Text, height: float) -> Element:
    x, y, em = text.start.x, height - text.start.y, text.size * MM_PER_POINT
    element = Element("text", {"font-size": f"{em:.4f}"})
    if abs(text.angle) > 0.005:
        element.set("transform", f"rotate({-text.angle:.2f} {_mm(x)} {_mm(y)})")
    for piece, _ in text.pieces():
        place = {"x": _mm(x + piece.x * em), "y": _mm(y - piece.y * em), "class": piece.font}
        if piece.ink:
            place["fill"] = piece.ink
        if piece.size != 1:
            place["font-size"] = f"{em * piece.size:.4f}"
        if piece.is_shaped:
            # A browser is not to reorder it with its neighbours. From right to left, its left is its end.
            place["unicode-bidi"] = "embed"
            if is_right_to_left(piece.text):
                place |= {"direction": "rtl", "text-anchor": "end"}
        SubElement(element, "tspan", place).text = piece.text
    return element


def _font_rules(font: str, pieces: list[Piece]) -> str:
    face = TTFont(font_file(font), fontNumber=face_index(font), recalcTimestamp=False)
    options = subset.Options(hinting=False, notdef_outline=True)
    options.drop_tables += ["FFTM", "MATH"]
    text = "".join(piece.text for piece in pieces)
    if any(piece.is_shaped for piece in pieces):
        # A browser shapes the text again, and may part or join letters. It is not to narrow the punctuation.
        text += normalize("NFKD", text) + normalize("NFC", text)
        options.layout_features = sorted(set(options.layout_features) - {"halt", "chws"})
    else:
        options.layout_features = []
        options.drop_tables += ["kern"]
    cutter = subset.Subsetter(options)
    cutter.populate(text=text)
    cutter.subset(face)
    face.flavor = "woff"
    data = io.BytesIO()
    face.save(data)
    face.close()
    style = (
        f"font-style:{'italic' if 'Ita' in font else 'normal'};font-weight:{700 if 'Bol' in font else 400}"
    )
    family = f"epure-{font}"
    source = f"url(data:font/woff;base64,{base64.b64encode(data.getvalue()).decode()})"
    return (
        f"\n@font-face{{font-family:{family};{style};src:{source}}}"
        f"\n.{font}{{font-family:{family},{_SUBSTITUTES};{style};white-space:pre}}"
    )


def _mm(value: float) -> str:
    return f"{value:.3f}".rstrip("0").rstrip(".")
