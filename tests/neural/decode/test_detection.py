"""From pieces to whole candidates, with the shipped trees."""

import numpy as np
import pytest

from drawn_maps import column, line
from ocrd_manulines.neural.decode.detection import Pieces, candidates_from
from ocrd_manulines.neural.model.channels import LIFT_GAIN
from ocrd_manulines.neural.model.inference import load_model


def candidates(*parts, is_turned=False):
    found = [Pieces(part, np.eye(3), is_turned and number > 0) for number, part in enumerate(parts)]
    return candidates_from(found, load_model().classifiers.same_line)


def parted(rows, ends):
    """Two stacks of lines beside each other, with that value of the end map at the gap."""
    return [*column(0, 14, 1.1, rows, ends=(0.9, ends)), *column(16, 30, 1.1, rows, ends=(ends, 0.9))]


def test_a_hole_is_passed_but_a_gutter_is_not():
    assert len(candidates([*column(0, 30, -4.4, 5), *parted(3, 0.1), *column(0, 30, 4.4, 5)])) == 13
    assert len(candidates(parted(12, 0.8))) == 24


def test_a_note_is_not_joined_to_the_line_beside_it():
    assert len(candidates([*column(0, 30, 0, 9), line(30.4, 35, 4.4, height=0.6, NOTE=0.95)])) == 10


@pytest.mark.parametrize(("table", "y"), [(0, 5.2), (1, 5.27)], ids=["text", "entry"])
def test_the_baseline_lies_under_the_centre_line(table, y):
    (found,) = candidates([line(0, 30, 5, LIFT=0.2 * LIFT_GAIN, TABLE=table)])
    assert found.baseline == pytest.approx(np.array([(0, y), (30, y)]))
    assert y - found.above == pytest.approx(4.5)  # the top of the letters


def test_a_turned_note_is_turned_over_as_a_whole():
    found = candidates(column(0, 30, 0, 3), column(40, 50, 0, 3, ALONG_X=-0.3), is_turned=True)
    assert sorted(round(n.along[0]) for n in found) == [-1] * 3 + [1] * 3


def test_of_two_candidates_for_one_line_the_better_stays():
    assert [n.score for n in candidates([line(0, 30, 5, score=0.5)], [line(0, 30, 5.1)])] == [0.9]
