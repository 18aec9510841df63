from .. import pipeline
from ..applying.steps import regions_to_measure
from ..formats.pagexml.angles import replace_turn
from ..formats.pagexml.document import Document
from ..formats.pagexml.properties import label
from ..imaging.scan import Scan
from .base import PageProcessor


class Deskew(PageProcessor):
    """Measure the angle of the text lines, after Pintus et al.

    Stores the clockwise correction as @orientation of the page or of each text region, from which later processors
    get the turned image. AlternativeImages that were cut under an earlier angle are dropped, also those of regions,
    lines and words. Where the angle is unsure, nothing changes.
    """

    executable = "ocrd-manulines-deskew"

    def annotate(self, document: Document, scan: Scan) -> None:
        direction = self.given_direction or document.direction
        for element, region in regions_to_measure(document, self.parameter["level-of-operation"], self.given_direction):
            angle = pipeline.measure_skew(scan, region, direction, self.parameter["max_angle"])
            if angle is None:
                self.logger.info("%s: the angle of %s is unsure, so it is left alone", document.name, label(element))
            else:
                replace_turn(element, angle)
                self.logger.info("%s: %s is upright when turned by %.2f degrees", document.name, label(element), angle)
