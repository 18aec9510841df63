"""A table's rows and columns as one grid, with its header and the cells that span several places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..records import Array, Cell
from .columns import ColumnBorder, Straightening, columns_of
from .entries import Entries
from .levelling import Column, ColumnOffset
from .rows import RowBorder, all_borders, heights_in, wide_rules
from .rules import Ruling

MAX_HEADER_HEIGHT = 11.0  # line heights, as all lengths here
MAX_HEADER_RULES = 3
MIN_HEADER_RULE_SHARE = 0.65  # share of the width that it covers; one under a shared heading covers less
MIN_SPAN_OVERRUN = 1.0  # by which a heading extends to both sides of a border


@dataclass(frozen=True, eq=False)
class Grid:
    """`x` has the borders of the straightened columns, and `y` for each border of a row its height in each column."""

    x: Array
    y: Array
    cells: list[Cell]
    straightening: Straightening

    def cells_of(self, entries: Entries) -> Array:
        """The index of the cell that holds the middle of each straightened entry, or else of the nearest."""
        owners = np.zeros((len(self.y) - 1, len(self.x) - 1), int)
        for index, cell in enumerate(self.cells):
            owners[cell.row : cell.row + cell.row_span, cell.column : cell.column + cell.column_span] = index
        columns = np.searchsorted(self.x[1:-1], entries.x)
        rows = [np.searchsorted(self.y[1:-1, column], y) for column, y in zip(columns, entries.y, strict=True)]
        return owners[np.array(rows, int), columns]


def measured_columns(
    entries: Entries,
    borders: Sequence[ColumnBorder],
    ruling: Ruling,
    straightening: Straightening,
    band: tuple[float, float],
) -> list[Column]:
    """Each column with its entries and the rules across it. A stroke within a line of writing is no rule."""
    places, columns = columns_of(entries, borders), []
    for index, (left, right) in enumerate(pairwise(border.x for border in borders)):
        own = entries[places == index]
        own = own[np.argsort(own.y)]
        rules, darkness = ruling.row_rules(left, right)
        is_rule = (rules > band[0] - 1.5) & (rules < band[1] + 1.5)
        is_rule &= np.searchsorted(own.y, rules + 0.2) == np.searchsorted(own.y, rules - 0.25)
        columns.append(Column(left, right, own, rules[is_rule], darkness[is_rule]))
    return columns


def build_grid(
    columns: Sequence[Column],
    levels: Sequence[ColumnOffset],
    borders: Sequence[ColumnBorder],
    ruling: Ruling,
    straightening: Straightening,
    band: tuple[float, float],
) -> Grid:
    """The grid of columns that are not yet levelled."""
    levelled = [level.applied(column) for level, column in zip(levels, columns, strict=True)]
    top, bottom = np.median([level.levelled(np.array(band)) for level in levels], axis=0)
    rows, has_header = _with_header(levelled, all_borders(levelled, top, bottom))
    y = np.array([level.in_frame(heights_in(column, rows)) for level, column in zip(levels, levelled, strict=True)]).T
    under_groups = _subheadings(columns, borders, ruling, y[0], y[1]) if has_header else None
    if under_groups is not None:
        is_divided = ~np.isnan(under_groups)
        y = np.insert(
            y,
            1,
            np.where(is_divided, under_groups, y[1] - np.nanmin(y[1] - under_groups)).clip(y[0] + 0.2, y[1] - 0.2),
            axis=0,
        )
    else:
        is_divided = np.ones(len(columns), bool)
    header_rows = has_header + (under_groups is not None)
    cells = _cells(_joined(columns, borders, ruling, y, header_rows), is_divided, header_rows)
    return Grid(np.array([border.x for border in borders]), y, list(cells), straightening)


def _with_header(columns: Sequence[Column], rows: list[RowBorder]) -> tuple[list[RowBorder], bool]:
    """The borders with the whole header as the first row, and whether there is one.

    A header is ruled off more heavily than the entries are, or its headings differ from them in size or alignment.
    """
    heights = np.sort(np.concatenate([column.entries.y for column in columns]))
    rules = [
        rule
        for rule in wide_rules(columns, MIN_HEADER_RULE_SHARE)
        if heights[0] < rule.y < min(heights[-1], heights[0] + MAX_HEADER_HEIGHT)
    ]
    for rule in rules[:MAX_HEADER_RULES]:
        later = [row for row in rows[1:-1] if row.y > rule.y + 0.6]
        usual = float(np.median([row.darkness for row in later])) if later else 0.0
        earlier = sum(rows[0].y < row.y < rule.y - 0.6 for row in rows)
        is_distinct = rule.darkness > 1.3 * usual or (not earlier and _headings_differ(columns, rule.y))
        if _is_headed(columns, rule.y) and earlier <= 2 and is_distinct and np.mean(heights < rule.y) < 0.85:
            return [rows[0], rule, *later, rows[-1]], True
    return rows, bool(len(rows) > 3 and rows[1].y - rows[0].y < MAX_HEADER_HEIGHT) and _headings_differ(
        columns, rows[1].y
    )


def _is_headed(columns: Sequence[Column], y: float) -> bool:
    return bool(np.mean([np.any(column.entries.y < y) for column in columns if len(column.entries)]) >= 0.6)


def _headings_differ(columns: Sequence[Column], y: float) -> bool:
    sizes, centred = [], []
    for column in columns:
        head, body = column.entries[column.entries.y < y], column.entries[column.entries.y >= y]
        if len(head) and len(body) > 2:
            sizes.append(np.log((head.thickness.mean() + 0.01) / (body.thickness.mean() + 0.01)))
            middle = (column.left + column.right) / 2
            centred.append(np.median(middle - body.x) - abs(np.median(middle - head.x)))
    return _is_headed(columns, y) and len(sizes) > 1 and bool(abs(np.median(sizes)) > 0.22 or np.median(centred) > 0.2)


def _subheadings(
    columns: Sequence[Column], borders: Sequence[ColumnBorder], ruling: Ruling, tops: Array, bottoms: Array
) -> Array | None:
    """For each column that shares a heading the height of the rule between that and its own; NaN for the others."""
    found = []
    for column, top, bottom in zip(columns, tops, bottoms, strict=True):
        rules = ruling.row_rules(column.left, column.right, long=False)[0]
        rules = rules[(rules > top + 0.5) & (rules < bottom - 0.5)]
        found.append([y for y in rules if np.abs(column.entries.y - y).min(initial=1) > 0.25])
    heights = np.full(len(columns), np.nan)
    for index, border in enumerate(borders[1:-1], 1):
        step = bottoms[index] - bottoms[index - 1]  # the header may slope
        for y in (y for y in found[index - 1] if any(abs(y + step - other) < 0.3 for other in found[index])):
            parts = (tops[index] + 0.15, y - 0.15), (y + 0.15, bottoms[index] - 0.15)
            if border.rule and len({ruling.runs_between(border.rule, *part) for part in parts}) == 2:
                heights[index - 1 : index + 1] = y, y + step
                break
    divided = [(c.entries.y[c.entries.y < bottom], y) for c, bottom, y in zip(columns, bottoms, heights, strict=True)]
    if not (any(np.any(written < y) for written, y in divided) and any(np.any(written > y) for written, y in divided)):
        return None
    depth = np.nanmedian(bottoms - heights)
    for index in np.flatnonzero(np.isnan(heights)).tolist():  # the same rule may part a heading from its unit
        heights[index] = next((y for y in found[index] if abs(bottoms[index] - y - depth) < 0.3), np.nan)
    return heights


def _joined(
    columns: Sequence[Column], borders: Sequence[ColumnBorder], ruling: Ruling, y: Array, header_rows: int
) -> Array:
    """For each row and inner border, whether one cell spans it: its rule stops, or without one, a lone line crosses."""
    rows = [np.searchsorted(y[1:-1, index], column.entries.y) for index, column in enumerate(columns)]
    counts = np.array([np.bincount(own, minlength=len(y) - 1) for own in rows]).T
    crossed = np.zeros((len(y) - 1, len(borders)), bool)
    places = np.array([border.x for border in borders])
    for column, own in zip(columns, rows, strict=True):
        starts, stops = np.searchsorted(
            places, (column.entries.left + MIN_SPAN_OVERRUN, column.entries.right - MIN_SPAN_OVERRUN)
        )
        for row, start, stop in zip(own, starts, stops, strict=True):
            crossed[row, start:stop] = True
    joined = np.zeros((len(y) - 1, len(columns) - 1), bool)
    for index, border in enumerate(borders[1:-1], 1):
        for row in {*np.flatnonzero(crossed[:, index]), *range(2 * (header_rows == 2))}:
            is_open = border.rule is None or not ruling.runs_between(
                border.rule, y[row, index] + 0.15, y[row + 1, index] - 0.15
            )
            is_lone = min(counts[row, index - 1 : index + 1]) == 0
            joined[row, index - 1] = is_open and (is_lone or (border.rule is not None and row < 2 and header_rows == 2))
    return joined


def _cells(joined: Array, is_divided: Array, header_rows: int) -> Iterator[Cell]:
    """Row by row. In a header of two rows, a heading that has none above it spans both."""
    for row, links in enumerate(joined):
        if header_rows == 2 and row < 2:
            links = links & is_divided[:-1] & is_divided[1:]
        for start, stop in pairwise([0, *(np.flatnonzero(~links) + 1).tolist(), len(is_divided)]):
            is_tall = header_rows == 2 and row < 2 and not is_divided[start]
            if not (is_tall and row):
                yield Cell(0, row, start, 1 + is_tall, stop - start, row < header_rows)
