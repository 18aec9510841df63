"""Saving a result file without overwriting another's change, and going back and forth among its states."""

from __future__ import annotations

import hashlib
import os
import shutil
import zlib
from contextlib import suppress
from pathlib import Path

from ...errors import InputError, PageError, cannot_open
from ...formats.files import write_atomically

MAX_UNDO_STEPS = 200  # for each page


class ConflictError(InputError):
    """The file is no longer the one that a change was meant for."""


class SaveError(InputError):
    """The file cannot be written. It is as it was."""


def version_of(content: bytes) -> str:
    """What tells one state of a file from another."""
    return hashlib.sha256(content).hexdigest()[:32]


class VersionedFile:
    """A file with its earlier states. Those are forgotten when something else changes it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.earlier: list[bytes] = []
        self.later: list[bytes] = []
        self.version = ""

    def read(self, version: object = None) -> bytes:
        """The content, which must be of that version if one is given."""
        try:
            content = self.path.read_bytes()
        except OSError as error:
            raise PageError(cannot_open(self.path, error)) from error
        if self.version != (present := version_of(content)):
            self.earlier, self.later, self.version = [], [], present
        if version not in (None, present):
            raise ConflictError(f"{self.path.name} was changed in another tab or by another program.")
        return content

    def save(self, content: bytes, version: str) -> None:
        """Replace that version."""
        replaced = self._replace(content, version)
        self.earlier, self.later = [*self.earlier[1 - MAX_UNDO_STEPS :], zlib.compress(replaced, 1)], []

    def step(self, version: str, is_back: bool) -> bool:
        """Undo or redo a change, byte for byte, and say whether there was one."""
        self.read(version)
        source, target = (self.earlier, self.later) if is_back else (self.later, self.earlier)
        if not source:
            return False
        target.append(zlib.compress(self._replace(zlib.decompress(source[-1]), version), 1))
        source.pop()
        return True

    def _replace(self, content: bytes, version: str) -> bytes:
        replaced, target = self.read(version), self.path.resolve()  # a link stays a link
        try:
            earlier = target.stat()
            if not (os.access(target, os.W_OK) and earlier.st_mode & 0o222):
                raise SaveError(f"{self.path.name} is write-protected.")
            write_atomically(target, content)
        except OSError as error:
            raise SaveError(f"{self.path.name} cannot be written ({error.strerror}).") from error
        self.version = version_of(content)
        with suppress(OSError):  # some drives have neither modes nor groups
            target.chmod(earlier.st_mode)
            if target.stat().st_gid != earlier.st_gid:
                shutil.chown(target, group=earlier.st_gid)
        return replaced
