"""Adding, moving and removing the borders of a table's rows and columns. Lines follow into their cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...formats.pagexml.elements import Element, is_region
from ...formats.pagexml.references import regions_in_order
from ...formats.pagexml.tables import read_cell, write_cell, write_size
from ...imaging.geometry import as_polygon, clip_outline, hull_of, largest_part
from ...records import Array, Cell, Line, Points, Region, Table
from . import placing
from .draft import Draft, EditError
from .grids import AXES, CellTile, TableTiling, span_of, with_span

MIN_CELL_SIDE = 6  # pixels
EDGE_SHARE = 0.15  # of a cell's depth; points of its outline within that belong to the edge


def add_border(draft: Draft, axis: str, point: Points) -> None:
    """Divide the row or column at a point in two."""
    spot = shapely.points(point)
    table = next((table for table in draft.page.tables if as_polygon(table.polygon).covers(spot)), None)
    if table is None:
        raise EditError("Point into a table to add a border.")
    tiles = _tiles(draft, table, axis) or _as_one_cell(draft, table, axis)
    hit = min(tiles, key=lambda tile: as_polygon(tile.outline).distance(spot))
    if hit.stop - hit.start > 1:
        raise EditError(f"This cell spans several {axis}s. Point into one that does not.")
    share = float(hit.share(point[None])[0])
    if min(share, 1 - share) * np.hypot(*hit.depth) < MIN_CELL_SIDE:
        raise EditError("There is a border here already.")
    outlines: dict[Element, Points] = {}
    parts = []
    for tile in tiles:
        element = draft.document.part(tile.region.id)
        if (tile.start, tile.stop) != (hit.start, hit.stop):
            span = tile.start + (tile.start > hit.start), tile.stop + (tile.stop > hit.start)
            write_cell(element, with_span(tile.cell, axis, *span))
            continue
        first, second = _divided(tile, share)
        cell = with_span(tile.cell, axis, hit.stop, hit.stop + 1)
        new = draft.document.new_cell(element.getparent(), tile.region, second, cell)
        outlines |= {element: first, new: second}
        parts.append(tile.region)
    _finish(draft, table, outlines, parts)


def move_border(draft: Draft, table: Table, axis: str, index: int, points: Points) -> None:
    """Shift a border by as much as it was dragged, from the first of the points to the last."""
    tiles = [tile for tile in _tiles(draft, table, axis) if index in (tile.start, tile.stop)]
    if not tiles:
        raise EditError("The table has no such border.")
    way = placing.run_of(np.array([(0, 0), sum(tile.depth for tile in tiles)]))
    distance, outlines = (points[-1] - points[0]) @ way, {}
    for tile in tiles:
        if tile.depth @ way + (distance if index == tile.stop else -distance) < MIN_CELL_SIDE:
            raise EditError("A border cannot be moved past the next one.")
        pull = tile.share(tile.outline) if index == tile.stop else 1 - tile.share(tile.outline)
        pull = np.where(np.abs(pull - 0.5) < 0.5 - EDGE_SHARE, pull, pull > 0.5)
        outlines[draft.document.part(tile.region.id)] = tile.outline + pull[:, None] * distance * way
    if len({tile.start == index for tile in tiles}) == 1:  # an outer border
        others = [tile.outline for tile in _tiles(draft, table, axis) if index not in (tile.start, tile.stop)]
        if (around := clip_outline(_around([*others, *outlines.values()]), draft.image)) is not None:
            draft.document.set_outline(draft.document.part(table.id), around)
    _finish(draft, table, outlines, [tile.region for tile in tiles])


def remove_border(draft: Draft, table: Table, axis: str, index: int) -> None:
    """Make one of the two rows or columns at a border."""
    tiles = _tiles(draft, table, axis)
    if not 0 < index < max((tile.stop for tile in tiles), default=0):
        raise EditError("The outer borders of a table can be moved, but not removed.")
    spans = {tile: (tile.start - (tile.start >= index), tile.stop - (tile.stop > index)) for tile in tiles}
    outlines, parts = {}, []
    for cell, group in _merged({tile: with_span(tile.cell, axis, *span) for tile, span in spans.items()}):
        elements = [draft.document.part(tile.region.id) for tile in group]
        write_cell(elements[0], cell)
        if len(group) > 1:
            draft.document.merge_regions(elements)
            outlines[elements[0]] = _around([tile.outline for tile in group])
            parts += [tile.region for tile in group]
    _finish(draft, table, outlines, parts)


def _tiles(draft: Draft, table: Table, axis: str) -> list[CellTile]:
    return TableTiling(
        draft.page, draft.page.tables.index(table), draft.turn, draft.direction() == "right-to-left"
    ).tiles(axis)


def _as_one_cell(draft: Draft, table: Table, axis: str) -> list[CellTile]:
    """Make a table without rows and columns one cell, which takes all its lines."""
    element, cell = draft.document.part(table.id), Cell(draft.page.tables.index(table), 0, 0)
    inner = [region for region in draft.page.regions if draft.document.part(region.id).getparent() is element]
    like = inner[0] if inner else Region(table.polygon)
    whole = draft.document.new_cell(element, like, table.polygon, cell)
    draft.document.merge_regions([whole, *(draft.document.part(region.id) for region in inner)])
    lines = tuple(line for region in inner for line in region.lines)
    region = replace(like, polygon=table.polygon, lines=lines, id=whole.get("id"), cell=cell)
    draft.page = replace(draft.page, regions=(*(other for other in draft.page.regions if other not in inner), region))
    return _tiles(draft, table, axis)


def _divided(tile: CellTile, share: float) -> tuple[Points, Points]:
    start, end = tile.near + share * (tile.far - tile.near)
    ends = np.array([2 * start - end, 2 * end - start])
    shape, before = as_polygon(tile.outline), as_polygon(np.vstack([ends, ends[::-1] - 2 * tile.depth]))
    first, second = (shapely.get_coordinates(largest_part(part)) for part in (shape & before, shape - before))
    return first, second


def _merged(cells: Mapping[CellTile, Cell]) -> list[tuple[Cell, list[CellTile]]]:
    """The groups of cells that now share a place, each as the smallest block of rows and columns that holds it."""
    owners: dict[tuple[int, int], tuple[Cell, list[CellTile]]] = {}
    for tile, cell in cells.items():
        group = [tile]
        while other := next((owners[place] for place in _places(cell) if place in owners), None):
            for place in _places(other[0]):
                del owners[place]
            spans = {axis: (*span_of(cell, axis), *span_of(other[0], axis)) for axis in AXES}
            cell, group = other[0], [*other[1], *group]
            for axis, limits in spans.items():
                cell = with_span(cell, axis, min(limits), max(limits))
        owners |= dict.fromkeys(_places(cell), (cell, group))
    return list({id(group): (cell, group) for cell, group in owners.values()}.values())


def _places(cell: Cell) -> list[tuple[int, int]]:
    rows, columns = (range(*span_of(cell, axis)) for axis in AXES)
    return [(row, column) for row in rows for column in columns]


def _around(outlines: Sequence[Points]) -> Points:
    """The outline of cells that touch, or nearly so."""
    grown = shapely.union_all([as_polygon(outline).buffer(2, join_style="mitre") for outline in outlines])
    if not isinstance(grown, shapely.Polygon):
        return hull_of(outlines, 0)
    return shapely.get_coordinates(largest_part(largest_part(grown).buffer(-2, join_style="mitre")).simplify(0.5))


def _finish(draft: Draft, table: Table, outlines: Mapping[Element, Points], parts: Sequence[Region]) -> None:
    """Give cells their new outlines and the lines of `parts`, and make the table agree with its cells."""
    document, element = draft.document, draft.document.part(table.id)
    for cell, outline in outlines.items():
        if (clipped := clip_outline(outline, draft.image)) is None:
            raise EditError("That would leave a cell without any room.")
        document.set_outline(cell, clipped)
    cells = {cell: place for cell in filter(is_region, element) if (place := read_cell(cell, {element: 0}))}
    rows, columns = (max(span_of(place, axis)[1] for place in cells.values()) for axis in AXES)
    write_size(element, Table(table.polygon, rows, columns))
    draft.hold(element, list(filter(is_region, element)))
    _share_out(draft, list(outlines), parts)
    order = regions_in_order(document.page)
    inside = [region for region in order if element in region.iterancestors()]
    inside.sort(key=lambda region: _row_and_column(region, element))
    others = [region for region in order if element not in region.iterancestors()]
    at = others.index(element) + 1
    document.set_region_order([*others[:at], *inside, *others[at:]])


def _row_and_column(region: Element, table: Element) -> tuple[int, int]:
    cell = read_cell(region, {table: 0})
    return (cell.row, cell.column) if cell else (-1, -1)


def _share_out(draft: Draft, cells: list[Element], parts: Sequence[Region]) -> None:
    """Put each line into the cell that is nearest to its middle."""
    shapes = np.array([as_polygon(outline) for outline in draft.document.outlines(cells)], object)
    homes = {line: _home(draft, line, cells, shapes) for part in parts for line in part.lines}
    placed: dict[Element, list[Line]] = {cell: [] for cell in cells}
    for part in parts:
        for line in part.lines:
            if homes[line].get("id") == part.id:
                placed[homes[line]].append(line)
    for part in parts:
        for line in (line for line in part.lines if homes[line].get("id") != part.id):
            target, present = replace(part, id=homes[line].get("id")), placed[homes[line]]
            present.insert(draft.put_in_order(draft.document.part(line.id), line, target, present), line)
    for cell, lines in placed.items():
        draft.hold(cell, [draft.document.part(line.id) for line in lines])


def _home(draft: Draft, line: Line, cells: list[Element], shapes: Array) -> Element:
    if not len(axis := placing.axis_of(line)):
        return draft.document.part(line.id).getparent()
    middle = shapely.linestrings(axis).interpolate(0.5, normalized=True)
    return cells[int(shapely.distance(shapes, middle).argmin())]
