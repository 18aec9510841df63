"""A PAGE document: records out of it, and records into it."""

from __future__ import annotations

import logging
import os
from collections.abc import Sequence

import numpy as np
import shapely
from lxml import etree

from ...errors import ImageError
from ...records import Direction, Figure, Line, Points, Region, Table
from ..images.loading import ImageHeader
from .angles import stale_images, stated_turn, write_orientation
from .conform import conform
from .custom import custom_index
from .dialects import as_page_2019, complete_metadata, new_root
from .elements import (
    Element,
    add,
    find_or_add,
    format_points,
    has_lines_within,
    inherited,
    is_region,
    name_of,
    number,
    points_of,
    remove,
    tag,
)
from .ids import Ids
from .parsing import parse_xml
from .parts import add_figure, add_line, add_region
from .properties import (
    is_for_text,
    label,
    read_direction,
    read_pitch,
    script_direction,
    type_of,
)
from .references import (
    GROUPS,
    append_to_order,
    prune_references,
    regions_in_order,
    restate_order,
)
from .repair import fit_to_image
from .shapes import size_of, usable_outline
from .status import write_status
from .tables import add_table

LOG = logging.getLogger("ocrd.manulines.pagexml")

WITH_ID = (*GROUPS, "Layer", "Relation", "TextLine", "Word", "Glyph", "Grapheme", "GraphemeGroup", "NonPrintingChar")
# Ids, unlike comments, outlive a stay in ALTO or in eScriptorium, so they mark what a rerun may replace.
OUR_FIGURE, OUR_TABLE, OUR_CELL = "manulines_figure", "manulines_table", "manulines_cell"


