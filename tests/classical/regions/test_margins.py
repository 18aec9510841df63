"""Each rule by which the ink outside the columns is sorted into notes and dirt."""

import cv2
import numpy as np
import pytest

from ocrd_manulines.classical.regions.components import Components
from ocrd_manulines.classical.regions.dirt import could_be_letters, is_ornament
from ocrd_manulines.classical.regions.notes import Note, examine
from ocrd_manulines.classical.regions.roles import role_of
from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.records import Pitch
from scenes import block, ink_of, layout_of, page_with, share, sheet_of, turned

TEXT = (block(300, 16), 48, 96)
NOTE = block(120, 4, 15, seed=2)


def letters_in(page, *rectangle):
    sheet = sheet_of(page)
    components = Components.of(sheet.ink)
    return share(components.paint(could_be_letters(sheet, components), sheet.ink.shape), page, *rectangle)


def note_in(page, litter=None):
    y, x = np.nonzero(page < 160)
    return examine(ink_of(page), x, y, np.zeros(page.shape, bool) if litter is None else litter, foot=0)


def kinds_in(*parts):
    page = page_with((660, 620), TEXT, *parts)
    return [role for _, role in layout_of(page).notes]


def test_pale_marks_are_no_letters():
    page = page_with((660, 620), TEXT, (NOTE, 450, 100), (np.maximum(block(120, 4, seed=2), 158), 450, 300))
    assert letters_in(page, 450, 100, 570, 160) > 0.8
    assert letters_in(page, 450, 300, 570, 396) < 0.1


def test_marks_on_the_edge_of_the_leaf_are_no_letters():
    page = page_with((660, 620), TEXT, (block(14, 16, seed=2), 493, 96))
    assert letters_in(page, 493, 96, 507, 480) > 0.5
    page[:, 500:] = page[:, 500:] * 0.7
    assert letters_in(page, 493, 96, 507, 480) < 0.1


def test_pieces_of_a_rule_are_no_letters():
    page = page_with((660, 620), TEXT)
    for y in range(100, 400, 50):
        cv2.line(page, (480, y), (484, y + 36), 0, 1)
    assert letters_in(page, 470, 90, 500, 450) == 0


@pytest.mark.parametrize(("pitch", "is_kept"), [(24, False), (15, True)])
def test_a_strip_that_the_image_cuts_off_is_the_facing_page_if_it_keeps_the_pitch(pitch, is_kept):
    page = page_with((660, 620), TEXT, (block(80, 384 // pitch, pitch, seed=2), 580, 96))
    assert letters_in(page, 585, 96, 660, 480) == pytest.approx(float(is_kept), abs=0.2)


def test_stubs_that_the_image_cuts_off_are_left_out_at_any_pitch():
    page = page_with((660, 620), TEXT, (block(30, 25, 15, seed=2), 630, 96))
    assert letters_in(page, 632, 96, 660, 470) < 0.1


def test_one_sprawling_stroke_is_a_drawing():
    drawing = page_with((200, 200))
    cv2.polylines(drawing, [np.random.default_rng(0).integers(20, 90, (9, 2), np.int32)], False, 0, 2)
    for page, expected in ((drawing, True), (page_with((200, 200), (NOTE, 20, 20)), False)):
        components = Components.of(ink_of(page))
        everything = np.ones(len(components.areas), bool)
        assert is_ornament(components, everything, pen=1, adorned=~everything) == expected


def test_a_block_amid_litter_is_no_note():
    page = page_with((200, 140), (NOTE, 40, 40))
    assert note_in(page).in_rows
    assert note_in(page, litter=np.random.default_rng(0).random(page.shape) < 0.15) is None


def test_a_row_of_upright_strokes_alone_is_no_note():
    page = page_with((200, 100))
    page[40:56, 40:160:6] = 0
    assert note_in(page) is None


def test_a_short_flat_wavy_mark_is_a_word_if_level_and_a_fold_if_turned():
    x = np.arange(130)
    mark = page_with((130, 20))
    cv2.polylines(mark, [np.c_[x, 10 + 2.0 * np.sin(x / 2)].round().astype(np.int32)], False, 0, 1, cv2.LINE_AA)
    for angle, is_note in ((0, True), (90, False)):
        page = page_with((220, 220), (turned(mark, angle), 40, 40))
        specks = np.random.default_rng(0).random(page.shape) < 0.007
        assert (note_in(page, specks) is not None) == is_note


def test_notes_that_touch_are_parted_by_their_direction():
    level, upright = block(170, 9, 15, seed=2), np.rot90(block(170, 11, 15, seed=3))
    layout = layout_of(page_with((660, 620), TEXT, (level, 420, 100), (upright, 420, 238)))
    assert sorted(round(abs(note.turn) / 90) for note, _ in layout.notes) == [0, 1]


@pytest.mark.parametrize(("pitch", "kind"), [(24, "paragraph"), (15, "marginalia")])
def test_lines_well_under_a_column_are_main_text_if_their_hand_is_the_same(pitch, kind):
    assert kinds_in((block(140, 2, pitch, seed=2), 130, 560)) == [kind]


@pytest.mark.parametrize(
    ("lines", "pen", "kind"), [(1, 0.9, "paragraph"), (6, 0.9, "marginalia"), (6, 1.4, "paragraph")]
)
def test_many_lines_that_show_no_pitch_are_a_note_unless_their_pen_is_full(lines, pen, kind):
    note = Note(Box(48, 500, 348, 500 + 24 * lines), 0, Pitch(None, 0), in_rows=True)
    assert role_of(note, pen, [Box(48, 96, 348, 480)], justified=True) == kind


def test_a_knot_without_rows_is_a_note_only_on_an_annotated_page():
    words = [turned(block(40, 1, 16, seed=seed), angle) for seed, angle in ((1, 0), (2, 90), (3, 45), (2, -45))]
    knot = page_with((70, 70), *((word, 18 * (i % 2), 18 * (i // 2)) for i, word in enumerate(words))), 450, 480
    assert kinds_in(knot) == []
    assert kinds_in(knot, (block(200, 22, 15, seed=2), 420, 60)) == ["marginalia", "marginalia"]
