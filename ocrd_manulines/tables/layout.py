"""Tables among the regions of a page: as cells, or in the flat form with one paragraph for each row."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import shapely

from ..imaging.geometry import image_outline, turn_for, wrapped
from ..imaging.region_polygons import region_polygon
from ..imaging.scan import Scan
from ..records import Cell, Line, Points, Region, Segmentation, Table
from .finding import FoundTable, TableSearch, find_tables
from .outlines import cell_outlines, fitted

MAIN_TYPES = ("paragraph", "heading", "drop-capital")  # notes and labels follow all of these in the reading order


def with_tables(page: Segmentation, scan: Scan, search: TableSearch, as_cells: bool) -> Segmentation:
    """The page with the lines of its tables in cells, or else in rows. A page without a table is returned as it is."""
    main = max(page.regions, key=lambda region: len(region.lines), default=None)
    if main is None:
        return page
    direction = search.direction or main.direction
    if turn_for(direction) and not search.is_drawn:
        return page
    orientation = next(turn for turn in (page.orientation, main.orientation, scan.orientation, 0) if turn is not None)
    found = find_tables(scan, page.lines, orientation + turn_for(direction), replace(search, direction=direction))
    found = [table for table in found if as_cells or len(table.grid.x) > 2]
    if not found:
        return page
    like = replace(main, type="paragraph", pitch=None, id="", orientation=wrapped(orientation))
    parts = [
        cells_of(table, scan, like, index) if as_cells else _rows_of(table, scan, like)
        for index, table in enumerate(found)
    ]
    tables = tuple(table_of(table, scan, cells) for table, cells in zip(found, parts, strict=True)) if as_cells else ()
    taken = {source for table in found for content in table.contents for source, _ in content}
    rest = list(_remaining(page, taken, found, scan))
    places = [tables_before(region.polygon, found) if region.type in MAIN_TYPES else len(found) + 1 for region in rest]
    groups = [(2 * place, [region]) for place, region in zip(places, rest, strict=True)]
    groups += [(2 * index + 1, part) for index, part in enumerate(parts)]
    regions = tuple(region for _, group in sorted(groups, key=lambda pair: pair[0]) for region in group)
    return replace(page, regions=regions, tables=tables)


def cells_of(table: FoundTable, scan: Scan, like: Region, index: int = 0) -> list[Region]:
    """A region for each cell of the table with that index, but for an empty one that lies wholly beyond the page."""
    cells = [replace(cell, table=index) for cell in table.grid.cells]
    lines = [tuple(line for _, line in content) for content in table.contents]
    parts = zip(_outlines(table, cells, lines, scan), lines, cells, strict=True)
    return [replace(like, polygon=outline, lines=own, cell=cell) for outline, own, cell in parts if outline is not None]


def table_of(table: FoundTable, scan: Scan, cells: Sequence[Region]) -> Table:
    """The record of a table, whose outline holds these cells."""
    rows, columns = len(table.grid.y) - 1, len(table.grid.x) - 1
    whole = cell_outlines(table.grid, [Cell(0, 0, 0, rows, columns)], table.frame)
    (outline,) = fitted(whole, [[cell.polygon for cell in cells]], scan.area, image_outline(scan.width, scan.height))
    return Table(scan.area if outline is None else outline, rows, columns, fits_template=table.fits_template)


def tables_before(outline: Points, tables: Sequence[FoundTable]) -> int:
    """How many of the tables are read before a region: those that it lies neither above nor in front of."""

    def is_before(table: FoundTable) -> bool:
        x, y = table.frame.from_page(outline).mean(axis=0)
        return bool(y > table.grid.y[-1].min() or (y > table.grid.y[0].max() and x > table.grid.x[0]))

    return sum(map(is_before, tables)) if len(outline) else len(tables)


def _rows_of(table: FoundTable, scan: Scan, like: Region) -> list[Region]:
    """A region for each row that has lines; one for the whole header."""
    rows, lines = [], []
    pairs = zip(table.grid.cells, table.contents, strict=True)
    for row, group in groupby(pairs, key=lambda pair: 0 if pair[0].header else pair[0].row):
        cells, contents = zip(*group, strict=True)
        if own := tuple(line for content in contents for _, line in content):
            rows.append(Cell(0, row, 0, cells[-1].row + cells[-1].row_span - row, len(table.grid.x) - 1))
            lines.append(own)
    parts = zip(_outlines(table, rows, lines, scan), lines, strict=True)
    return [replace(like, polygon=outline, lines=own) for outline, own in parts if outline is not None]


def _outlines(
    table: FoundTable, cells: Sequence[Cell], lines: Sequence[Sequence[Line]], scan: Scan
) -> list[Points | None]:
    shapes = [[line.polygon if len(line.polygon) > 2 else line.baseline for line in own] for own in lines]
    outlines = fitted(
        cell_outlines(table.grid, cells, table.frame), shapes, scan.area, image_outline(scan.width, scan.height)
    )
    # A line is never lost for want of an outline.
    return [scan.area if outline is None and own else outline for outline, own in zip(outlines, lines, strict=True)]


def _remaining(page: Segmentation, taken: set[int], tables: Sequence[FoundTable], scan: Scan) -> Iterator[Region]:
    """The regions less the lines that were taken. One with lines on both sides of a table is parted."""
    start = 0
    for region in page.regions:
        kept = [line for index, line in enumerate(region.lines, start) if index not in taken]
        start += len(region.lines)
        if len(kept) == len(region.lines):
            yield region
            continue
        for _, group in groupby(kept, key=lambda line: tables_before(line.polygon, tables)):
            lines = tuple(group)
            shapes = [line.polygon for line in lines]
            around = region_polygon(shapes, 1 / tables[0].frame.scale, region.orientation or 0, shapely.Polygon())
            (outline,) = fitted([around], [shapes], scan.area, image_outline(scan.width, scan.height))
            yield replace(region, polygon=region.polygon if outline is None else outline, lines=lines)
