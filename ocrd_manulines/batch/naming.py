"""Which result file belongs to which image, so that no image takes another's, in this run or a later one."""

from __future__ import annotations

import filecmp
import os
import unicodedata
import zlib
from collections.abc import Sequence
from pathlib import Path

from ..errors import PageError
from ..formats.annotations import is_annotation, stated_image
from ..formats.files import fitting_name
from ..formats.finding import find_file, link_to
from ..formats.pagexml.parsing import parse_xml


def result_paths(images: Sequence[Path], folder: Path) -> dict[Path, Path]:
    """For each image its earlier result, or else the plainest name that is not another image's."""
    existing = {_folded(path.name): path for path in folder.iterdir()}
    taken: set[str] = set()
    results = {}
    for image in images:
        link = link_to(image, folder)
        names = {_folded(name): name for name in _names(image, link) if _folded(name) not in taken}
        owners = {key: owner_of(existing[key]) for key in names if key in existing}
        own = [key for key, owner in owners.items() if owner and _is_or_copies(folder, owner, image)]
        key = next(iter(own or [key for key in names if not owners.get(key)] or list(names)[-1:]))
        taken.add(key)
        results[image] = existing.get(key, folder / names[key])
    return results


def owner_of(result: Path) -> str | None:
    """The image that a PAGE or ALTO file names, or None if it is no such file."""
    try:
        root = parse_xml(result)
    except PageError:
        return None
    return (stated_image(root) or None) if is_annotation(root) else None


def _is_or_copies(folder: Path, name: str, image: Path) -> bool:
    """Whether a name in a result means the image, or a copy of it in the result's folder."""
    named = find_file(name, [folder]) or folder / name
    if os.path.realpath(named) == os.path.realpath(image):
        return True
    return (
        named.parent == folder
        and os.path.isfile(named)
        and os.path.isfile(image)
        and filecmp.cmp(named, image, shallow=False)
    )


def _names(image: Path, link: str) -> list[str]:
    """A name that began with a dot would hide the result from the other commands."""
    parent = image.parent.resolve().name if Path(link).parent.name.lstrip(".") else ""
    with_parent = [f"{parent}_{image.stem}"] if parent else []
    stems = [image.stem, image.name, *with_parent, f"{image.stem}_{zlib.crc32(link.encode()):08x}"]
    return [fitting_name(stem.lstrip(".") or "_", ".xml") for stem in stems]


def _folded(name: str) -> str:
    """Names that are one on the file systems of macOS and Windows count as one everywhere."""
    return unicodedata.normalize("NFC", name).casefold()
