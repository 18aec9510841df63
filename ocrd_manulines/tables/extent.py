"""Where on a page each table begins and ends, and what is text around it. Lengths are in line heights."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..imaging.image import runs
from ..records import Array
from .columns import ColumnBorder, gaps_between
from .entries import MAX_ROW_OFFSET, Entries
from .rules import Rule, Ruling

Band = tuple[float, float]  # top and bottom
MAX_CELL_LINE_STEP = 1.6  # from one line of a cell to the next
MAX_ROW_GAP = 4.0  # between rows, beyond which another table may begin
MIN_PROSE_WIDTH = 0.45  # of a table's width: a line that is longer, and stands alone, is no entry
STRIP_SLACK = 0.65  # half a strip, by which the ends of rules are unsure


def table_bands(entries: Entries, rules: Sequence[Rule]) -> list[Band]:
    """The heights between which rules run side by side, and elsewhere those between which entries do."""
    ruled = [band for band in _ruled_bands(entries, rules) if np.any(_within(entries, band))]
    limits = [-np.inf, *(y for band in ruled for y in band), np.inf]
    rest = [
        band
        for free in zip(limits[::2], limits[1::2], strict=True)
        for band in _unruled_bands(entries[_within(entries, free)])
    ]
    rest = [band for band in rest if not ruled or np.count_nonzero(entries.beside[_within(entries, band)] > 1) >= 4]
    bands: list[Band] = []
    for band in sorted(ruled + rest):
        if bands and _is_one_table(entries, rules, bands[-1], band):
            band = (bands.pop()[0], band[1])
        bands.append(band)
    return bands


def _within(entries: Entries, band: Band) -> Array:
    return (entries.y > band[0]) & (entries.y < band[1])


def _inner_rules(entries: Entries, rules: Sequence[Rule]) -> list[Rule]:
    """Those among the entries, which leaves out the edges of the leaves."""
    left, right = np.quantile(entries.x, (0.03, 0.97))
    return [rule for rule in rules if left < rule.x.mean() < right]


def _ruled_bands(entries: Entries, rules: Sequence[Rule]) -> list[Band]:
    inner = _inner_rules(entries, rules)
    if len(inner) < 2:
        return []
    counts, y = np.sum([rule.seen for rule in inner], axis=0), inner[0].y
    usual = np.quantile(counts[counts > 0], 0.7)
    spans = runs(counts >= max(2, 0.3 * usual))
    return [(y[start] - STRIP_SLACK, y[stop - 1] + STRIP_SLACK) for start, stop in spans if stop - start >= 3]


def _is_prose(entries: Entries) -> Array:
    return (entries.beside == 0) & (entries.length > MIN_PROSE_WIDTH * (entries.right.max() - entries.left.min()))


def _unruled_bands(entries: Entries) -> list[Band]:
    if not np.any(entries.beside):
        return []
    heights, prose = np.sort(entries.y[entries.beside > 0]), np.sort(entries.y[_is_prose(entries)])
    if np.quantile(entries.beside, 0.5) >= 3:  # a title on both pages of a spread stands side by side too
        heights = heights[heights >= entries.y[entries.beside > 1].min() - MAX_ROW_OFFSET]
    breaks = np.flatnonzero((np.diff(heights) > MAX_ROW_GAP) | (np.diff(np.searchsorted(prose, heights)) > 0)) + 1
    return [(part[0] - MAX_ROW_OFFSET, part[-1] + MAX_ROW_OFFSET) for part in np.split(heights, breaks)]


def _is_one_table(entries: Entries, rules: Sequence[Rule], upper: Band, lower: Band) -> bool:
    """Two bands are one table unless their rules end, prose stands between them, or their columns differ."""
    inner = _inner_rules(entries, rules)
    above, between, below = (
        np.array([rule.share_seen(*band) for rule in inner]) for band in (upper, (upper[1], lower[0]), lower)
    )
    plain = (above > 0.8) & (below > 0.8)
    if min(np.sum(above > 0.8), np.sum(below > 0.8)) >= 2 and np.sum(between[plain]) <= 0.3 * np.sum(plain):
        return False
    parts = [entries[_within(entries, band)] for band in (upper, lower)]
    larger, smaller = sorted(parts, key=len, reverse=True)
    gaps = gaps_between(larger, np.empty(0), is_ruled=False)
    if np.count_nonzero(entries[_within(entries, (upper[1], lower[0]))].crossing_any(gaps, 1.5)) >= 2 and not np.any(
        between > 0.5
    ):
        return False
    return bool(np.mean(smaller.crossing_any(gaps, 0.7)) < 0.3) or (
        len(smaller) < 8 and not np.any(above > 0.8) and not np.any(below > 0.8)
    )


def with_last_lines(entries: Entries, band: Band, borders: Sequence[ColumnBorder]) -> Band:
    """A band that also holds the further lines of the cells in its first and last row. Rules end it sooner."""
    fitting = np.sort(entries.y[~entries.crossing_any([border.x for border in borders], 0.7)])
    if sum(border.rule is not None for border in borders[1:-1]) >= len(borders[1:-1]) / 2:
        fitting = fitting[(fitting > band[0] - STRIP_SLACK / 2) & (fitting < band[1] + STRIP_SLACK)]
    inside = entries.y[_within(entries, band)]
    top, bottom = inside.min(), inside.max()
    for upper, lower in pairwise(np.r_[bottom, fitting[fitting > bottom]]):
        if lower - upper > MAX_CELL_LINE_STEP:
            break
        bottom = lower
    for lower, upper in pairwise(np.r_[top, fitting[fitting < top][::-1]]):
        if lower - upper > MAX_CELL_LINE_STEP * 0.75:
            break
        top = upper
    return min(band[0], top - MAX_ROW_OFFSET), max(band[1], bottom + MAX_ROW_OFFSET)


def without_title(entries: Entries, band: Band, borders: Sequence[ColumnBorder], ruling: Ruling) -> Band:
    """A band less the few lines at its top that stand above the rules of the columns."""
    rules = [border.rule for border in borders[1:-1] if border.rule]
    heights, top = np.sort(entries.y[_within(entries, band)]), band[0]
    for y in heights[: min(len(rules) // 2, len(heights) - 1)] if len(rules) >= 3 else ():
        if y > band[0] + MAX_ROW_GAP or np.mean([ruling.runs_between(rule, y - 0.2, y + 0.2) for rule in rules]) > 0.3:
            return top, band[1]
        top = y + 0.1
    return band
