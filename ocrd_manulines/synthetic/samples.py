"""The sample pages of the demo, and generated pages as files."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

from PIL import Image

from ..formats.files import write_atomically
from ..formats.finding import link_to
from ..formats.images.loading import read_header
from ..formats.pagexml.document import Document
from ..formats.pagexml.properties import write_pitch
from .page import SyntheticPage

SIZE = (1350, 1800)
SAMPLES: dict[str, dict[str, Any]] = {
    "sample-1-columns": {
        **{"size": SIZE, "pitch": 46, "columns": 2, "notes": (0, 35, -90), "initial": True, "red_ink": True},
        **{"header": True, "catch_word": True, "short_last_line": True, "show_through": True},
    },
    "sample-2-illuminated": {"size": SIZE, "pitch": 52, "picture": True, "border": True, "initial": True},
    "sample-3-letter": {"size": SIZE, "pitch": 58, "slant": 25, "uneven": 0.15, "curvature": 0.8, "stamp": True},
    "sample-4-arabic": {"size": SIZE, "pitch": 56, "script": "arabic", "notes": (40, -30), "catch_word": True},
    "sample-5-spread": {"size": (2400, 1700), "pitch": 48, "spread": True, "scanner_bed": True, "skew": 3},
    "sample-6-blank": {"size": SIZE, "lines": 0},
}


def save_page(page: SyntheticPage, image: Path, truth: Path) -> None:
    """Write the image in the format of its extension, and its truth as PAGE."""
    for path in (image, truth):
        path.parent.mkdir(parents=True, exist_ok=True)
    page.image.save(content := io.BytesIO(), Image.registered_extensions()[image.suffix.lower()], quality=90)
    write_atomically(image, content.getvalue())
    document = Document.for_image(link_to(image, truth.parent), read_header(image))
    write_pitch(document.page, page.truth.pitch)
    for region in page.truth.regions:
        document.add_regions([region], region.direction)
    write_atomically(truth, document.to_bytes())
