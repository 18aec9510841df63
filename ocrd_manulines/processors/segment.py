from ..choices import table_templates
from ..classical.regions.mainside import MainSide
from ..formats.pagexml.document import Document
from ..imaging.scan import Scan
from ..pipeline import method_named, weights_checksum
from .base import PageProcessor


class Segment(PageProcessor):
    """Find line pitch, regions, lines and reading order in one pass.

    Given text regions are kept and get lines, unless overwrite_regions is set. Their existing lines and text are kept,
    unless overwrite_lines is set. A table without cells gets text regions within it. Pictures and other regions that
    someone drew stay, and no text is sought in them.
    """

    executable = "ocrd-manulines-segment"

    def setup(self) -> None:
        super().setup()
        self._model = self.file_parameter("model")
        method_named(self.parameter["method"], self._model)  # bad weights are refused before any page is touched
        self._templates = table_templates(self.file_parameter("table_template"))

    def weights(self) -> str | None:
        return weights_checksum(method_named(self.parameter["method"], self._model))

    def annotate(self, document: Document, scan: Scan) -> None:
        method = method_named(self.parameter["method"], self._model)
        annotator = self.annotator(
            document,
            scan,
            method=method,
            layout=self.configured(MainSide),
            upright=self.parameter["upright"],
            tables=self.parameter["find_tables"] or bool(self._templates),
            templates=self._templates,
        )
        annotator.segment(self.parameter["overwrite_regions"], self.parameter["overwrite_lines"])
