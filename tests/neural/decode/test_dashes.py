"""Strokes that are drawn beside a column of entries, 15 pixels high and 30 apart."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from drawn_maps import BLANK, SIDE, blank_prediction, line
from found import rectangle
from ocrd_manulines.neural.decode.dashes import dashes_in

ROWS = range(40, 280, 30)
DASHES = [((150, y - 3), (180, y - 3)) for y in ROWS]


def found(strokes, negative=False, table=1, width=SIDE):
    rgb = BLANK.copy()
    for start, stop in strokes:
        cv2.line(rgb, start, stop, (100, 100, 100))
    entries = [line(20, 100, y, 15, TABLE=table, NEGATIVE=negative) for y in ROWS]
    return dashes_in(replace(blank_prediction(), rgb=~rgb if negative else rgb), rectangle(0, 0, width, SIDE), entries)


@pytest.mark.parametrize("negative", [False, True])
def test_each_dash_of_a_column_gets_a_line_just_under_it(negative):
    baselines = np.array([dash.baseline for dash in found(DASHES, negative)])
    assert baselines == pytest.approx(np.array([((150, y), (180, y)) for y in ROWS]), abs=1.5)


def test_a_double_dash_is_one_entry():
    assert len(found([((150, y - lift), (158, y - lift)) for y in ROWS for lift in (0, 5)])) == len(ROWS)


@pytest.mark.parametrize(
    "strokes",
    [
        pytest.param([], id="nothing"),
        pytest.param(DASHES[:2], id="too few for a column"),
        pytest.param([((40, y + 2), (80, y + 2)) for y in ROWS], id="underlines"),
        pytest.param([((120, y - 3), (300, y - 3)) for y in ROWS], id="rules"),
        pytest.param([*DASHES, ((149, 0), (149, SIDE)), ((181, 0), (181, SIDE))], id="rules of a narrow column"),
        pytest.param([((150, y + 12), (180, y + 12)) for y in ROWS], id="between the rows"),
    ],
)
def test_other_strokes_are_no_dashes(strokes):
    assert not found(strokes)


def test_dashes_count_only_in_a_table_and_in_the_searched_area():
    assert not found(DASHES, table=0) and not found(DASHES, width=120)