class Document:
    """A PAGE 2019 tree; `name` is for messages. All points are in pixels of the original image."""

    def __init__(self, root: Element, name: str) -> None:
        self.root, self.name = as_page_2019(root, name), name
        self.page = self.root.find(tag("Page"))
        self._ids = Ids(self.root)
        named = [element for element in self.page.iter() if is_region(element) or name_of(element) in WITH_ID]
        self._ids.mend(named, ["regionRef"], name)
        prune_references(self.page)
        self._counts_in_custom = any(custom_index(element) is not None for element in named)
        self._is_foreign, self._has_other_regions = True, False
        self._has_unit = False  # other than the pixel
        self._camera_turn: float | None = None

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Document:
        """The document in a PAGE file of any version."""
        return cls(parse_xml(path), str(path))

    @classmethod
    def for_image(cls, filename: str, image: ImageHeader) -> Document:
        """An empty document for an image, with the orientation that its camera tag asks for."""
        root = new_root()
        complete_metadata(root)
        add(root, "Page", imageFilename="", imageWidth=str(image.width), imageHeight=str(image.height))
        document = cls(root, filename)
        document.name_image(filename)
        document.fit(image)
        document._is_foreign = False
        return document

    def name_image(self, filename: str) -> None:
        """State where the image is."""
        try:
            self.page.set("imageFilename", filename)
        except ValueError as error:
            raise ImageError(f"{filename!r}: XML cannot hold the characters in this name; rename the file") from error

    def fit(self, image: ImageHeader) -> bool:
        """Take the image's size and its camera's turn, and say whether the coordinates had to be moved for that."""
        has_moved = fit_to_image(self.page, image, self.name, self._has_unit)
        self._camera_turn = image.turn
        if image.turn and not self.orientation:
            self.state_turn(image.turn)
        return has_moved

    def finished(self) -> Element:
        """The root, valid and with all its statements of order in agreement."""
        if self._counts_in_custom and self._has_other_regions:
            restate_order(self.page)
        if self._is_foreign:
            conform(self.root, self.name)
        return self.root

    def to_bytes(self) -> bytes:
        """The content of a PAGE file."""
        etree.indent(self.finished())
        return etree.tostring(self.root, encoding="UTF-8", xml_declaration=True, pretty_print=True)

    @property
    def orientation(self) -> float | None:
        """The page's attribute of that name."""
        return number(self.page.get("orientation"))

    @property
    def turn(self) -> float | None:
        """The clockwise turn that makes the page upright, by all that PAGE and the camera say."""
        return stated_turn(self.page) or self._camera_turn or self.orientation

    @property
    def direction(self) -> Direction | None:
        """The page's direction of writing, if it is stated."""
        return read_direction(self.page)

    def state_turn(self, angle: float) -> None:
        """Store the page's turn, unless that would cost derived images: the regions can state it as well."""
        if not stale_images(self.page, angle):
            write_orientation(self.page, angle)

    def border(self) -> Points | None:
        """The outline of the page within the image, if it is stated."""
        border = self.page.find(tag("Border"))
        return None if border is None else self._outline_or_warn(border)

    def regions(self) -> list[Element]:
        """The regions of all kinds, also those within others."""
        return list(filter(is_region, self.page.iter()))

    def text_regions(self) -> list[Element]:
        """All text regions, also those within other regions."""
        return list(filter(is_for_text, self.page.iter(tag("TextRegion"))))

    def empty_tables(self) -> list[Element]:
        """The tables that have no cells."""
        return [table for table in self.page.iter(tag("TableRegion")) if table.find(f".//{tag('TextRegion')}") is None]

    def other_outlines(self) -> list[Points]:
        """The outlines of the page's pictures, tables and other regions that are not text."""
        return self.outlines([element for element in self.page if is_region(element) and not is_for_text(element)])

    def separator_outlines(self) -> list[Points]:
        """The outlines of the rules, which may be drawn as mere lines."""
        drawn = (points_of(rule) for rule in self.page.iter(tag("SeparatorRegion")))
        lines = (shapely.LineString(points) for points in drawn if len(points) > 1)
        shapes = (line.buffer(1, cap_style="square", join_style="mitre") for line in lines if line.length)
        return [shapely.get_coordinates(shape.exterior)[:-1] for shape in shapes]

    def line_outlines(self) -> list[Points]:
        """The outlines of all lines on the page."""
        return self.outlines(list(self.page.iter(tag("TextLine"))))

    def outline(self, element: Element) -> Points | None:
        """The outline that an element's Coords mean, if they enclose a part of the image."""
        return usable_outline(points_of(element), *size_of(self.page))

    def outlines(self, elements: Sequence[Element]) -> list[Points]:
        """The same for those of the elements that have one."""
        return [outline for outline in map(self.outline, elements) if outline is not None]

    def baseline(self, line: Element) -> Points:
        """A line's baseline, on the image; no points if it has none."""
        return np.clip(points_of(line, "Baseline"), 0, size_of(self.page))

    def region(self, element: Element) -> Region | None:
        """The record of a text region, without its lines; None if it has no usable outline."""
        outline = self._outline_or_warn(element)
        if outline is None:
            return None
        direction = read_direction(element) or (None if self.direction else script_direction(element))
        facts = type_of(element), stated_turn(element), read_pitch(element), direction
        return Region(outline, *facts, id=element.get("id"))

    def add_metadata_item(self, item: Element) -> None:
        """Record a step, given as a MetadataItem from another tree."""
        self.root.find(tag("Metadata")).append(item)
        etree.cleanup_namespaces(self.root)

    def add_regions(
        self,
        regions: Sequence[Region],
        direction: Direction | None,
        table: Element | None = None,
        tables: Sequence[Table] = (),
    ) -> list[Element]:
        """Add regions with their lines at the end of the reading order, or within a table and at its place.

        `direction` is written to them, so it is none that was only assumed. `tables` are those that the regions'
        cells refer to: each becomes a TableRegion around its cells. The elements of the regions are returned.
        """
        if regions and self.page.find(tag("ReadingOrder")) is None:  # what is not listed would come last
            given = [
                item for item in regions_in_order(self.page) if is_for_text(item) or name_of(item) == "TableRegion"
            ]
            append_to_order(self.page, [element.get("id") for element in given], self._ids)
        added, listed, new_tables = [], [], {}
        for region in regions:
            index = region.cell.table if region.cell and tables and table is None else None
            if index is not None and index not in new_tables:
                new_tables[index] = add_table(self.page, tables[index], self._ids.new(OUR_TABLE))
                listed.append(new_tables[index].get("id"))
            added.append(self._add_region(region, direction, table if index is None else new_tables[index]))
            listed.append(added[-1].get("id"))
        append_to_order(self.page, listed, self._ids, after=None if table is None else table.get("id"))
        return added

    def has_order(self) -> bool:
        """Whether the page states an order of its regions."""
        return self._counts_in_custom or self.page.find(tag("ReadingOrder")) is not None

    def set_order(self, regions: Sequence[Element]) -> None:
        """Replace the reading order by these regions, each followed by the text regions within it."""
        for order in self.page.findall(tag("ReadingOrder")):
            remove(order)
        listed = (part for region in regions for part in (region, *region.iterdescendants(tag("TextRegion"))))
        append_to_order(self.page, [part.get("id") for part in listed], Ids(self.root))

    def add_figures(self, figures: Sequence[Figure]) -> None:
        """Add pictures, stamps and music, with their SegmOnto labels."""
        for figure in figures:
            add_figure(self.page, figure, self._ids.new(OUR_FIGURE))
            self._has_other_regions = True

    def add_lines(self, element: Element, lines: Sequence[Line]) -> None:
        """Add lines to a region. Columns are given from the right, and turned round if PAGE says otherwise."""
        order = inherited(element, "textLineOrder") or self.page.get("textLineOrder")
        from_left = order == "left-to-right" and (read_direction(element) or self.direction) == "top-to-bottom"
        for index, line in enumerate(reversed(lines) if from_left else lines):
            line_id = self._ids.new(f"{element.get('id')}_line")
            add_line(element, line, line_id, index if self._counts_in_custom else None)

    def set_outline(self, element: Element, outline: Points) -> None:
        """Give a region or a line another outline, and drop the images that were cut along the earlier one."""
        if not np.array_equal(points_of(element), outline):
            for image in element.findall(tag("AlternativeImage")):
                LOG.warning("%s: %s has the earlier outline and is dropped", label(element), image.get("filename"))
                remove(image)
            coords = find_or_add(element, "Coords")
            coords.attrib.clear()
            coords.set("points", format_points(outline))

    def mend_outline(self, element: Element, outline: Points) -> None:
        """Give a region the outline that was made of its faulty one, so that its new lines have a valid parent."""
        if not np.array_equal(points_of(element), outline):
            fault = "crosses itself, has too few or fractional points, or leaves the image"
            LOG.warning("%s: the outline of %s %s, and is repaired", self.name, label(element), fault)
            element.find(tag("Coords")).set("points", format_points(outline))

    def remove_lines(self, regions: Sequence[Element]) -> None:
        """Remove the lines of these regions, the text that was made of them, and all references to them."""
        for region in regions:
            for child in list(region.iterchildren(tag("TextLine"), tag("TextEquiv"))):
                remove(child)
            for outer in region.iterancestors(tag("TextRegion")):
                for text in outer.findall(tag("TextEquiv")):
                    remove(text)
        write_status(self.page, None)
        self._forget_removed()

    def remove_regions(self, regions: Sequence[Element]) -> None:
        """Remove regions and all references to them. The regions within them stay."""
        for region in regions:
            for child in filter(is_region, list(region)):
                region.addprevious(child)
            remove(region)
            self._has_other_regions = True
        self._forget_removed()

    def remove_text_regions(self) -> None:
        """Remove the text regions but for the cells and captions that others drew within other kinds of regions."""
        self.remove_regions([
            region
            for region in self.text_regions()
            if region.get("id").startswith(OUR_CELL) or all(map(is_for_text, filter(is_region, region.iterancestors())))
        ])  # fmt: skip
        write_status(self.page, None)
        self.remove_regions([table for table in self.empty_tables() if table.get("id").startswith(OUR_TABLE)])

    def remove_our_figures(self) -> None:
        """Remove the figures of an earlier run, unless someone has put lines into them since."""
        ours = (region for region in self.page if is_region(region) and region.get("id").startswith(OUR_FIGURE))
        self.remove_regions([region for region in ours if not has_lines_within(region)])

    def _forget_removed(self) -> None:
        prune_references(self.page)
        self._ids = Ids(self.root)

    def _add_region(self, region: Region, direction: Direction | None, table: Element | None) -> Element:
        parent, stem = (self.page, "region") if table is None else (table, OUR_CELL)
        element = add_region(parent, region, self._ids.new(stem), direction)
        self.add_lines(element, region.lines)
        self._has_other_regions = True
        return element

    def _outline_or_warn(self, element: Element) -> Points | None:
        outline = self.outline(element)
        if outline is None:
            LOG.warning("%s: %s is passed over, as its Coords enclose no part of the image", self.name, label(element))
        return outline
