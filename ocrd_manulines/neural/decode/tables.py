"""The entries of a table, row by row. Lengths are in line heights of the main text, which is upright."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...imaging.image import runs
from ..model.channels import Coarse
from .candidates import Trace
from .neighbours import links_among, stacks_of
from .order import box_of

NEAR = 8.0  # lines within about this distance have a say in whether a line is an entry
FEWEST = 12  # entries of a table
TALLEST_ROW = 6.0  # a taller band without a gap is several rows
STEP = 0.1


def table_rows(traces: Sequence[Trace], from_right: bool) -> tuple[list[list[Trace]], list[Trace]]:
    """The rows of the page's table from the top, each cell by cell, and the lines that are no entries."""
    if len(traces) < FEWEST:
        return [], list(traces)
    middles = np.array([trace.baseline.mean(axis=0) for trace in traces], np.float32)
    said = np.array([trace.said(Coarse.TABLE) for trace in traces])
    weights = (np.exp(-np.square((middles - middle) / (3 * NEAR, NEAR)).sum(axis=1)) for middle in middles)
    is_entry = [said @ weight > 0.5 * weight.sum() for weight in weights]
    entries, rest = (
        [trace for trace, entry in zip(traces, is_entry, strict=True) if entry == side] for side in (True, False)
    )
    if len(entries) < FEWEST or not _has_columns(entries):
        return [], list(traces)
    return [_cell_by_cell(row, from_right) for row in _rows(entries, 0.65)], rest


def _has_columns(entries: list[Trace]) -> bool:
    """A page of prose that the network takes for a table has lines nearly as long as it is wide."""
    left, _, right, _ = box_of(entries)
    return float(np.median([trace.length for trace in entries])) < 0.4 * (right - left)


def _rows(entries: list[Trace], room: float) -> list[list[Trace]]:
    """Bands that no entry crosses, if each takes `room` above and below; less room where a band is too tall."""
    heights = np.array([trace.baseline[:, 1].mean() for trace in entries])
    places = (heights - heights.min()) / STEP
    covered = np.zeros(int(places.max() + 2 * room / STEP) + 2, bool)
    for place in places:
        covered[int(place) : int(place + 2 * room / STEP)] = True
    rows = []
    for start, stop in runs(covered):
        band = [trace for trace, place in zip(entries, places, strict=True) if start <= place < stop]
        rows += _rows(band, room - STEP) if (stop - start) * STEP > TALLEST_ROW and room > 1.5 * STEP else [band]
    return rows


def _cell_by_cell(row: list[Trace], from_right: bool) -> list[Trace]:
    cells = [[row[line] for line in stack] for stack in stacks_of(range(len(row)), links_among(row, TALLEST_ROW))]
    cells.sort(key=lambda cell: box_of(cell)[::2].sum(), reverse=from_right)
    return [trace for cell in cells for trace in cell]
