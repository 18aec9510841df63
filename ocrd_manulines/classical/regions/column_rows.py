"""Which of the page's rows are lines of a column, and which are a note at its head or its foot."""

from __future__ import annotations

import numpy as np

from ...imaging.geometry import Box
from ...imaging.image import PITCH, weighted_quantile
from ...records import Array
from .rows import PageRows

# The filter fades at a column's first and last line, so rows are sought this far past its box.
SEARCH_MARGIN = 1.5 * PITCH
SPACING_RANGE = (0.75, 1.35)  # pitches from one line of a column to the next
MIN_ROW_LENGTH = 0.4 * PITCH  # a row with less writing holds no letter
MIN_INK_RATIO = 0.4  # a row with less than this share of another's ink is a word between the lines
MIN_ROW_DISTANCE = 0.3  # pitches within which two rows are pieces of one line
MIN_SIZE_RATIO = 0.77  # share of the usual size under which a first or last row is in another hand
MIN_ROWS = 8  # a shorter column has no middle to compare its ends with
MIN_SIZE_SCATTER, SPACING_SCATTER = 0.045, 0.1  # how much the rows of one hand differ at least
MIN_NOTE_EVIDENCE = 2.2  # a row that is plainly both finer and closer set gives 2, so a note has two rows or more


def rows_of(column: Box, rows: PageRows, ink: Array, edges: Array) -> Array:
    """A column's rows from the top. `ink` and `edges` hold their amounts for each row and pixel column."""
    written = (
        rows.within(column._replace(top=column.top - SEARCH_MARGIN, bottom=column.bottom + SEARCH_MARGIN)) & rows.inked
    )
    own = np.flatnonzero(written.sum(axis=1) > MIN_ROW_LENGTH)
    if not len(own):
        return own
    own = own[np.argsort(rows.y[own, int(column.left + column.right) // 2])]
    y, amount, edge, length = ((v[own] * written[own]).sum(axis=1) + 1e-6 for v in (rows.y, ink, edges, rows.inked))
    heights, spacing = y / length, _spacing(rows.y[own], written[own], amount)
    size = amount / edge * np.sqrt(amount / length)  # grows with the width of the pen and the height of the letters
    keep = ((heights > column.top) & (heights < column.bottom)) | (
        (spacing > SPACING_RANGE[0]) & (spacing < SPACING_RANGE[1])
    )
    in_hand = keep & (size >= MIN_SIZE_RATIO * weighted_quantile(size, length))
    keep[: np.argmax(in_hand)] = keep[len(keep) - np.argmax(in_hand[::-1]) :] = False
    full = np.flatnonzero(amount > MIN_INK_RATIO * weighted_quantile(amount, amount))
    if above := _leading_note(spacing[full], size[full]):
        keep[: full[above - 1] + 1] = False
    if below := _leading_note(spacing[full][::-1], size[full][::-1]):
        keep[full[-below] :] = False
    return own[keep]


def _spacing(y: Array, written: Array, ink: Array) -> Array:
    """Pitches from each row to the nearest other that is neither slight nor a further piece of the same line."""
    centres = np.argmax(written.cumsum(axis=1) >= written.sum(axis=1, keepdims=True) / 2, axis=1)
    apart = np.abs(y[:, centres] - y[np.arange(len(y)), centres]) / PITCH
    return np.where(
        (ink[:, None] < MIN_INK_RATIO * ink) | (apart < MIN_ROW_DISTANCE), len(y) + SPACING_RANGE[1], apart
    ).min(axis=0)


def _leading_note(spacing: Array, size: Array) -> int:
    """How many of the first rows are a note: both closer set and finer than the rows in the column's middle."""
    if len(size) < MIN_ROWS:
        return 0
    inner = slice(len(size) // 4, -(len(size) // 4))
    size = size / np.median(size[inner])
    scatter = max(MIN_SIZE_SCATTER, 2.25 * float(np.median(np.abs(size[inner] - 1))))  # 1.5 standard deviations
    finer, closer = (1 - size) / scatter, (np.median(spacing[inner]) - spacing) / SPACING_SCATTER
    evidence = np.clip(finer - 1, -1, 1) + np.clip(closer - 1, -1, 1)
    total = np.cumsum(evidence[: len(size) // 2 + 1])
    return int(total.argmax()) + 1 if total.max() >= MIN_NOTE_EVIDENCE else 0
