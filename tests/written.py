"""Reads drawings back from the written files, in millimetres with y upward, as a ruler would."""

import base64
import gzip
import io
import json
import re
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pdfplumber
import shapely
from matplotlib import get_data_path
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath
from shapely import affinity

SVG = "{http://www.w3.org/2000/svg}"
MM = 25.4 / 72
_MEASURE = TextToPath()


class Writing(NamedTuple):
    text: str
    points: float
    ink: shapely.Geometry


class Svg:
    def __init__(self, source):
        self.root = ElementTree.fromstring(source if isinstance(source, bytes) else source.render("svg"))
        self.width, self.height = (
            float(self.root.get(side).removesuffix("mm")) for side in ("width", "height")
        )
        self.layers = {group.get("id"): group for group in self.root.iter(f"{SVG}g")}

    def paths(self, layer, stroked=False, widths=None):
        elements = [
            path
            for path in self.layers[layer].iter(f"{SVG}path")
            if (not stroked or path.get("stroke")) and (not widths or path.get("stroke-width") in widths)
        ]
        parts = [part for path in elements for part in path.get("d").split("M")[1:]]
        numbers = [np.array(re.findall(r"-?[\d.]+", part), dtype=float).reshape(-1, 2) for part in parts]
        return [points * (1, -1) + (0, self.height) for points in numbers]

    def lines(self, layer):
        return shapely.MultiLineString(self.paths(layer))

    def texts(self, layer=None):
        group = self.layers[layer] if layer else self.root
        return ["".join(text.itertext()).strip("\n") for text in group.iter(f"{SVG}text")]

    def writings(self, layer=None):
        """The ink of each text, measured by matplotlib and not by the code that placed it."""
        found = []
        for text in (self.layers[layer] if layer else self.root).iter(f"{SVG}text"):
            ink = shapely.union_all([self._ink(span, text) for span in text if span.text.strip()])
            if turn := re.findall(r"-?[\d.]+", text.get("transform", "")):
                angle, x, y = map(float, turn)
                ink = affinity.rotate(ink, -angle, origin=(x, self.height - y))
            found.append(
                Writing("".join(text.itertext()).strip("\n"), float(text.get("font-size")) / MM, ink)
            )
        return found

    def _ink(self, span, text):
        size = float(span.get("font-size", text.get("font-size")))
        font = FontProperties(fname=f"{get_data_path()}/fonts/ttf/{span.get('class')}.ttf", size=size)
        width, height, descent = _MEASURE.get_text_width_height_descent(span.text, font, ismath=False)
        x, y = float(span.get("x")), self.height - float(span.get("y")) - descent
        return shapely.box(x, y, x + width, y + height)


def pdf_pages(source):
    return pdfplumber.open(io.BytesIO(source if isinstance(source, bytes) else source.render("pdf"))).pages


def pdf_paths(page, stroked=True):
    """Each path with its line width."""
    return [
        (np.array([(x, page.height - top) for x, top in shape["pts"]]) * MM, shape["linewidth"] * MM)
        for shape in page.curves + page.lines + page.rects
        if shape["stroke"] == stroked
    ]


def assert_legible(plate, paper=None):
    """No label touches another, the broken line or the frame; none is under 6 pt; none was dropped.

    The `paper` stands for the frame, if there is none.
    """
    svg = Svg(plate)
    writings = svg.writings()
    inks = [writing.ink for writing in writings]
    pairs = shapely.STRtree(inks).query(inks, "intersects").T
    assert [(writings[a].text, writings[b].text) for a, b in pairs if a < b] == []
    heavy = {"broken-line", "tank-line", "chronicle", "tank-chronicle", "frame"} & set(svg.layers)
    barred = shapely.MultiLineString([path for layer in heavy for path in svg.paths(layer, stroked=True)])
    assert [writing.text for writing in writings if writing.ink.dwithin(barred, 0.1)] == []
    frame = shapely.Polygon(svg.paths("frame")[0]) if "frame" in svg.layers else paper
    assert [writing.text for writing in writings if not frame.contains(writing.ink)] == []
    assert min(writing.points for writing in writings) >= 5.999
    assert plate.warnings == []
    return svg


def lesson_data(path):
    """What a lesson's page is given to show."""
    packed = re.search(r'type="application/gzip">(.*?)</script>', path.read_text(encoding="utf-8"))[1]
    data, texts = json.loads(gzip.decompress(base64.b64decode(packed))).values()

    def spelt(value):
        if isinstance(value, dict):
            return {key: spelt(each) for key, each in value.items()}
        if isinstance(value, list):
            return [*map(spelt, value)]
        return texts[int(value)] if isinstance(value, str) else value

    return spelt(data)
