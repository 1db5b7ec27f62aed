"""Writes a page as SVG: sized in millimetres, a named group per layer, real text in embedded fonts.

Matplotlib's own SVG has either text without its font or outlines without their text.
"""

import base64
import io
from collections import defaultdict
from xml.etree.ElementTree import Element, SubElement, tostring

from fontTools import subset
from fontTools.ttLib import TTFont

from epure.drawing.fonts import MM_PER_POINT, font_file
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
    characters: dict[str, set[str]] = defaultdict(set)
    for name, marks in page.layers.items():
        group = SubElement(root, "g", {"id": name, "inkscape:groupmode": "layer", "inkscape:label": name})
        for mark in marks:
            if isinstance(mark, Text):
                group.append(_text(mark, height))
                for piece, _ in mark.pieces():
                    characters[piece.font].update(piece.text)
            elif mark.paths:
                group.append(_path(mark, height))
    style.text = "".join(_font_rules(font, used) for font, used in sorted(characters.items()))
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
        SubElement(element, "tspan", place).text = piece.text
    return element


def _font_rules(font: str, characters: set[str]) -> str:
    face = TTFont(font_file(font), recalcTimestamp=False)
    options = subset.Options(hinting=False, layout_features=[], notdef_outline=True)
    options.drop_tables += ["FFTM", "MATH", "kern"]
    cutter = subset.Subsetter(options)
    cutter.populate(text="".join(sorted(characters)))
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
