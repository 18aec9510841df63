"""What all processors share: reading a page with care, and handing the result to OCR-D."""

from __future__ import annotations

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ocrd import OcrdPageResult, Processor, Workspace
from ocrd_models import OcrdFileType, OcrdPage
from ocrd_models.ocrd_page import LabelsType, LabelType, MetadataType, PageType, PcGtsType, parseString, to_xml
from ocrd_utils import MIMETYPE_PAGE, make_file_id

from ..applying.steps import Annotator
from ..defaults import checked_pitch
from ..errors import InputError, PitchError
from ..formats.files import remove_part_files
from ..formats.images.loading import read_header
from ..formats.mets import catalogued_direction
from ..formats.pagexml.document import Document
from ..formats.pagexml.elements import Element
from ..formats.pagexml.parsing import parse_bytes
from ..formats.pagexml.provenance import CHECKSUM_LABEL, LABEL_MODEL, WEIGHTS_GROUP
from ..imaging.scan import Scan
from ..pipeline import Options
from ..records import Direction
from .files import add_whole_file, check_id_is_free
from .masks import Masks, add_mask
from .page_image import scan_of


class PageProcessor(Processor):
    """A processor that adds to one page at a time."""

    def annotate(self, document: Document, scan: Scan) -> Masks | None:
        """Add this processor's findings to the document, and return the images of them that it is asked for."""
        raise NotImplementedError

    def setup(self) -> None:
        checked_pitch(self.parameter.get("line_pitch", 0))

    def weights(self) -> str | None:
        """The checksum of the network's weights, if this processor uses them."""
        return None

    def add_metadata(self, pcgts: OcrdPage) -> None:
        super().add_metadata(pcgts)
        if checksum := self.weights():
            label = LabelType(type_=CHECKSUM_LABEL, value=checksum)
            labels = LabelsType(externalModel=LABEL_MODEL, externalId=WEIGHTS_GROUP, Label=[label])
            pcgts.get_Metadata().get_MetadataItem()[-1].add_Labels(labels)

    def process_workspace(self, workspace: Workspace) -> None:
        remove_part_files(Path(workspace.directory, self.output_file_grp or ""))
        super().process_workspace(workspace)

    def process_page_file(self, *input_files: OcrdFileType | None) -> None:
        # Core's own version drops foreign content unseen, counts a file that it cannot parse as done, and writes a
        # prefix for which eScriptorium refuses the file.
        (input_file,) = filter(None, input_files)
        is_in_place = input_file.fileGrp == self.output_file_grp
        file_id = input_file.ID if is_in_place else make_file_id(input_file, self.output_file_grp)
        check_id_is_free(self.workspace, file_id)
        if not input_file.local_filename:
            super().process_page_file(input_file)  # reports it as OCRD_MISSING_INPUT says
            return
        self.logger.info("processing page %s", input_file.pageId)
        document = self._processed(self._read(input_file), input_file.pageId)
        document.root.set("pcGtsId", file_id)
        document.add_metadata_item(self._processing_step())
        name, content = f"{file_id}.xml", document.to_bytes()
        add_whole_file(self.workspace, self.output_file_grp, name, input_file.pageId, MIMETYPE_PAGE, content)

    def process_page_pcgts(self, *input_pcgts: OcrdPage | None, page_id: str | None = None) -> OcrdPageResult:
        (pcgts,) = filter(None, input_pcgts)
        name = f"page {page_id}"
        document = self._processed(Document(parse_bytes(to_xml(pcgts).encode(), name), name), page_id)
        result = parseString(document.to_bytes(), silence=True, print_warnings=False)
        elements: dict[Any, Any] = {}
        objects: dict[Any, Any] = {}
        tree = result.to_etree(mapping_=elements, reverse_mapping_=objects, nsmap_=pcgts.etree.nsmap)
        return OcrdPageResult(OcrdPage(result, tree, elements, objects))

    @property
    def given_direction(self) -> Direction | None:
        """The direction of writing, if the user gave one."""
        direction = self.parameter["reading_direction"]
        return None if direction == "auto" else direction

    def annotator(self, document: Document, scan: Scan, **choices: Any) -> Annotator:
        """The steps for a page, with the shared parameters and further fields of the pipeline's options."""
        options = Options(line_pitch=self.parameter["line_pitch"], direction=self.given_direction, **choices)
        return Annotator(document, scan, options, catalogued_direction(self.workspace.mets_target))

    def file_parameter(self, name: str) -> str | None:
        """The whole path of the file or resource that a parameter names, if it names one."""
        return os.path.abspath(self.resolve_resource(given)) if (given := self.parameter[name]) else None

    def configured(self, settings: Any) -> Any:
        """An instance of a dataclass whose fields are parameters of this processor; the others keep their default."""
        defaults = asdict(settings())
        # JSON has one kind of number, so a count may arrive as 10.0.
        return settings(**{name: type(value)(self.parameter.get(name, value)) for name, value in defaults.items()})

    def _read(self, input_file: OcrdFileType) -> Document:
        filename, mimetype = str(input_file.local_filename), input_file.mimetype or ""
        path = Path(self.workspace.directory, filename)
        if mimetype.endswith("xml"):
            return Document.read(path)
        if mimetype.startswith("image/") or mimetype == "application/pdf":  # which is refused with its remedy
            return Document.for_image(filename, read_header(path, self.parameter["max_megapixels"]))
        raise InputError(f"{path}: its type {mimetype!r} is neither an image nor PAGE-XML; choose another input group")

    def _processed(self, document: Document, page_id: str | None) -> Document:
        scan = scan_of(document, self.workspace, page_id, self.parameter["max_megapixels"])
        try:
            for kind, pixels in (self.annotate(document, scan) or {}).items():
                add_mask(document.page, kind, pixels, self.workspace, self.output_file_grp, page_id)
        except PitchError as error:
            raise PitchError(f"{document.name}: {error}") from error
        return document

    def _processing_step(self) -> Element:
        """The MetadataItem in which core records this processor and its parameters."""
        blank = PcGtsType(Metadata=MetadataType(), Page=PageType())
        self.add_metadata(blank)
        return parse_bytes(to_xml(blank).encode(), self.executable).find("*/{*}MetadataItem")
