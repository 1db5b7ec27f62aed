"""A finished drawing, ready to be saved or shown."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from epure.drawing.page import Page
from epure.errors import InputError
from epure.output import PathLike, write_files
from epure.wording import plain, verbatim

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Plate:
    """One or more pages at true scale. It shows itself in a notebook."""

    def __init__(self, pages: Sequence[Page], title: str, inputs: Sequence[Path] = ()) -> None:
        for page in pages:
            page.letter()
        self._pages = list(pages)
        self._title = plain(verbatim(title))
        self._inputs = inputs

    @property
    def warnings(self) -> list[str]:
        """What had to be left off the drawing, if anything."""
        return list(dict.fromkeys(warning for page in self._pages for warning in page.warnings))

    @property
    def page_count(self) -> int:
        return len(self._pages)

    @cached_property
    def figure(self) -> "Figure":
        """A matplotlib figure of the first page, whose axes count millimetres. Save it with `savefig`."""
        from epure.drawing.figure import to_figure

        return to_figure(self._pages[0])

    def render(self, format: str) -> bytes:
        """The bytes of a "pdf", "svg", "png" or "dxf" file."""
        if format not in ("pdf", "svg", "png", "dxf"):
            raise InputError(
                f"cannot draw to '.{format}': the file's name must end in .pdf, .svg, .png or .dxf"
            )
        if format != "pdf" and len(self._pages) > 1:
            raise InputError(f"this drawing has {len(self._pages)} pages, which only a .pdf file can hold")
        if format == "svg":
            return self._repr_svg_().encode()
        if format == "dxf":
            from epure.drawing.dxf import to_dxf

            return to_dxf(self._pages[0])
        from epure.drawing.figure import to_pdf, to_png

        return to_pdf(self._pages, self._title) if format == "pdf" else to_png(self._pages[0])

    def save(self, path: PathLike) -> Path:
        """Writes PDF, SVG, PNG or DXF, by the name's ending."""
        target = Path(path)
        write_files({target: self.render(target.suffix.lower().lstrip("."))}, self._inputs)
        return target

    def _repr_svg_(self) -> str:
        from epure.drawing.svg import to_svg

        return to_svg(self._pages[0], self._title)
