"""ALTO, versions 1 to 4, said in the terms of PAGE."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from ...errors import PageError
from ...records import Points
from ..images.loading import ImageHeader
from ..labels import figure_type, line_type, region_type
from ..pagexml.annotation import AnnotatedLine, Annotation, read_page
from ..pagexml.custom import set_custom_value
from ..pagexml.dialects import new_root
from ..pagexml.document import Document
from ..pagexml.elements import Element, add, find_or_add, is_region, name_of, number
from ..pagexml.ids import Ids
from ..pagexml.properties import as_share, write_number
from ..pagexml.provenance import add_step, write_canvas
from ..pagexml.references import append_to_order
from ..pagexml.status import REVIEW_STATUS, write_status
from ..scripts import direction_of
from .elements import BLOCKS, baseline_of, outline_of, stated_places
from .provenance import OUR_STEP, stated_canvas, stated_steps
from .tables import gather_cells

DIRECTION_OF_BASE = {"ltr": "left-to-right", "rtl": "right-to-left", "ttb": "top-to-bottom", "btt": "bottom-to-top"}
ELEMENT_OF_BLOCK = {"TextBlock": "TextRegion", "Illustration": "ImageRegion", "GraphicalElement": "SeparatorRegion"}


class AltoDocument(Document):
    """A document that was ALTO. `source` is that tree for as long as its coordinates are those of the document."""

    def __init__(self, root: Element, name: str) -> None:
        super().__init__(as_page_tree(root, name), name)
        self._has_unit = _unit(root) != "pixel"
        self.source: Element | None = None if self._has_unit else root
        self.is_reordered = False  # whether blocks or lines of the source have changed places
        self.unchanged_lines: set[str] = set()  # ids, where it is known that the source need not be compared

    def fit(self, image: ImageHeader) -> bool:
        has_moved = super().fit(image)
        self.source = None if has_moved else self.source
        return has_moved


def read_alto(root: Element, path: Path) -> Annotation:
    """The annotation in an ALTO tree, in the file's own unit of length.

    Where the order goes to and fro between blocks, a block is one region for each run of its lines.
    """
    annotation = read_page(as_page_tree(root, str(path)), path)
    regions = annotation.page.regions
    places = {element.get("ID"): place for element, place in stated_places(root).items()}
    parts = [(region, line) for region in regions for line in region.lines or [None]]
    parts.sort(key=lambda part: places.get(part[1].id if isinstance(part[1], AnnotatedLine) else part[0].id, math.inf))
    runs = groupby(parts, key=lambda part: part[0])
    regions = tuple(replace(region, lines=tuple(line for _, line in run if line)) for region, run in runs)
    return replace(annotation, page=replace(annotation.page, regions=regions), is_size_certain=_unit(root) != "pixel")


def as_page_tree(root: Element, name: str) -> Element:
    """The PcGts for an ALTO tree, in which blocks, lines and words that lack a valid ID are given one."""
    pages = root.findall("{*}Layout/{*}Page")
    if len(pages) != 1:
        raise PageError(f"{name}: it has {len(pages)} pages; export one ALTO file for each image")
    width, height = (str(max(0, round(number(pages[0].get(side)) or 0))) for side in ("WIDTH", "HEIGHT"))
    if _unit(root) != "pixel" and "0" in (width, height):
        raise PageError(
            f"{name}: its unit is {_unit(root)}, and without the Page's WIDTH and HEIGHT that gives no pixels"
        )
    parts = [*pages[0].iter(*BLOCKS, "{*}TextLine"), *pages[0].iterfind(".//{*}String[@ID]")]
    Ids(root, "ID").mend(parts, ["IDNEXT", "REF"], name)
    tree = new_root()
    software = root.xpath("(*[1]//*[local-name() = 'processingSoftware'])[1]/*[contains(local-name(), 'software')]")
    add(add(tree, "Metadata"), "Creator").text = " ".join(part.text or "" for part in software)
    image = root.findtext("{*}Description/{*}sourceImageInformation/{*}fileName", "").strip()
    page = add(tree, "Page", imageFilename=image, imageWidth=width, imageHeight=height)
    _copy_direction(pages[0], page)
    if angle := number(pages[0].get("ROTATION")):
        page.set("orientation", f"{angle:g}")
    try:
        _Converter(root).add_blocks(pages[0], page)
    except ValueError as error:
        raise PageError(f"{name}: {error}; mend it or export it again") from error
    listed = [element.get("id") for element in page.iter() if is_region(element)]
    places = {element.get("ID"): place for element, place in stated_places(root).items()}
    gather_cells(root, page)
    append_to_order(page, sorted(listed, key=lambda name: places.get(name, math.inf)), Ids(tree))
    _read_our_findings(root, page)
    write_canvas(page, stated_canvas(root))
    for step in stated_steps(root):
        add_step(tree, step)
    return tree


class _Converter:
    def __init__(self, root: Element) -> None:
        self._places = stated_places(root)
        tags = (tag for tag in root.iterfind("{*}Tags/{*}*") if tag.get("TYPE") not in ("language", "split"))
        self._labels = {tag.get("ID"): tag.get("LABEL", "") for tag in tags}

    def add_blocks(self, container: Element, parent: Element) -> None:
        for block in container.iterchildren("{*}*"):
            if is_table(block):
                self.add_blocks(block, self._add_region(block, parent, "TableRegion"))
            elif name_of(block) in ELEMENT_OF_BLOCK:
                region = self._add_region(block, parent, ELEMENT_OF_BLOCK[name_of(block)])
                for line in sorted(block.findall("{*}TextLine"), key=lambda line: self._places.get(line, math.inf)):
                    self._add_line(line, region)
            else:  # a margin, the print space, or a group of blocks
                self.add_blocks(block, parent)

    def _add_region(self, block: Element, parent: Element, kind: str) -> Element:
        region = self._add_part(block, parent, kind)
        if stated := region_type(self._label(block)) if kind == "TextRegion" else None:
            region.set("type", stated)
        turned = next(
            (part for part in (block, *block.iterancestors("{*}ComposedBlock")) if part.get("ROTATION")), block
        )
        if angle := number(turned.get("ROTATION")):  # text that is turned anticlockwise needs a turn clockwise
            region.set("orientation", f"{angle:g}")
        return region

    def _add_line(self, line: Element, region: Element) -> None:
        element, words = self._add_part(line, region, "TextLine"), line.findall("{*}String")
        text = text_of_line(line)
        if len(points := baseline_of(line)):
            baseline = add(element, "Baseline", points=_as_text(points))
            if words and not text and as_share(words[0].get("WC")) is not None:
                baseline.set("conf", words[0].get("WC"))
        # eScriptorium puts a whole line's text into one String.
        if text and (len(words) > 1 or words[0].get("ID")) and all(len(outline_of(word)) for word in words):
            for word in words:
                self._add_word(word, element)
        if text:
            _add_text(element, text, words[0].get("WC") if len(words) == 1 else None)

    def _add_word(self, string: Element, line: Element) -> None:
        word = self._add_part(string, line, "Word")
        for glyph in string.iterchildren("{*}Glyph"):
            if len(outline_of(glyph)):
                _add_text(self._add_part(glyph, word, "Glyph"), glyph.get("CONTENT", ""), glyph.get("GC"))
        _add_text(word, string.get("CONTENT", ""), string.get("WC"))

    def _add_part(self, part: Element, parent: Element, kind: str) -> Element:
        element = add(parent, kind, id=part.get("ID", ""))
        if label := self._label(part):
            set_custom_value(element, "structure", "type", label)
        if kind in ("TextRegion", "TextLine", "Word"):
            _copy_direction(part, element)
        if len(outline := outline_of(part)):
            add(element, "Coords", points=_as_text(outline))
        return element

    def _label(self, element: Element) -> str:
        """Of several labels, the first that names a known kind."""
        labels = [*(self._labels.get(name) for name in element.get("TAGREFS", "").split()), element.get("TYPE")]
        given = [label for label in labels if label]
        known = [label for label in given if region_type(label) or figure_type(label) or line_type(label)]
        return [*known, *given, ""][0]


def is_table(block: Element) -> bool:
    """Whether this is the one kind of ComposedBlock that becomes a region."""
    return name_of(block) == "ComposedBlock" and block.get("TYPE", "").casefold() == "table"


def text_of_line(line: Element) -> str:
    """A line's text. A file that marks its spaces has none elsewhere, as before a comma that is its own String."""
    if line.find("{*}SP") is None:
        words = " ".join(word.get("CONTENT", "") for word in line.iterchildren("{*}String"))
        return words + "".join(hyphen.get("CONTENT", "") for hyphen in line.iterchildren("{*}HYP"))
    return "".join(part.get("CONTENT", " ") for part in line.iterchildren("{*}String", "{*}SP", "{*}HYP")).strip()


