"""What tells a table from prose in columns, from verse and from a glossed page. Lengths are in line heights."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .columns import ColumnBorder, columns_of
from .entries import MAX_ROW_OFFSET, Entries

MAX_ENTRY_LENGTH = 7.0  # the length of most entries, and of few lines of prose
MIN_ENTRIES, WINDOW_LINES = 6, 16
MAX_PROSE_LINE_STEP = 1.5  # from one line of running text to the next
MAX_NUMBER_LENGTH = 3.0
MAX_PROSE_SHARE, MAX_DOUBTED_PROSE_SHARE = 0.85, 0.6  # shares of the writing that stand in columns of long lines
LOW_PROBABILITY, HIGH_PROBABILITY = 0.05, 0.5  # the network's probability of a table


def may_hold_table(entries: Entries) -> bool:
    """The quick test, on the lines alone: at some height, many are short and stand beside others."""
    is_entry = ((entries.length < MAX_ENTRY_LENGTH) & (entries.beside > 0))[np.argsort(entries.y)]
    return bool(np.convolve(is_entry, np.ones(WINDOW_LINES)).max() >= MIN_ENTRIES)


def is_table(entries: Entries, borders: Sequence[ColumnBorder], opinion: float | None) -> bool:
    """Whether columns are those of a table. `opinion` is the network's probability of that, if there is one."""
    places = columns_of(entries, borders)
    filled = np.unique(places)
    columns = [entries[places == place] for place in filled]
    if len(columns) < 2 or np.count_nonzero(entries.beside) < MIN_ENTRIES:
        return False
    ruled = sum(border.rule is not None for border in borders[filled[0] + 1 : filled[-1] + 1])
    is_short = [np.median(column.length) < MAX_ENTRY_LENGTH for column in columns]
    short = sum(own and len(column) >= (3 if ruled < 4 else 1) for own, column in zip(is_short, columns, strict=True))
    prose = sum(column.length.sum() for own, column in zip(is_short, columns, strict=True) if not own)
    prose /= max(entries.length.sum(), 1e-9)
    if _is_verse(columns):
        return False
    if opinion is not None and opinion > HIGH_PROBABILITY:
        return short >= 1
    if ruled >= 3 and short >= 3 and is_short.count(False) <= 1:  # a form, with at most one field for text
        return True
    is_doubted = opinion is not None and opinion < LOW_PROBABILITY
    is_list = (ruled >= 1 or not is_doubted) and _ends_with_numbers(columns)
    return is_list or (
        short >= (2 if ruled >= 2 else 3) and prose < (MAX_DOUBTED_PROSE_SHARE if is_doubted else MAX_PROSE_SHARE)
    )


def _is_verse(columns: Sequence[Entries]) -> bool:
    """Half-verses and narrow columns of text are all alike: without gaps, and with lines of nearly one length."""
    most = max(map(len, columns))
    full = [column for column in columns if len(column) > 0.3 * most]
    low, middle, high = np.quantile(np.concatenate([column.length for column in full]), (0.15, 0.5, 0.85))
    steps = np.concatenate([np.diff(np.sort(column.y)) for column in full])
    return bool(
        middle > MAX_NUMBER_LENGTH
        and high - low < 0.25 * middle
        and len(steps)
        and np.mean(steps < MAX_PROSE_LINE_STEP) > 0.85
    )


def _ends_with_numbers(columns: Sequence[Entries]) -> bool:
    """As an index or an account does, where most lines have a number after them."""
    filled = [column for column in columns if len(column) >= MIN_ENTRIES]
    if len(filled) < 2:
        return False
    text, numbers = filled[-2:]
    heights = np.sort(text.y)
    is_beside = np.searchsorted(heights, numbers.y + MAX_ROW_OFFSET) > np.searchsorted(
        heights, numbers.y - MAX_ROW_OFFSET
    )
    is_narrow = np.quantile(numbers.length, 0.9) < max(MAX_NUMBER_LENGTH, 0.3 * np.median(text.length))
    is_even = 0.7 < len(numbers) / len(text) < 1.3
    return bool(is_even and is_narrow and np.mean(is_beside) > 0.8)
