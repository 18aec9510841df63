from ..choices import table_templates
from ..formats.pagexml.document import Document
from ..imaging.scan import Scan
from ..pipeline import method_named, weights_checksum
from .base import PageProcessor


class RegionTable(PageProcessor):
    """Find tables with their rows, columns and cells, from the lines and the rules on the page.

    A page without lines is segmented first. Given lines move into their cells with their ids, text and polygons, and a
    region that is left without lines is removed. A TableRegion that someone drew is taken for one table. A table that
    has cells is left alone, unless overwrite_regions is set.
    """

    executable = "ocrd-manulines-region-table"

    def setup(self) -> None:
        super().setup()
        self._templates = table_templates(self.file_parameter("table_template"))

    def weights(self) -> str | None:
        return weights_checksum(method_named("auto"))

    def annotate(self, document: Document, scan: Scan) -> None:
        choices = {"tables": True, "templates": self._templates, "upright": self.parameter["upright"]}
        self.annotator(document, scan, **choices).find_tables(self.parameter["overwrite_regions"])
