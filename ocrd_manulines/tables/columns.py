"""The borders between columns, from rules and from the gaps between entries. Lengths are in line heights."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates

from ..imaging.image import minima
from ..records import Array
from .entries import Entries
from .rules import Rule

# Shares of a table's height over which a rule is seen.
MIN_FIRM_RULE_SHARE, MIN_CLEAR_RULE_SHARE, MIN_FAINT_RULE_SHARE = 0.55, 0.8, 0.2
MIN_COLUMN_WIDTH = 0.7  # of a column
MAX_SQUARED_PAPER_STEP = 1.5  # rules that are all closer than this are the paper's
BIN_WIDTH = 0.1
PADDING = 0.3  # between an entry and a border that no rule fixes
# Entries across a gap, over the pairs of entries to both sides of it, that still leave it a border.
MAX_CROSSING_AT_FAINT_RULE, MAX_CROSSING_WITHOUT_RULES, MAX_CROSSING_AMONG_RULES = 1.3, 0.4, 0.12


@dataclass(frozen=True)
class ColumnBorder:
    """The side of a column in the straightened table, and the rule that draws it if one is plain to see."""

    x: float
    rule: Rule | None = None


class Straightening:
    """The sideways shift at each place that makes the rules of a table straight and upright."""

    def __init__(self, rules: Sequence[Rule], top: float, bottom: float) -> None:
        self._middle = (top + bottom) / 2
        kept: list[Rule] = []
        for rule in sorted(rules, key=lambda rule: -rule.share_seen(top, bottom)):
            apart = (np.sign(self.place_of(rule) - self.place_of(other)) * (rule.x - other.x) for other in kept)
            if rule.share_seen(top, bottom) >= MIN_FIRM_RULE_SHARE and all(
                distance.min() > MIN_COLUMN_WIDTH / 2 for distance in apart
            ):
                kept.append(rule)
        kept.sort(key=self.place_of)
        self._places = np.array([self.place_of(rule) for rule in kept] or [0.0])
        self._heights = kept[0].y if kept else np.array([top, bottom + 1])
        self._shifts = np.array([rule.x - self.place_of(rule) for rule in kept] or [np.zeros(2)]).T

    def place_of(self, rule: Rule) -> float:
        """A rule's x halfway down the table, where nothing is shifted."""
        return float(np.interp(self._middle, rule.y, rule.x))

    def straight(self, entries: Entries) -> Entries:
        """The entries in the straightened table."""
        left, right = (x - self._shift(x - self._shift(x, entries.y), entries.y) for x in (entries.left, entries.right))
        return replace(entries, left=left, right=right)

    def bent(self, x: Array, y: Array) -> Array:
        """The x in the frame of points in the straightened table."""
        return x + self._shift(x, y)

    def _shift(self, x: Array, y: Array) -> Array:
        row, column = (
            np.interp(v, knots, np.arange(len(knots))) for v, knots in ((y, self._heights), (x, self._places))
        )
        return map_coordinates(self._shifts, [row, column], order=1, mode="nearest")


def ruled_borders(
    entries: Entries, rules: Sequence[tuple[float, Rule]], top: float, bottom: float
) -> list[ColumnBorder]:
    """The rules that are borders whatever is written. One that shows through the leaf is paler, and written over."""
    firm = [(x, rule) for x, rule in rules if rule.share_seen(top, bottom) >= MIN_FIRM_RULE_SHARE]
    inner = [rule.darkness for x, rule in firm if entries.x.min() < x < entries.x.max()]
    if not inner:
        return [ColumnBorder(x, rule) for x, rule in firm]
    usual = float(np.quantile(inner, 0.7))
    if len(firm) > 8 and np.quantile(np.diff([x for x, _ in firm]), 0.8) < MAX_SQUARED_PAPER_STEP:
        firm = [(x, rule) for x, rule in firm if rule.darkness > 2 * np.median(inner)]
    borders: list[ColumnBorder] = []
    for x, rule in sorted(firm, key=lambda pair: -pair[1].darkness * pair[1].share_seen(top, bottom)):
        crossing = np.count_nonzero(entries.crossing(x))
        heeding = np.count_nonzero((np.abs(entries.left - x - 0.3) < 0.8) | (np.abs(entries.right - x + 0.3) < 0.8))
        is_plain = rule.share_seen(top, bottom) >= MIN_CLEAR_RULE_SHARE and rule.darkness > 0.7 * usual
        is_border = crossing <= (4 * heeding + 2 if is_plain else heeding + 1) and rule.darkness > 0.35 * usual
        if is_border and all(abs(x - other.x) >= MIN_COLUMN_WIDTH for other in borders):
            borders.append(ColumnBorder(x, rule))
    return sorted(borders, key=lambda border: border.x)


