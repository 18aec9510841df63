"""Adds TextLines with Coords and Baseline to each text region, in reading order.

Regions keep their ids, types and order; where they overlap, a line goes to the smallest that holds it. A region that
has lines is left alone, unless overwrite_lines is set. A page without text regions gets one, and another for each note
that is turned. A table without cells gets text regions within it.
"""

from dataclasses import replace

from .. import pipeline
from ..classical.lines import METHODS
from ..classical.lines.athena import Athena
from ..formats.pagexml.document import Document
from ..imaging.scan import Scan
from .base import PageProcessor
from .masks import Masks


class LineProcessor(PageProcessor):
    """The line method that the executable is named for."""

    def annotate(self, document: Document, scan: Scan) -> Masks | None:
        method = self.configured(METHODS[self.executable.removeprefix("ocrd-manulines-line-")])
        self.annotator(document, scan, method=method).find_lines(self.parameter["overwrite_lines"])
        return None


class LineSeam(LineProcessor):
    """Lines are parted by seams of least energy in the grey image, after Arvanitopoulos and Süsstrunk."""

    executable = "ocrd-manulines-line-seam"


class LineLpp(LineProcessor):
    """Lines are found in local projection profiles that follow their skew, after Bar-Yosef et al."""

    executable = "ocrd-manulines-line-lpp"


class LineGa(LineProcessor):
    """Lines are parted by borders that a genetic algorithm evolves, after García-Calderón et al."""

    executable = "ocrd-manulines-line-ga"


class LineAthena(LineProcessor):
    """Lines are found among the keypoints that a classifier trained on the page takes for text, after Pintus et al."""

    executable = "ocrd-manulines-line-athena"

    def annotate(self, document: Document, scan: Scan) -> Masks | None:
        if not self.parameter["text_mask"]:
            return super().annotate(document, scan)
        annotator = self.annotator(document, scan, method=self.configured(Athena))
        path = pipeline.papers(scan, annotator.options)
        trained = path.trained(self.configured(Athena))
        annotator.options = replace(annotator.options, method=trained)
        annotator.find_lines(self.parameter["overwrite_lines"])
        return {"text-mask": path.text_mask(trained)}
