"""What a document holds, as records, and checksums that tell whether its lines have changed."""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace
from hashlib import blake2b
from pathlib import Path

import numpy as np

from ..records import Line, Segmentation
from .alto.reading import AltoDocument, read_alto
from .pagexml.annotation import read_page
from .pagexml.document import Document
from .pagexml.elements import tag
from .pagexml.text import line_text


def content_of(document: Document) -> Segmentation:
    """The regions and lines of a document as it is now, in reading order. A line without text has None."""
    path = Path(document.name)
    page = read_page(deepcopy(document.root), path).page
    if isinstance(document, AltoDocument) and document.source is not None:  # whose order may go from block to block
        page = replace(page, regions=read_alto(deepcopy(document.source), path).page.regions)
    texts = {line.get("id"): line_text(line) or None for line in document.page.iter(tag("TextLine"))}

    def plain(line: Line) -> Line:
        return Line(line.polygon, line.baseline, line.confidence, line.type, line.id, texts[line.id])

    return replace(page, regions=tuple(replace(r, lines=tuple(map(plain, r.lines))) for r in page.regions))


def lines_checksum(lines: Iterable[Line]) -> str:
    """It changes with the ids, polygons and baselines, but not with text, types, order or the file's format."""
    shapes = (
        (line.id, *(np.round(part).astype(int).tolist() for part in (line.polygon, line.baseline))) for line in lines
    )
    return checksum(repr(sorted(shapes)))


def checksum(text: str) -> str:
    """A short digest. It starts with a letter, so that a spreadsheet does not take it for a number."""
    return "c" + blake2b(text.encode(errors="surrogatepass"), digest_size=6).hexdigest()
