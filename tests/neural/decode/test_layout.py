"""Blocks and order from lines that are laid down by hand, in units of their height, with the shipped trees."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drawn_maps import column, line
from found import rectangle
from ocrd_manulines.neural.decode.blocks import linked_groups, typed_blocks
from ocrd_manulines.neural.decode.layout import lay_out, order_region
from ocrd_manulines.neural.decode.order import in_line_order
from ocrd_manulines.neural.model.inference import load_model

CORNERS = rectangle(-20, -20, 60, 60)


def laid_out(lines, from_right=False, split_columns=True):
    return lay_out(lines, CORNERS, load_model().classifiers, from_right, split_columns)


def blocks(lines, **options):
    """Each block's type, the start of its first line and its number of lines."""
    return [(b.type, tuple(b.lines[0].baseline[0].round()), len(b.lines)) for b in laid_out(lines, **options)]


def starts(lines):
    return [tuple(n.baseline[0].round()) for n in lines]


def test_a_heading_does_not_join_the_columns_under_it():
    page = [*column(12, 22, 1.1, 8), line(0, 22, 0), *column(0, 10, 1.1, 8)]
    assert blocks(page) == [("paragraph", (0, 0), 1), ("paragraph", (0, 1), 8), ("paragraph", (12, 1), 8)]
    assert [start for _, start, _ in blocks(page, from_right=True)] == [(0, 0), (12, 1), (0, 1)]
    assert blocks(page, split_columns=False) == [("paragraph", (0, 0), 9)]


def test_a_line_that_runs_through_a_gutter_is_cut():
    halves = [*column(0, 10, 0, 4), *column(12, 22, 0, 4), *column(0, 10, 5.5, 4), *column(12, 22, 5.5, 4)]
    assert blocks([*halves, line(0, 22, 4.4)]) == [("paragraph", (0, 0), 9), ("paragraph", (12, 0), 9)]


def test_lines_that_hide_a_gutter_from_each_other_are_all_cut():
    halves = [*column(0, 10, 0, 4), *column(12, 22, 0, 4), *column(0, 10, 7.7, 4), *column(12, 22, 7.7, 4)]
    page = [*halves, *column(0, 22, 4.4, 3)]
    assert blocks(page) == [("paragraph", (0, 0), 11), ("paragraph", (12, 0), 11)]


def test_the_columns_of_a_given_region_are_read_one_after_the_other():
    lines = order_region([*column(12, 22, 0, 4), *column(0, 10, 0, 4)], CORNERS, load_model().classifiers, False)
    assert [x for x, _ in starts(lines)] == [0] * 4 + [12] * 4


def test_a_note_just_under_the_text_is_a_block_of_its_own():
    page = [*column(0, 20, 0, 8), *column(0, 7, 9.5, 3, height=0.55, NOTE=0.95)]
    assert [(kind, count) for kind, _, count in blocks(page)] == [("paragraph", 8), ("marginalia", 3)]


def test_a_line_that_reaches_over_the_next_column_does_not_change_their_order():
    page = [line(0, 17, 2), *column(0, 10, 3.1, 20), *column(12, 22, 4.2, 12)]
    assert [start[0] for _, start, _ in blocks(page)][-1] == 12


def test_a_piece_of_a_line_is_read_in_its_place():
    lines = [line(0, 30, 0), line(0, 12, 1.2), line(16, 30, 1), line(0, 12, 2.3), line(16, 30, 2.1), line(0, 30, 3.3)]
    assert in_line_order(lines[::-1], from_right=False) == lines
    assert in_line_order(lines, from_right=True)[1:3] == [lines[2], lines[1]]


def test_a_gloss_follows_its_line():
    (block,) = laid_out([*column(0, 20, 0, 5), line(5, 7, 1.6, height=0.5, gloss=0.95)])
    assert [n.gloss for n in block.lines] == [0, 0, 0, 1, 0, 0]


