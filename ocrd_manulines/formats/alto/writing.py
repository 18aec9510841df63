"""A document as ALTO 4, in the form that kraken and eScriptorium read: flat blocks, with SegmOnto tags.

ALTO that came in is brought up to date instead of being written anew, so all that PAGE does not hold stays in it.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from lxml import etree

from ...records import Points
from ...version import VERSION
from ..labels import LABEL_OF_FIGURE, LABEL_OF_TYPE, is_kind, line_type
from ..pagexml.angles import stated_turn
from ..pagexml.custom import line_type_of, structure_of
from ..pagexml.dialects import CREATOR
from ..pagexml.document import Document
from ..pagexml.elements import XSI, Element, as_outline, is_region, name_of, points_of, remove, tag, text_of
from ..pagexml.ids import Ids
from ..pagexml.properties import CONFIDENCE, PITCH, PITCH_CONFIDENCE, figure_of, type_of, user_values
from ..pagexml.provenance import read_canvas, read_steps
from ..pagexml.references import lines_in_order, regions_in_order
from ..pagexml.status import REVIEW_STATUS
from .elements import BLOCKS, baseline_of, outline_of, set_box
from .provenance import CANVAS_IDENTIFIER, CANVAS_LOCATION, OUR_STEP, settings_of
from .reading import DIRECTION_OF_BASE, AltoDocument, is_table, text_of_line
from .tables import table_tags, tags_for_tables

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
BASE_OF_DIRECTION = {direction: base for base, direction in DIRECTION_OF_BASE.items()}
CHILD_ORDER = (
    *("Description", "Styles", "Tags", "ReadingOrder", "Layout"),
    *("MeasurementUnit", "sourceImageInformation", "fileName", "fileIdentifier", "documentIdentifier"),
    *("OCRProcessing", "Processing"),
)


def alto_bytes(document: Document) -> bytes:
    """The content of an ALTO file."""
    page = document.finished().find(tag("Page"))
    alto = document if isinstance(document, AltoDocument) else None
    root = _in_version_4(alto.source if alto else None)
    _Writer(root, page, alto.unchanged_lines if alto else set()).update(bool(alto and alto.is_reordered))
    schema = f"http://www.loc.gov/standards/alto/v4/alto-4-{_minor_version(root)}.xsd"
    root.set(f"{{{XSI}}}schemaLocation", f"{NAMESPACE} {schema}")
    etree.indent(root)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


class _Writer:
    def __init__(self, root: Element, page: Element, unchanged_lines: set[str]) -> None:
        self._root, self._page, self._unchanged_lines = root, page, unchanged_lines
        self._sheet = _child(_child(root, "Layout"), "Page")
        parts = self._sheet.iter(*BLOCKS, "{*}TextLine")
        self._earlier = {part.get("ID"): part for part in parts if name_of(part) != "ComposedBlock" or is_table(part)}
        self._ids = Ids(root, "ID")
        self._tags = {entry.get("ID"): entry for entry in root.iterfind("{*}Tags/{*}*")}

    def update(self, is_reordered: bool) -> None:
        self._describe()
        regions = [region for region in regions_in_order(self._page) if not _is_mere_container(region)]
        blocks = [self._block(region) for region in regions]
        present = set(self._page.xpath(".//@id"))
        gone = [part for name, part in self._earlier.items() if name not in present]
        for part in gone:
            remove(part)
        has_new = any(part.get("ID") not in self._earlier for block in blocks for part in (block, *_lines(block)))
        if gone or has_new or is_reordered:
            self._restate_order(regions, blocks)
        self._state_tables()

    def _state_tables(self) -> None:
        for earlier in table_tags(self._root):
            remove(earlier)
        for attributes in tags_for_tables(self._page):
            _add(_child(self._root, "Tags"), "StructureTag", ID=self._ids.new("table_tag"), **attributes)

    def _describe(self) -> None:
        description, findings = _child(self._root, "Description"), user_values(self._page)
        unit = _child(description, "MeasurementUnit")
        unit.text = unit.text or "pixel"
        _child(_child(description, "sourceImageInformation"), "fileName").text = self._page.get("imageFilename")
        self._sheet.attrib.update({"WIDTH": self._page.get("imageWidth"), "HEIGHT": self._page.get("imageHeight")})
        for key, default in (("ID", self._ids.new("page")), ("PHYSICAL_IMG_NR", "1")):
            self._sheet.set(key, self._sheet.get(key, default))
        for earlier in self._root.findall(OUR_STEP):
            remove(earlier)
            if CONFIDENCE in "".join(earlier.itertext()):  # else it is another program's
                self._sheet.attrib.pop("PC", None)
        if CONFIDENCE in findings:
            self._sheet.set("PC", findings[CONFIDENCE])
        findings["orientation"] = self._page.get("orientation")
        keys = (PITCH, PITCH_CONFIDENCE, CONFIDENCE, "orientation", REVIEW_STATUS)
        stored = (key for key in keys if findings.get(key))
        self._add_processing(None, "; ".join(f"{key}: {findings[key]}" for key in stored), VERSION)
        for step in read_steps(self._page.getparent()):
            self._add_processing(step.program, settings_of(step), step.version)
        if any(canvas := read_canvas(self._page)) and self._root.find(CANVAS_IDENTIFIER) is None:
            source = _child(description, "sourceImageInformation")
            _add(source, "fileIdentifier", fileIdentifierLocation=CANVAS_LOCATION).text = canvas.id
            self._sheet.attrib.update({"PRINTED_IMG_NR": canvas.label} if canvas.label else {})

    def _add_processing(self, program: str | None, settings: str, version: str) -> None:
        step = _add(_child(self._root, "Description"), "Processing", ID=self._ids.new("processing"))
        if program:
            _add(step, "processingStepDescription").text = program
        _add(step, "processingStepSettings").text = settings
        software = _add(step, "processingSoftware")
        _add(software, "softwareName").text = CREATOR
        _add(software, "softwareVersion").text = version

    def _block(self, region: Element) -> Element:
        block = self._earlier.get(region.get("id"))
        if block is None:
            block = _add(self._space(), _kind_of_block(region), ID=region.get("id"))
            self._set_tag(block, _region_label(region), "block")
            if name_of(block) == "TextBlock":
                _set_direction(block, region.get("readingDirection") or self._page.get("readingDirection"))
        else:
            self._relabel(block, structure_of(region), "block")
        _set_outline(block, region)
        turn = stated_turn(region)
        if (turn := stated_turn(self._page) if turn is None else turn) or block.get("ROTATION"):
            block.set("ROTATION", f"{turn or 0:g}")
        for line in lines_in_order(region):
            self._line(line, block)
        return block

    def _line(self, line: Element, block: Element) -> None:
        element = self._earlier.get(line.get("id"))
        if element is None:
            element = _add(block, "TextLine", ID=line.get("id"))
            self._set_tag(element, _line_label(line), "line")
            _set_direction(element, line.get("readingDirection"))
            _add_strings(element, line)
        elif element.getparent() is not block:
            block.append(element)
        if line.get("id") in self._unchanged_lines:
            return
        if line.get("id") in self._earlier:
            self._relabel(element, structure_of(line), "line")
            _update_strings(element, line)
        _set_outline(element, line)
        if _differ(baseline := points_of(line, "Baseline"), baseline_of(element)) and len(baseline):
            element.set("BASELINE", _as_text(baseline))

    def _space(self) -> Element:
        space = self._sheet.find("{*}PrintSpace")
        size = {side: self._sheet.get(side) for side in ("WIDTH", "HEIGHT")}
        return _add(self._sheet, "PrintSpace", HPOS="0", VPOS="0", **size) if space is None else space

    def _set_tag(self, element: Element, label: str | None, kind: str) -> None:
        if label:
            tags = _child(self._root, "Tags")
            entry = next((entry for entry in tags.iterchildren("{*}OtherTag") if entry.get("LABEL") == label), None)
            if entry is None:
                entry = _add(tags, "OtherTag", ID=self._ids.new("tag"), LABEL=label, DESCRIPTION=f"{kind} type {label}")
            element.set("TAGREFS", entry.get("ID"))

    def _relabel(self, element: Element, label: str, kind: str) -> None:
        """A label that was changed takes the place of the earlier kind. Tags of other meanings stay."""
        names = element.get("TAGREFS", "").split()
        tags = [self._tags[name] for name in names if name in self._tags]
        if label and label not in (element.get("TYPE"), *(entry.get("LABEL") for entry in tags)):
            others = [entry.get("ID") for entry in tags if not is_kind(entry.get("LABEL", ""))]
            self._set_tag(element, label, kind)
            element.set("TAGREFS", " ".join([element.get("TAGREFS"), *others]))

    def _restate_order(self, regions: list[Element], blocks: list[Element]) -> None:
        for block in self._sheet.iter(*BLOCKS):
            block.attrib.pop("IDNEXT", None)
        for block, following in pairwise(blocks):
            block.set("IDNEXT", following.get("ID"))
        for region, block in zip(regions, blocks, strict=True):
            lines = {line.get("ID"): line for line in _lines(block)}
            block.extend(lines[line.get("id")] for line in lines_in_order(region))
            block.getparent().append(block)  # eScriptorium reads no IDNEXT
        if (order := self._root.find("{*}ReadingOrder")) is not None:
            remove(order)
            group = (
                _add(_child(self._root, "ReadingOrder"), "OrderedGroup", ID=self._ids.new("order")) if blocks else None
            )
            for block in blocks:
                _add(group, "ElementRef", ID=self._ids.new("entry"), REF=block.get("ID"))


def _in_version_4(source: Element | None) -> Element:
    root = etree.Element(f"{{{NAMESPACE}}}alto", nsmap={None: NAMESPACE, "xsi": XSI})
    if source is not None:
        earlier = etree.QName(source).namespace or ""
        root.extend(source)
        for element in list(root.iter(f"{{{earlier}}}*")):
            element.tag = f"{{{NAMESPACE}}}{name_of(element)}"
        etree.cleanup_namespaces(root, keep_ns_prefixes=["xsi"])
    return root


def _minor_version(root: Element) -> int:
    """The lowest that will do, since eScriptorium refuses a schema that is younger than itself."""
    if any(root.find("{*}Layout/{*}Page").get(key) for key in ("ROTATION", "LANG", "OTHERLANGS")):
        return 4
    return 3 if root.xpath("//@BASEDIRECTION") or root.find("{*}ReadingOrder") is not None else 2


def _is_mere_container(region: Element) -> bool:
    """kraken and eScriptorium do not look into a block, so cells stand for their table."""
    return name_of(region) == "TableRegion" and any(map(is_region, region))


def _kind_of_block(region: Element) -> str:
    """eScriptorium imports only text blocks, and writes figures as such with a label."""
    if name_of(region) in ("TextRegion", "TableRegion") or "Zone" in structure_of(region):
        return "TextBlock"
    return "GraphicalElement" if name_of(region) == "SeparatorRegion" else "Illustration"


def _region_label(region: Element) -> str | None:
    own = structure_of(region)
    if "Zone" in own:
        return own
    if figure := figure_of(region):
        return LABEL_OF_FIGURE[figure]
    if "TableRegion" in (name_of(region), name_of(region.getparent())):
        return "TableZone"
    if name_of(region) != "TextRegion":
        return None
    return LABEL_OF_TYPE.get(type_of(region) or ("" if own not in ("", "text") else "paragraph")) or own or "CustomZone"


def _line_label(line: Element) -> str:
    own, usual = structure_of(line), {"drop-capital": "DropCapitalLine", "heading": "HeadingLine"}
    own = own if line_type(own) else line_type_of(line) or own
    return own if own not in ("", "default") else usual.get(type_of(line.getparent()) or "", "DefaultLine")


def _update_strings(element: Element, line: Element) -> None:
    """The Strings of a line that came in stay, unless it has got another text or confidence since."""
    stated = [string.get("WC") for string in element.iterchildren("{*}String")]
    confidence = line.xpath("*[local-name() = 'TextEquiv']/@conf")
    if text_of(line) != text_of_line(element) or confidence not in ([], stated):
        etree.strip_elements(element, "{*}String", "{*}SP", "{*}HYP")
        _add_strings(element, line)


def _add_strings(element: Element, line: Element) -> None:
    """The words if they spell the line. A line without text needs an empty String, which holds its confidence."""
    text, words = text_of(line), line.findall(tag("Word"))
    if not words or (text and " ".join(map(text_of, words)) != text):
        string = _add(element, "String", CONTENT=text)
        set_box(string, as_outline(points_of(line)))
        _set_confidence(string, "WC", line.find(tag("TextEquiv" if text else "Baseline")))
        return
    for word in words:
        if word is not words[0]:
            _add(element, "SP")
        string = _add(element, "String", ID=word.get("id"), CONTENT=text_of(word))
        _set_outline(string, word)
        _set_confidence(string, "WC", word.find(tag("TextEquiv")))
        for glyph in word.iterchildren(tag("Glyph")):
            if len(text_of(glyph)) == 1:  # the schema allows no other
                letter = _add(string, "Glyph", ID=glyph.get("id"), CONTENT=text_of(glyph))
                _set_outline(letter, glyph)
                _set_confidence(letter, "GC", glyph.find(tag("TextEquiv")))


def _set_confidence(element: Element, key: str, source: Element | None) -> None:
    if source is not None and source.get("conf"):
        element.set(key, source.get("conf"))


def _set_direction(element: Element, direction: str | None) -> None:
    if direction in BASE_OF_DIRECTION:
        element.set("BASEDIRECTION", BASE_OF_DIRECTION[direction])


def _set_outline(element: Element, source: Element) -> None:
    outline = as_outline(points_of(source))
    if outline.any() and _differ(outline, outline_of(element)):
        set_box(element, outline)
        for earlier in element.findall("{*}Shape"):
            remove(earlier)
        element.insert(0, _add(element, "Shape"))
        _add(element[0], "Polygon", POINTS=_as_text(outline))


def _differ(points: Points, others: Points) -> bool:
    return points.shape != others.shape or bool(np.abs(points - others).max(initial=0) > 0.5)


def _as_text(points: Points) -> str:
    return " ".join(map(str, np.round(points).astype(int).ravel().tolist()))


def _lines(block: Element) -> list[Element]:
    return block.findall("{*}TextLine")


def _add(parent: Element, name: str, /, **attributes: str) -> Element:
    child = etree.SubElement(parent, f"{{{NAMESPACE}}}{name}", attributes)
    later = CHILD_ORDER[CHILD_ORDER.index(name) + 1 :] if name in CHILD_ORDER else ()
    if later and (successor := next((other for other in parent if name_of(other) in later), None)) is not None:
        successor.addprevious(child)
    return child


def _child(parent: Element, name: str) -> Element:
    child = parent.find(f"{{*}}{name}")
    return _add(parent, name) if child is None else child
