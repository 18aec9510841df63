"""The geometry of a table's rows and columns. Cells may be skewed, curved, or offset across a fold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...imaging.geometry import as_polygon, largest_part
from ...records import Array, Cell, Points, Region, Segmentation
from .placing import aligned, run_of, unit_vector

ROW = "row"
AXES = (ROW, "column")
MAX_LINE_PADDING = 3  # pixels that a cell was widened by around a line, at most


@dataclass(frozen=True, eq=False)
class CellBorder:
    """The border before the row or column `index` of a table, as the edge of each cell along it."""

    table: str
    axis: str
    index: int
    edges: list[Points]


@dataclass(frozen=True, eq=False)
class CellTile:
    """A cell's own area, without what it was widened by, as seen along one axis.

    The cell reaches from index `start` up to `stop`. `near` and `far` are its edges at those two.
    """

    region: Region
    cell: Cell
    outline: Points
    start: int
    stop: int
    near: Points
    far: Points

    def share(self, points: Points) -> Array:
        """How far points lie on the way from the near edge, at 0, to the far one, at 1."""
        before, after = (aligned(points - edge[0], run_of(edge))[:, 1] for edge in (self.near, self.far))
        return before / np.where(before == after, 1, before - after)

    @property
    def depth(self) -> Array:
        """The vector from the near edge to the far one."""
        return (self.far - self.near).mean(axis=0)


class TableTiling:
    """The cells of one of a page's tables."""

    def __init__(self, page: Segmentation, table: int, turn: float, from_right: bool) -> None:
        members = [(region, region.cell) for region in page.regions if region.cell and region.cell.table == table]
        places: dict[Cell, Region] = {}
        for region, cell in members:  # a region within a cell has the same place, and is smaller
            if _area(region) > (_area(places[cell]) if cell in places else 0):
                places[cell] = region
        self._cells = list(places.items())
        self._outlines = _without_widening(list(places.values()))
        along = _skewed(unit_vector(turn), self._outlines)
        down = np.array([-along[1], along[0]])
        across = along * self._way_of_columns(along, from_right)
        self._corners = [_corners(outline, across, down) for outline in self._outlines]

    def tiles(self, axis: str) -> list[CellTile]:
        """All cells, as seen along the rows' or the columns' indices."""
        near, far = ([0, 1], [3, 2]) if axis == ROW else ([0, 3], [1, 2])
        return [
            CellTile(region, cell, outline, *span_of(cell, axis), corners[near], corners[far])
            for (cell, region), outline, corners in zip(self._cells, self._outlines, self._corners, strict=True)
        ]

    def _way_of_columns(self, along: Array, from_right: bool) -> int:
        columns = np.array([cell.column + cell.column_span / 2 for cell, _ in self._cells])
        if not len(columns) or not np.ptp(columns):
            return -1 if from_right else 1
        places = np.array([outline.mean(axis=0) @ along for outline in self._outlines])
        return 1 if (columns - columns.mean()) @ places > 0 else -1


def span_of(cell: Cell, axis: str) -> tuple[int, int]:
    """The first row or column of a cell, and the one after its last."""
    start, count = (cell.row, cell.row_span) if axis == ROW else (cell.column, cell.column_span)
    return start, start + count


def with_span(cell: Cell, axis: str, start: int, stop: int) -> Cell:
    """The cell in those rows or columns."""
    if axis == ROW:
        return replace(cell, row=start, row_span=stop - start)
    return replace(cell, column=start, column_span=stop - start)


def borders(page: Segmentation, turn: float) -> Iterator[CellBorder]:
    """The borders of all tables, the outer ones too."""
    for number, table in enumerate(page.tables):
        grid = TableTiling(page, number, turn, from_right=False)
        for axis in AXES:
            tiles, edges = grid.tiles(axis), defaultdict(list)
            last = max((tile.stop for tile in tiles), default=0)
            for tile in tiles:
                edges[tile.start].append(tile.near)
                if tile.stop == last:
                    edges[last].append(tile.far)
            yield from (CellBorder(table.id, axis, index, edges[index]) for index in sorted(edges))


def _area(region: Region) -> float:
    x, y = region.polygon.T
    return abs(x[1:] @ y[:-1] - x[:-1] @ y[1:] + (x[0] * y[-1] - x[-1] * y[0])) if len(x) else 0


def _without_widening(regions: list[Region]) -> list[Points]:
    """A cell was widened where its own lines lie on another cell."""
    shapes = np.array([as_polygon(region.polygon) for region in regions], object)
    outlines = [region.polygon for region in regions]
    own, other = shapely.STRtree(shapes).query(shapely.buffer(shapes, -MAX_LINE_PADDING, quad_segs=1), "intersects")
    for index in np.unique(own[own != other]):
        if len(outlines[index]) > 4 and (lines := [as_polygon(line.polygon) for line in regions[index].lines]):
            held = shapely.buffer(shapely.GeometryCollection(lines).convex_hull, MAX_LINE_PADDING, join_style="mitre")
            neighbours = shapely.union_all(shapes[other[(own == index) & (other != index)]])
            if not (rest := largest_part(shapes[index] - (held & neighbours))).is_empty:
                outlines[index] = shapely.get_coordinates(rest)[:-1]
    return outlines


def _skewed(along: Array, outlines: list[Points]) -> Array:
    """The direction near `along` that the cells' edges share."""
    if not outlines:
        return along
    edges = aligned(np.vstack([np.diff(outline, axis=0) for outline in outlines]), along) @ (1, 1j)
    skew = np.angle(np.sum(np.abs(edges) * np.exp(4j * np.angle(edges)))) / 4
    return along * np.cos(skew) + np.array([-along[1], along[0]]) * np.sin(skew)


def _corners(outline: Points, across: Array, down: Array) -> Points:
    """The first corner, that of the next column, the opposite one, and that of the next row."""
    upright = outline @ np.array([across, down]).T
    upright = upright / np.maximum(np.ptp(upright, axis=0), 1)
    return outline[(upright @ np.array([(-1, 1, 1, -1), (-1, -1, 1, 1)])).argmax(axis=0)].astype(float)
