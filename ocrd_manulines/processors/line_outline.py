from ..applying.outlines import redraw_outlines
from ..formats.pagexml.document import Document
from ..imaging.scan import Scan
from .base import PageProcessor


class LineOutline(PageProcessor):
    """Draw new polygons round the baselines that a page has, by seam carving, after Arvanitopoulos and Süsstrunk.

    Replaces the Coords of each TextLine that has a Baseline, and drops the line's AlternativeImages. Ids, baselines,
    text, words and order stay as they are. A region is widened where it would cut off a baseline or much of a line.
    With `only_missing`, only the lines that have no polygon get one.
    """

    executable = "ocrd-manulines-line-outline"

    def annotate(self, document: Document, scan: Scan) -> None:
        redraw_outlines(document, scan, self.parameter["only_missing"])
