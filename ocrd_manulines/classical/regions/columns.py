"""From rectangles of main-text texture to columns: split at gutters, rejoin verse, and drop the notes."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...imaging.geometry import Box
from ...imaging.image import PITCH, abs_gradient
from ...records import Array
from .gutters import split_at_gutters
from .rows import PageRows

MIN_BOOK_HAND_RATIO = 1.1  # a book hand has this many times more upright edges than level ones
# The longest half of a verse; book hands have narrow columns.
MAX_HALF_LINE, MAX_BOOK_HALF_LINE = 9 * PITCH, 5.5 * PITCH
MAX_CAESURA_SHARE = 0.6  # of the longer half, by which the halves may be apart
ALLOWED_CAESURA_WIDTH = 2 * PITCH  # however short they are
MAX_ROW_OFFSET = 0.25 * PITCH  # between two rows that meet across a gap
MIN_ALIGNED_SHARE = 0.7  # of the rows, which must meet one
ROW_END_LENGTH = 1.5 * PITCH  # rows slope, so only so much of them is compared across the gap
# A line or two of a note can pass the filter; so low a block is judged with the notes, by its hand.
MIN_COLUMN_HEIGHT = 3 * PITCH
MIN_WIDTH_RATIO = 0.55  # columns are about equally wide; under this share of the largest, a block is a note


def find_columns(rectangles: list[Box], rows: PageRows, half_line: float, split: bool) -> list[Box]:
    """The main text's columns. Without `split`, those that stand side by side are one."""
    pieces = [piece for rectangle in rectangles for piece in split_at_gutters(rectangle, rows)]
    if not pieces:
        return []
    pieces = [piece for piece in pieces if piece is _largest(pieces) or piece.height > MIN_COLUMN_HEIGHT]
    pieces = _merged(pieces, lambda one, other: _are_half_lines(one, other, rows, half_line))
    columns = [piece for piece in pieces if piece.width > MIN_WIDTH_RATIO * _largest(pieces).width]
    return columns if split else _merged(columns, _abreast)


def longest_half_line(ink: Array, from_right: bool) -> float:
    """Narrower than this, two blocks on the same rows are halves of verse and not columns."""
    upright = abs_gradient(ink, axis=1).sum() > MIN_BOOK_HAND_RATIO * abs_gradient(ink, axis=0).sum()
    return MAX_BOOK_HALF_LINE if upright and not from_right else MAX_HALF_LINE


def _largest(pieces: list[Box]) -> Box:
    return max(pieces, key=lambda piece: piece.area)


def _abreast(one: Box, other: Box) -> bool:
    return one.shared_height(other) > min(one.height, other.height) / 2 and one.shared_width(other) < PITCH


def _merged(boxes: list[Box], belong_together: Callable[[Box, Box], bool]) -> list[Box]:
    links = [[j > i and belong_together(one, other) for j, other in enumerate(boxes)] for i, one in enumerate(boxes)]
    count, groups = connected_components(np.array(links), directed=False)
    return [reduce(Box.union, (boxes[i] for i in np.flatnonzero(groups == group))) for group in range(count)]


def _are_half_lines(one: Box, other: Box, rows: PageRows, half_line: float) -> bool:
    """The halves of verse are short, near and on the same rows."""
    narrow, wide = sorted((one, other), key=lambda area: area.width)
    near = -one.shared_width(other) < max(MAX_CAESURA_SHARE * wide.width, ALLOWED_CAESURA_WIDTH)
    return wide.width < half_line and near and _abreast(one, other) and _rows_align(narrow, wide, rows)


def _rows_align(narrow: Box, wide: Box, rows: PageRows) -> bool:
    ends = (
        wide._replace(right=wide.left + ROW_END_LENGTH)
        if narrow.left < wide.left
        else wide._replace(left=wide.right - ROW_END_LENGTH)
    )
    own, across = rows.heights_in(narrow), rows.heights_in(ends)
    own = own[(own > wide.top) & (own < wide.bottom)]
    return bool(
        len(own)
        and np.mean(np.abs(own[:, None] - across).min(axis=1, initial=PITCH) < MAX_ROW_OFFSET) > MIN_ALIGNED_SHARE
    )
