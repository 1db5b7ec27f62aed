"""Writes files whole or not at all; never over an input, nor over a user's file that was not named."""

import os
import re
import sys
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from epure.errors import InputError
from epure.seal import is_sealed

PathLike = str | os.PathLike[str]

_DESCRIPTOR = re.compile(r"/dev/std(out|err)|/dev/fd/\d+|/proc/\w+/fd/\d+")


def check_targets(paths: Iterable[Path], named: Collection[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuses what could not be written, so that it is known before the work.

    The user has `named` some of them. The names of the others are ours, so they replace only our own files.
    """
    protected, places = [source for source in inputs if source.is_file()], set[str]()
    for path in paths:
        with _writing(path):
            _check_target(path, protected)
            if path not in named and path.exists() and not (path.is_file() and _is_ours(path)):
                raise InputError(
                    f"{path} is not as épure wrote it, and will not be replaced unless you name it; move it"
                    " away, or give another name with -o"
                )
        if (place := os.path.realpath(path)) in places and place != os.devnull:
            raise InputError(f"two of the outputs would both go to {path}; give each a name of its own")
        places.add(place)


def write_files(contents: Mapping[Path, bytes], named: Collection[Path], inputs: Iterable[Path] = ()) -> None:
    """Every file is staged beside its target before any is moved into place. Streams are written last."""
    check_targets(contents, named, inputs)
    streams = [path for path in contents if _is_stream(path)]
    staged: list[tuple[Path, Path]] = []
    try:
        for path in (path for path in contents if path not in streams):
            with _writing(path):
                target = path.resolve()
                draft = target.with_name(f".epure-{os.urandom(6).hex()}.part")
                staged.append((draft, target))
                draft.write_bytes(contents[path])
                if target.exists():
                    draft.chmod(target.stat().st_mode & 0o7777)
        for draft, path in staged:
            with _writing(path):
                draft.replace(path)
        for path in streams:
            with _writing(path):
                _append(path, contents[path])
    finally:
        for draft, _ in staged:
            with suppress(OSError):
                draft.unlink()


def sheet_paths(first: Path, count: int) -> list[Path]:
    """Where one file cannot hold all the sheets, the second goes to "name-2.svg", and so on."""
    later = range(2, count + 1) if format_of(first) not in ("pdf", "docx") else ()
    return [first, *(first.with_stem(f"{first.stem}-{n}") for n in later)]


def format_of(path: Path) -> str:
    return path.suffix.lower().lstrip(".")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def _is_ours(path: Path) -> bool:
    return is_sealed(path.read_bytes(), format_of(path))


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


def _check_target(path: Path, inputs: list[Path]) -> None:
    try:
        # Unlike `exists`, this does not hide a loop of symbolic links.
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        mode = 0
    if mode and any(map(path.samefile, inputs)):
        raise InputError(f"{path} is an input and will not be overwritten; choose another name")
    if _is_stream(path):
        return
    if not (folder := path.resolve().parent).is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if mode and not path.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file")
    if mode and not (mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError(f"cannot write {path}: it is read-only")
    # Permissions do not tell of a disk that takes no files.
    tempfile.TemporaryFile(dir=folder).close()
