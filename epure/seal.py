"""How épure knows a file that it wrote, and that nobody has changed since: by a hash, in a comment."""

import hashlib
import zlib

# By format: what the comment stands just before, at the file's end, and how a comment is written.
_PLACES = {
    "pdf": (b"startxref", b"%%%s\n"),
    "svg": (b"</svg>", b"<!-- %s -->"),
    "html": (b"</html>", b"<!-- %s -->"),
    "dxf": (b"  0\nEOF", b"999\n%s\n"),
    "png": (b"\0\0\0\0IEND", b"Comment\0%s"),
}


def sealed(content: bytes, format: str) -> bytes:
    body, end, rest = content.rpartition(_PLACES[format][0])
    return body + _seal(content, format) + end + rest


def is_sealed(content: bytes, format: str) -> bool:
    if format not in _PLACES:
        return False
    body, end, rest = content.rpartition(_PLACES[format][0])
    return sealed(body[: -len(_seal(b"", format))] + end + rest, format) == content


def _seal(content: bytes, format: str) -> bytes:
    comment = _PLACES[format][1] % f"epure {hashlib.sha256(content).hexdigest()[:16]}".encode()
    if format != "png":
        return comment
    return len(comment).to_bytes(4) + b"tEXt" + comment + zlib.crc32(b"tEXt" + comment).to_bytes(4)
