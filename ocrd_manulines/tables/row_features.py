"""The places where a row may begin, and what speaks for each. The columns are levelled; lengths are in line heights."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from ..records import Array
from .levelling import Column

BIN_HEIGHT = 0.05
HEIGHT_SIGMA = 0.17  # of the heights of entries that stand side by side
TOP_PADDING = 0.6  # from a row's border down to the middle of its first entries
MAX_GAP = 8.0  # any wider gap says the same
RULE_SLACK = 0.25  # by which the parts of one rule differ in height


class RowCandidates:
    """A candidate lies above each height at which entries stand, but for the first. `y` has their heights."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._columns = [column for column in columns if len(column.entries)]
        heights = np.concatenate([column.entries.y for column in self._columns])
        self._top = heights.min() - 1
        counts = np.bincount(((heights - self._top) / BIN_HEIGHT).round().astype(int)).astype(float)
        density = gaussian_filter1d(np.r_[counts, np.zeros(20)], HEIGHT_SIGMA / BIN_HEIGHT)
        peaks = self._top + BIN_HEIGHT * (
            1 + np.flatnonzero((density[1:-1] > density[:-2]) & (density[1:-1] >= density[2:]))
        )
        self.y = np.maximum((peaks[:-1] + peaks[1:]) / 2, peaks[1:] - TOP_PADDING)
        self._peaks = peaks
        self.rule_share, self.rule_y, self.rule_darkness = rules_between(self._columns, peaks[:-1], peaks[1:])
        self._measure_columns()

    def _measure_columns(self) -> None:
        """For each candidate and column: the distances to the entries above and below, and the looks of those."""
        facts = []
        for column in self._columns:
            entries, after = column.entries, np.searchsorted(column.entries.y, self.y)
            y = np.r_[-np.inf, entries.y, np.inf]
            fill = np.r_[np.nan, entries.length / max(np.quantile(entries.length, 0.85), 0.1), np.nan]
            indent = np.r_[np.nan, entries.left - np.median(entries.left), np.nan]
            facts.append((self.y - y[after], y[after + 1] - self.y, fill[after], fill[after + 1], indent[after + 1]))
        self._above, self._below, self._fill_above, self._fill, self._indent = np.array(facts).transpose(1, 2, 0)
        self._gap = np.minimum(self._above + self._below, MAX_GAP)
        self._here = np.abs(self.y[:, None] + self._below - self._peaks[1:, None]) < 0.42

    def features(self) -> Array:
        """A row of numbers for each candidate."""
        columns, here, gap = self._columns, self._here, self._gap
        counts = np.array([len(column.entries) for column in columns])
        lengths = np.array([np.median(column.entries.length) for column in columns])
        alone = np.array([np.mean(np.diff(column.entries.y, prepend=-np.inf) > 1.6) for column in columns])
        weight = np.minimum(1, 2 * counts / np.median(counts))
        narrow, sparse, dense = weight / np.maximum(lengths, 1) ** 2, weight * (alone + 0.02) ** 2, counts**2.0
        soon, just = self._below < 1.2, self._above < 1.0
        starts, goes_on = soon & (gap > 1.55), gap < 1.35
        key = [_mean(here, weight), _mean(starts, weight), _mean(np.log(gap + 0.3), weight), _mean(here, narrow)]
        key += [_mean(here, sparse), _mean(np.log(gap + 0.3), dense), self.rule_share]
        # Numbers come before a text, sums after it.
        side = np.sign(np.arange(len(columns)) - np.argmax(lengths * weight))
        key += [_mean(here, weight * (side < 0)), _mean(here, weight * (side > 0))]
        filled = np.flatnonzero(weight > 0.6)
        leading = filled.take([0, 1, len(filled) - 1], mode="clip")
        local = [
            *(_mean(values, weight) for values in (soon, just, goes_on, soon & (gap > 2.2), soon & (gap > 3.5))),
            *(_mean(values, weight) for values in (just & (gap > 1.55), here & (gap > 1.25), gap < 0.8)),
            *(_mean(values, kind) for values in (starts, goes_on) for kind in (narrow, sparse, dense)),
            starts.sum(axis=1) / (starts.sum(axis=1) + goes_on.sum(axis=1) + 0.5),
            here.sum(axis=1),
            _mean(self._below < 0.9, narrow),
            _mean(np.minimum(self._below, 3), narrow),
            _mean(np.minimum(self._above, 3), narrow),
            _mean(np.minimum(self._below, 3), weight),
            _mean(np.minimum(self._above, 3), weight),
            gap.min(axis=1),
            np.minimum(self._above.min(axis=1) + self._below.min(axis=1), MAX_GAP),
            np.minimum(np.diff(self._peaks), MAX_GAP),
            *(_mean(np.nan_to_num(values), on * dense) for values, on in self._looks(just)),
            _mean(np.minimum(np.abs(self.y[:, None] + self._below - self._peaks[1:, None]), 1), soon * weight),
            *np.minimum(self._below[:, leading], MAX_GAP).T,
            *gap[:, leading].T,
            self.rule_darkness / max(float(np.median(self.rule_darkness[self.rule_share > 0.3].tolist() or 1)), 1e-6),
            np.minimum(self.y - self._top, 12),
            np.minimum(self._peaks[-1] - self.y, 6),
            np.minimum(np.cumsum(self.rule_share > 0.5) - (self.rule_share > 0.5), 2),
        ]
        page = [len(columns), alone @ weight / weight.sum(), alone.min(), np.mean(self.rule_share > 0.5)]
        page += [
            np.median(np.diff(self._peaks)),
            np.median(counts) / len(self._peaks),
            counts.max() / np.median(counts),
        ]
        page += [lengths.max() / np.median(lengths), np.mean(side < 0), *(values.mean() for values in key[-2:])]
        narrowest = int(np.argmin(lengths / weight))
        page += [lengths[narrowest], alone[narrowest], counts[narrowest] / counts.max(), alone @ narrow / narrow.sum()]
        page += [figure for values in key[:2] for figure in (values.mean(), values.std(), np.quantile(values, 0.9))]
        context = [part for values in key for part in self._in_context(values)]
        return np.column_stack([*key, *local, *context, np.tile(np.array(page), (len(self.y), 1))]).astype(np.float32)

    def second_features(self, probabilities: Array) -> Array:
        """What first probabilities add: the heights of the rows, and which columns are filled where a row begins."""
        sure = np.r_[self._top, self.y[probabilities > 0.5], self._peaks[-1] + 1]
        usual = float(np.median(np.diff(sure)))
        above = self.y - sure[np.searchsorted(sure, self.y) - 1]
        below = sure[np.searchsorted(sure, self.y, side="right")] - self.y
        agreement = []
        for seen in (self._here, self._gap > 1.4, self.rule_share[:, None] > 0.4):
            at_start, within = (
                (share @ seen + 0.5) / (share.sum() + 1) for share in (probabilities, 1 - probabilities)
            )
            odds = np.where(seen, np.log(at_start / within), np.log((1 - at_start) / (1 - within)))
            agreement.append(odds.sum(axis=1) / np.sqrt(seen.shape[1]))
        page = np.tile([probabilities.mean(), usual, np.std(np.diff(sure)) / usual], (len(self.y), 1))
        spacing = [above, below, above / usual, below / usual, (above + below) / usual]
        return np.column_stack([probabilities, *self._in_context(probabilities), *spacing, *agreement, page]).astype(
            np.float32
        )

    def _looks(self, just: Array) -> list[tuple[Array, Array]]:
        return [(self._fill_above, just), (self._fill, self._here), (self._indent, self._here)]

    def _in_context(self, values: Array) -> list[Array]:
        """A figure against that of the candidates before and after, the best nearby, and the page's high ones."""
        places = ((self.y - self._top) / 0.2).astype(int)
        dense = np.full(places.max() + 1, values.min())
        np.maximum.at(dense, places, values)
        padded = np.r_[values.mean(), values, values.mean()]
        nearby = (maximum_filter1d(dense, size)[places] for size in (9, 27))
        return [values - other for other in (padded[:-2], padded[2:], *nearby, np.quantile(values, 0.85))]


