"""The step of `manulines segment`, as something that can be handed to a worker."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..applying.steps import Annotator
from ..choices import pipeline_options
from ..formats.mets import catalogued_direction
from ..formats.pagexml.document import Document
from ..imaging.scan import Scan


@dataclass(frozen=True)
class SegmentStep:
    """`choices` are keywords of `pipeline_options`."""

    choices: dict[str, Any]
    overwrite_regions: bool = False
    overwrite_lines: bool = False

    def __call__(self, document: Document, scan: Scan) -> None:
        mets = Path(document.name).parent / ".." / "mets.xml"  # if the page is in a file group of a workspace
        annotator = Annotator(document, scan, pipeline_options(**self.choices), catalogued_direction(mets))
        annotator.segment(self.overwrite_regions, self.overwrite_lines)
