"""Folders that are derived from the stores, built aside and swapped in whole."""

import json
import shutil
import tempfile
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from marcsubj.core.home import unusable_folder

_MANIFEST = "manifest.json"
# A running server may still be reading an older edition.
_KEEP_OLD_SECONDS = 24 * 3600


def cached_folder(home: Path, name: str, fingerprint: str, build: Callable[[Path], None]) -> Path:
    """The folder that `build` fills for this fingerprint; built again if it is missing or damaged.

    No lock is needed: two processes each build their own, and the first rename wins.
    """
    caches = home / "cache"
    folder = caches / f"{name}-{fingerprint}"
    if _is_whole(folder):
        return folder
    try:
        caches.mkdir(exist_ok=True)
        _remove_old(caches, name)
        draft = Path(tempfile.mkdtemp(prefix=f"{name}-draft", dir=caches))
        try:
            build(draft)
            (draft / _MANIFEST).write_text(json.dumps(_checksums(draft)), "utf-8")
            _swap_in(draft, folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise unusable_folder(caches, error) from error
    return folder


def _swap_in(draft: Path, folder: Path) -> None:
    if folder.exists() and not _is_whole(folder):
        shutil.rmtree(folder, ignore_errors=True)
    try:
        draft.rename(folder)
    except OSError:
        if not _is_whole(folder):
            raise


def _is_whole(folder: Path) -> bool:
    try:
        return bool(json.loads((folder / _MANIFEST).read_bytes()) == _checksums(folder))
    except (OSError, ValueError):
        return False


def _checksums(folder: Path) -> dict[str, int]:
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != _MANIFEST)
    return {path.relative_to(folder).as_posix(): _checksum(path) for path in files}


def _checksum(path: Path) -> int:
    value = 0
    with path.open("rb") as stream:
        while block := stream.read(1 << 20):
            value = zlib.crc32(block, value)
    return value


def _remove_old(caches: Path, name: str) -> None:
    for folder in caches.glob(f"{name}-*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _KEEP_OLD_SECONDS:
                shutil.rmtree(folder)
