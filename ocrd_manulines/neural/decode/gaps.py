"""Gutters and holes, which only the lines above and below tell apart. Lengths are in heights of the upright text."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..model.channels import Coarse
from .candidates import Trace, joined
from .neighbours import TALL, Link, chains_of, columns_at, groups_of, links_of_like_size, sides_of

WIDEST_HOLE = 7.0
WIDEST_SPACE = 2.0  # in the first or the last lines of a column, where a wider gap may part a date from a name
TALLEST_HOLE = 4  # lines
TOUCHING = 1.0
LONG, OVERLAP = 15.0, 2.5  # a piece that surely is a line, and how far the next may run beside it
CLEAR = 0.3  # on each side of a cut


def cut_at_gutters(traces: list[Trace]) -> list[Trace]:
    """A line with the same columns over it and under it is their lines, run together."""
    over, under = columns_at(len(traces), links_of_like_size(traces))
    result: list[Trace] = []
    for line, trace in enumerate(traces):
        above, below = (_gaps([traces[other] for other in side.get(line, [])]) for side in (over, under))
        cuts = [(max(a, c) + min(b, d)) / 2 for a, b in above for c, d in below if max(a, c) < min(b, d)]
        parts = (trace.between(left + CLEAR, right - CLEAR) for left, right in pairwise([-np.inf, *cuts, np.inf]))
        result += filter(None, parts) if cuts else [trace]
    return result


def joined_over_holes(traces: list[Trace]) -> list[Trace]:
    """A gap in a few lines, with whole lines above and below it, is a hole, an erasure or a space."""
    pairs = _side_by_side(traces, WIDEST_HOLE)
    if not pairs:
        return traces
    over, under = sides_of(links_of_like_size(traces))
    runs = [
        Link(upper, lower, 0, 0)
        for upper, (left, right) in enumerate(pairs)
        for lower, (next_left, next_right) in enumerate(pairs)
        if next_left in under[left] and next_right in under[right]
    ]
    following: dict[int, int] = {}
    for run in groups_of(len(pairs), runs):
        gaps = [pairs[index] for index in run]
        closed = sum(any(set(side[left]) & set(side[right]) for left, right in gaps) for side in (over, under))
        width = max(traces[right].baseline[0, 0] - traces[left].baseline[-1, 0] for left, right in gaps)
        is_space = len(gaps) <= 2 and (
            width < WIDEST_SPACE if closed else width < TOUCHING and _in_column(traces, gaps[0])
        )
        if is_space or (closed == 2 and len(gaps) <= TALLEST_HOLE):
            following |= dict(gaps)
    return _joined(traces, following)


def joined_across(traces: list[Trace]) -> list[Trace]:
    """Each line with all those that go on at its height."""
    return _joined(traces, dict(_side_by_side(traces, np.inf)))


def _in_column(traces: list[Trace], pair: tuple[int, int]) -> bool:
    """Whether several lines span both pieces, so that neither is a note in the margin."""
    left, right = traces[pair[0]].baseline[0, 0] + 1, traces[pair[1]].baseline[-1, 0] - 1
    return sum(trace.baseline[0, 0] < left and right < trace.baseline[-1, 0] for trace in traces) >= TALL


def _gaps(row: list[Trace]) -> list[tuple[float, float]]:
    spans = sorted((trace.baseline[0, 0], trace.baseline[-1, 0]) for trace in row)
    return [(first[1], second[0]) for first, second in pairwise(spans)]


def _side_by_side(traces: Sequence[Trace], widest: float) -> list[tuple[int, int]]:
    """The lines of like size and kind that are each other's nearest at the same height."""
    if len(traces) < 2:
        return []
    starts, stops = (np.array([trace.baseline[at] for trace in traces], np.float32) for at in (0, -1))
    sizes, notes, slopes = np.array([(np.log(t.height), t.said(Coarse.NOTE), t.along[1]) for t in traces], np.float32).T
    gaps = starts[:, 0] - stops[:, :1]
    # Where letters hang under others, the baseline breaks off and goes on a little higher or lower.
    is_long = stops[:, 0] - starts[:, 0] > LONG
    slack = (is_long | is_long[:, None]) * np.float32(1)
    is_next = (gaps > -0.2 - OVERLAP * slack) & (gaps < widest) & (stops[:, 0] > stops[:, :1])
    is_next &= np.abs(starts[:, 1] - stops[:, 1:]) < 0.35 + 0.2 * slack + 0.02 * gaps.clip(0, 8)
    is_next &= (starts[:, 0] > starts[:, :1]) & (np.abs(slopes) < 0.3) & (np.abs(slopes[:, None]) < 0.3)
    is_next &= (np.abs(sizes - sizes[:, None]) < 0.3) & (np.abs(notes - notes[:, None]) < 0.5)
    is_next[[trace.is_walled for trace in traces]] = False
    gaps[~is_next] = np.inf
    nearest_left = gaps.argmin(axis=0)
    pairs = enumerate(gaps.argmin(axis=1).tolist())
    return [(left, right) for left, right in pairs if is_next[left, right] and nearest_left[right] == left]


def _joined(traces: list[Trace], following: dict[int, int]) -> list[Trace]:
    return [joined([traces[index] for index in chain]) for chain in chains_of(range(len(traces)), following)]
