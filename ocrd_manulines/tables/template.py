"""The columns of a corrected page, fitted to another page of the same form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..records import Array, Region, Segmentation
from .columns import ColumnBorder
from .entries import Entries

BIN_WIDTH = 0.2  # line heights, as all lengths on the page
BORDER_TOLERANCE = 0.8  # between a fitted border and the one on the page that it is taken for
# By which one column may be wider or narrower, as the one at the fold is.
MAX_WIDTH_CHANGE, WIDTH_CHANGE_COST = 3.0, 1.0
SCALES = np.geomspace(0.75, 1.35, 25)  # of the form's width, against that of what was found
# Of the form's borders that a page must show, and of its own that must fit.
MIN_FOUND_SHARE, MIN_EXPLAINED_SHARE = 0.6, 0.8


@dataclass(frozen=True)
class Template:
    """The borders of a form's columns in the order of reading, as shares of its width."""

    borders: tuple[float, ...]
    from_right: bool


def templates_in(page: Segmentation) -> tuple[Template, ...]:
    """One for each table of a page that has cells in two columns or more."""
    tables = (
        [r for r in page.regions if r.cell and r.cell.table == index and len(r.polygon) > 2]
        for index in range(len(page.tables))
    )
    return tuple(filter(None, map(_template_of, tables)))


def _template_of(cells: Sequence[Region]) -> Template | None:
    places = np.array(
        [(r.cell.row, r.cell.column, r.cell.column + r.cell.column_span) for r in cells if r.cell]
    ).reshape(-1, 3)
    rows, starts, stops = places.T
    if len(set(starts)) < 2:
        return None
    middles = np.array([(region.polygon.min(axis=0) + region.polygon.max(axis=0)) / 2 for region in cells])
    across = _direction(middles, rows, starts)
    down = _direction(middles, starts * (stops.max() + 1) + stops, rows)
    if not down.any():
        down = np.array([-across[1], across[0]]) * (np.sign(across[0]) or 1)
    if not across.any() or not down.any():
        return None
    from_right = bool(across[0] * down[1] - across[1] * down[0] < 0)
    axis = np.array([down[1], -down[0]]) / np.hypot(*down) * (-1 if from_right else 1)
    lefts, rights = np.array([(np.min(r.polygon @ axis), np.max(r.polygon @ axis)) for r in cells]).T
    known = np.unique(np.r_[starts, stops])
    # Writing that runs over a border has widened some cells, so the narrow ones count.
    sides = [
        np.quantile(lefts[starts == k], 0.8) if k in starts else np.quantile(rights[stops == k], 0.2) for k in known
    ]
    if np.diff(sides).min() <= 0 or known[-1] - known[0] > 2 * len(cells):
        return None
    borders = np.interp(np.arange(known[0], known[-1] + 1), known, sides)
    return Template(tuple(((borders - borders[0]) / np.ptp(borders)).tolist()), from_right)


def _direction(middles: Array, groups: Array, order: Array) -> Array:
    """The median step from the first cell of a group to its last."""
    members = (np.flatnonzero(groups == group) for group in np.unique(groups))
    steps = [
        middles[own[order[own].argmax()]] - middles[own[order[own].argmin()]] for own in members if np.ptp(order[own])
    ]
    return np.median(steps, axis=0) if steps else np.zeros(2)


def fit_template(
    template: Template, found: Sequence[ColumnBorder], faint_rules: Array, entries: Entries
) -> list[ColumnBorder] | None:
    """The form's borders on a page, or None if the page has another form. `found` are the page's own borders."""
    own = np.array([border.x for border in found])
    left, right = entries.left.min(), entries.right.max()
    width = max(own[-1] - own[0], right - left)
    x = np.arange(min(own[0], left) - width, max(own[-1], right) + width, BIN_WIDTH)
    starts, stops = np.sort(entries.left + 0.5), np.sort(np.maximum(entries.right - 0.5, entries.left + 0.5))
    crossing = np.searchsorted(starts, x) - np.searchsorted(stops, x)
    evidence = np.maximum(_near(x, own), 0.6 * _near(x, faint_rules)) - crossing / max(4, np.quantile(crossing, 0.98))
    beyond = np.searchsorted(np.sort(entries.x), x) / len(entries) * len(template.borders)
    # Entries may fill only a part of the form, which the page's rules need not show.
    scales = np.r_[SCALES, np.geomspace(SCALES[-1], 2.0, 12)[1:]] * width
    fits = [_elastic(evidence, beyond, np.diff(template.borders) * scale / BIN_WIDTH) for scale in scales]
    places = x[max(fits, key=lambda fit: fit[0])[1]]
    nearest = np.abs(places[:, None] - own).argmin(axis=1)
    is_found = np.abs(own[nearest] - places) < BORDER_TOLERANCE
    is_found &= np.abs(places[:, None] - own).argmin(axis=0)[nearest] == np.arange(len(places))
    is_shown = np.maximum(is_found, 0.5 * (_near(places, faint_rules) > 0.5))
    # The margins of a fold and the edges of the leaves lie beside columns without entries.
    counts = np.histogram(entries.x, own)[0]
    parting = [k for k in range(1, len(own) - 1) if counts[k - 1] and counts[k]]
    explained = np.mean([k in nearest[is_found] for k in parting]) if parting else 1.0
    is_crossed = ~is_found & (np.interp(places, x, crossing) > 0.25 * max(4, np.quantile(crossing, 0.98)))
    is_amiss = is_crossed | (places < own[0] - BORDER_TOLERANCE) | (places > own[-1] + BORDER_TOLERANCE)
    if is_shown[1:-1].mean() < MIN_FOUND_SHARE or min(explained, 1 - is_amiss[1:-1].mean()) < MIN_EXPLAINED_SHARE:
        return None
    borders = [
        found[k] if is_own else ColumnBorder(float(place))
        for k, is_own, place in zip(nearest, is_found, places, strict=True)
    ]
    return borders if np.diff([border.x for border in borders]).min() > 0 else None


def _near(x: Array, places: Array) -> Array:
    """1 at each of some sorted places, and less with the distance."""
    padded = np.r_[-np.inf, places, np.inf]
    after = np.searchsorted(padded, x)
    return np.exp(-0.5 * (np.minimum(x - padded[after - 1], padded[after] - x) / 0.35) ** 2)


def _elastic(evidence: Array, beyond: Array, widths: Array) -> tuple[float, Array]:
    """The best places for borders that are joined by springs, and their score. Entries left outside cost too."""
    reach = int(MAX_WIDTH_CHANGE / BIN_WIDTH)
    changes = np.arange(-reach, reach + 1)
    total, steps = 0.5 * evidence - beyond, []
    for index, width in enumerate(widths):
        moves = np.maximum(round(width) + changes, 2)
        costs = np.minimum(
            0.5 * ((moves - width) / (1.5 + 0.03 * width)) ** 2, WIDTH_CHANGE_COST + 0.02 * np.abs(changes)
        )
        padded = np.r_[np.full(moves[-1], -np.inf), total]
        options = np.lib.stride_tricks.sliding_window_view(padded, len(total))[moves[-1] - moves] - costs[:, None]
        steps.append(moves[options.argmax(axis=0)])
        total = options.max(axis=0) + (evidence if index < len(widths) - 1 else 0.5 * evidence + beyond - beyond[-1])
    path = [int(total.argmax())]
    for step in reversed(steps):
        path.append(max(0, path[-1] - step[path[-1]]))
    return float(total.max()), np.array(path[::-1])
