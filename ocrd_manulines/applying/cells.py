"""Moving the lines that a document has into the cells of tables. Their ids, text and polygons stay."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..formats.pagexml.angles import stated_turn
from ..formats.pagexml.custom import custom_index, line_type_of, set_custom_value
from ..formats.pagexml.document import Document
from ..formats.pagexml.elements import (
    Element,
    as_outline,
    has_lines_within,
    inherited,
    is_region,
    points_of,
    remove,
    tag,
    text_of,
)
from ..formats.pagexml.properties import label, type_of
from ..formats.pagexml.references import lines_in_order, move_in_order, regions_in_order, text_regions_in_order
from ..formats.pagexml.shapes import size_of
from ..formats.pagexml.status import write_status
from ..formats.pagexml.tables import has_cells, write_size
from ..formats.pagexml.text import line_text, restate_region_text
from ..imaging.geometry import VALIDATOR_SLACK, as_polygon, turn_for
from ..imaging.scan import Scan
from ..records import Line, Region, Table
from ..tables.finding import FoundTable, TableSearch, find_tables
from ..tables.layout import MAIN_TYPES, cells_of, table_of, tables_before

LOG = logging.getLogger("ocrd.manulines.processors")

# What a line takes over from its region, and so must find in its cell.
INHERITED = (
    *("orientation", "readingOrientation", "readingDirection", "textLineOrder", "production"),
    *("primaryLanguage", "secondaryLanguage", "primaryScript", "secondaryScript"),
)
Lines = dict[Element, Line]


def add_cells(document: Document, scan: Scan, search: TableSearch, overwrite: bool = False, seek: bool = True) -> None:
    """Give cells to the drawn tables that have lines, and if `seek` is set, find tables among the other lines."""
    search = replace(search, keeps_lines=True)
    for table in list(document.page.iter(tag("TableRegion"))):
        if overwrite or not has_cells(table):
            _fill_drawn(document, table, scan, search)
    if seek and not turn_for(search.direction):
        lines = _lines_of(document, _free_regions(document))
        found = find_tables(scan, list(lines.values()), _turn(document, lines), search)
        for table in found:
            _add_found(document, table, scan, list(lines))
    kinds = {element.tag for element in document.page.iter(tag("TableRegion"), tag("TextLine"))}
    if search.templates and kinds == {tag("TextLine")}:
        LOG.warning("%s: the template does not fit, and no other table is found", document.name)


def lines_within(document: Document, table: Element) -> Lines:
    """The lines of a table's own regions, and those of other regions whose middle it holds."""
    own = _lines_of(document, table.iter(tag("TextRegion")))
    outline = document.outline(table)
    shape = shapely.Polygon() if outline is None else as_polygon(outline)
    others = _lines_of(document, _free_regions(document)).items()
    return own | {key: line for key, line in others if shapely.contains_xy(shape, *_middle(line))}


def finish_table(document: Document, element: Element, table: Table) -> None:
    """State the size of a drawn table, and widen it where writing runs over its edge."""
    write_size(element, table)
    outline = document.outline(element)
    cells = (as_polygon(points_of(cell)).simplify(1) for cell in element.iterchildren(tag("TextRegion")))
    # As OCR-D's validator judges it.
    if outline is None or not as_polygon(outline).simplify(1).buffer(VALIDATOR_SLACK).covers(list(cells)).all():
        document.set_outline(element, table.polygon)
    warn_of_misfit(document.name, [table])


def warn_of_misfit(name: str, tables: Sequence[Table]) -> None:
    """Name a page that has a table which the template does not fit."""
    for table in tables:
        if table.fits_template is False:
            LOG.warning("%s: the template does not fit a table, which gets its own %d columns", name, table.columns)


def _fill_drawn(document: Document, element: Element, scan: Scan, search: TableSearch) -> None:
    lines, outline = lines_within(document, element), document.outline(element)
    earlier = [region for region in element.iterchildren(tag("TextRegion")) if region.find(tag("Roles")) is not None]
    if not lines:
        document.remove_regions([region for region in earlier if not has_lines_within(region)])
        return
    part = scan if outline is None else scan.within(outline)
    turn = _turn(document, lines) + turn_for(search.direction)
    for found in find_tables(part, list(lines.values()), turn, replace(search, is_drawn=True)):
        cells = cells_of(found, part, Region(part.area))
        elements = document.add_regions([replace(cell, lines=()) for cell in cells], None, element)
        finish_table(document, element, table_of(found, part, cells))
        _move_lines(document, found, cells, elements, list(lines), earlier)


