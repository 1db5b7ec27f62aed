"""Writes files whole or not at all, and never over an input."""

import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from epure.errors import InputError

PathLike = str | os.PathLike[str]


def write_files(contents: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Every file is staged beside its target before any is moved into place."""
    protected = [source for source in inputs if source.exists()]
    staged: list[tuple[Path, Path]] = []
    try:
        for path, content in contents.items():
            _check_target(path, protected)
            target = path.resolve()
            draft = target.with_name(f".epure-{os.urandom(6).hex()}.part")
            staged.append((draft, target))
            draft.write_bytes(content)
            if target.exists():
                shutil.copymode(target, draft)
        for draft, path in staged:
            draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    finally:
        for draft, _ in staged:
            with suppress(OSError):
                draft.unlink()


def _check_target(path: Path, inputs: list[Path]) -> None:
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file")
    if path.exists() and any(path.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input and will not be overwritten; choose another name")
