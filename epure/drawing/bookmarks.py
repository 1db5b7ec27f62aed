"""The ways into a book's PDF: its bookmarks, and the links of its table of contents."""

import io
from collections.abc import Sequence
from typing import NamedTuple

from epure.drawing.fonts import MM_PER_POINT
from epure.geometry import Box


class Bookmark(NamedTuple):
    """Pages count from 0. Its `line` in the table of contents, if it has one, is on the page `listed_on`."""

    title: str
    page: int
    is_chapter: bool
    listed_on: int
    line: Box | None


def bookmarked(pdf: bytes, bookmarks: Sequence[Bookmark]) -> bytes:
    # Only a book is worth the time that this takes to load.
    from pypdf import PdfWriter
    from pypdf.annotations import Link

    book, chapter, written = PdfWriter(clone_from=io.BytesIO(pdf)), None, io.BytesIO()
    for each in bookmarks:
        parent = None if each.is_chapter else chapter
        item = book.add_outline_item(title=each.title, page_number=each.page, parent=parent)
        chapter = item if each.is_chapter else chapter
        if each.line:
            left, bottom, right, top = (mm / MM_PER_POINT for mm in each.line.bounds)
            link = Link(rect=(left, bottom, right, top), target_page_index=each.page)
            book.add_annotation(each.listed_on, link)
    book.page_mode = "/UseOutlines"
    book.write(written)
    return written.getvalue()
