"""Sorts the pages of a handout, and reads the written ones: the task, the recipe and the two tables."""

import re
from itertools import groupby, pairwise
from typing import NamedTuple

import pdfplumber

from tests.student import ink
from tests.student.fault import Fault, only
from tests.student.sheet import Sheet

ROW = r"\d+[ab]?"


class Paragraph(NamedTuple):
    step: str
    rows: list
    sentences: list


class Handout:
    def __init__(self, path):
        self.sheet = self.tracing = None
        parts, part = {}, None
        with pdfplumber.open(path) as pdf:
            for page in pdf.pages:
                if page.width < page.height:
                    for line in _lines(page)[1:]:
                        if _words(line) in ("Your task", "The recipe", "Table of readings", "Answer key"):
                            part = _words(line)
                        else:
                            parts.setdefault(part, []).append(line)
                elif part == "Answer key":
                    break
                elif (drawing := Sheet(page)).written("Handout: the prepared sheet"):
                    self.sheet = drawing
                elif drawing.written(".*tracing paper.*"):
                    self.tracing = drawing.tracing()
        self.task = " ".join(map(_words, parts["Your task"]))
        _, self.units, self.table = _table(parts["Table of readings"])
        self.answers, _, self.key = _table(parts["Answer key"])
        self.conventions, self.recipe = _recipe(parts["The recipe"], list(self.table))


def _lines(page):
    return [list(line) for _, line in groupby(ink.texts(page), key=lambda text: round(text.start[1], 1))]


def _words(line):
    return " ".join(text.words for text in line)


def _table(lines):
    """The words above the table, the unit of each column, and the filled cells of each row."""
    top = next(k for k, line in enumerate(lines) if line[0].words == "Row")
    heads = [(re.fullmatch(r"(.+?)(?: \((.*)\))?", text.words), text.box.bounds[2]) for text in lines[top]]
    rows = {}
    for first, *cells in lines[top:]:
        if re.fullmatch(ROW, first.words):
            rows[first.words] = {
                only((head[1] for head, edge in heads if abs(edge - cell.box.bounds[2]) < 1), "a column"): (
                    cell.words
                )
                for cell in cells
            }
    return " ".join(map(_words, lines[:top])), {head[1]: head[2] for head, _ in heads[1:]}, rows


def _paragraphs(lines):
    """Each with whether it is a heading. More room than between two lines starts a new one."""
    drops = [above[0].start[1] - below[0].start[1] for above, below in pairwise(lines)]
    pitch, found = min(drop for drop in drops if drop > 0), []
    for line, drop in zip(lines, [2 * pitch, *drops], strict=True):
        words = _words(line)
        heading = line[0].bold and bool(re.match(r"\d+\. ", words))
        turned = drop < 0 and found[-1][1].endswith(".")
        if heading or turned or drop > pitch + 0.2 or found[-1][0] or re.match(rf"Rows? {ROW}", words):
            found.append([heading, words])
        else:
            found[-1][1] += " " + words
    return found


def _recipe(lines, rows):
    conventions, recipe, step = [], [], None
    for heading, words in _paragraphs(lines):
        if heading:
            step = words.split(". ", 1)[1]
            continue
        prefix, words = re.fullmatch(r"(?:Rows? ([^:]+): )?(.*)", words).groups()
        sentences = re.split(r"(?<=\.) |(?<=\.\)) ", words)
        if step:
            recipe.append(Paragraph(step, _named(prefix, rows) if prefix else rows, sentences))
        else:
            conventions += sentences
    return conventions, recipe


def _named(prefix, rows):
    named = []
    for each in prefix.split(", "):
        ends = [end.strip() for end in each.split("–")]
        if not set(ends) <= set(rows):
            raise Fault(f"the table has no row {each}")
        named += rows[rows.index(ends[0]) : rows.index(ends[-1]) + 1]
    return named
