"""PageAnalysis order, for lines in the upright frame of their page."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...imaging.order import reading_order
from ...records import Array
from .candidates import Trace

Group = list[Trace]


def box_of(traces: Sequence[Trace]) -> Array:
    """Left, top, right and bottom of the letter bodies."""
    points = np.vstack([trace.band(0.5) for trace in traces])
    return np.r_[points.min(axis=0), points.max(axis=0)]


def in_reading_order(groups: Sequence[Group], from_right: bool) -> list[Group]:
    return [groups[index] for index in reading_order([box_of(group) for group in groups], from_right)]
