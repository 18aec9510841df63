"""A PAGE document in which single lines and regions are changed, while all else stays as it is."""

from __future__ import annotations

from collections.abc import Sequence
from copy import deepcopy

from ...errors import PageError
from ...records import Cell, Line, Points, Region
from ..images.loading import ImageHeader
from ..labels import LABEL_OF_TYPE, line_type
from .conform import conform
from .custom import custom_value, set_custom_value, structure_of
from .document import OUR_CELL, Document
from .elements import Element, find_or_add, format_points, is_region, number, remove, tag, text_of
from .line_texts import divide_words, join_texts, lines_text, set_text
from .parts import add_line, add_region
from .references import lines_in_order, prune_references, regions_in_order, restate_order
from .reordering import state_line_order, state_region_order
from .repair import fit_to_image
from .schema import validator

DEFAULT_LINE = "DefaultLine"  # SegmOnto's label


class EditablePage(Document):
    """Coordinates stay in the file's own frame, so it is never fitted to its image."""

    region_types: tuple[str, ...] = tuple(LABEL_OF_TYPE)

    def __init__(self, root: Element, name: str) -> None:
        super().__init__(root, name)
        self._parts: dict[str, Element] = {}
        regions = (region for region in self.text_regions() if region.find(tag("TextEquiv")) is not None)
        texts = {region: lines_text(region) for region in regions}
        self._copied_texts = {region: text for region, text in texts.items() if text.split() == text_of(region).split()}

    def finished(self) -> Element:
        """The root, which is repaired only if the schema refuses it. A region's text follows that of its lines."""
        for region, earlier in self._copied_texts.items():
            if (text := lines_text(region)) != earlier:
                set_text(region, text)
        if self._counts_in_custom and self._has_other_regions:
            restate_order(self.page)
        self._make_valid()
        return self.root

    def size_of_frame(self, image: ImageHeader) -> tuple[int, int]:
        """The size to which the coordinates belong: the image's, unless they were drawn on another view of it."""
        width, height = (round(number(self.page.get(side)) or 0) for side in ("imageWidth", "imageHeight"))
        if (width, height) == (image.width, image.height):
            return width, height
        is_other = self._has_unit or fit_to_image(deepcopy(self.root).find(tag("Page")), image, self.name)
        return (width, height) if is_other else (image.width, image.height)

    def state_size(self, width: int, height: int) -> None:
        """Store that size."""
        self.page.attrib.update({"imageWidth": str(width), "imageHeight": str(height)})

    def part(self, part_id: str) -> Element:
        """The line or region with an id."""
        if part_id not in self._parts:
            self._parts = {part.get("id"): part for part in self.page.iterfind(".//*[@id]")}
        return self._parts[part_id]

    def new_line(self, region: Element, line: Line) -> Element:
        """Add a line to a region, for `put_line` to give it its place."""
        add_line(region, line, line_id := self._ids.new(f"{region.get('id')}_line"), None)
        return self.part(line_id)

    def put_line(self, line: Element, region: Element, after: Element | None) -> None:
        """Move a line into a region: behind one of its lines, or else to its start."""
        left = line.getparent()
        remove(line)
        lines = lines_in_order(region)
        lines.insert(0 if after is None else lines.index(after) + 1, line)
        state_line_order(region, lines)
        if left is not region:
            state_line_order(left, lines_in_order(left))

    def remove_line(self, line: Element) -> None:
        """Remove a line, and all references to it."""
        remove(line)
        self._forget_removed()

    def set_baseline(self, line: Element, baseline: Points) -> None:
        """Replace a baseline. The confidence goes with it."""
        element = find_or_add(line, "Baseline")
        element.attrib.clear()
        element.set("points", format_points(baseline))

    def join_lines(self, lines: Sequence[Element]) -> None:
        """Give the first line the words and the text of all, and remove the others. The shape is left to the caller."""
        join_texts(lines)
        for line in lines[1:]:
            self.remove_line(line)

    def split_line(self, line: Element, rest: Line, words: Sequence[Element]) -> Element:
        """Add the rest of a line as a new one behind it, and move these of its words there."""
        new = self.new_line(line.getparent(), rest)
        new.attrib.update({key: value for key, value in line.items() if key not in ("id", "custom")})
        if label := structure_of(line):
            set_custom_value(new, "structure", "type", label)
        self.put_line(new, line.getparent(), line)
        divide_words(line, new, words)
        return new

    def set_line_type(self, line: Element, kind: str | None) -> None:
        """Make a line an InterlinearLine, a DropCapitalLine, or an ordinary one."""
        set_custom_value(line, "structure", "type", kind or DEFAULT_LINE)
        if line_type(custom_value(line, "structure", "subtype")):
            set_custom_value(line, "structure", "subtype", "")

    def set_region_type(self, region: Element, kind: str) -> None:
        """Give a region one of `region_types`, also in its label if it has one."""
        region.set("type", kind)
        if label := structure_of(region):
            set_custom_value(region, "structure", "type", LABEL_OF_TYPE[kind] if "Zone" in label else kind)

    def new_region(self, region: Region) -> Element:
        """Add a region without lines, for `put_region` to give it its place."""
        return add_region(self.page, region, self._ids.new("region"), region.direction)

    def new_cell(self, table: Element, like: Region, outline: Points, cell: Cell) -> Element:
        """The same for a cell, which has the turn and direction of another region."""
        region = Region(outline, like.type, like.orientation, cell=cell)
        return add_region(table, region, self._ids.new(OUR_CELL), like.direction)

    def put_region(self, region: Element, after: Element | None) -> None:
        """Move a region, with those within it, behind another in the reading order, or else to its start."""
        order = regions_in_order(self.page)
        moved = [item for item in order if _is_within(item, region)]
        others = [item for item in order if item not in moved]
        is_beside = after is not None and not _is_within(region, after)
        places = (
            place for place, item in enumerate(others, 1) if item is after or (is_beside and _is_within(item, after))
        )
        place = max(places, default=0)
        self.set_region_order([*others[:place], *moved, *others[place:]])

    def set_region_order(self, wanted: Sequence[Element]) -> None:
        """Put all regions into this order. The groups of the ReadingOrder stay if that order allows it."""
        self._has_other_regions = True
        state_region_order(self.page, wanted)

    def merge_regions(self, regions: Sequence[Element]) -> None:
        """Give the first region the lines, inner regions and text of all, and remove the others."""
        first, *others = regions
        own_texts = [text_of(region) for region in regions if region not in self._copied_texts]
        if any(own_texts):
            set_text(first, "\n".join(filter(None, (text_of(item) or lines_text(item) for item in regions))))
            self._copied_texts.pop(first, None)
        for region in others:
            first.extend([child for child in region if is_region(child)])
            for line in lines_in_order(region):
                self.put_line(line, first, [None, *lines_in_order(first)][-1])
        self.remove_regions(others)

    def is_left_empty(self, region: Element) -> bool:
        """Whether a region holds nothing that would be lost with it. A cell is part of its table even so."""
        has_content = any(is_region(child) or child.tag in (tag("TextLine"), tag("Roles")) for child in region)
        return not has_content and (region in self._copied_texts or not text_of(region))

    def _make_valid(self) -> None:
        if not validator().validate(self.root):
            conform(self.root, self.name)
            if not validator().validate(self.root):
                raise PageError(f"{self.name}: it breaks the PAGE schema ({validator().error_log[0].message}); mend it")

    def _forget_removed(self) -> None:
        """The ids stay taken, so that a new part is not mistaken for an old one."""
        prune_references(self.page)


def _is_within(region: Element, outer: Element | None) -> bool:
    return region is outer or outer in region.iterancestors()
