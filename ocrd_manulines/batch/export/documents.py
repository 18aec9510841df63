"""Exports of one file for each page: PAGE, ALTO, the PAGE of Transkribus, and plain text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ...formats.alto.writing import alto_bytes
from ...formats.annotations import read_document
from ...formats.content import content_of
from ...formats.files import fitting_name
from ...formats.finding import link_to
from ...formats.pagexml.document import Document
from ...formats.pagexml.elements import tag, text_of
from ...formats.pagexml.transkribus import transkribus_bytes
from ..linked_images import copy_image, relink_derived_images
from .choice import LineChoice
from .results import ResultFile, fit_to_its_image
from .run import Exported
from .writing import refuse_input, write_export

WRITERS = {"page": Document.to_bytes, "alto": alto_bytes, "transkribus": transkribus_bytes}


@dataclass(frozen=True)
class ConversionJob:
    """Writes a page in one of the formats of WRITERS."""

    result: ResultFile
    folder: Path
    format: str
    copy_images: bool
    overwrite: bool

    def __call__(self) -> Exported:
        target = self.folder / f"{self.result.stem}.xml"
        refuse_input(target, self.result.path)
        document = read_document(self.result.path)
        if image := fit_to_its_image(document):
            if self.copy_images:
                image = copy_image(image, self.folder / fitting_name(self.result.stem, image.suffix))
            # Transkribus keeps its files in a folder `page` beside the images, and gives their bare names.
            is_beside = self.format == "transkribus" and image.parent.samefile(self.folder / "..")
            document.name_image(image.name if is_beside else link_to(image, self.folder))
        relink_derived_images(document, self.result.path.parent, self.folder)
        return Exported(write_export(target, WRITERS[self.format](document), self.overwrite))


@dataclass(frozen=True)
class TextJob:
    """Writes the text of a page's chosen lines in reading order."""

    result: ResultFile
    folder: Path
    choice: LineChoice
    overwrite: bool

    def __call__(self) -> Exported:
        content = "".join(f"{text}\n" for text in self._texts(read_document(self.result.path))).encode()
        target = self.folder / f"{self.result.stem}.txt"
        refuse_input(target, self.result.path)
        return Exported(write_export(target, content, self.overwrite))

    def _texts(self, document: Document) -> Iterator[str]:
        """A region whose text is in none of its lines or inner regions gives its own."""
        elements = {region.get("id"): region for region in document.page.iter(tag("TextRegion"))}
        for region in content_of(document).regions:
            yield from (line.text for line in region.lines if line.text and self.choice.takes(line, region))
            element = elements[region.id]
            is_alone = not any(map(text_of, element.iterdescendants(tag("TextRegion"), tag("TextLine"), tag("Word"))))
            if text_of(element) and is_alone and self.choice.takes_types({region.type}):
                yield text_of(element)
