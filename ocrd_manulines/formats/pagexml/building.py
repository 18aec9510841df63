"""A new document for a page of records, which keeps their ids and text."""

from __future__ import annotations

import re

from ...records import Line, Region, Segmentation
from ..finding import NOT_IN_XML
from .dialects import complete_metadata, new_root
from .document import OUR_CELL, OUR_FIGURE, OUR_TABLE, Document
from .elements import Element, add, is_region, name_of, remove, tag
from .ids import Ids
from .parts import add_figure, add_line, add_region
from .properties import write_confidence, write_pitch
from .references import append_to_order
from .tables import add_table
from .text import set_line_text


def document_of(page: Segmentation, name: str) -> Document:
    """The document, which names no image yet. `name` is for messages."""
    root = new_root()
    complete_metadata(root)
    sheet = add(root, "Page", imageFilename="", imageWidth=str(page.width), imageHeight=str(page.height))
    if page.orientation:
        sheet.set("orientation", f"{page.orientation:g}")
    if page.pitch.value or page.pitch.confidence:
        write_pitch(sheet, page.pitch)
    write_confidence(sheet, page.confidence)
    tables = {index: add_table(sheet, table, table.id) for index, table in enumerate(page.tables)}
    in_order: dict[Element, None] = {}
    for region in page.regions:
        table = tables.get(region.cell.table) if region.cell else None
        element = _add_region(sheet if table is None else table, region)
        in_order |= dict.fromkeys([element] if table is None else [table, element])
    for figure in page.figures:
        add_figure(sheet, figure, "")
    _add_missing_ids(root)
    document = Document(root, name)  # which mends repeated and invalid ids
    append_to_order(document.page, [element.get("id") for element in in_order], Ids(document.root))
    return document


def _add_region(parent: Element, region: Region) -> Element:
    element = add_region(parent, region, region.id, region.direction)
    if region.type is None:
        del element.attrib["type"]
    for line in region.lines:
        _add_line(element, line)
    return element


def _add_line(region: Element, line: Line) -> None:
    add_line(region, line, line.id, None)
    element = region[-1]
    if not len(line.baseline):
        remove(element.find(tag("Baseline")))
    if line.text:
        if forbidden := re.search(NOT_IN_XML, line.text):
            raise ValueError(f"XML cannot hold the character U+{ord(forbidden[0]):04X} in the text {line.text!r}")
        set_line_text(element, line.text)


def _add_missing_ids(root: Element) -> None:
    """They are those that the commands give."""
    ids = Ids(root)
    for element in root.xpath("//*[@id = '']"):
        parent = element.getparent()
        text_region = OUR_CELL if is_region(parent) else "region"
        stems = {"TextLine": f"{parent.get('id')}_line", "TextRegion": text_region, "TableRegion": OUR_TABLE}
        element.set("id", ids.new(stems.get(name_of(element), OUR_FIGURE)))