def _add_found(document: Document, found: FoundTable, scan: Scan, lines: Sequence[Element]) -> None:
    cells = cells_of(found, scan, Region(scan.area))
    table = table_of(found, scan, cells)
    elements = document.add_regions([replace(cell, lines=()) for cell in cells], None, tables=[table])
    element = elements[0].getparent()
    _move_lines(document, found, cells, elements, lines, [])
    others = (region for region in regions_in_order(document.page) if region.getparent() is document.page)
    later = (region for region in others if region is not element and _comes_after(region, found))
    if (following := next(later, None)) is not None:
        move_in_order(document.page, [part.get("id") for part in (element, *elements)], following.get("id"))
    warn_of_misfit(document.name, [table])
    LOG.info("%s: %s has %d rows and %d columns", document.name, label(element), table.rows, table.columns)


def _comes_after(region: Element, table: FoundTable) -> bool:
    if region.tag not in (tag("TextRegion"), tag("TableRegion")):
        return False
    # The outline may still reach over the lines that have moved.
    points = np.vstack([points_of(part) for part in region.findall(tag("TextLine")) or [region]])
    return bool(tables_before(points, [table])) and (type_of(region) or "paragraph") in MAIN_TYPES


def _move_lines(
    document: Document,
    found: FoundTable,
    cells: Sequence[Region],
    elements: Sequence[Element],
    lines: Sequence[Element],
    earlier_cells: Sequence[Element],
) -> None:
    """A region that is left without lines goes, unless it has a text that they do not repeat."""
    contents = dict(zip(found.grid.cells, found.contents, strict=True))
    sources = dict.fromkeys(lines[index].getparent() for content in found.contents for index, _ in content)
    repeating = [region for region in sources if any(map(line_text, lines_in_order(region)))]
    for cell, element in zip(cells, elements, strict=True):
        for place, (index, _) in enumerate(contents[cell.cell] if cell.cell else ()):
            line = lines[index]
            stated = {} if place else {key: inherited(line.getparent(), key) for key in INHERITED}
            element.attrib.update({key: value for key, value in stated.items() if value})
            element.append(line)
            _restate_place(line, place)
    for region in repeating:
        restate_region_text(region)
    emptied = [region for region in {**sources, **dict.fromkeys(earlier_cells)} if region.find(tag("TextLine")) is None]
    kept = [region for region in emptied if text_of(region)]
    for region in kept:
        LOG.warning("%s: %s stays, since no line has its text", document.name, label(region))
        for role in region.findall(tag("Roles")):
            remove(role)
    document.remove_regions([region for region in emptied if not text_of(region)])
    write_status(document.page, None)


def _restate_place(line: Element, place: int) -> None:
    if line.get("index") is not None:
        line.set("index", str(place))
    if custom_index(line) is not None:
        set_custom_value(line, "readingOrder", "index", str(place))


def _free_regions(document: Document) -> list[Element]:
    """The text regions that are in no table, picture or the like."""
    regions = text_regions_in_order(document.page)
    return [r for r in regions if all(outer.tag == r.tag for outer in filter(is_region, r.iterancestors()))]


def _lines_of(document: Document, regions: Iterable[Element]) -> Lines:
    elements = (line for region in regions for line in lines_in_order(region))
    outlines = {e: np.clip(as_outline(points_of(e)), 0, size_of(document.page)) for e in elements}
    lines = {e: Line(outline, document.baseline(e), type=line_type_of(e)) for e, outline in outlines.items()}
    # Some programs write a point at the origin for want of an outline.
    lines = {e: line if line.polygon.any() else replace(line, polygon=np.empty((0, 2))) for e, line in lines.items()}
    return {e: line for e, line in lines.items() if len(line.polygon) > 2 or len(line.baseline) > 1}


def _middle(line: Line) -> tuple[float, float]:
    x, y = (line.baseline if len(line.baseline) > 1 else line.polygon).mean(axis=0)
    return x, y


def _turn(document: Document, lines: Lines) -> float:
    """The turn that most of the lines' regions state, or else the page's."""
    turns = sorted(turn for line in lines if (turn := stated_turn(line.getparent())) is not None)
    return turns[len(turns) // 2] if len(turns) > len(lines) / 2 else document.turn or 0