def find_borders(
    entries: Entries, rules: Sequence[Rule], straightening: Straightening, top: float, bottom: float
) -> list[ColumnBorder]:
    """All borders from the left, with the outer two. The entries are straightened."""
    placed = sorted(((straightening.place_of(rule), rule) for rule in rules), key=lambda pair: pair[0])
    ruled = ruled_borders(entries, placed, top, bottom)
    faint = np.array([x for x, rule in placed if rule.share_seen(top, bottom) >= MIN_FAINT_RULE_SHARE])
    is_ruled = sum(entries.x.min() < border.x < entries.x.max() for border in ruled) >= 3
    limits = [-np.inf, *(border.x for border in ruled), np.inf]
    gaps = [
        ColumnBorder(x)
        for left, right in pairwise(limits)
        for x in gaps_between(entries[(entries.x > left) & (entries.x <= right)], faint, is_ruled)
        if left + MIN_COLUMN_WIDTH < x < right - MIN_COLUMN_WIDTH
    ]
    return _with_sides(sorted([*ruled, *gaps], key=lambda border: border.x), entries)


def gaps_between(entries: Entries, faint_rules: Array, is_ruled: bool) -> list[float]:
    """Where few entries cross, and several stand side by side. A table with rules has few borders without one."""
    places = _valleys(entries) if len(entries) >= 4 else []
    allowed = [MAX_CROSSING_AMONG_RULES if is_ruled else MAX_CROSSING_WITHOUT_RULES] * len(places)
    for index, x in enumerate(places):
        near = faint_rules[np.abs(faint_rules - x) < 1]
        crossing = [np.count_nonzero(entries.crossing(place)) for place in near]
        if len(near) and min(crossing) <= 1.5 * np.count_nonzero(entries.crossing(x)) + 1:
            places[index], allowed[index] = float(near[np.argmin(crossing)]), MAX_CROSSING_AT_FAINT_RULE

    def fault(index: int) -> float:
        limits = [-np.inf, *places, np.inf]
        return _fault(entries, limits[index], places[index], limits[index + 2], allowed[index])

    faults = [fault(index) for index in range(len(places))]
    while faults and max(faults) > 1:
        worst = int(np.argmax(faults))
        del places[worst], allowed[worst], faults[worst]
        for index in range(max(0, worst - 1), min(worst + 1, len(places))):
            faults[index] = fault(index)
    return places


def _valleys(entries: Entries) -> list[float]:
    """The places that at most two thirds as many entries cover as some place to either side. Each is before entries."""
    start = entries.left.min()
    trim = np.minimum(PADDING, entries.length / 4)
    first, last = (((x - start) / BIN_WIDTH).astype(int) + 5 for x in (entries.left + trim, entries.right - trim))
    size = last.max() + 7
    cover = np.cumsum(np.bincount(first, minlength=size) - np.bincount(last + 1, minlength=size)).astype(float)
    cover = gaussian_filter1d(cover, 1)
    places = []
    for valley, depth in minima(cover):
        if depth >= max(0.9, 0.5 * cover[valley]):
            width = int(np.argmax(cover[valley:] > cover[valley] + 0.15 * depth))
            places.append(float(start + BIN_WIDTH * (valley - 5 + max(0, width - 2 * PADDING / BIN_WIDTH))))
    return places


def _fault(entries: Entries, left: float, x: float, right: float, allowed: float) -> float:
    """Over 1 if a gap is no border between the columns that it would make."""
    near = entries[(entries.x > left) & (entries.x <= right)]
    crosses = near.crossing(x)
    before, after = (np.sort(near.y[~crosses & side]) for side in (near.x <= x, near.x > x))
    if not len(before) or not len(after) or min(x - left, right - x) < MIN_COLUMN_WIDTH:
        return np.inf
    fewer, more = sorted((before, after), key=len)
    pairs = int(np.sum(np.searchsorted(more, fewer + 1.2) > np.searchsorted(more, fewer - 1.2)))
    if not crosses.any() and allowed > MAX_CROSSING_AMONG_RULES:
        pairs = len(fewer)  # as debit and credit, of which a row has one
    needed = max(4, 0.25 * len(more)) if allowed == MAX_CROSSING_AMONG_RULES else 2
    return max(int(crosses.sum()) / allowed, needed) / max(pairs, 0.1)


def _with_sides(borders: list[ColumnBorder], entries: Entries) -> list[ColumnBorder]:
    """The borders with one at each side of the entries. A lone entry beyond the last rule is not of the table."""
    left, right = entries.left.min() - PADDING, entries.right.max() + PADDING
    if not borders:
        return [ColumnBorder(left), ColumnBorder(right)]
    first, last = borders[0], borders[-1]
    fewest = 1 if len(borders) < 3 else 2
    before = np.count_nonzero(entries.x < first.x) >= (fewest if first.rule else 1)
    after = np.count_nonzero(entries.x > last.x) >= (fewest if last.rule else 1)
    return (
        [ColumnBorder(min(left, first.x - MIN_COLUMN_WIDTH))] * int(before)
        + borders
        + [ColumnBorder(max(right, last.x + MIN_COLUMN_WIDTH))] * int(after)
    )


def columns_of(entries: Entries, borders: Sequence[ColumnBorder]) -> Array:
    """The column that holds the middle of each entry, or else the nearest."""
    return np.searchsorted([border.x for border in borders[1:-1]], entries.x)
