"""From the lines of a page to its tables, each with the lines of its cells."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..imaging.frame import Frame
from ..imaging.geometry import Box, image_outline
from ..imaging.scan import Scan
from ..records import Array, Direction, Line, Points
from .columns import MIN_FAINT_RULE_SHARE, ColumnBorder, Straightening, find_borders
from .entries import MAX_ROW_OFFSET, Entries, squared, table_frame, writing_angle
from .extent import Band, table_bands, with_last_lines, without_title
from .grid import Grid, build_grid, measured_columns
from .levelling import find_levels, levelled_columns
from .rules import Ruling
from .screening import is_table, may_hold_table
from .splitting import MIN_PART_LENGTH, cuts_of, split_line
from .spreads import MAX_FOLD_OFFSET, are_two_tables, space_between, without_margins
from .template import Template, fit_template

# For an outline on the page, the probability that its writing is that of a table.
TableProbability = Callable[[Points], float]
RULE_SEARCH_MARGIN = 60.0  # line heights around the writing within which rules are sought
MAX_ENTRY_SLOPE = 0.5  # the slope from which a line tells nothing of rows and columns


@dataclass(frozen=True)
class TableSearch:
    """`is_drawn` says that the whole area of the scan is one table, and `keeps_lines` that no line may be split."""

    direction: Direction | None = None
    templates: tuple[Template, ...] = ()
    opinion: TableProbability | None = None
    is_drawn: bool = False
    keeps_lines: bool = False


@dataclass(frozen=True, eq=False)
class FoundTable:
    """For each cell of the grid its lines in reading order, each with the index of the given line that it is from."""

    grid: Grid
    frame: Frame
    contents: list[list[tuple[int, Line]]]
    fits_template: bool | None


def find_tables(scan: Scan, lines: Sequence[Line], orientation: float, search: TableSearch) -> list[FoundTable]:
    """The tables among some lines, in reading order. `orientation` is roughly the turn that makes them upright."""
    if not lines:
        return []
    from_right = search.templates[0].from_right if search.templates else search.direction == "right-to-left"
    frame = table_frame(lines, writing_angle(lines, orientation), from_right)
    entries = _level_entries(lines, frame)
    if not len(entries) or not (search.is_drawn or search.templates or may_hold_table(entries)):
        return []
    return list(_TableFinder(scan, lines, squared(frame, entries), search).tables())


def _level_entries(lines: Sequence[Line], frame: Frame) -> Entries:
    """Those that tell of rows and columns, which glosses, initials and writing in other directions do not."""
    entries = Entries.of(lines, frame)
    runs = np.array([line.baseline[-1] - line.baseline[0] if len(line.baseline) else (0, 0) for line in lines])
    rises = np.abs(runs @ frame.matrix[1, :2])
    return entries[(rises <= MAX_ENTRY_SLOPE * entries.length + 0.2) & np.array([line.type is None for line in lines])]


class _TableFinder:
    def __init__(self, scan: Scan, lines: Sequence[Line], frame: Frame, search: TableSearch) -> None:
        self.scan, self.lines, self.frame, self.search = scan, lines, frame, search
        self.entries, self.every = _level_entries(lines, frame), Entries.of(lines, frame)
        self.entries = self.entries if len(self.entries) else self.every
        corners = frame.from_page(scan.area)
        self.area = Box(*corners.min(axis=0), *corners.max(axis=0))
        self.is_taken = np.zeros(len(lines), bool)
        written = Box(self.every.left.min(), self.every.y.min(), self.every.right.max(), self.every.y.max())
        low = np.clip(self.area[:2], np.subtract(written[:2], RULE_SEARCH_MARGIN), np.subtract(written[:2], 1))
        high = np.clip(self.area[2:], np.add(written[2:], 1), np.add(written[2:], RULE_SEARCH_MARGIN))
        self.ruling = Ruling(scan, frame, Box(*low, *high))

    def tables(self) -> Iterator[FoundTable]:
        rules = self.ruling.column_rules
        whole = self.ruling.area.top, self.ruling.area.bottom
        for band in [whole] if self.search.is_drawn else table_bands(self.entries, rules):
            yield from self._tables_in(band)

    def _entries_in(self, band: Band) -> Entries:
        return self.entries[(self.entries.y > band[0]) & (self.entries.y < band[1]) & ~self.is_taken[self.entries.line]]

    def _tables_in(self, band: Band) -> Iterator[FoundTable]:
        if not len(self._entries_in(band)):
            return
        straightening = Straightening(self.ruling.column_rules, *band)
        borders, fits = self._borders(band, straightening)
        if not borders:
            return
        band = with_last_lines(straightening.straight(self.entries), band, borders)
        band = without_title(self.entries, band, borders, self.ruling)
        pieces, sources = self._pieces(band, borders, straightening)
        if not pieces:
            return
        every = straightening.straight(Entries.of(pieces, self.frame))
        level = _level_entries(pieces, self.frame).line
        entries = every[level] if len(level) else every
        parts = [borders] if fits else self._side_by_side(entries, borders, straightening, band)
        owners = np.searchsorted([part[0].x for part in parts[1:]], every.x)
        # A note in an empty margin stays outside, but all parts of a split line must be kept.
        is_kept = (every.x > parts[0][0].x) & (every.x <= parts[-1][-1].x) | (np.bincount(sources)[sources] > 1)
        for index, part in enumerate(parts):
            columns = measured_columns(entries[owners[entries.line] == index], part, self.ruling, straightening, band)
            grid = build_grid(columns, find_levels(columns), part, self.ruling, straightening, band)
            grid = self._filling_area(grid) if self.search.is_drawn else grid
            own = every[(owners == index) & (is_kept | self.search.is_drawn)]
            contents: list[list[tuple[int, Line]]] = [[] for _ in grid.cells]
            for cell, piece in _in_reading_order(own, grid.cells_of(own)):
                contents[cell].append((sources[piece], pieces[piece]))
                self.is_taken[sources[piece]] = True
            yield FoundTable(grid, self.frame, contents, fits)

    def _borders(self, band: Band, straightening: Straightening) -> tuple[list[ColumnBorder], bool | None]:
        """Those of a band's columns, none if it is no table; and whether they are a template's, if there is one."""
        rules, entries = self.ruling.column_rules, straightening.straight(self._entries_in(band))
        borders = find_borders(entries, rules, straightening, *band)
        faint = np.sort(
            [straightening.place_of(rule) for rule in rules if rule.share_seen(*band) >= MIN_FAINT_RULE_SHARE]
        )
        for template in self.search.templates:
            if fitted := fit_template(template, borders, faint, entries):
                return fitted, True
        is_found = self.search.is_drawn or (len(borders) > 2 and is_table(entries, borders, self._opinion(entries)))
        return borders if is_found else [], False if self.search.templates else None

    def _opinion(self, entries: Entries) -> float | None:
        if self.search.opinion is None:
            return None
        chosen = entries.line[:: 1 + len(entries) // 40]
        weights = np.minimum(entries.length[:: 1 + len(entries) // 40], 5) + 0.1
        return float(np.average([self.search.opinion(self.lines[line].polygon) for line in chosen], weights=weights))

    def _pieces(
        self, band: Band, borders: Sequence[ColumnBorder], straightening: Straightening
    ) -> tuple[list[Line], list[int]]:
        """The lines of a band, split between columns, and the index of the given line that each is from."""
        every = straightening.straight(self.every)
        is_inside = (every.y > band[0]) & (every.y < band[1]) & (every.x > borders[0].x) & (every.x <= borders[-1].x)
        places = [border.x for border in borders[1:-1]]
        crosses = every.crossing_any(places, MIN_PART_LENGTH)
        may_split = crosses & np.isin(every.line, self.entries.line) & (not self.search.keeps_lines)
        pieces, sources = [], []
        for index in np.flatnonzero((is_inside | self.search.is_drawn) & ~self.is_taken).tolist():
            cuts = cuts_of(every[np.array([index])], borders, straightening, self.ruling) if may_split[index] else []
            parts = split_line(self.lines[index], cuts, self.frame) if cuts else [self.lines[index]]
            pieces += parts
            sources += [index] * len(parts)
        return pieces, sources

    def _side_by_side(
        self, entries: Entries, borders: list[ColumnBorder], straightening: Straightening, band: Band
    ) -> list[list[ColumnBorder]]:
        """The borders of each table in a band, without those of empty margins."""
        columns = measured_columns(entries, borders, self.ruling, straightening, band)
        borders, seams = without_margins(columns, borders, self._middle)
        if not seams or self.search.is_drawn:
            return [borders]
        columns = levelled_columns(measured_columns(entries, borders, self.ruling, straightening, band))
        seam = max(seams, key=lambda seam: space_between(columns[seam - 1], columns[seam]))
        return [borders[: seam + 1], borders[seam:]] if are_two_tables(columns[:seam], columns[seam:]) else [borders]

    @cached_property
    def _middle(self) -> tuple[float, float]:
        """Where the fold is, if the image is wide enough for a spread."""
        corners = self.frame.from_page(image_outline(self.scan.width, self.scan.height))
        (width, height), middle = np.ptp(corners, axis=0), corners[:, 0].mean()
        return (
            (middle - MAX_FOLD_OFFSET * width, middle + MAX_FOLD_OFFSET * width)
            if width > height
            else (np.inf, -np.inf)
        )

    def _filling_area(self, grid: Grid) -> Grid:
        """The grid with its outer cells extended beyond the outline that was drawn."""
        x, y = grid.x.copy(), grid.y.copy()
        x[0], x[-1] = min(x[0], self.area.left) - 1, max(x[-1], self.area.right) + 1
        y[0], y[-1] = min(y[0].min(), self.area.top) - 1, max(y[-1].max(), self.area.bottom) + 1
        return replace(grid, x=x, y=y)


def _in_reading_order(entries: Entries, cells: Array) -> list[tuple[int, int]]:
    """The cell and the line of each entry: cell by cell, from the top, and from the left at one height."""
    order = np.lexsort((entries.y, cells))
    entries, cells = entries[order], cells[order]
    is_apart = (entries.left[1:] > entries.right[:-1] - 0.3) | (entries.right[1:] < entries.left[:-1] + 0.3)
    is_beside = is_apart & (np.diff(entries.y) < MAX_ROW_OFFSET) & (np.diff(cells) == 0)
    order = np.lexsort((entries.x, np.cumsum(np.r_[True, ~is_beside])))
    return list(zip(cells[order].tolist(), entries.line[order].tolist(), strict=True))
