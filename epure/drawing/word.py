"""A document for Word. Its text and tables stay editable, in Word's own styles; its drawings are pictures."""

import io
import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import accumulate, pairwise
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from epure.drawing import pens
from epure.drawing.blocks import Contents, Figure, Paragraph, Sheet, Table
from epure.drawing.direction import LEFT_TO_RIGHT, directions, has_right_to_left, is_right_to_left
from epure.drawing.figure import to_figure, to_png
from epure.drawing.fonts import typeset
from epure.geometry import Box, Paper
from epure.wording import Run, Words

_STYLES = {
    "title": "Title",
    "heading": "Heading 1",
    "item": "List Bullet",
    "caption": "Caption",
    "text": "Normal",
}
_LANGUAGES = {"en": "en-GB", "fr": "fr-FR"}
_FONT, _DPI = "Times New Roman", 250
# A table of so many rows is kept on one page.
_KEPT_WHOLE = 32
# In mm: a sheet's picture leaves out so much of its margin, and so stays true to scale on its own paper.
_TRIM = 5.0
# In mm: a picture that is lower is the legend of the next.
_LEGEND = 25


def to_docx(contents: Contents, title: str) -> bytes:
    document = docx.Document()
    about = document.core_properties
    about.title, about.author, about.comments = title[:255], "", ""
    about.created = about.modified = datetime.now(UTC)
    _set_styles(document, contents.lang)
    _set_paper(document.sections[0], contents.paper, contents.margin)
    _set_header_and_footer(document.sections[0], contents.running)
    for block in contents.blocks:
        match block:
            case Paragraph():
                _add_paragraph(document, block)
            case Table():
                _add_table(document, block)
            case Figure():
                _keep_with_what_follows(document.paragraphs[-1])
                _add_picture(document, block)
            case Sheet():
                _add_sheet(document, block)
    data = io.BytesIO()
    document.save(data)
    return data.getvalue()


def _element(tag: str, **attributes: str) -> Any:
    """For what python-docx has no name for."""
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _set_styles(document: Any, lang: str) -> None:
    for name in (*_STYLES.values(), "Header", "Footer"):
        style = document.styles[name]
        style.font.name, style.font.color.rgb, style.font.bold = _FONT, RGBColor(0, 0, 0), None
        fonts = style.element.rPr.rFonts
        # The theme's font would prevail.
        for attribute in [each for each in fonts.attrib if "theme" in each.lower()]:
            del fonts.attrib[attribute]
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(4), 1.0
    for border in document.styles["Title"].element.xpath("w:pPr/w:pBdr"):
        border.getparent().remove(border)
    document.styles["Heading 1"].paragraph_format.space_before = Pt(10)
    document.styles["Caption"].paragraph_format.keep_with_next = True
    document.styles["Normal"].font.size = Pt(pens.LARGE)
    for language in document.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), _LANGUAGES[lang])


def _set_paper(section: Any, paper: Paper, margin: float) -> None:
    section.orientation = WD_ORIENT.LANDSCAPE if paper.width > paper.height else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = Mm(paper.width), Mm(paper.height)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(margin)
    section.header_distance = section.footer_distance = Mm(margin / 2)


def _set_header_and_footer(section: Any, running: Words) -> None:
    _write(section.header.paragraphs[0], running, pens.SMALL)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    number = _element("fldSimple", instr="PAGE")
    number.append(footer.add_run("1").element)
    footer.paragraph_format.element.append(number)


def _write(paragraph: Any, words: Words, size: float, bold: bool = False) -> None:
    is_shaped = any(piece.is_shaped for piece in typeset(words, bold))
    if len(words) == 1 and is_right_to_left(words[0].text):
        paragraph.paragraph_format.element.get_or_add_pPr().insert_element_before(
            _element("bidi"), "w:spacing", "w:ind", "w:jc"
        )
    for each, is_reversed in _by_direction(words):
        font = paragraph.add_run(each.text).font
        font.bold, font.italic, font.subscript = bold or None, each.italic or None, each.subscript or None
        if size != pens.LARGE or paragraph.style.name != "Normal":
            font.size = Pt(round(2 * size) / 2)
        if each.ink:
            font.color.rgb = RGBColor.from_string(each.ink.lstrip("#").upper())
        if is_shaped:
            # Word keeps another weight and size for what it calls complex scripts.
            font.size, font.cs_bold, font.rtl = Pt(round(2 * size) / 2), bold, is_reversed or None
            # The title's style spaces its letters, which would pull joined ones apart.
            font.element.rPr.sz.addprevious(_element("spacing", val="0"))
            font.element.rPr.sz.addnext(_element("szCs", val=str(round(2 * size))))


