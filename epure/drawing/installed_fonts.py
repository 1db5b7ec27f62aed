"""The system's fonts, for the letters that ours lack. They are looked at only when one is asked for."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.ft2font import FaceFlags, FT2Font, StyleFlags
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.font_manager import FontPath

INSTALLED = "installed_"

# The bits of fsType that forbid what a PDF or an SVG does: embedding, cutting down, and using outlines.
_RESTRICTED, _LEVELS, _WHOLE_OR_BITMAPS = 0x2, 0xE, 0x300
# Japan, Korea and China draw the same ideographs differently. Kana or hangul tell which is meant.
_COUNTRIES = {"[\u3041-\u30ff]": "JP|Mincho", "[\uac00-\ud7a3]": "KR|Batang", "[\u3400-\u9fff]": "SC|SimSun"}


class Font(NamedTuple):
    """One face of a file, which may be a collection."""

    name: str
    family: str
    file: "FontPath"
    codes: NDArray[np.int32]
    weight: int
    is_plain: bool
    can_shape: bool
    is_postscript: bool
    may_embed: bool


@lru_cache(maxsize=1024)
def best_font(letters: frozenset[str], bold: bool) -> Font | None:
    """The font with most of the letters. The order in which fonts are found plays no part."""
    text = "".join(letters)
    country = next((names for script, names in _COUNTRIES.items() if re.search(script, text)), "")

    def rank(font: Font) -> tuple[object, ...]:
        return (
            -sum(font.name in fonts_with(letter) for letter in letters),
            not font.can_shape,
            not font.is_plain,
            not re.search(country, font.family),
            abs(font.weight - (700 if bold else 400)),
            not re.search("Noto (Serif|Naskh)|Times", font.family),
            # A font made for one script does it better than one made for all.
            len(font.codes),
            font.name,
        )

    found = (installed()[name] for name in frozenset().union(*map(fonts_with, letters)))
    return min((font for font in found if font.may_embed), key=rank, default=None)


@cache
def fonts_with(letter: str) -> frozenset[str]:
    return frozenset(name for name, font in installed().items() if ord(letter) in font.codes)


@cache
def installed() -> dict[str, Font]:
    """Read afresh, because matplotlib's own list would lack a font that was installed on our advice."""
    from fontTools.ttLib import TTLibError
    from matplotlib.font_manager import findSystemFonts

    fonts: dict[str, Font] = {}
    for path in sorted(findSystemFonts()):
        # One damaged file must not stop a drawing.
        with suppress(OSError, RuntimeError, TTLibError):
            fonts |= {font.name: font for font in _faces(path)}
    return fonts


def _faces(path: str) -> Iterator[Font]:
    from fontTools.ttLib import TTFont
    from matplotlib.font_manager import FontPath

    for index in range(FT2Font(path).num_faces):
        face = FT2Font(path, face_index=index)
        with TTFont(path, fontNumber=index, lazy=True) as file:
            tables = set(file.keys())
        about = face.get_sfnt_table("OS/2")
        has_outlines = tables & {"glyf", "CFF "} and FaceFlags.COLOR not in face.face_flags
        # A last resort claims every letter, and draws a box for each. A text is measured by a space.
        is_for_text = "LastResort" not in face.postscript_name and face.get_char_index(ord(" "))
        if about and has_outlines and is_for_text:
            yield Font(
                name=INSTALLED + re.sub(r"\W", "_", face.postscript_name, flags=re.ASCII),
                family=face.family_name,
                file=FontPath(path, index),
                codes=np.fromiter(face.get_charmap(), np.int32),
                weight=about["usWeightClass"],
                is_plain=StyleFlags.ITALIC not in face.style_flags
                and about["usWidthClass"] == 5
                and "Mono" not in face.family_name,
                can_shape="GSUB" in tables,
                is_postscript="CFF " in tables,
                may_embed=about["fsType"] & _LEVELS != _RESTRICTED
                and not about["fsType"] & _WHOLE_OR_BITMAPS,
            )
