"""A finished drawing, ready to be saved or shown."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from epure.drawing.blocks import Contents
from epure.drawing.page import Page
from epure.errors import InputError
from epure.output import PathLike, write_files
from epure.wording import plain, verbatim

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Plate:
    """One or more pages at true scale. It shows itself in a notebook.

    Pages that `are_sheets` each stand alone, and can be saved to a file each. A note has `contents`.
    """

    def __init__(
        self,
        pages: Sequence[Page],
        title: str,
        inputs: Sequence[Path] = (),
        are_sheets: bool = False,
        contents: Contents | None = None,
    ) -> None:
        for page in pages:
            page.letter()
        self._pages = list(pages)
        self._title = plain(verbatim(title))
        self._inputs, self._are_sheets, self._contents = inputs, are_sheets, contents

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
        """The bytes of a "pdf", "svg", "png" or "dxf" file; or, for a note, of a "docx"."""
        return self._rendered(format, self._pages)

    def _rendered(self, format: str, pages: list[Page]) -> bytes:
        if format == "docx" and self._contents:
            from epure.drawing.word import to_docx

            return to_docx(self._contents, self._title)
        if format not in ("pdf", "svg", "png", "dxf"):
            raise InputError(
                f"cannot draw to '.{format}': the file's name must end in .pdf, .svg, .png or .dxf"
            )
        if format != "pdf" and len(pages) > 1:
            raise InputError(f"this drawing has {len(pages)} pages, which only a .pdf file can hold")
        if format == "svg":
            from epure.drawing.svg import to_svg

            return to_svg(pages[0], self._title).encode()
        if format == "dxf":
            from epure.drawing.dxf import to_dxf

            return to_dxf(pages[0])
        from epure.drawing.figure import to_pdf, to_png

        return to_pdf(pages, self._title) if format == "pdf" else to_png(pages[0])

    def save(self, path: PathLike) -> Path:
        """Writes PDF, SVG, PNG, DXF or a note's DOCX, by the name's ending."""
        write_files(self.files(path), self._inputs)
        return Path(path)

    def files(self, path: PathLike) -> dict[Path, bytes]:
        """Where one file cannot hold all the sheets, the second goes to "name-2.svg", and so on."""
        first = Path(path)
        format = first.suffix.lower().lstrip(".")
        if format == "pdf" or not self._are_sheets or len(self._pages) == 1:
            return {first: self.render(format)}
        paths = [first, *(first.with_stem(f"{first.stem}-{n}") for n in range(2, len(self._pages) + 1))]
        return {each: self._rendered(format, [page]) for each, page in zip(paths, self._pages, strict=True)}

    def _repr_svg_(self) -> str:
        return self._rendered("svg", self._pages[:1]).decode()
