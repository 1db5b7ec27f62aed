"""A finished drawing, ready to be saved or shown."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from epure.drawing.blocks import Contents
from epure.drawing.bookmarks import Bookmark, bookmarked
from epure.drawing.page import Page
from epure.errors import InputError
from epure.output import PathLike, format_of, sheet_paths, write_files
from epure.seal import sealed
from epure.wording import plain, verbatim

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Plate:
    """One or more pages at true scale. It shows itself in a notebook.

    Pages that `are_sheets` each stand alone, and can be saved to a file each. A note has `contents`, and a
    book has `bookmarks`.
    """

    def __init__(
        self,
        pages: Sequence[Page],
        title: str,
        inputs: Sequence[Path] = (),
        are_sheets: bool = False,
        contents: Contents | None = None,
        bookmarks: Sequence[Bookmark] = (),
    ) -> None:
        for page in pages:
            page.letter()
        self.pages = list(pages)
        self._title = plain(verbatim(title))
        self._inputs, self._are_sheets, self._contents = inputs, are_sheets, contents
        self._bookmarks = bookmarks

    @property
    def warnings(self) -> list[str]:
        """What had to be left off the drawing, if anything."""
        return list(dict.fromkeys(warning for page in self.pages for warning in page.warnings))

    @property
    def page_count(self) -> int:
        return len(self.pages)

    @cached_property
    def figure(self) -> "Figure":
        """A matplotlib figure of the first page, whose axes count millimetres.

        What is added to it goes into a PDF or a PNG. The other formats are then refused.
        """
        from epure.drawing.figure import to_figure

        return to_figure(self.pages[0])

    def render(self, format: str) -> bytes:
        """The bytes of a "pdf", "svg", "png" or "dxf" file; or, for a note, of a "docx"."""
        return self._rendered(format, self.pages)

    def _rendered(self, format: str, pages: list[Page]) -> bytes:
        if format not in ("pdf", "svg", "png", "dxf", *["docx"] * bool(self._contents)):
            raise InputError(
                f"cannot draw to '.{format}': the file's name must end in .pdf, .svg, .png or .dxf"
            )
        if format not in ("pdf", "docx") and len(pages) > 1:
            raise InputError(f"this drawing has {len(pages)} pages, which only a .pdf file can hold")
        altered = self._altered_figure() if pages[0] is self.pages[0] else None
        if altered and format not in ("pdf", "png"):
            raise InputError(
                f"a .{format} file would lack what was changed in plate.figure; save a .pdf or a .png, or use"
                " plate.figure.savefig"
            )
        if format == "docx" and self._contents:
            from epure.drawing.word import to_docx

            return to_docx(self._contents, self._title)
        if format == "svg":
            from epure.drawing.svg import to_svg

            return sealed(to_svg(pages[0], self._title).encode(), format)
        if format == "dxf":
            from epure.drawing.dxf import to_dxf

            return sealed(to_dxf(pages[0]), format)
        from epure.drawing.figure import to_figure, to_pdf, to_png

        figures = chain([altered or to_figure(pages[0])], map(to_figure, pages[1:]))
        content = to_pdf(figures, self._title) if format == "pdf" else to_png(next(figures))
        if self._bookmarks and format == "pdf":
            content = bookmarked(content, self._bookmarks)
        # The user's additions make it the user's own file.
        return content if altered else sealed(content, format)

    def _altered_figure(self) -> "Figure | None":
        if "figure" not in vars(self):
            return None
        from epure.drawing.figure import to_figure, to_pdf

        is_as_drawn = to_pdf([self.figure], "") == to_pdf([to_figure(self.pages[0])], "")
        return None if is_as_drawn else self.figure

    def save(self, path: PathLike) -> Path:
        """Writes PDF, SVG, PNG, DXF or a note's DOCX, by the name's ending."""
        write_files(self.files(Path(path)), [Path(path)], self._inputs)
        return Path(path)

    def files(self, *paths: Path) -> dict[Path, bytes]:
        """What is to be written under these names, and under those of any further sheets."""
        files = {}
        for path in paths:
            sheets = sheet_paths(path, len(self.pages) if self._are_sheets else 1)
            for n, each in enumerate(sheets):
                files[each] = self._rendered(format_of(path), [self.pages[n]] if sheets[1:] else self.pages)
        return files

    def _repr_svg_(self) -> str | None:
        return None if self._altered_figure() else self._rendered("svg", self.pages[:1]).decode()

    def _repr_png_(self) -> bytes | None:
        return self._rendered("png", self.pages[:1]) if self._altered_figure() else None
