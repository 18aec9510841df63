"""Lines that run across the border of a column, though their parts are separate entries."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..imaging.frame import Frame
from ..imaging.geometry import Box, clip_line
from ..imaging.image import runs
from ..records import Line
from .columns import ColumnBorder, Straightening
from .entries import Entries
from .rules import Ruling

MAX_CUT_DISTANCE = 0.6  # line heights from a border, as all lengths here, within which two entries part
MIN_PART_LENGTH = 0.55
MIN_GAP_AT_RULE, MIN_GAP_ELSEWHERE = 0.12, 0.45  # without ink, between two entries
MAX_GAP_CONTRAST = 0.35  # of the contrast of a line's letters


def cuts_of(
    entry: Entries, borders: Sequence[ColumnBorder], straightening: Straightening, ruling: Ruling
) -> list[float]:
    """The x in the frame at which one straightened entry is to be cut. A heading over several columns stays whole."""
    y = float(entry.y[0])
    places = np.array([border.x for border in borders])
    start, stop = np.searchsorted(places, (entry.left[0] + MIN_PART_LENGTH, entry.right[0] - MIN_PART_LENGTH))
    left, right = straightening.bent(np.r_[entry.left, entry.right], np.full(2, y))
    along, ink = ruling.ink_across(left, right, y)
    spaces = along[np.minimum(runs(ink < MAX_GAP_CONTRAST * np.quantile(ink, 0.8)), len(along) - 1)]
    cuts = []
    for index in range(max(start, 1), min(stop, len(borders) - 1)):
        rule, x = borders[index].rule, float(straightening.bent(places[index : index + 1], entry.y)[0])
        if rule and rule.share_seen(y - 3, y + 3) < 0.9 and not _is_drawn(ruling, borders[index], y):
            continue
        widths = np.minimum(spaces[:, 1], x + MAX_CUT_DISTANCE) - np.maximum(spaces[:, 0], x - MAX_CUT_DISTANCE)
        near = spaces[widths >= (MIN_GAP_AT_RULE if rule else MIN_GAP_ELSEWHERE)]
        shares = (x - left) / (places[index] - places[index - 1]), (right - x) / (places[index + 1] - places[index])
        if len(near):
            cut = float(np.clip(x, *(near[np.diff(near)[:, 0].argmax()] + (0.05, -0.05))))
            if min(cut - left, right - cut) > 1.2 or min(shares) > 0.4:
                cuts.append(cut)
        elif rule and min(shares) > 0.55:  # entries that fill their columns may touch
            cuts.append(x)
    return sorted(cuts)


def _is_drawn(ruling: Ruling, border: ColumnBorder, y: float) -> bool:
    """Letters may hide a rule, but not both just above and just below them."""
    return border.rule is not None and (
        ruling.runs_between(border.rule, y - 0.75, y - 0.3) or ruling.runs_between(border.rule, y + 0.3, y + 0.5)
    )


def split_line(line: Line, cuts: Sequence[float], frame: Frame) -> list[Line]:
    """The parts of a line between the cuts, or the whole line if one of them would be lost."""
    points = frame.from_page(line.polygon)
    (left, top), (right, bottom) = points.min(axis=0) - 1, points.max(axis=0) + 1
    boxes = (Box(start, top, stop, bottom) for start, stop in pairwise([left, *cuts, right]))
    parts = [clip_line(line, frame.to_page(box.corners)) for box in boxes]
    return [part for part in parts if part] if all(parts) else [line]
