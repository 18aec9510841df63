"""Pieces that are laid down by hand, 15 pixels high, with the shipped trees."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from drawn_maps import column, line
from ocrd_manulines.neural.decode.candidates import joined
from ocrd_manulines.neural.decode.joining import joined_lines
from ocrd_manulines.neural.model.inference import load_model


def count_lines(pieces):
    return len(joined_lines(pieces, load_model().classifiers.same_line))


def test_a_wide_space_does_not_part_a_lone_line():
    assert count_lines([line(0, 300, 0, 15), line(325, 600, 0, 15)]) == 1


def test_the_same_gap_in_many_lines_is_a_gutter():
    assert count_lines([*column(0, 300, 0, 6, height=15), *column(325, 600, 0, 6, height=15)]) == 12


def test_a_lone_row_of_a_table_keeps_its_entries():
    assert count_lines([line(0, 300, 0, 15, TABLE=1), line(325, 600, 0, 15, TABLE=1)]) == 2


def test_a_ridge_over_bare_paper_does_not_make_its_line_pale():
    dark, bare = replace(line(0, 200, 0, 15), contrast=130), replace(line(200, 500, 0, 15), contrast=10)
    assert joined([dark, bare]).contrast == 130


@pytest.mark.parametrize(("note", "count"), [(0.2, 3), (0.9, 4)])
def test_a_clear_note_does_not_join_a_line_though_the_trees_lean_that_way(note, count):
    pieces = [line(0, 300, 0, 15), line(0, 300, 17, 15), line(305, 380, 17, 15, NOTE=note), line(0, 380, 34, 15)]
    leaning = SimpleNamespace(logits=lambda features: 1 - 9 * features["miss"])
    assert len(joined_lines(pieces, leaning)) == count


@pytest.mark.parametrize(("ys", "count"), [((-17, 17), 3), ((-17,), 3)], ids=["hole", "last line"])
def test_a_gap_with_lines_just_over_and_under_it_is_a_hole_whatever_the_trees_say(ys, count):
    pieces = [line(0, 200, 0, 15), line(260, 500, 0, 15), *(line(0, 500, y, 15) for y in ys)]
    assert len(joined_lines(pieces, SimpleNamespace(logits=lambda features: -1 - features["gap"]))) == count


def test_a_weak_ridge_in_a_gap_does_not_keep_its_two_sides_apart():
    pieces = [line(0, 200, 0, 15), line(205, 215, 0, 15, score=0.3), line(270, 500, 0, 15)]
    all_but_the_last_gap = SimpleNamespace(logits=lambda features: abs(features["gap"] - 55 / 15) - 0.1)
    assert max(found.length for found in joined_lines(pieces, all_but_the_last_gap)) == 500