def test_a_letter_is_read_from_its_date():
    page = [*column(0, 20, 10, 6), line(0, 6, 5), line(12, 20, 0)]
    assert [start for _, start, _ in blocks(page)] == [(12, 0), (0, 5), (0, 10)]


def test_notes_and_labels_follow_the_text():
    small = [*column(-5, -1, 4, 3, height=0.6, NOTE=0.9), line(19, 20, -3, LABEL=0.9), line(16, 20, 14.5)]
    kinds = [kind for kind, _, _ in blocks([*small, line(7, 12, -3, LABEL=1), *column(0, 20, 0, 10)])]
    assert kinds == ["paragraph", "marginalia", "header", "page-number", "catch-word"]


def test_a_large_title_comes_first_whatever_the_network_takes_it_for():
    page = [*column(0, 30, 0, 12), line(2, 22, -9, height=4, LABEL=0.9)]
    assert blocks(page)[0][:2] == ("paragraph", (2, -9))


def test_a_few_lines_can_have_a_note():
    page = [*column(0, 20, 0, 3), line(-6, -2, 1, 0.6, NOTE=1)]
    assert sorted(kind for kind, _, _ in blocks(page)) == ["marginalia", "paragraph"]


def test_the_lines_of_an_address_are_all_text():
    page = [line(4, 12, 0, LABEL=0.6), line(0, 16, 3), line(3, 14, 5.5), line(10, 18, 8)]
    assert {kind for kind, _, _ in blocks(page)} == {"paragraph"}


@pytest.mark.parametrize(("note", "sizes"), [(0.2, [10]), (0.9, [2, 8])])
def test_a_clear_note_under_the_column_is_parted_from_it_though_the_trees_lean_the_other_way(note, sizes):
    leaning = SimpleNamespace(logits=lambda features: np.where(features["distance"] < 1.5, 1.0, -9.0))
    assert sorted(map(len, linked_groups([*column(0, 20, 0, 8), *column(0, 20, 8.8, 2, NOTE=note)], leaning))) == sizes


def test_a_name_in_the_margin_comes_with_its_entry():
    entries = [*column(0, 25, 0, 6), *column(0, 25, 12, 6)]
    names = [*column(-6, -2, 0, 2, NOTE=0.9), *column(-6, -2, 12, 2, NOTE=0.9)]
    assert [start for _, start, _ in blocks(entries + names)] == [(-6, 0), (0, 0), (-6, 12), (0, 12)]


def test_turned_blocks_are_ordered_as_they_are_read():
    down = [replace(line(0, 1, 0), baseline=np.array([(x, 0.0), (x, 10)])) for x in (30, 36, 42)]
    assert [start for _, start, _ in blocks(column(0, 20, 0, 10) + down)[1:]] == [(42, 0), (36, 0), (30, 0)]


SPANS = [(0, 30), (0.3, 20), (0, 20), (0.3, 2), (0, 1), (-3, 3), (0, 1), (0, 1)]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.tuples(*(st.floats(*span) for span in SPANS)), min_size=1, max_size=25))
def test_no_line_is_lost_or_doubled(values):
    lines = [line(x, x + n, y, high, gloss, rise, NOTE=a, LABEL=b) for x, n, y, high, gloss, rise, a, b in values]
    found = [n for block in laid_out(lines) for n in block.lines]
    cuts = len(found) - len(lines)
    assert cuts >= 0 and -1e-6 <= sum(n.length for n in lines) - sum(n.length for n in found) <= cuts + 1e-6


@pytest.mark.parametrize(("note", "kind"), [(0, "paragraph"), (0.6, "marginalia")])
def test_the_network_can_make_a_note_of_a_block_that_the_trees_take_for_text(note, kind):
    never = SimpleNamespace(logits=lambda features: np.full(len(features["note"]), -9.0))
    page = [*column(0, 20, 0, 8), *column(-8, -2, 2, 3, NOTE=note)]
    assert typed_blocks(page, replace(load_model().classifiers, is_note=never))[1].type == kind
