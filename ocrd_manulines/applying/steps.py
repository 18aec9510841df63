"""Adding regions and lines to a document."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import pipeline
from ..defaults import MIN_PITCH
from ..formats.pagexml.angles import state_turn_of_lines, stated_turn
from ..formats.pagexml.document import Document
from ..formats.pagexml.elements import Element, has_lines_within, is_region, tag
from ..formats.pagexml.properties import features_of, label, read_pitch, write_confidence, write_direction, write_pitch
from ..formats.pagexml.tables import has_cells
from ..imaging.geometry import as_polygon, united
from ..imaging.scan import Scan
from ..records import Direction, Region, Segmentation
from .cells import add_cells, finish_table, lines_within, warn_of_misfit
from .direction import page_direction
from .tables import put_tables_in_order

LOG = logging.getLogger("ocrd.manulines.processors")


class Annotator:
    """The work on one page. The direction in `options` is the user's; `catalogued` is the one that the METS implies."""

    def __init__(
        self, document: Document, scan: Scan, options: pipeline.Options, catalogued: Direction | None = None
    ) -> None:
        self.document, self.scan = document, scan
        self._given_direction = options.direction
        stored = read_pitch(document.page)
        self.options = replace(
            options,
            page_pitch=(stored and stored.value) or 0,
            direction=options.direction or page_direction(document, catalogued),
            separators=tuple(document.separator_outlines()),
        )
        # A direction is written if the user gave it, or if PAGE does not state it yet and no reader would assume it.
        is_news = self.options.direction == "right-to-left" and document.direction is None
        self._direction_to_write = self.options.direction if options.direction or is_news else None
        self._findings: list[Segmentation] = []

    def segment(self, overwrite_regions: bool = False, overwrite_lines: bool = False) -> None:
        """Give lines to the regions that are there, and lay the page out if there are none or they are replaced."""
        if overwrite_regions:
            self.document.remove_text_regions()
        needs_layout = overwrite_regions or not self.has_text_regions()
        had_order = self.document.has_order()
        self._fill(overwrite_lines)  # after overwriting, what is left are the cells of tables
        if needs_layout:
            self.document.remove_our_figures()
            self.add_layout(pipeline.segment_page(self.scan, self.options, self.document.other_outlines()))
            if not had_order:
                put_tables_in_order(self.document)
        elif self._findings:
            self._store_pitch(self._findings[-1])
        if self.options.tables:
            add_cells(self.document, self.scan, pipeline.table_search(self.options), seek=not needs_layout)
        self._store_confidence()

    def find_tables(self, overwrite: bool = False) -> None:
        """Put the page's lines into the cells of tables. A page or a drawn table without lines gets them first."""
        add_cells(self.document, self.scan, pipeline.table_search(self.options), overwrite)
        if not has_lines_within(self.document.page) and not any(map(has_cells, self.document.regions())):
            self.segment()
        else:
            for table in self.document.empty_tables():
                self._fill_table(table)

    def find_lines(self, overwrite: bool = False) -> None:
        """Give lines to the regions that are there. A page without any gets one."""
        needs_region = not self.has_text_regions()
        self._fill(overwrite)
        if needs_region:
            found = pipeline.find_lines(self.scan, [], self.options, self.document.other_outlines())
            self._add_regions(found)
            LOG.info("%s has no text regions: found %d lines on the whole page", self.document.name, len(found.lines))
        self._store_confidence()

    def add_layout(self, found: Segmentation) -> None:
        """Write new regions and figures, and the pitch, turn and direction of their page."""
        self._store_pitch(found)
        self._add_regions(self._turning_page(found))
        if direction := self._direction_for(found.regions):
            write_direction(self.document.page, direction)
        warn_of_misfit(self.document.name, found.tables)
        drawn = united(self.document.other_outlines())
        shapes = ((figure, as_polygon(figure.polygon)) for figure in found.figures)
        self.document.add_figures([figure for figure, shape in shapes if (shape & drawn).area <= shape.area / 2])
        self._store_confidence()
        LOG.info("%s: found %d text regions and %d lines", self.document.name, len(found.regions), len(found.lines))

    def has_text_regions(self) -> bool:
        """Whether the page has a text region that is more than an empty shell."""
        regions = self.document.text_regions()
        return any(_has_lines(region) or self.document.outline(region) is not None for region in regions)

    def _fill(self, overwrite: bool) -> None:
        regions = _without_lines_to_keep(self.document, overwrite)
        # eScriptorium gathers the lines that are in no region in a block without an outline.
        rest = [region for region in regions if _has_lines(region) and self.document.outline(region) is None]
        if old := list(filter(_has_lines, regions)):
            LOG.info("%s: replacing the lines of %d regions", self.document.name, len(old))
            self.document.remove_lines(old)
            write_confidence(self.document.page, None)
        for table in self.document.empty_tables():
            self._fill_table(table)
        self._fill_regions([region for region in regions if region not in rest])
        if rest:
            self._fill_rest_of_page(rest)

    def _fill_regions(self, elements: Sequence[Element]) -> None:
        pairs = given_regions(self.document, elements, self._given_direction)
        if not pairs:
            return
        _warn_of_own_images(self.document, [element for element, _ in pairs])
        regions = [region for _, region in pairs]
        found = self._turning_page(pipeline.find_lines(self.scan, regions, self.options, self.document.line_outlines()))
        for (element, given), region in zip(pairs, found.regions, strict=True):
            self.document.mend_outline(element, given.polygon)
            has_its_own = given.direction is not None and self._given_direction is None
            direction = self._direction_for([region])
            self._add_lines(element, region, None if has_its_own else direction)
        self._findings.append(found)
        LOG.info("%s: found %d lines in %d regions", self.document.name, len(found.lines), len(pairs))

    def _fill_table(self, table: Element) -> None:
        if (outline := self.document.outline(table)) is None:
            return
        if self.options.tables and lines_within(self.document, table):  # which add_cells moves into it
            return
        inner = united(self.document.outlines(list(filter(is_region, table))))
        if (as_polygon(outline) - inner).buffer(-MIN_PITCH / 2).is_empty:  # no room for a line
            return
        around = {table, *table.iterancestors()}
        others = self.document.outlines([region for region in self.document.regions() if region not in around])
        smaller = [other for other in others if as_polygon(other).area <= as_polygon(outline).area]
        scan = self.scan.within(outline, stated_turn(table))
        options = replace(self.options, in_table=True)
        found = pipeline.segment_page(scan, options, [*smaller, *self.document.line_outlines()])
        if found.regions:
            self.document.mend_outline(table, outline)
        self._add_regions(_with_own_turns(found), table)
        for record in found.tables:
            finish_table(self.document, table, record)
        LOG.info("%s: found %d lines in %s", self.document.name, len(found.lines), label(table))

    def _fill_rest_of_page(self, blocks: list[Element]) -> None:
        taken = self.document.outlines(self.document.regions())
        found = _with_own_turns(pipeline.find_lines(self.scan, [], self.options, taken))
        if found.regions:
            self._add_lines(blocks[0], found.regions[0], self._direction_for(found.regions))
            self.document.add_regions(found.regions[1:], self._direction_for(found.regions))
        self.document.remove_regions([block for block in blocks if not _has_lines(block)])
        self._findings.append(found)

    def _add_lines(self, element: Element, region: Region, direction: Direction | None) -> None:
        if direction:
            write_direction(element, direction)
        if region.lines and region.orientation is not None:
            state_turn_of_lines(element, region.orientation)
        self.document.add_lines(element, region.lines)

    def _add_regions(self, found: Segmentation, table: Element | None = None) -> None:
        self.document.add_regions(found.regions, self._direction_for(found.regions), table, found.tables)
        self._findings.append(found)

    def _direction_for(self, regions: Sequence[Region]) -> Direction | None:
        """The one to write for some regions: the user's or the catalogue's, or else the one that was seen on them."""
        is_open = self.document.direction is None
        seen = (region.direction for region in regions if is_open and region.direction != "left-to-right")
        return self._direction_to_write or next(filter(None, seen), None)

    def _turning_page(self, found: Segmentation) -> Segmentation:
        if found.orientation is not None:
            self.document.state_turn(found.orientation)
        return _with_own_turns(found)

    def _store_pitch(self, found: Segmentation) -> None:
        """A stored pitch that was used stays, with its confidence. For the default it was only a first guess."""
        is_of_lines = found.confidence is not None and found.pitch.value
        if self.options.line_pitch or not self.options.page_pitch or is_of_lines:
            write_pitch(self.document.page, found.pitch)

    def _store_confidence(self) -> None:
        """The parts of a page count by their lines. Where a method gives none, an earlier one no longer holds."""
        shares = [found.confidence for found in self._findings if found.confidence is not None]
        if shares and len(shares) == len(self._findings):
            weights = [max(1, len(found.lines)) for found in self._findings]
            write_confidence(self.document.page, float(np.average(shares, weights=weights)))
        elif any(found.regions for found in self._findings):
            write_confidence(self.document.page, None)


