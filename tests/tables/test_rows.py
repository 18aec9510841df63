"""The steps from columns to the borders of rows. Lengths are in line heights."""

import numpy as np
import pytest

from ocrd_manulines.tables.entries import Entries
from ocrd_manulines.tables.levelling import Column, levelled_columns
from ocrd_manulines.tables.row_features import RowCandidates
from ocrd_manulines.tables.rows import RowBorder, chosen_borders, heights_in


def column(heights, rules=(), place=0):
    y, left = np.array(heights, float), np.full(len(heights), 5.0 * place)
    entries = Entries(left, left + 4, y, np.ones(len(y)), np.arange(len(y)))
    return Column(5.0 * place, 5.0 * place + 5, entries, np.array(rules, float), np.full(len(rules), 0.2))


def test_one_rule_that_drifts_is_levelled():
    rules = [np.array([0, 6, 12 + 0.25 * place, 18, 24]) for place in range(7)]
    levelled = levelled_columns([column(own[:-1] + 1, own, place) for place, own in enumerate(rules)])
    assert np.ptp([column.rules for column in levelled], axis=0).max() < 0.7  # of 1.5


def test_close_candidates_share_the_chance_of_one_border():
    candidates = RowCandidates([column([0, 1, 3, 3.5, 4.5])])
    assert [border.y for border in chosen_borders(candidates, np.array([0, 0.4, 0.3, 0]))] == pytest.approx([2.4])


def test_a_ruled_row_of_the_usual_height_is_not_cut_without_a_rule():
    heights = [1, 2, 4, 5, 7, 8, 10, 11, 13, 14, 16, 17]
    candidates = RowCandidates([column(heights, rules=[3, 6, 9, 12])])
    probabilities = np.array([0, 0.99, 0.7, 0.99, 0, 0.99, 0, 0.99, 0, 0.7, 0])
    assert [border.y for border in chosen_borders(candidates, probabilities)] == pytest.approx([3, 6, 9, 12, 15.4])


def test_a_border_crosses_a_column_on_its_rule():
    assert heights_in(column([1, 5], rules=[3.3]), [RowBorder(3, 0.2)]) == pytest.approx([3.3])


def test_a_border_crosses_a_column_above_a_cell_that_begins_too_high():
    (height,) = heights_in(column([0, 2.8, 3.8]), [RowBorder(3)])
    assert 0 < height < 2.8
