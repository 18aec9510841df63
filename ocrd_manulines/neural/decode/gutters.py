"""Cutting the lines that run through a gutter. The frame is the text's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...imaging.image import runs, weighted_quantile
from ...records import Array
from .candidates import Candidate, values_of
from .neighbours import MIN_COLUMN_LINES

NEIGHBOUR_REACH = 8.0  # line heights above and below a line
MIN_LENGTH_RATIO = 1.3  # of a line that may span two columns, over the usual one
COLUMN_WIDTH = 5.0  # line heights; a shorter line may be a note in the gutter
CLEARANCE = 0.3  # line heights on each side of a cut


def cut_at_gutters(lines: Sequence[Candidate]) -> list[Candidate]:
    """A line with the same columns over it and under it is their lines, run together."""
    samples, length = values_of(lines, "samples", "length")
    others, usual = samples[length > COLUMN_WIDTH], weighted_quantile(length, length)
    result: list[Candidate] = []
    for line in lines:
        cuts = _gutters(line, others) if line.length > MIN_LENGTH_RATIO * usual and line.along[0] > 0.9 else []
        result += _parts(line, cuts) if cuts else [line]
    # Lines that run through one gutter hide it from each other, until some of them are cut.
    return cut_at_gutters(result) if len(result) > len(lines) else result


def _gutters(line: Candidate, others: Array) -> list[float]:
    x = np.arange(line.baseline[0, 0], line.baseline[-1, 0], CLEARANCE)
    drop, is_gutter = others[:, :, 1].mean(axis=1) - line.samples[:, 1].mean(), np.ones(len(x), bool)
    for side in (drop, -drop):
        near = others[(side > 0.5) & (side < NEIGHBOUR_REACH)]
        cover = ((near[:, :1, 0] < x) & (x < near[:, -1:, 0])).sum(axis=0)
        beside = np.minimum(np.maximum.accumulate(cover), np.maximum.accumulate(cover[::-1])[::-1])
        is_gutter &= (beside >= MIN_COLUMN_LINES) & (cover < beside / MIN_COLUMN_LINES)
    return [float(x[start:stop].mean()) for start, stop in runs(is_gutter)]


def _parts(line: Candidate, cuts: list[float]) -> Iterator[Candidate]:
    x, y = line.baseline.T
    for before, after in pairwise([-np.inf, *cuts, np.inf]):
        left, right = max(before + CLEARANCE, x[0]), min(after - CLEARANCE, x[-1])
        if right > left:
            stops = np.r_[left, x[(x > left) & (x < right)], right]
            yield replace(line, baseline=np.c_[stops, np.interp(stops, x, y)])
