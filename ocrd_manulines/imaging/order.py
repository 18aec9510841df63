"""The reading order of boxes in the upright frame of their page."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..records import Array
from .geometry import Box


def reading_order(boxes: Sequence[Box | Array], from_right: bool) -> list[int]:
    """Indices, after Breuel: a box comes before those under it, and those beside it in the direction of reading."""
    if len(boxes) < 2:
        return list(range(len(boxes)))
    left, top, right, bottom = np.array(boxes).T
    if from_right:
        left, right = -right, -left
    wide, high = _shared(left, right), _shared(top, bottom)
    is_over = (wide > 0.3) & ((top + bottom)[:, None] < top + bottom)
    is_before = is_over | ((wide <= 0.3) & (high > 0.2) & ((left + right)[:, None] < left + right))
    np.fill_diagonal(is_before, False)
    waiting = is_before.sum(axis=0).astype(float)
    order: list[int] = []
    for _ in boxes:
        free = np.flatnonzero(waiting == waiting.min())  # not 0 where the relations run in a circle
        goes_on = free[is_over[order[-1], free]] if order else free[:0]
        choices = goes_on if len(goes_on) else free
        order.append(choices[top[choices].argmin()])
        waiting -= is_before[order[-1]]
        waiting[order[-1]] = np.inf
    return order


def _shared(low: Array, high: Array) -> Array:
    """For each pair of intervals, their overlap over the length of the shorter."""
    overlap = np.minimum(high[:, None], high) - np.maximum(low[:, None], low)
    return overlap / np.minimum((high - low)[:, None], high - low)
