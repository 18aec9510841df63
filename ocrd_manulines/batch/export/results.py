"""The PAGE and ALTO files of a folder, and their images."""

from __future__ import annotations

import logging
import math
import os
import zlib
from dataclasses import dataclass
from pathlib import Path

from ...errors import ImageError
from ...formats.alto.reading import AltoDocument
from ...formats.annotations import EXPORT_FOLDERS, annotation_files, image_of
from ...formats.files import fitting_name
from ...formats.finding import folded
from ...formats.images.loading import read_header
from ...formats.pagexml.document import Document
from ...formats.pagexml.shapes import size_of
from ...formats.tables import printable

LOG = logging.getLogger("ocrd.manulines.batch")

MAX_STEM_BYTES = 235  # leaves room for the longest ending


@dataclass(frozen=True)
class ResultFile:
    """A PAGE or ALTO file, and the stem of all that is made of it. No two files of a run share a stem."""

    path: Path
    stem: str


def find_results(source: Path) -> list[ResultFile]:
    """A file, or those of a folder or of an export of Transkribus, in natural order. A damaged file is among them."""
    results: dict[str, ResultFile] = {}
    for path in annotation_files(source):
        stems = (fitting_name(_storable(stem), max_bytes=MAX_STEM_BYTES) for stem in _stems(path, source))
        stem = next(stem for stem in stems if folded(stem) not in results)
        results[folded(stem)] = ResultFile(path, stem)
    return list(results.values())


def fit_to_its_image(document: Document) -> Path | None:
    """Bring a document into the pixels of its image, and return that. One that states its pixels can do without."""
    try:
        image = image_of(Path(document.name), document.page.get("imageFilename", "").strip())
        header = read_header(image, math.inf)  # nothing is decoded
    except ImageError as error:
        if not _is_in_pixels(document):
            raise
        LOG.warning("%s. The name and the size that the file states are kept", error)
        return None
    document.fit(header)
    return image


def _is_in_pixels(document: Document) -> bool:
    if isinstance(document, AltoDocument) and document.source is None:
        return False
    try:
        return min(size_of(document.page)) > 1
    except (TypeError, ValueError):
        return False


def _storable(stem: str) -> str:
    """A stem that a CSV file in UTF-8 can hold, spelled as the file system spells names under any locale."""
    return os.fsdecode((printable(os.fsencode(stem).decode(errors="replace")).strip() or "_").encode())


def _stems(path: Path, source: Path) -> list[str]:
    """The documents in an export of Transkribus often have pages of the same name."""
    book = path.parent.parent if path.parent.name in EXPORT_FOLDERS else path.parent
    unique = zlib.crc32(os.fsencode(os.path.relpath(path, source)))
    return [path.stem, f"{book.resolve().name}_{path.stem}", f"{path.stem}_{unique:08x}"]
