"""A book as pages with names of their own, under which their images are kept beside the results."""

from __future__ import annotations

import logging
import re
import threading
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from ..errors import InputError
from ..formats.books.pages import SUFFIX_OF_FORMAT, BookPage
from ..formats.files import write_atomically
from ..formats.pagexml.provenance import NO_CANVAS, CanvasName

if TYPE_CHECKING:
    from ..formats.books.web import Client

LOG = logging.getLogger("ocrd.manulines.batch")

MAX_TITLE_LENGTH = 40  # characters
GENERIC_NAME = re.compile(r"(manifest\w*|iiif\w*|presentation|api|v?[23])(\.json\w*)?", re.IGNORECASE)


@dataclass(frozen=True)
class NamedPage:
    """A page of a book. `name` is for messages, and `stem` is its image's path without a suffix."""

    name: str
    stem: Path
    page: BookPage
    is_remote: bool = False
    canvas: CanvasName = NO_CANVAS

    def image(self, max_megapixels: float, warn: Callable[[str], None] = LOG.warning) -> Path:
        """Its image, which is saved first unless an earlier run did that."""
        paths = (self.stem.with_suffix(suffix) for suffix in SUFFIX_OF_FORMAT.values())
        path = next((path for path in paths if path.is_file()), None)
        if path is None:
            suffix, content, warning = self.page.image_file(self.name, max_megapixels)
            write_atomically(path := self.stem.with_suffix(suffix), content)
            if warning:
                warn(warning)
        return path


@dataclass
class BookOpener:
    """Opens books, for the pages in `wanted` (all if it is empty), whose images go to `folder`.

    `say` shows a line to the user. Waiting for a server ends once `stop` is set.
    """

    folder: Path
    wanted: Sequence[range]
    say: Callable[[str], None]
    stop: threading.Event

    def warn(self, warning: str) -> None:
        """Tell what concerns an input but does not stop it."""
        self.say(f"Warning: {warning}")

    def pdf(self, path: Path) -> list[NamedPage]:
        from ..formats.books.pdf import pdf_pages

        return self.bound(path, pdf_pages(path))

    def bound(self, path: Path, pages: Sequence[BookPage]) -> list[NamedPage]:
        """The pages of a file."""
        return self._leaves(str(path), _stem(path.stem, _checksum(path)), [[page] for page in pages])

    def manifest(self, given: str | Path) -> list[NamedPage]:
        """The pages of a IIIF manifest in a file or at an address."""
        from ..formats.books.iiif import MAX_DESCRIPTION_BYTES, IiifPage
        from ..formats.books.manifest import read_manifest

        if isinstance(given, Path):
            stem, kept = _stem(given.stem, _checksum(given)), given
        else:
            parts = unquote(re.split("[?#]", given)[0]).split("/")[3:]  # a query or a host may hold a password
            titles = [part.removesuffix(".json") for part in parts if part and not GENERIC_NAME.fullmatch(part)]
            stem = _stem(titles[-1] if titles else "", zlib.crc32(given.encode(errors="replace")))
            kept = self.folder / f".{stem}.json"
        content = kept.read_bytes() if kept.exists() else self._client.get(str(given), MAX_DESCRIPTION_BYTES).content
        canvases = read_manifest(content, str(given))
        if not kept.exists():
            write_atomically(kept, content)
        pages = [[IiifPage(picture, canvas.size, self._client) for picture in canvas.pictures] for canvas in canvases]
        return self._leaves(str(given), stem, pages, [canvas.name for canvas in canvases])

    @cached_property
    def _client(self) -> Client:
        from ..formats.books.web import Client

        return Client(self.stop, self.say)

    def _leaves(
        self, name: str, stem: str, pages: Sequence[Sequence[BookPage]], canvases: Sequence[CanvasName] = ()
    ) -> list[NamedPage]:
        """A book that has `canvases` is on a server."""
        numbers = [n for n in range(1, len(pages) + 1) if not self.wanted or any(n in span for span in self.wanted)]
        if not numbers:
            raise InputError(f"{name}: it has {len(pages)} pages, and --pages names none of them")
        if bare := [str(number) for number in numbers if not pages[number - 1]]:
            self.warn(f"{name}: no image, and so no result, for page {', '.join(bare)}")
        leaves = []
        for number in numbers:
            parts, canvas = pages[number - 1], canvases[number - 1] if canvases else NO_CANVAS
            for place, page in enumerate(parts, 1):
                part = f"-{place:0{len(str(len(parts)))}}" if len(parts) > 1 else ""
                path = self.folder / f"{stem}_{number:0{max(4, len(str(len(pages))))}}{part}"
                leaves.append(NamedPage(f"{name}, page {number}{part}", path, page, bool(canvases), canvas))
        return leaves


def _stem(title: str, checksum: int) -> str:
    """Many books are called manifest.json or download.pdf, and one must never pass for another in a later run."""
    plain = re.sub(r"[\W_]+", "-", title).strip("-")[:MAX_TITLE_LENGTH]
    return f"{plain or 'book'}-{checksum:08x}"


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as stream:
        while block := stream.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum
