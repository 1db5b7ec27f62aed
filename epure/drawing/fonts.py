"""The type, a Times-like face that ships with matplotlib, and the real extent of a text set in it."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.ft2font import FT2Font, LoadFlags

from epure.wording import Run, Words, merged

MM_PER_POINT = 25.4 / 72
ASCENT, DESCENT = 0.76, 0.25

_SUBSCRIPT_SIZE, _SUBSCRIPT_DROP = 0.72, 0.17
_FACES = {
    (False, False): "STIXGeneral",
    (False, True): "STIXGeneralItalic",
    (True, False): "STIXGeneralBol",
    (True, True): "STIXGeneralBolIta",
}
_FALLBACKS = ("STIXGeneral", "DejaVuSerif", "DejaVuSans")
_LAST_RESORT = _FALLBACKS[-1]


class Piece(NamedTuple):
    """Characters in one font. Offsets, size and width are in ems of the whole text."""

    text: str
    font: str
    x: float
    y: float
    size: float
    width: float
    ink: str


def font_file(font: str) -> Path:
    return Path(matplotlib.get_data_path(), "fonts", "ttf", f"{font}.ttf")


@lru_cache(maxsize=4096)
def typeset(words: Words, bold: bool = False) -> tuple[Piece, ...]:
    pieces, x = [], 0.0
    for run in words:
        size, y = (_SUBSCRIPT_SIZE, -_SUBSCRIPT_DROP) if run.subscript else (1.0, 0.0)
        glyphs = [(character, *_glyph(character, _FACES[bold, run.italic])) for character in run.text]
        for font, group in groupby(glyphs, key=lambda glyph: glyph[1] or _LAST_RESORT):
            characters, _, advances = zip(*group, strict=True)
            pieces.append(Piece("".join(characters), font, x, y, size, size * sum(advances), run.ink))
            x += pieces[-1].width
    return tuple(pieces)


def width_of(words: Words, size: float, bold: bool = False) -> float:
    """In millimetres, for a size in points."""
    return sum(piece.width for piece in typeset(words, bold)) * size * MM_PER_POINT


def missing_characters(words: Words) -> set[str]:
    return {character for run in words for character in run.text if not _glyph(character, _FALLBACKS[0])[0]}


def wrap(words: Words, size: float, width: float, bold: bool = False) -> list[Words]:
    """Breaks a text into lines no wider than `width`: at spaces, or inside a word that is too long."""
    lines: list[list[Run]] = [[]]
    for word in _split(words, size, width, bold):
        if lines[-1] and width_of(_trimmed(lines[-1] + word), size, bold) > width:
            lines.append([])
        lines[-1] += word
    return [_trimmed(line) for line in lines]


def _split(words: Words, size: float, width: float, bold: bool) -> Iterator[list[Run]]:
    word: list[Run] = []
    used = 0.0
    for run in words:
        for character in run.text:
            letter = run._replace(text=character)
            advance = width_of((letter,), size, bold)
            if character != " " and used + advance > width:
                yield word
                word, used = [], 0.0
            word.append(letter)
            used += advance
            # A number keeps its unit on its own line.
            if character == " " and not (len(word) > 1 and word[-2].text in "0123456789†="):
                yield word
                word, used = [], 0.0
    yield word


def _trimmed(letters: list[Run]) -> Words:
    return merged(letters[:-1] if letters and letters[-1].text == " " else letters)


@cache
def _glyph(character: str, face: str) -> tuple[str | None, float]:
    """The first font that has the character, and its advance in ems."""
    for font in (face, *_FALLBACKS):
        if _open(font).get_char_index(ord(character)):
            glyph = _open(font).load_char(ord(character), flags=LoadFlags.NO_HINTING)
            return font, glyph.linearHoriAdvance / 65536 / 100
    return None, 1.15


@cache
def _open(font: str) -> FT2Font:
    face = FT2Font(str(font_file(font)))
    face.set_size(100, 72)
    return face
