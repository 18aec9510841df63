"""Writing files: each whole or absent, under a name that fits, and by one run at a time into a folder."""

from __future__ import annotations

import os
import re
import sys
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

PART_FILES = ".manulines-*.part"
LOCK_FILE = ".manulines.lock"
LOCK_POLL_SECONDS = 0.2
MAX_NAME_BYTES = 255  # on the usual file systems
MAX_ID_BYTES = 100  # of an id within a file's name, which leaves room for what users add to that name

_locked_here: set[Path] = set()


def write_atomically(path: Path, content: bytes | Iterable[bytes], sync: bool = True) -> None:
    """Write beside the file and rename, so that a crash or a full disk leaves the earlier state.

    Without `sync` it does not wait for the disk, and a power cut may leave a damaged file.
    """
    partial = path.with_name(PART_FILES.replace("*", os.urandom(8).hex()))
    try:
        with _locked_file(partial) as stream:  # the lock tells it from the leftover of a killed run
            stream.writelines([content] if isinstance(content, bytes) else content)
            stream.flush()
            if sync:
                os.fsync(stream.fileno())
            if sys.platform == "win32":  # which renames no open file
                stream.close()
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def output_folder(folder: Path, say: Callable[[str], None]) -> Iterator[None]:
    """Make the folder, wait until no other run writes to it, and remove what killed runs left there.

    `say` is told if there is a wait. Within one process the blocks may be nested. A failure is an OSError.
    """
    folder.mkdir(parents=True, exist_ok=True)
    lock = folder.resolve() / LOCK_FILE
    if lock in _locked_here:
        yield
        return
    with _locked_file(lock, lambda: say(f"Another run writes to {folder}; waiting until it ends.")):
        _locked_here.add(lock)
        try:
            for place in (folder, *(path for path in folder.iterdir() if os.path.isdir(path))):
                remove_part_files(place)
            yield
        finally:
            _locked_here.remove(lock)
            with suppress(OSError):
                lock.unlink()


def remove_part_files(folder: Path) -> None:
    """Remove what killed runs had begun to write directly in a folder. A write that is under way is left alone."""
    for path in folder.glob(PART_FILES):
        with suppress(OSError), path.open("r+b") as stream:
            if _try_lock(stream):
                path.unlink()


def fitting_name(stem: str, suffix: str = "", max_bytes: int = MAX_NAME_BYTES) -> str:
    """The stem with the suffix. A stem that is too long is cut, and a checksum keeps it apart from others."""
    if len(os.fsencode(stem + suffix)) <= max_bytes:
        return stem + suffix
    ending = f"_{zlib.crc32(os.fsencode(stem)):08x}{suffix}"
    return os.fsencode(stem)[: max_bytes - len(os.fsencode(ending))].decode(errors="ignore") + ending


def id_as_name(element_id: str) -> str:
    """An id as a part of a file's name. Two ids may give the same, so add the element's place."""
    plain = re.sub(r"[^\w-]", "_", element_id)
    spellable = plain.encode(sys.getfilesystemencoding(), "replace").replace(b"?", b"_")
    return fitting_name(os.fsdecode(spellable), max_bytes=MAX_ID_BYTES)


@contextmanager
def _locked_file(path: Path, on_wait: Callable[[], None] | None = None) -> Iterator[BinaryIO]:
    """The file, made if it is missing. The system lifts the lock when the process ends, however that happens."""
    while True:
        with path.open("ab") as stream:
            # Whoever held the lock before may have removed the file.
            if _try_lock(stream) and _is_still_at(path, stream):
                yield stream
                return
        if on_wait:
            on_wait()
            on_wait = None
        time.sleep(LOCK_POLL_SECONDS)


def _is_still_at(path: Path, stream: BinaryIO) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(stream.fileno()))
    except FileNotFoundError:
        return False


def _try_lock(stream: BinaryIO) -> bool:
    """False if another holds the lock. Where there are no locks, as on some network drives, the work goes on."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return not isinstance(error, BlockingIOError)
    return True
