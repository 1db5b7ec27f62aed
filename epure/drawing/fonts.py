"""The type, a Times-like face that ships with matplotlib, and the real extent of a text set in it.

Other scripts take another font, and matplotlib shapes them and puts them in order.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate, filterfalse, groupby, pairwise
from pathlib import Path
from typing import NamedTuple
from unicodedata import bidirectional, category, combining, east_asian_width, name

import matplotlib
from matplotlib.ft2font import FT2Font, LoadFlags

from epure.drawing.direction import LEFT_TO_RIGHT, has_right_to_left, part_of, reordered_span
from epure.drawing.installed_fonts import INSTALLED, best_font, fonts_with, installed
from epure.wording import Words, merged

MM_PER_POINT = 25.4 / 72
ASCENT, DESCENT = 0.76, 0.25
# The width in ems of what stands for a missing letter.
BOX = 1.15

_SUBSCRIPT_SIZE, _SUBSCRIPT_DROP = 0.72, 0.17
_PHRASE = 12
_FACES = {
    (False, False): "STIXGeneral",
    (False, True): "STIXGeneralItalic",
    (True, False): "STIXGeneralBol",
    (True, True): "STIXGeneralBolIta",
}
_FALLBACKS = ("STIXGeneral", "DejaVuSerif", "DejaVuSans")
_LAST_RESORT = _FALLBACKS[-1]
# These have Arabic and Hebrew, and Latin to go between.
_RIGHT_TO_LEFT = {False: "DejaVuSans", True: "DejaVuSans-Bold"}
# A number keeps its unit on its own line.
_BREAKING_SPACE = re.compile("(?<![0-9†=]) ")
# The combining class of the sign that joins Indic consonants.
_VIRAMA = 9
_ADVICE = "such as Noto (on Debian, fonts-noto-core, or fonts-noto-cjk for Chinese, Japanese and Korean)"


class Piece(NamedTuple):
    """Characters in one font. Offsets, size and width are in ems of the whole text."""

    text: str
    font: str
    x: float
    y: float
    size: float
    width: float
    ink: str
    # Whether its letters may join, stack or change places.
    is_shaped: bool = False


def font_file(font: str) -> str:
    if font.startswith(INSTALLED):
        return installed()[font].file
    return str(Path(matplotlib.get_data_path(), "fonts", "ttf", f"{font}.ttf"))


def face_index(font: str) -> int:
    """Its place in a collection."""
    return installed()[font].file.face_index if font.startswith(INSTALLED) else 0


@lru_cache(maxsize=4096)
def typeset(words: Words, bold: bool = False) -> tuple[Piece, ...]:
    """The runs follow each other from left to right, and each has a direction of its own."""
    pieces, x = [], 0.0
    for run in words:
        size, y = (_SUBSCRIPT_SIZE, -_SUBSCRIPT_DROP) if run.subscript else (1.0, 0.0)
        for text, font in _by_font(run.text, bold, run.italic):
            is_shaped = font.startswith(INSTALLED) or has_right_to_left(text)
            width = _shaped_width(text, font) if is_shaped else sum(_glyph(each, font)[1] for each in text)
            pieces.append(Piece(text, font, x, y, size, size * width, run.ink, is_shaped))
            x += pieces[-1].width
    return tuple(pieces)


def width_of(words: Words, size: float, bold: bool = False) -> float:
    """In millimetres, for a size in points."""
    return sum(piece.width for piece in typeset(words, bold)) * size * MM_PER_POINT


def kerning_of(piece: Piece) -> float:
    """How much shorter a phrase is printed than the sum of its letters, which would leave a gap after it."""
    if piece.is_shaped or len(piece.text) < _PHRASE:
        return 0.0
    return piece.width - piece.size * _shaped_width(piece.text, piece.font)


def unprintable(pieces: Iterable[Piece]) -> Iterator[str]:
    """A warning for each cause that keeps letters from being printed rightly."""
    causes: dict[str, set[str]] = {}
    for text, font in {(piece.text, piece.font) for piece in pieces if not piece.text.isascii()}:
        for letter in _lacking(text, font):
            if best_font(frozenset(letter), False):
                cause = (
                    "no one font has both a right-to-left text's letters and these characters in it: {};"
                    " leave them out, or install a font that has all (on Debian, try fonts-freefont-ttf)"
                )
            elif fonts_with(letter):
                cause = (
                    "the licence of each font that has these characters forbids embedding it: {};"
                    f" install another, {_ADVICE}"
                )
            else:
                cause = f"no installed font has these characters: {{}}; install one that does, {_ADVICE}"
            causes.setdefault(cause, set()).add(letter)
        joins = any(bidirectional(each) == "AL" or combining(each) == _VIRAMA for each in text)
        if joins and font.startswith(INSTALLED) and not installed()[font].can_shape:
            cause = f"the installed font cannot join these letters: {{}}; install one that can, {_ADVICE}"
            causes.setdefault(cause, set()).update(filter(str.isalpha, text))
    return (cause.format(" ".join(sorted(letters))) for cause, letters in sorted(causes.items()))


def wrap(words: Words, size: float, width: float, bold: bool = False) -> list[Words]:
    """Breaks a text into lines no wider than `width`: between words, or inside one that is too long."""

    def fits(start: int, stop: int) -> bool:
        return width_of(_cut(words, start, stop), size, bold) <= width

    text = "".join(run.text for run in words)
    word_ends, letter_ends = _ends(text)
    lines: list[Words] = []
    start = end = 0
    for word_end in word_ends:
        stops = [word_end]
        if not fits(end, word_end):
            stops, first = [], end
            for last, stop in pairwise(each for each in letter_ends if end <= each <= word_end):
                if text[last] != " " and not fits(first, stop):
                    stops.append(first := last)
            stops.append(word_end)
        for stop in stops:
            if end > start and not fits(start, stop):
                lines.append(_cut(words, start, end))
                start = end
            end = stop
    return [*lines, _cut(words, start, end)]


def _ends(text: str) -> tuple[Sequence[int], Sequence[int]]:
    """Where a line may end: after a word, and if need be after a letter with its marks."""
    spaces = [*(space.end() for space in _BREAKING_SPACE.finditer(text)), len(text)]
    foreign = _foreign(text)
    if not foreign and not has_right_to_left(text):
        return spaces, range(len(text) + 1)
    from icu4py.breakers import CharacterBreaker, LineBreaker

    # This locale keeps Korean and Japanese words whole, and changes nothing for the others.
    unspaced = accumulate(map(len, LineBreaker(text, "ko@lw=phrase")))
    within = (end for end in unspaced if text[end - 1] != " " and foreign & set(text[end - 1 : end + 1]))
    return sorted({*spaces, *within}), [0, *accumulate(map(len, CharacterBreaker(text, "en")))]


def _cut(words: Words, start: int, stop: int) -> Words:
    """The characters between two places, less a space at the end."""
    runs = []
    for run in words:
        if start < len(run.text) and stop > 0:
            end = stop - (run.text[stop - 1 : stop] == " ")
            runs.append(run._replace(text=part_of(run.text, max(start, 0), end)))
        start, stop = start - len(run.text), stop - len(run.text)
    return merged(runs)


def _by_font(text: str, bold: bool, italic: bool) -> Iterator[tuple[str, str]]:
    """Each stretch of a run, from left to right, with its font."""
    if has_right_to_left(text):
        start, stop = reordered_span(text)
        yield from _by_font(text[:start], bold, italic)
        yield LEFT_TO_RIGHT * (start > 0) + text[start:stop], _one_font(text[start:stop], bold)
        yield from _by_font(text[stop:], bold, italic)
        return
    fonts = [_glyph(each, _FACES[bold, italic])[0] for each in text]
    wanted = _foreign(text)
    while wanted and (found := best_font(wanted, bold)):
        for n, each in enumerate(text):
            # Our own fonts have a stray kana, and marks that must stay with their letter.
            follows = n > 0 and fonts[n - 1] == found.name and category(each) in ("Mn", "Cf")
            is_wanted = each in wanted or east_asian_width(each) == "W"
            if (follows and _is_unseen(each)) or ((follows or is_wanted) and found.name in fonts_with(each)):
                fonts[n] = found.name
        wanted = frozenset(each for each in wanted if found.name not in fonts_with(each))
    for font, group in groupby(zip(text, fonts, strict=True), key=lambda pair: pair[1] or _LAST_RESORT):
        yield "".join(each for each, _ in group), font


def _one_font(text: str, bold: bool) -> str:
    """A text that is reordered cannot be cut into pieces, so one font must have all of it."""
    ours = _RIGHT_TO_LEFT[bold]
    if _lacking(text, ours) and (found := best_font(frozenset(filterfalse(_is_unseen, text)), bold)):
        # It is not to gain a few ideographs and lose the Arabic.
        return ours if has_right_to_left("".join(_lacking(text, found.name))) else found.name
    return ours


def _foreign(text: str) -> frozenset[str]:
    """The characters that none of our own fonts has."""
    if text.isascii():
        return frozenset()
    return frozenset(each for each in text if not _glyph(each, _FALLBACKS[0])[0] and not _is_unseen(each))


def _lacking(text: str, font: str) -> set[str]:
    return {each for each in text if not _open(font).get_char_index(ord(each)) and not _is_unseen(each)}


def _is_unseen(character: str) -> bool:
    """Joiners, marks of direction and selectors of a variant need no glyph."""
    return category(character) == "Cf" or name(character, "").startswith("VARIATION SELECTOR")


def _shaped_width(text: str, font: str) -> float:
    lacking = _lacking(text, font)
    known = "".join(each for each in text if each not in lacking)
    # Matplotlib tells where each glyph starts; so a space is put to the right of the isolated text.
    starts = _open(font).set_text(f"\u2068{known}\u2069 ", flags=LoadFlags.NO_HINTING)
    return float(starts[-1, 0]) / 64 / 100 + BOX * (len(text) - len(known))


@cache
def _glyph(character: str, face: str) -> tuple[str | None, float]:
    """The first of our own fonts that has the character, and its advance in ems."""
    for font in (face, *_FALLBACKS):
        if _open(font).get_char_index(ord(character)):
            glyph = _open(font).load_char(ord(character), flags=LoadFlags.NO_HINTING)
            return font, glyph.linearHoriAdvance / 65536 / 100
    return None, 0.0 if _is_unseen(character) else BOX


@cache
def _open(font: str) -> FT2Font:
    face = FT2Font(font_file(font), face_index=face_index(font))
    face.set_size(100, 72)
    return face
