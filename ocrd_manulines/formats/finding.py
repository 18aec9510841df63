"""Finding the file that another file names, though systems and programs spell names differently."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from urllib.parse import quote, unquote, unquote_to_bytes, urlsplit

NOT_IN_XML = r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
UNSTORABLE = re.compile(rf"{NOT_IN_XML}|\s\Z")


def as_path(name: str) -> PurePosixPath:
    """The path in a name from any system, or in an address."""
    if re.match(r"(https?|file):/", name, re.IGNORECASE):
        name = unquote(urlsplit(name.replace("[", "%5B").replace("]", "%5D")).path)
    return PurePosixPath(name.replace("\\", "/"))


def find_file(name: str, folders: Sequence[Path]) -> Path | None:
    """The file by its whole path from one of the folders, or else by its bare name in one.

    Where none is spelled as stated, one that differs only in case, accents or percent-encoding counts, if it is the
    only one.
    """
    path = as_path(name)
    # On Linux a backslash may be part of a name, and `link_to` escapes what XML cannot hold.
    literal = [] if "://" in name else [name, os.fsdecode(unquote_to_bytes(name.encode(errors="surrogateescape")))]
    variants = dict.fromkeys([*map(PurePosixPath, literal), path, PurePosixPath(path.name)])
    wanted = [(folder, variant) for variant in variants for folder in folders]
    exact = (folder / variant for folder, variant in wanted)
    alike = (_spelled_alike(folder, variant) for folder, variant in wanted)
    return next((file for files in (exact, alike) for file in files if file and os.path.isfile(file)), None)


def folded(name: str) -> str:
    """A file's name without the differences that copying between systems and through addresses makes."""
    # Under an ASCII locale a listed name is its UTF-8 bytes.
    text = name.encode(errors="surrogateescape").decode(errors="replace")
    return unicodedata.normalize("NFC", unquote(text)).casefold()


def link_to(file: Path, folder: Path) -> str:
    """The path that leads from the folder to the file, also where either is reached through a symbolic link.

    Bytes that XML cannot hold are percent-encoded, and so is a space at the end, which readers drop.
    """
    link = Path(os.path.relpath(file.parent.resolve() / file.name, folder.resolve())).as_posix()
    text = "./" * link[0].isspace() + os.fsencode(link).decode(errors="surrogateescape")
    if not UNSTORABLE.search(text):
        return text
    return UNSTORABLE.sub(lambda match: quote(match[0], errors="surrogateescape"), text.replace("%", "%25"))


def is_escaped(link: str, folder: Path) -> bool:
    """Whether a link from `link_to` is one that other programs cannot follow."""
    return not os.path.exists(folder / os.fsdecode(link.encode()))


def _spelled_alike(folder: Path, path: PurePosixPath) -> Path | None:
    for part in path.parts:
        if os.path.exists(folder / part):
            folder /= part
            continue
        try:
            fitting = [name for name in os.listdir(folder) if folded(name) == folded(part)]
        except OSError:  # no folder, or none that may be listed
            return None
        if len(fitting) != 1:
            return None
        folder /= fitting[0]
    return folder
