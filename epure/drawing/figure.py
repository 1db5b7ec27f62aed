"""Puts a page on a matplotlib figure of its true size, for PDF and PNG."""

import io
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from matplotlib import rcParams, rcParamsDefault
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from epure.drawing.fonts import BOX, MM_PER_POINT, Piece, font_file
from epure.drawing.installed_fonts import INSTALLED, installed
from epure.drawing.marks import Fill, Mark, Stroke, Text
from epure.drawing.page import Page
from epure.geometry import Box
from epure.geometry.scales import Array

_PNG_DPI = 150
_TURNS = threading.RLock()


def to_figure(page: Page, part: Box | None = None) -> Figure:
    """The figure's one Axes covers the paper, or a `part` of it, with millimetres for coordinates."""
    box = part or Box(0, 0, page.paper.width, page.paper.height)
    figure = _TrueScaleFigure(figsize=(box.width / 25.4, box.height / 25.4), facecolor="white")
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(box.left, box.right), ylim=(box.bottom, box.top))
    axes.set_axis_off()
    for name, marks in page.layers.items():
        axes.add_artist(_Layer(name, marks))
    return figure


def to_pdf(figures: Iterable[Figure], title: str) -> bytes:
    data = io.BytesIO()
    metadata = {"Title": title, "Creator": "épure", "Producer": None, "CreationDate": None}
    with _house_style(), PdfPages(data, metadata=metadata) as document:
        for figure in figures:
            document.savefig(figure)
    return data.getvalue()


def to_png(figure: Figure, dpi: int = _PNG_DPI) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=dpi, metadata={"Software": None})
    return data.getvalue()


@contextmanager
def _house_style() -> Iterator[None]:
    """Shuts out the user's matplotlibrc: a "tight" bounding box would spoil the scale.

    Matplotlib has one set of settings for all threads. So pages take turns, and only the settings
    that were changed here are put back.
    """
    shut_out = ("savefig.", "pdf.", "text.", "path.")
    wanted: Any = {key: rcParamsDefault[key] for key in rcParamsDefault if key.startswith(shut_out)}
    wanted |= {"pdf.fonttype": 42, "path.simplify": False}
    with _TURNS, warnings.catch_warnings():
        # The page has already reported these, all in one warning.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        theirs = {key: rcParams[key] for key, value in wanted.items() if rcParams[key] != value}
        try:
            rcParams.update({key: wanted[key] for key in theirs})
            yield
        finally:
            rcParams.update(theirs)


class _TrueScaleFigure(Figure):
    def savefig(self, *args: Any, **options: Any) -> None:
        with _house_style():
            super().savefig(*args, **options)


class _Layer(Artist):
    """One artist for a whole layer: thousands of separate ones would double the time to draw."""

    def __init__(self, name: str, marks: list[Mark]) -> None:
        super().__init__()
        self.set_gid(name)
        self._marks = marks

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        for mark in self._marks:
            if isinstance(mark, Text):
                self._write(renderer, mark)
            elif mark.paths:
                self._trace(renderer, mark)

    def _trace(self, renderer: RendererBase, mark: Stroke | Fill) -> None:
        context = renderer.new_gc()
        context.set_foreground(mark.ink)
        context.set_snap(False)
        if isinstance(mark, Stroke):
            context.set_linewidth(mark.width / MM_PER_POINT)
            context.set_capstyle("round")
            context.set_joinstyle("round")
            context.set_dashes(0, [dash / MM_PER_POINT for dash in mark.dashes] or None)
        else:
            context.set_linewidth(0)
        face = to_rgba(mark.ink) if isinstance(mark, Fill) else None
        renderer.draw_path(context, _compound(mark.paths), self.get_transform(), face)
        context.restore()

    def _write(self, renderer: RendererBase, text: Text) -> None:
        context = renderer.new_gc()
        is_raster = isinstance(renderer, RendererAgg)
        for piece, start in text.pieces(kerned=True):
            font, (x, y) = _font(piece.font, piece.size * text.size), (start.x, start.y)
            context.set_foreground(piece.ink or "black")
            # Agg would fit each piece to whole pixels, and lose the spaces between them. In a PDF,
            # matplotlib moves some shaped letters twice, so their text lies unseen on their outlines.
            if (is_raster or piece.is_shaped) and piece.text.strip():
                outline = TextPath((0, 0), piece.text.replace("$", r"\$"), prop=font)
                place = Affine2D().scale(MM_PER_POINT).rotate_deg(text.angle).translate(x, y)
                context.set_linewidth(0)
                renderer.draw_path(
                    context, outline, place + self.get_transform(), to_rgba(piece.ink or "black")
                )
            if is_raster:
                continue
            if piece.is_shaped:
                context.set_foreground((0, 0, 0, 0))
                font = _unseen_font(piece, font)
            x, y = self.get_transform().transform((x, y))
            y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
            renderer.draw_text(context, x, y, piece.text, font, text.angle)
        context.restore()


def _compound(paths: list[Array]) -> Path:
    vertices = np.concatenate(paths)
    codes = np.full(len(vertices), Path.LINETO)
    codes[np.cumsum([0, *map(len, paths[:-1])])] = Path.MOVETO
    return Path(vertices, codes)


def _unseen_font(piece: Piece, font: FontProperties) -> FontProperties:
    """Matplotlib would embed PostScript outlines as TrueType, which is no valid PDF. Boxes will do."""
    if piece.font.startswith(INSTALLED) and installed()[piece.font].is_postscript:
        return _font(
            "STIXGeneral", font.get_size_in_points() * piece.width / (BOX * piece.size * len(piece.text))
        )
    return font


@cache
def _font(font: str, size: float) -> FontProperties:
    return FontProperties(fname=font_file(font), size=size)
