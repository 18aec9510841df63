"""The direction of writing, where the user gave none."""

from __future__ import annotations

import logging

from ..formats.pagexml.document import Document
from ..formats.pagexml.elements import tag
from ..formats.pagexml.properties import script_direction
from ..formats.scripts import agreed
from ..records import Direction

LOG = logging.getLogger("ocrd.manulines.processors")


def page_direction(document: Document, catalogued: Direction | None = None) -> Direction | None:
    """The first direction that is settled: by PAGE itself, or by the book's catalogue record."""
    parts = document.page.iter(tag("TextRegion"), tag("TextLine"))
    described = [part for part in parts if part.get("primaryScript") or part.get("primaryLanguage")]
    sources = {
        "the readingDirection of the Page": document.direction,
        "the script or language of the Page": script_direction(document.page),
        "the script or language of its regions and lines": agreed(map(script_direction, described)),
        "the script or language in the MODS record of the METS": catalogued,
    }
    for source, direction in sources.items():
        if direction:
            LOG.info("%s: the direction of writing is %s, by %s", document.name, direction, source)
            return direction
    return None
