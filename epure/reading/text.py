"""Reads a text file, whatever editor saved it."""

import math
import unicodedata
from pathlib import Path

from charset_normalizer import from_bytes

from epure.errors import InputError

MAX_BYTES = 2_000_000

# With a longer list, a short file's m³ is often taken for another page's letter. Latin-1 has every byte, so
# that any other code page only garbles its letters.
_CODE_PAGES = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_BYTES // 1_000_000} MB")
    return data


def read_text(path: Path) -> str:
    """With any line ending."""
    text = str(from_bytes(read_bytes(path), cp_isolation=_CODE_PAGES, threshold=math.inf).best())
    if "\0" in text:
        raise InputError(f"{path} is not text; save it as plain text or CSV")
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    return unicodedata.normalize("NFC", text)
