from .. import pipeline
from ..applying.steps import regions_to_measure
from ..formats.pagexml.document import Document
from ..formats.pagexml.properties import label, write_pitch
from ..imaging.scan import Scan
from ..records import Pitch
from .base import PageProcessor


class TextHeight(PageProcessor):
    """Measure the distance from line to line, after Pintus et al.

    Stores it, in pixels of the original image, as the UserAttribute linePitch of the page or of each text region,
    beside linePitchConfidence (0 to 1). Earlier values are replaced. Without text, only the confidence is stored.
    """

    executable = "ocrd-manulines-text-height"

    def annotate(self, document: Document, scan: Scan) -> None:
        direction, given = self.given_direction or document.direction, self.parameter["line_pitch"]
        for element, region in regions_to_measure(document, self.parameter["level-of-operation"], self.given_direction):
            pitch = Pitch(given, 1.0) if given else pipeline.measure_pitch(scan, region, direction)
            write_pitch(element, pitch)
            finding = f"a line pitch of {pitch.value:.1f} pixels" if pitch.value else "no text"
            self.logger.info(
                "%s: %s has %s (confidence %.2f)", document.name, label(element), finding, pitch.confidence
            )
