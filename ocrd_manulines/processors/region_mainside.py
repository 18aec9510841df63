from .. import pipeline
from ..classical.regions.mainside import MainSide
from ..formats.pagexml.document import Document
from ..imaging.scan import Scan
from .base import PageProcessor
from .masks import Masks


class RegionMainSide(PageProcessor):
    """Tell the main text from side notes, after Asi et al.

    Adds a paragraph region for each column, then regions for notes, headers, page numbers and catchwords, each with
    its orientation and line pitch, and lists them in the ReadingOrder. Pictures, tables and other regions stay, and
    no text is sought in them. A page that has text regions is left alone, unless overwrite_regions is set.
    """

    executable = "ocrd-manulines-region-mainside"

    def annotate(self, document: Document, scan: Scan) -> Masks:
        annotator = self.annotator(document, scan, layout=self.configured(MainSide))
        is_left_alone = not self.parameter["overwrite_regions"] and annotator.has_text_regions()
        if self.parameter["overwrite_regions"]:
            document.remove_text_regions()
        if not is_left_alone:
            document.remove_our_figures()
        layout = pipeline.lay_out(scan, annotator.options, document.other_outlines())
        if is_left_alone:
            self.logger.warning("%s: left alone for its text regions (overwrite_regions replaces them)", document.name)
        else:
            annotator.add_layout(layout.segmentation())
        return {"main-side-labels": layout.label_image()} if self.parameter["label_image"] else {}
