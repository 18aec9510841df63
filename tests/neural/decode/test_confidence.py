from dataclasses import replace

import numpy as np
import pytest

from drawn_maps import NO_LINES, blank_prediction, column, line
from ocrd_manulines.neural.decode.confidence import kept_and_missed, page_confidence, rated
from ocrd_manulines.neural.model.channels import CellMap, PixelMap
from ocrd_manulines.neural.model.inference import load_model


def in_pixels(lines):
    return [line.transformed(np.diag([20, 20, 1])) for line in lines]


def kept(lines):
    return kept_and_missed(rated(in_pixels(lines), 0, (1200, 1200), load_model()), load_model())[0]


def test_a_faint_stroke_is_no_line():
    stroke = replace(line(50, 51, 40, score=0.25, ends=(0.1, 0.1), WRITING=0.2), contrast=15)
    assert len(kept([*column(10, 40, 10, 12), stroke])) == 12


@pytest.mark.parametrize(("confidence", "count"), [(0.7, 0), (0.95, 1)])
def test_one_doubtful_line_among_many_marks_is_not_kept(confidence, count):
    marks = [replace(mark, confidence=0.2) for mark in column(10, 13, 10, 9)]
    assert len(kept_and_missed([*marks, replace(line(10, 20, 5), confidence=confidence)], load_model())[0]) == count


@pytest.mark.parametrize(("contrast", "others", "count"), [(50, 33, 0), (90, 50, 1), (50, 20, 1), (30, 40, 1)])
def test_a_pale_line_that_is_a_little_darker_than_many_rejected_ones_only_shows_through(contrast, others, count):
    rejected = [replace(n, confidence=0.1, contrast=others) for n in column(10, 18, 10, 5)]
    heading = replace(line(10, 20, 5), confidence=0.95, contrast=contrast)
    assert len(kept_and_missed([*rejected, heading], load_model())[0]) == count


@pytest.mark.parametrize(("confidence", "rejected", "count"), [(0.6, 12, 0), (0.8, 12, 4), (0.6, 6, 4)])
def test_some_doubtful_lines_among_many_rejected_ones_only_show_through(confidence, rejected, count):
    lines = [replace(n, confidence=0.2, contrast=25) for n in column(10, 30, 10, 4 + rejected)]
    lines[:4] = (replace(n, confidence=confidence) for n in lines[:4])
    kept_lines, near_misses = kept_and_missed(lines, load_model())
    assert len(kept_lines) == count and len(near_misses) == len(lines) - count


def test_a_hand_that_is_weak_throughout_keeps_its_lines():
    assert len(kept(column(10, 40, 10, 12, score=0.55, ends=(0.4, 0.4), MIRRORED=0.5))) == 12


@pytest.mark.parametrize(("contrast", "picture", "count"), [(100, 0, 5), (40, 0, 4), (100, 0.4, 4)])
def test_the_trees_alone_cannot_lose_a_long_clear_line_unless_it_is_pale_or_painted(contrast, picture, count):
    doubted = replace(line(10, 40, 30, PICTURE=picture), confidence=0.15, contrast=contrast)
    assert len(kept_and_missed(in_pixels([*column(10, 40, 10, 4), doubted]), load_model())[0]) == count


@pytest.mark.parametrize(
    ("latin", "doubted", "kept_ones"),
    [(1, [0.2], [0.2]), (1, [0.1], []), (0, [0.2], []), (1, [0.3, 0.5], [0.5]), (1, [0.9, 0.5, 0.7], [0.9, 0.7])],
)
def test_the_likeliest_page_number_is_kept_though_the_trees_doubt_it(latin, doubted, kept_ones):
    numbers = [replace(line(10 + 3 * n, 11 + 3 * n, 5, LABEL=0.9), confidence=value) for n, value in enumerate(doubted)]
    found, _ = kept_and_missed([*column(10, 15, 10, 4, LATIN=latin), *numbers], load_model())
    assert [number.confidence for number in found[4:]] == kept_ones


def test_a_doubtful_number_alone_gives_a_bare_page_no_line():
    number = replace(line(10, 11, 5, LABEL=0.9, LATIN=1), confidence=0.4)
    assert kept_and_missed([number], load_model()) == ([], [number])


@pytest.mark.parametrize(("gloss", "count"), [(0.9, 5), (0.1, 4)])
def test_a_gloss_needs_less_confidence_than_another_short_mark(gloss, count):
    lines = [*column(10, 15, 10, 4), replace(line(10, 11, 30), gloss=gloss, confidence=0.7)]
    assert len(kept_and_missed(lines, load_model())[0]) == count


@pytest.mark.parametrize(("role", "latin", "count"), [("LABEL", 0, 5), ("NOTE", 1, 5), ("NOTE", 0, 4)])
def test_a_doubtful_mark_is_kept_as_a_number_or_as_a_note_in_a_known_script(role, latin, count):
    lines = [*column(10, 15, 10, 4, LATIN=latin), replace(line(10, 11, 30, **{role: 0.9}), confidence=0.7)]
    assert len(kept_and_missed(lines, load_model())[0]) == count


@pytest.mark.parametrize(("table", "length", "count"), [(0, 1, 4), (1, 1, 5), (0, 4, 5)])
def test_a_doubtful_mark_is_kept_only_if_it_is_long_or_in_a_table(table, length, count):
    lines = [*column(10, 15, 10, 4, TABLE=table), replace(line(10, 10 + length, 30), confidence=0.6)]
    assert len(kept_and_missed(lines, load_model())[0]) == count


@pytest.mark.parametrize(("y", "confidence"), [(100, 1 / 1.4), (300, 1)])
def test_a_line_that_was_nearly_kept_makes_the_searched_part_less_sure(y, confidence):
    upper_half = NO_LINES.copy()
    upper_half[: len(NO_LINES) // 2] = True
    near_miss = replace(line(30, 290, y, 15), confidence=0.4)
    found = page_confidence(blank_prediction(), upper_half, [line(30, 290, 50, 15)], [near_miss])
    assert found == pytest.approx(confidence)


def test_writing_without_a_line_makes_a_page_less_sure():
    prediction = blank_prediction()
    prediction.cell_maps[CellMap.WRITING, 48:52] = prediction.pixel_maps[PixelMap.CENTRE, 199:202] = 1
    assert page_confidence(prediction, ~NO_LINES, [line(30, 290, 50, 15)], []) < 0.5


@pytest.mark.parametrize(("confidence", "others", "count"), [(0.7, 3, 0), (0.9, 3, 1), (0.7, 1, 1)])
def test_a_doubtful_line_among_more_that_were_dropped_is_show_through(confidence, others, count):
    dropped = [replace(n, confidence=0.1) for n in column(0, 4, 2, others)]
    assert len(kept_and_missed([replace(line(0, 4, 0), confidence=confidence), *dropped], load_model())[0]) == count


@pytest.mark.parametrize(
    ("said", "confidence", "count"), [({"NOTE": 1}, 0.52, 4), ({"NOTE": 1}, 0.58, 5), ({"gloss": 1}, 0.58, 4)]
)
def test_a_short_note_needs_more_than_a_line_and_a_short_gloss_still_more(said, confidence, count):
    lines = [*column(10, 15, 10, 4, LATIN=1), replace(line(10, 11, 30, **said), confidence=confidence)]
    assert len(kept_and_missed(lines, load_model())[0]) == count


def test_where_glosses_are_found_more_are_taken_to_be_missed():
    assert page_confidence(blank_prediction(), ~NO_LINES, [line(30, 60, 50, 8, gloss=1)], []) == pytest.approx(0.8)
