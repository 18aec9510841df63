"""The two sides of a column, found where the rhythm of its own lines ends."""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from ...imaging.geometry import Box
from ...imaging.image import box, px, sample_rows
from ...records import Array

SIDE_SLOPES = (0, -0.015, 0.015, -0.03, 0.03, -0.05, 0.05)  # margins are seldom quite square to the lines
MIN_FLUSH_SHARE = 0.45  # share of the lines that must end at one place for a side to count as justified
MIN_LINES = 4  # fewer end at one place by chance
INWARD_REACH, OUTWARD_REACH = px(2.0), px(3.0)  # how far from its box a side is sought
LETTER_WIDTH = px(0.45)  # the width of a line's last letter
# A strip of initials beside the verse, and what it adds to MIN_FLUSH_SHARE.
INITIALS_WIDTH, INITIALS_BONUS = px(1.7), 0.2
# Relief of a capital, which fills the lanes beside it, and of bare ground.
MIN_CAPITAL_RELIEF, MAX_BARE_RELIEF = 0.17, 0.05
MIN_INITIALS_SHARE = 0.72  # share of the lines that have an initial in such a strip


class ColumnSide(NamedTuple):
    """A column's side: its x at height `y`, its lean, and whether the lines are justified to it."""

    x: float
    y: float
    lean: float = 0
    flush: bool = False

    def at(self, y: float) -> float:
        return self.x + self.lean * (y - self.y)


def find_side(column: Box, outward: int, courses: Array, relief: Array) -> ColumnSide:
    """The left (`outward` -1) or right (1) side of a column whose lines run at the y of `courses`.

    `relief` is high on a line and negative between lines. Summed along the column's lines, carried on level
    past the box, it cancels out over a note, which has a rhythm of its own, however close that note stands.
    """
    ragged = ColumnSide(column.right if outward > 0 else column.left, (column.top + column.bottom) / 2)
    if len(courses) < MIN_LINES:
        return ragged
    width = relief.shape[1]
    level = courses[:, np.arange(width).clip(int(column.left) + px(0.5), int(column.right) - px(0.5))]
    along = cv2.blur(sample_rows(relief, level), (px(0.25) | 1, 1))
    usual = float(np.quantile(along[:, int(column.left) : int(column.right)].mean(axis=0), 0.6))
    if usual <= 0:
        return ragged
    x = ragged.x + outward * np.arange(-INWARD_REACH, OUTWARD_REACH)
    heights = level[:, min(int(ragged.x), width - 1), None] - ragged.y
    along, found = np.pad(along, ((0, 0), (1, 1))), []
    for lean in SIDE_SLOPES:
        columns = np.round(x + lean * heights).astype(int).clip(-1, width) + 1
        lines = np.take_along_axis(along, columns, axis=1) / usual
        drop, place = _first_drop(lines.mean(axis=0))
        initials = _initials_end(lines[:, place:]) if place else 0
        found.append((drop + INITIALS_BONUS * bool(initials) - abs(lean), place + initials, lean))
    drop, place, lean = max(found)
    return ColumnSide(float(x[place]), ragged.y, lean, flush=True) if drop > MIN_FLUSH_SHARE else ragged


def _first_drop(share: Array) -> tuple[float, int]:
    """How steeply, and where, the share of the lines that are still written falls on the way out of a column."""
    end = int(
        np.argmin(cv2.morphologyEx((share > MIN_FLUSH_SHARE).view(np.uint8)[None], cv2.MORPH_CLOSE, box(px(0.7), 1)))
    )
    if not px(0.5) <= end < len(share) - px(0.5):
        return 0.0, 0
    inner = min(share[end - LETTER_WIDTH : end].max(), 1.1)  # a bold last letter proves no more than a usual one
    return float(inner - max(0, share[end + px(0.1) : end + px(0.5)].mean())), end


def _initials_end(lines: Array) -> int:
    """How far past a side a strip of initials reaches, or 0: nearly every line has one, and nothing follows."""
    start = px(0.25)
    strip = cv2.blur(lines, (px(0.4) | 1, 1))[:, start:INITIALS_WIDTH]
    found = np.flatnonzero(
        (strip.mean(axis=0) > MIN_CAPITAL_RELIEF) & ((strip > MAX_BARE_RELIEF).mean(axis=0) > MIN_INITIALS_SHARE)
    )
    if len(lines) < 2 * MIN_LINES or len(found) < px(0.15):
        return 0
    end = min(start + int(found[-1]) + px(0.2), lines.shape[1] - 1)
    return end if lines[:, end + px(0.1) : end + px(0.7)].mean(axis=0).max(initial=0) < 0.9 * MIN_CAPITAL_RELIEF else 0
