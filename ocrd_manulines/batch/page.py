"""The work on one page: its PAGE or ALTO file and, on request, the pictures of its lines."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..defaults import MAX_MEGAPIXELS
from ..errors import PageError
from ..formats.alto.reading import AltoDocument
from ..formats.alto.writing import alto_bytes
from ..formats.annotations import read_document, stored_status
from ..formats.content import content_of
from ..formats.files import fitting_name, write_atomically
from ..formats.finding import is_escaped, link_to
from ..formats.images.loading import load_for_scan, read_header
from ..formats.images.turns import UPRIGHT
from ..formats.pagexml.document import Document
from ..formats.pagexml.properties import read_confidence
from ..formats.pagexml.provenance import ProcessingStep, add_step, read_steps, write_canvas
from ..formats.pagexml.status import CHECKED
from ..imaging.geometry import nearest_quarter_turn
from ..imaging.scan import Scan
from .line_folder import named_lines, remove_line_images, update_line_images
from .linked_images import copy_image, relink_derived_images, warn_of_dewarped_image
from .naming import owner_of
from .sources import ImageInput, Source

LOG = logging.getLogger("ocrd.manulines.batch")


@dataclass(frozen=True)
class Settings:
    """What a batch writes. `format` is page or alto; None keeps that of the given file."""

    format: str | None = "page"
    overwrite: bool = False
    line_images: bool = False
    copy_images: bool = False
    max_megapixels: float = MAX_MEGAPIXELS
    overwrite_checked: bool = True  # whether `overwrite` holds for a result that a person has checked


class PageResult(NamedTuple):
    """Whether anything was written for a page, and how sure its result is.

    `turn` is the quarter or half turn that this run gave the page. `differences` are those of the run that made a
    skipped result.
    """

    did_work: bool
    confidence: float | None
    turn: Turn | None = None
    differences: Sequence[str] = ()


class Turn(NamedTuple):
    """In degrees clockwise, and whether it is the one that a camera's tag asks for."""

    degrees: int
    is_from_tag: bool


@dataclass(frozen=True)
class PageJob:
    """`step` adds its findings to the page's document, and `record` is how that document states it."""

    source: Source
    result: Path
    step: Callable[[Document, Scan], None]
    settings: Settings
    record: ProcessingStep | None = None

    def __call__(self) -> PageResult:
        """Write what is missing."""
        image = self.source.image(self.settings.max_megapixels)
        is_new = not self.result.exists() or (self.settings.overwrite and not self._is_spared())
        self._check_own_place()
        document, turn = self._write_result(image) if is_new else (self._earlier_result(), None)
        has_new_images = self.settings.line_images and self._write_line_images(image)
        differences = () if is_new else self._differences(document)
        return PageResult(is_new or has_new_images, read_confidence(document.page), turn, differences)

    def _is_spared(self) -> bool:
        if is_spared := not self.settings.overwrite_checked and stored_status(self.result) == CHECKED:
            LOG.warning("skipped, since its result is marked as checked; --overwrite-checked replaces that too")
        return is_spared

    def _differences(self, document: Document) -> list[str]:
        """Nothing is known of a result that another program or an early release made."""
        if self.record is None or not (steps := read_steps(document.root)):
            return []
        earlier = [step for step in steps if step.program == self.record.program]
        return self.record.differences(earlier[-1]) if earlier else [f"by {steps[-1].program}"]

    @property
    def _line_folder(self) -> Path:
        return self._beside_result(".lines")

    def _beside_result(self, suffix: str) -> Path:
        return self.result.with_name(fitting_name(self.result.stem, suffix))

    def _check_own_place(self) -> None:
        """A given file that lies in its result's place is the user's own, and must not turn into the other format."""
        given = self.source.annotation if isinstance(self.source, ImageInput) else None
        if given is None or not self.result.exists() or not given.samefile(self.result):
            return
        if self.settings.format not in (None, kind := _format_of(read_document(given))):
            raise PageError(f"{given}: is {kind.upper()}, and in its result's place; add --format {kind}, or change -o")
        if not self.settings.overwrite:
            LOG.warning("skipped, since it is in its result's place; --overwrite works on it there")

    def _write_result(self, image: Path) -> tuple[Document, Turn | None]:
        header = read_header(image, self.settings.max_megapixels)
        if isinstance(self.source, ImageInput) and self.source.annotation:
            document = read_document(self.source.annotation)
            given_turn = nearest_quarter_turn(document.orientation)
            document.fit(header)
            relink_derived_images(document, self.source.annotation.parent, self.result.parent)
            warn_of_dewarped_image(document)
        else:
            document = Document.for_image("", header)
            document.name, given_turn = self.source.name, 0
        if header.tag != UPRIGHT and not header.is_turned:
            LOG.warning(
                "%s has a rotation tag, and the coordinates are those of its stored pixels, as in OCR-D; for kraken "
                "or eScriptorium turn it upright first, as with `mogrify -auto-orient`",
                image,
            )
        self.step(document, Scan(load_for_scan(image, self.settings.max_megapixels), document.border(), document.turn))
        if self.record:
            add_step(document.root, self.record)
        if any(self.source.canvas):
            write_canvas(document.page, self.source.canvas)
        link = link_to(self._copy_of(image) if self.settings.copy_images else image, self.result.parent)
        if is_escaped(link, self.result.parent):
            LOG.warning("XML cannot hold its name, which is written as %s; rename it if other programs follow", link)
        document.name_image(link)
        content = (
            alto_bytes(document) if (self.settings.format or _format_of(document)) == "alto" else document.to_bytes()
        )
        remove_line_images(self._line_folder)
        write_atomically(self.result, content)
        turn = nearest_quarter_turn(document.orientation)
        return document, None if turn in (0, given_turn) else Turn(turn, turn == nearest_quarter_turn(header.turn))

    def _earlier_result(self) -> Document:
        if owner_of(self.result) is None:
            raise PageError(
                f"{self.result}: exists, but is no readable PAGE or ALTO file; move it away, or use --overwrite"
            )
        document = read_document(self.result)
        if self.settings.format not in (None, _format_of(document)):
            kind = _format_of(document).upper()
            raise PageError(f"{self.result}: exists, but as {kind}; choose another folder, or use --overwrite")
        return document

    def _copy_of(self, image: Path) -> Path:
        return copy_image(image, self._beside_result(image.suffix))

    def _write_line_images(self, image: Path) -> bool:
        """Cut from the stored lines, so that a rerun adds the pictures to a result that was corrected since."""
        document, limit = read_document(self.result), self.settings.max_megapixels
        document.fit(read_header(image, limit))
        return update_line_images(self._line_folder, named_lines(content_of(document)), image, limit)


def _format_of(document: Document) -> str:
    return "alto" if isinstance(document, AltoDocument) else "page"
