"""The steps of Asi et al., each as it shows in the layout of a page."""

import cv2
import pytest

from ocrd_manulines.classical.regions import coarse
from scenes import block, ink_of, layout_of, page_with, share

TEXT = (block(300, 16), 48, 96)


def main_text(page, **options):
    layout = layout_of(page, **options)
    return layout.components.paint(layout.is_main, layout.labels.shape)


def test_the_filter_answers_to_the_main_text_and_neither_to_a_finer_hand_nor_to_ruling():
    page = page_with((720, 600), TEXT, (block(200, 12, 14, seed=2), 450, 72))
    for y in range(330, 560, 24):
        cv2.line(page, (450, y), (680, y), 0, 4)
    response = coarse.gabor_response(ink_of(page))
    text, note, ruling = (
        response[y // coarse.CELL_SIDE, x // coarse.CELL_SIDE] for x, y in ((200, 280), (550, 150), (560, 440))
    )
    assert text > coarse.HIGH_THRESHOLD
    assert max(note, ruling) < coarse.LOW_THRESHOLD


def test_without_the_graph_cut_the_rectangle_decides():
    page = page_with((660, 620), TEXT, (block(60, 1, seed=2), 348, 216))
    (column,) = layout_of(page, graph_cut=False).columns
    beyond = (int(column.right) + 14, 220, 408, 236)
    assert share(main_text(page), page, *beyond) > 0.9
    assert share(main_text(page, graph_cut=False), page, *beyond) == 0


@pytest.mark.parametrize("term", ["smoothness", "size_weight"])
def test_each_term_of_the_cut_wins_back_the_marks_above_the_first_line(term):
    page = page_with((660, 620), TEXT)
    for x in range(60, 340, 40):
        cv2.circle(page, (x, 93), 3, 0, -1)
    off = {"smoothness": 0, "size_weight": 0}
    assert share(main_text(page, **off), page, 48, 88, 348, 96) < 0.2
    assert share(main_text(page, **off | {term: 1}), page, 48, 88, 348, 96) > 0.8
