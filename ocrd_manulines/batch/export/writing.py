"""Writing an export, without replacing an input or somebody's work."""

from __future__ import annotations

import re
from io import BytesIO
from itertools import zip_longest
from pathlib import Path
from typing import IO

from ...errors import PageError
from ...formats.files import write_atomically

TIME_STAMPS = re.compile(rb"<(Created|LastChange)>[^<]*")


def write_export(target: Path, content: bytes | IO[bytes], overwrite: bool) -> bool:
    """Write a file, and say whether that changed anything. One with other content may be somebody's work."""
    stream = BytesIO(content) if isinstance(content, bytes) else content
    if target.is_file():
        stream.seek(0)
        with target.open("rb") as earlier:
            if _differ_only_in_time(earlier, stream):
                return False
        if not overwrite:
            raise PageError(f"{target}: exists with other content; choose another folder, or use --overwrite")
    stream.seek(0)
    write_atomically(target, stream)
    return True


def refuse_input(target: Path, source: Path) -> None:
    """No option allows an input to be changed."""
    if target.exists() and target.samefile(source):
        raise PageError(f"{source}: would be replaced by its own output; choose another folder for -o")


def _differ_only_in_time(first: IO[bytes], second: IO[bytes]) -> bool:
    pairs = zip_longest(first, second, fillvalue=b"")
    return all(TIME_STAMPS.sub(b"", one) == TIME_STAMPS.sub(b"", other) for one, other in pairs)
