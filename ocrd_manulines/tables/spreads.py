"""The fold of a spread, and tables that stand side by side. Lengths are in line heights."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..records import Array
from .columns import ColumnBorder
from .levelling import Column
from .rows import inner_borders

MAX_FOLD_WIDTH = 5.0  # the inner margins of both pages together
MAX_FOLD_OFFSET = 0.07  # of the image's width
MIN_EMPTY_WIDTH = 1.0
WIDTH_TOLERANCE = 0.08  # the share by which a column may differ from its like on the other page
MIN_SHARED_ROWS = 0.55  # more than the share of the rows of two tables that meet by chance


def without_margins(
    columns: Sequence[Column], borders: Sequence[ColumnBorder], middle: tuple[float, float]
) -> tuple[list[ColumnBorder], list[int]]:
    """The borders less those of margins and of the fold, and the indices of those at which a second table may begin.

    A column without entries belongs to the form if the rules of the rows cross it. `middle` is where a fold may be.
    """
    filled = [index for index, column in enumerate(columns) if len(column.entries)]
    is_real = [bool(len(column.entries)) or _is_crossed(columns, index, filled) for index, column in enumerate(columns)]
    first, last = filled[0], filled[-1]
    while first > 0 and is_real[first - 1]:
        first -= 1
    while last < len(columns) - 1 and is_real[last + 1]:
        last += 1
    written = [columns[index] for index in filled]
    has_row_rules = np.median([len(_inner_rules(column, written)) for column in written]) > 0
    kept: list[ColumnBorder] = []
    seams, follows_margin = [], False
    for index in range(first, last + 1):
        column, width = columns[index], columns[index].right - columns[index].left
        is_at_fold = column.right > middle[0] and column.left < middle[1] and width < MAX_FOLD_WIDTH
        is_margin = (
            (has_row_rules and not is_real[index])
            or (is_at_fold and width < 0.6 * MAX_FOLD_WIDTH)
            or width < MIN_EMPTY_WIDTH
        )
        if kept and not len(column.entries) and (is_margin or (is_at_fold and not has_row_rules)):
            follows_margin = True
            continue
        if kept and (follows_margin or middle[0] < column.left < middle[1]):
            seams.append(len(kept))
        kept.append(borders[index])
        follows_margin = False
    return [*kept, borders[last + 1]], seams


def _is_crossed(columns: Sequence[Column], index: int, filled: Sequence[int]) -> bool:
    column, nearest = columns[index], columns[min(filled, key=lambda other: abs(other - index))]
    inner = _inner_rules(nearest, [columns[other] for other in filled])
    shared = int(np.sum(np.abs(inner[:, None] - column.rules).min(axis=1, initial=np.inf) < 0.6))
    return column.right - column.left >= 1.5 * MIN_EMPTY_WIDTH and shared >= max(1, len(inner) / 3)


def _inner_rules(column: Column, filled: Sequence[Column]) -> Array:
    """Those between entries, which the edges of the leaf are not."""
    top, bottom = min(other.entries.y[0] for other in filled), max(other.entries.y[-1] for other in filled)
    return column.rules[(column.rules > top) & (column.rules < bottom)]


def space_between(left: Column, right: Column) -> float:
    """From the usual end of one column's entries to the usual start of the next one's."""
    ends, starts = left.entries.right.tolist() or left.left, right.entries.left.tolist() or right.left
    return float(np.median(starts) - np.quantile(ends, 0.8))


def are_two_tables(left: Sequence[Column], right: Sequence[Column]) -> bool:
    """Whether the levelled columns to both sides of a seam repeat one form, or else have rows that do not meet."""
    most = max(len(column.entries) for column in (*left, *right))
    before, after = ([column for column in side if len(column.entries) >= max(3, most / 3)] for side in (left, right))
    if min(len(before), len(after)) < 2:
        return False
    if _repeats(before, after):
        return True
    first, second = (np.array([border.y for border in inner_borders(side)]) for side in (left, right))
    if min(len(first), len(second)) < 4:
        return False
    fewer, more = sorted((first, second), key=len)
    return bool(np.mean(np.abs(fewer[:, None] - more).min(axis=1) < 0.7) < MIN_SHARED_ROWS)


def _repeats(first: Sequence[Column], second: Sequence[Column]) -> bool:
    """Columns that are all alike repeat by chance. The last one may take in a margin, so its width does not count."""
    if len(first) != len(second):
        return False
    steps = np.diff(
        [[column.right for column in side[:-1]] for side in (first, second)],
        prepend=[[first[0].left], [second[0].left]],
    )
    lengths = np.array([[np.median(column.entries.length) for column in side] for side in (first, second)])
    is_alike = (
        np.abs(steps[0] - steps[1]).max() < WIDTH_TOLERANCE * steps.max()
        and np.abs(np.log(lengths[0] / lengths[1])).max() < 0.25
    )
    return bool(is_alike and np.ptp(lengths[1]) > 0.35 * lengths[1].max())