def rules_between(columns: Sequence[Column], tops: Array, bottoms: Array) -> tuple[Array, Array, Array]:
    """For each range of heights its widest rule: the share of the table's width that it covers, its y, its darkness."""
    y, share, darkness = rule_profile(columns)
    starts, stops = np.searchsorted(y, tops + 0.1), np.searchsorted(y, bottoms - 0.05)
    best = [a + int(np.argmax(share[a:b])) if b > a else -1 for a, b in zip(starts, stops, strict=True)]
    return np.r_[share, 0][best], np.r_[y, 0][best], np.r_[darkness, 0][best]


def rule_profile(columns: Sequence[Column]) -> tuple[Array, Array, Array]:
    """The same three for the part of a rule in each column, from the top, with the parts that continue it."""
    y, darkness = (np.concatenate([getattr(column, name) for column in columns]) for name in ("rules", "darkness"))
    widths = np.array([min(column.right - column.left, 10) for column in columns])
    width = np.repeat(widths / widths.sum(), [len(column.rules) for column in columns])
    order = np.argsort(y)
    y, darkness, width = y[order], darkness[order], width[order]
    starts, stops = np.searchsorted(y, y - RULE_SLACK), np.searchsorted(y, y + RULE_SLACK)
    sums = np.cumsum(np.c_[np.zeros(3), np.array([width, width * y, width * darkness])], axis=1)
    share, heights, dark = sums[:, stops] - sums[:, starts]
    return heights / share, np.minimum(share, 1), dark / share


def _mean(values: Array, weights: Array) -> Array:
    weights = np.broadcast_to(weights, values.shape)
    return (values * weights).sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-9)
