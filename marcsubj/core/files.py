"""Opening users' files, and writing so that a failure leaves the destination as it was."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from marcsubj.core.errors import InputError, OutputError
from marcsubj.core.i18n import _

FilePath = str | os.PathLike[str]

STANDARD_STREAM = "-"


@contextmanager
def open_input(path: FilePath) -> Iterator[BinaryIO]:
    """A file's bytes, or standard input for `-`."""
    if path == STANDARD_STREAM:
        yield sys.stdin.buffer
        return
    try:
        stream = Path(path).open("rb")  # noqa: SIM115 - errors of the caller's block are not ours to name
    except OSError as error:
        raise InputError(_("{file}: cannot be read: {cause}", file=path, cause=cause_of(error))) from error
    with stream:
        yield stream


@contextmanager
def safe_output(path: FilePath) -> Iterator[BinaryIO]:
    """A stream that becomes `path` only if the block ends well; standard output for `-`."""
    try:
        if path == STANDARD_STREAM:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        elif Path(path).exists() and not Path(path).is_file():
            # Renaming over a device or a pipe would destroy it.
            with Path(path).open("wb") as stream:
                yield stream
        else:
            with _replacing(Path(path).resolve()) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(_("{file}: cannot be written: {cause}", file=path, cause=cause_of(error))) from error


def same_file(one: FilePath, other: FilePath) -> bool:
    if STANDARD_STREAM in (one, other):
        return False
    try:
        return Path(one).samefile(other)
    except OSError:
        return Path(one).resolve() == Path(other).resolve()


def cause_of(error: OSError) -> str:
    causes = {
        FileNotFoundError: _("no such file or folder"),
        IsADirectoryError: _("it is a folder"),
        PermissionError: _("permission denied, or it is open in another program"),
    }
    return causes.get(type(error)) or error.strerror or str(error)


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    temporary = target.with_name(f".{target.name[:60]}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()
