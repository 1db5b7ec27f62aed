"""Writes files whole or not at all, and never over an input."""

import os
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from epure.errors import InputError

PathLike = str | os.PathLike[str]

_DESCRIPTOR = re.compile(r"/dev/std(out|err)|/dev/fd/\d+|/proc/\w+/fd/\d+")


def write_files(contents: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Every file is staged beside its target before any is moved into place. Streams are written last."""
    protected = [source for source in inputs if source.exists()]
    streams = [path for path in contents if _is_stream(path)]
    staged: list[tuple[Path, Path]] = []
    try:
        for path in contents:
            _check_target(path, protected, path in streams)
        for path in (path for path in contents if path not in streams):
            target = path.resolve()
            draft = target.with_name(f".epure-{os.urandom(6).hex()}.part")
            staged.append((draft, target))
            draft.write_bytes(contents[path])
            if target.exists():
                draft.chmod(target.stat().st_mode & 0o7777)
        for draft, path in staged:
            draft.replace(path)
        for path in streams:
            _append(path, contents[path])
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    finally:
        for draft, _ in staged:
            with suppress(OSError):
                draft.unlink()


def is_standard_output(path: Path) -> bool:
    """By its name, or because standard output is redirected to it."""
    if str(path) in ("-", "/dev/stdout", "/dev/fd/1"):
        return True
    with suppress(OSError, ValueError):
        return str(path) != os.devnull and os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    return False


def _is_stream(path: Path) -> bool:
    """Replacing one of these would destroy the log, the pipe or the device behind it."""
    with suppress(OSError):
        return (
            is_standard_output(path)
            or bool(_DESCRIPTOR.fullmatch(str(path)))
            or path.is_fifo()
            or path.is_char_device()
        )
    return False


def _append(path: Path, content: bytes) -> None:
    if is_standard_output(path):
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        with path.open("ab") as stream:
            stream.write(content)


def _check_target(path: Path, inputs: list[Path], is_stream: bool) -> None:
    try:
        # Unlike `exists`, this does not hide a loop of symbolic links.
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        if not is_stream and not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}") from None
        return
    if any(path.samefile(source) for source in inputs if source.is_file()):
        raise InputError(f"{path} is an input and will not be overwritten; choose another name")
    if not is_stream and not path.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file")
    if not is_stream and not (mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError(f"cannot write {path}: it is read-only")