def given_regions(
    document: Document, elements: Sequence[Element], direction: Direction | None
) -> list[tuple[Element, Region]]:
    """The usable regions with their records. A direction that the user gave holds over PAGE's."""
    pairs = ((element, document.region(element)) for element in elements)
    return [(element, replace(region, direction=direction or region.direction)) for element, region in pairs if region]


def regions_to_measure(
    document: Document, level: str, direction: Direction | None
) -> list[tuple[Element, Region | None]]:
    """What a measuring processor works on: the regions, or the page (with None) at that level or without regions."""
    if level == "region":
        if elements := document.text_regions():
            return [*given_regions(document, elements, direction)]
        LOG.warning("%s has no text regions, so the whole page is measured", document.name)
    return [(document.page, None)]


def _with_own_turns(found: Segmentation) -> Segmentation:
    """Each region states its turn itself, since that of the page may not be written."""

    def turned(region: Region) -> Region:
        return replace(region, orientation=found.orientation) if region.orientation is None else region

    return replace(found, regions=tuple(map(turned, found.regions)))


def _has_lines(region: Element) -> bool:
    return region.find(tag("TextLine")) is not None


def _without_lines_to_keep(document: Document, overwrite: bool) -> list[Element]:
    regions = document.text_regions()
    if not overwrite and (kept := sum(map(_has_lines, regions))):
        remedy = "overwrite_lines (or --overwrite-lines) replaces them"
        LOG.warning("%s: the lines that %d of its regions have are kept; %s", document.name, kept, remedy)
    return [region for region in regions if overwrite or not _has_lines(region)]


def _warn_of_own_images(document: Document, regions: Sequence[Element]) -> None:
    images = [image for region in regions for image in region.iterchildren(tag("AlternativeImage"))]
    if images:
        names = ", ".join(f"{image.get('filename')} ({image.get('comments', '')})" for image in images)
        is_dewarped = any("dewarped" in features_of(image) for image in images)
        effect = "; the lines will not fit a dewarped one, so dewarp the page or the lines instead" * is_dewarped
        LOG.warning("%s: the regions' own AlternativeImages are not used: %s%s", document.name, names, effect)