def _by_direction(words: Words) -> Iterator[tuple[Run, bool]]:
    """Word must be told which stretches run from right to left."""
    for run in words:
        if not has_right_to_left(run.text):
            yield run, False
            continue
        is_reversed = is_right_to_left(run.text)
        # Stretches against the run's own direction, with the numbers that end them, come at the odd places.
        against = "(L(?:[^R]*[L0])?)" if is_reversed else "(R(?:[^L]*[R0])?)"
        stops = accumulate(map(len, re.split(against, directions(run.text))), initial=0)
        for n, (start, stop) in enumerate(pairwise(stops)):
            if start < stop:
                yield run._replace(text=run.text[start:stop]), is_reversed != n % 2
        if len(words) > 1:
            # Or a number that follows would be taken for a part of it.
            yield run._replace(text=LEFT_TO_RIGHT), False


def _add_paragraph(document: Any, block: Paragraph) -> None:
    if block.role == "caption":
        _keep_with_what_follows(document.paragraphs[-1])
    _write(document.add_paragraph(style=_STYLES[block.role]), block.words, block.size, block.bold)


def _keep_with_what_follows(paragraph: Any) -> None:
    """Unless it holds a picture, for two of those may not fit on a page."""
    if paragraph.text:
        paragraph.paragraph_format.keep_with_next = True


def _add_table(document: Any, block: Table) -> None:
    _keep_with_what_follows(document.paragraphs[-1])
    table = document.add_table(0, len(block.widths))
    # Word may then widen a column of figures, if its font is wider than ours.
    table.autofit = block.texts < len(block.widths)
    for column, width in zip(table.columns, block.widths, strict=True):
        column.width = Mm(width)
    margins = _element("tblCellMar")
    margins.extend(_element(side, w=width, type="dxa") for side, width in (("left", "0"), ("right", "50")))
    table._tbl.tblPr.insert_element_before(margins, "w:tblLook")
    for n, cells in enumerate([block.heading, *block.rows]):
        if not cells:
            continue
        row = table.add_row()
        row._tr.get_or_add_trPr().extend(map(_element, ["cantSplit"] if n else ["cantSplit", "tblHeader"]))
        for column, (cell, words) in enumerate(zip(row.cells, cells, strict=True)):
            paragraph, spacing = cell.paragraphs[0], cell.paragraphs[0].paragraph_format
            spacing.space_before = spacing.space_after = Pt(1)
            spacing.keep_with_next = not n or n < len(block.rows) <= _KEPT_WHOLE
            paragraph.alignment = None if column < block.texts else WD_ALIGN_PARAGRAPH.RIGHT
            # Word has half points only, and a larger size would break a word that just fits.
            _write(paragraph, words, math.floor(2 * block.size) / 2)
            if n in (0, len(block.rows)) or n in block.ruled:
                borders = _element("tcBorders")
                borders.append(_element("bottom", val="single", sz="2" if n else "8", color="000000"))
                cell._tc.get_or_add_tcPr().append(borders)
    document.add_paragraph().paragraph_format.space_after = 0


def _add_picture(document: Any, figure: Figure) -> Any:
    picture = io.BytesIO(to_png(to_figure(figure.page, figure.box), _DPI))
    paragraph = document.add_paragraph()
    paragraph.add_run().add_picture(picture, width=Mm(figure.box.width))
    paragraph.paragraph_format.keep_with_next = figure.box.height < _LEGEND or None
    return paragraph


def _add_sheet(document: Any, sheet: Sheet) -> None:
    paper, last = sheet.page.paper, document.sections[-1]
    if is_first := last.left_margin > Mm(_TRIM):
        section = document.add_section()
        _set_paper(section, paper, _TRIM - 1)
        section.top_margin = section.bottom_margin = section.header_distance = section.footer_distance = 0
        section.header.is_linked_to_previous = section.footer.is_linked_to_previous = False
    paragraph = _add_picture(document, Figure(sheet.page, Box(0, 0, paper.width, paper.height).grown(-_TRIM)))
    paragraph.paragraph_format.page_break_before, paragraph.paragraph_format.space_after = not is_first, 0