def _copy_direction(part: Element, element: Element) -> None:
    """PAGE has names and no codes for languages, so only what a language says of the direction is carried over."""
    direction = DIRECTION_OF_BASE.get(part.get("BASEDIRECTION"))
    if direction or (direction := direction_of(None, part.get("LANG") or part.get("language"))) == "right-to-left":
        element.set("readingDirection", direction)


def _read_our_findings(root: Element, page: Element) -> None:
    settings = root.findtext(f"{OUR_STEP}/{{*}}processingStepSettings", "")
    for key, text in re.findall(r"(\w+): ([^;]+)", settings):
        if key == "orientation":
            page.set(key, text)
        elif key == REVIEW_STATUS:
            write_status(page, text)
        else:
            write_number(page, key, number(text), decimals=len(text.partition(".")[2]))


def _add_text(element: Element, text: str, confidence: str | None) -> None:
    reading = add(element, "TextEquiv", **({} if as_share(confidence) is None else {"conf": str(confidence)}))
    find_or_add(reading, "Unicode").text = text


def _unit(root: Element) -> str:
    return root.findtext("{*}Description/{*}MeasurementUnit", "pixel").strip()


def _as_text(points: Points) -> str:
    """Unrounded, since the unit may be coarser than a pixel."""
    return " ".join(f"{x:.10g},{y:.10g}" for x, y in points.tolist())
