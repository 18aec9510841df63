"""The truth of generated additions: what is writing gets a line on its ink, and what is none gets no line."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from found import page_of
from ocrd_manulines.imaging.geometry import Box, as_polygon
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.training.augmentation import ink_of
from ocrd_manulines.training.pages import training_page
from tools.recipe.additions import NoteWriter
from tools.recipe.banners import banner
from tools.recipe.digits import penned_numbers
from tools.recipe.dittos import Dittos
from tools.recipe.entries import entries
from tools.recipe.facing import cropped_close, with_facing_strip
from tools.recipe.hands import BASELINE_ROW, LINE_SIZE, copied_hand
from tools.recipe.leaf import Leaf, Pen
from tools.recipe.thinned import thinned_page

BLACK = np.full(3, 0.9, np.float32)
SEEDS = range(4)


@pytest.fixture(scope="module")
def page():
    drawn = page_of(size=(600, 720), pitch=24)
    page = training_page(drawn.image, drawn.truth)
    lines = tuple(replace(line, baseline=line.baseline + 100) for line in page.lines)
    return replace(page, rgb=np.pad(page.rgb, ((100, 100), (100, 100), (0, 0)), "edge"), lines=lines)


@pytest.mark.parametrize("seed", SEEDS)
def test_penned_numbers_stand_on_the_baseline(seed):
    rows = sum(word.sum(axis=1) for word in penned_numbers(np.random.default_rng(seed), 20).words)
    assert rows[BASELINE_ROW - 3 * LINE_SIZE // 4 : BASELINE_ROW + 1].sum() > 0.8 * rows.sum()
    assert rows[BASELINE_ROW - 2] > 0.4 * rows.max()


@pytest.mark.parametrize("seed", SEEDS)
def test_ornaments_are_pictures_beside_the_text(page, seed):
    writer = NoteWriter(np.random.default_rng(seed), page)
    bare = writer.leaf.rgb.copy()
    writer.adorn()
    leaf = writer.leaf
    assert len(leaf.lines) == len(page.lines) and {kind for kind, _ in leaf.figures} == {CellMap.PICTURE}
    assert not any(as_polygon(outline).intersects(as_polygon(leaf.area.corners)) for _, outline in leaf.figures)
    marked = np.zeros(bare.shape[:2], np.uint8)
    for _, outline in leaf.figures:
        cv2.fillPoly(marked, [outline.astype(np.int32)], 1)
    paint = (bare - leaf.rgb).mean(axis=2)
    assert paint[marked > 0].sum() > 0.8 * paint.sum() > 0


def test_a_dark_picture_does_not_make_the_margins_pass_for_the_scanner_bed(page):
    rgb = page.rgb.copy()
    rgb[200:500, 200:600] = np.random.default_rng(0).integers(0, 160, (300, 400, 1))
    writer = NoteWriter(random := np.random.default_rng(0), replace(page, rgb=rgb))
    for _ in range(8):
        writer.mark(Pen(penned_numbers(random), BLACK))
    marks, area = writer.leaf.lines[len(page.lines) :], writer.leaf.area
    assert len(marks) >= 4 and all(mark.roles == (CellMap.NOTE,) for mark in marks)
    assert not any(area.left < mark.baseline[:, 0].mean() < area.right for mark in marks)


def test_a_later_hand_goes_on_under_the_column(page):
    writer = NoteWriter(random := np.random.default_rng(1), page)
    writer.addition(Pen(copied_hand(random, page), BLACK))
    added, area = writer.leaf.lines[len(page.lines) :], writer.leaf.area
    assert added and all(line.roles == (CellMap.NOTE,) and line.baseline[0, 1] > area.bottom for line in added)
    assert [line.baseline[0, 0] for line in added] == pytest.approx([area.left] * len(added), abs=LINE_SIZE)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_strip_of_a_facing_page_gets_no_lines_and_is_aimed_at(page, seed):
    made = with_facing_strip(np.random.default_rng(seed), page)
    assert len(made.lines) == len(page.lines)
    left, right, fold = made.boxes[:, 0, 0].min(), made.boxes[:, 1, 0].max(), made.hard_places[0][0]
    strip = made.rgb[:, : int(fold)] if fold < left else made.rgb[:, int(fold) :]
    assert not left < fold < right and np.ptp(strip[..., 1], axis=0).max() > 60


@pytest.mark.parametrize("seed", SEEDS)
def test_a_close_crop_keeps_all_lines_and_is_aimed_at_its_edge(page, seed):
    made = cropped_close(np.random.default_rng(seed), page)
    width = made.rgb.shape[1]
    assert made.boxes[..., 0].min() > -1 and made.boxes[..., 0].max() < width
    assert min(min(x, width - x) for x, _ in made.hard_places) < page.line_height


@pytest.mark.parametrize("seed", SEEDS)
def test_entries_have_short_lines_between_long_ones(page, seed):
    random, area = np.random.default_rng(seed), Box(40, 40, 540, 560)
    leaf = Leaf(random, np.full((600, 600, 3), 230), area, Box(0, 0, 600, 600))
    entries(leaf, Pen(copied_hand(random, page), BLACK))
    lengths = np.array([line.length for line in leaf.lines if not line.roles]) / area.width
    assert np.count_nonzero(lengths < 0.25) >= 3 and np.count_nonzero(lengths > 0.6) >= 3
    assert all(40 < line.baseline[:, 1].mean() < 600 for line in leaf.lines)


def ink_within(rgb, lines):
    """How much ink lies in the lines, and how much in all."""
    inside, ink = np.zeros(rgb.shape[:2], np.uint8), ink_of(rgb.clip(0, 255).astype(np.uint8)).mean(axis=2) > 0.3
    for line in lines:
        cv2.fillPoly(inside, [line.band().astype(np.int32)], 1)
    return np.count_nonzero(ink & (inside > 0)), np.count_nonzero(ink)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_thinned_page_has_ink_in_its_lines_and_nowhere_else(page, seed):
    made = thinned_page(np.random.default_rng(seed), page)
    assert len(made.lines) < len(page.lines) and any(line.length < 6 * line.height for line in made.lines)
    inside, whole = ink_within(made.rgb, made.lines)
    assert inside > 0.9 * max(whole, ink_within(page.rgb, made.lines)[0])


@pytest.mark.parametrize("seed", SEEDS)
def test_sideways_lines_lie_on_their_ink_beside_the_text(page, seed):
    writer = NoteWriter(random := np.random.default_rng(seed), page)
    for _ in range(4):
        writer.sideways(Pen(copied_hand(random, page), BLACK))
    added, area = writer.leaf.lines[len(page.lines) :], writer.leaf.area
    assert added and not any(area.left < line.baseline[:, 0].mean() < area.right for line in added)
    assert all(abs(line.up[0]) > 0.99 and ink_within(writer.leaf.rgb, [line])[0] > line.length for line in added)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_banner_has_a_light_line_on_a_dark_band(page, seed):
    random, box = np.random.default_rng(seed), Box(40, 40, 540, 80)
    leaf = Leaf(random, np.full((120, 600, 3), 230), box, Box(0, 0, 600, 120))
    banner(leaf, box, Pen(copied_hand(random, page), BLACK))
    (line,), grey = leaf.lines, leaf.rgb.mean(axis=2)
    (left, foot), right = line.baseline[0].astype(int), int(line.baseline[-1, 0])
    assert line.roles == (CellMap.NEGATIVE,) and grey[:40].min() == 230
    assert np.median(grey[40:80, 40:540]) < 140 and np.quantile(grey[foot - 7 : foot, left:right], 0.95) > 170


@pytest.mark.parametrize("seed", SEEDS)
def test_dashes_go_into_the_bare_cells_of_a_column_and_lie_in_their_lines(seed):
    box = Box(0, 0, 300, 200)
    leaf = Leaf(np.random.default_rng(seed), np.full((200, 300, 3), 230), box, box)
    leaf.rgb[85:100, 140:160:3] = 30  # an entry
    bare = leaf.rgb.copy()
    Dittos(leaf, BLACK, dash_share=1).in_column(150, np.array([50, 100, 150, 152]))
    assert [line.baseline[:, 1].mean() for line in leaf.lines] == pytest.approx([50, 150])
    ink = (bare - leaf.rgb).mean(axis=2)
    for line in leaf.lines:
        assert line.roles == (CellMap.TABLE,)
        (left, top), (right, bottom) = line.band().min(axis=0).astype(int), line.band().max(axis=0).astype(int) + 2
        assert np.median(ink[top:bottom, left:right].max(axis=0)) > 10
        ink[top:bottom, left:right] = 0
    assert not ink.any()
