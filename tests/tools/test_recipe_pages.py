"""What the recipe adds to the real pages: overlooked lines, notes, and the places of the network's errors."""

from dataclasses import replace

import numpy as np
import pytest

from found import page_of
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.neural.model.inference import SHIPPED, Model
from ocrd_manulines.synthetic.samples import save_page
from ocrd_manulines.training.augmentation import ink_of
from ocrd_manulines.training.pages import training_page
from tools.recipe import corpus
from tools.recipe.additions import NoteWriter
from tools.recipe.examples import _dimmed, _lone
from tools.recipe.hands import BASELINE_ROW, copied_hand, running
from tools.recipe.leaf import Pen
from tools.recipe.mining import aimed_at, error_places


@pytest.fixture(scope="module")
def page():
    page = page_of(size=(600, 720), pitch=24)
    return training_page(page.image, page.truth)


def test_an_overlooked_line_joins_the_truth_at_the_stored_scale(tmp_path, monkeypatch):
    drawn = page_of(size=(1200, 1440), pitch=60)
    save_page(drawn, tmp_path / "train" / "a-1.png", tmp_path / "train" / "a-1.xml")
    (tmp_path / "pages.tsv").write_text("set\tpage\tkind\timage\ntrain\ta-1\t\tx\n")
    (tmp_path / "more.tsv").write_text("page\tkind\theight\tbaseline\na-1\tlabel\t40\t600,60 900,60\n")
    monkeypatch.setattr(corpus, "OVERLOOKED", tmp_path / "more.tsv")
    (real,) = corpus.real_pages(tmp_path)
    width, number = real.rgb.shape[1], real.lines[-1]
    assert width < 1000 and len(real.lines) == len(drawn.truth.lines) + 1
    assert number.roles == (CellMap.LABEL,)
    assert [*number.baseline[:, 0] / width, number.height / width] == pytest.approx([0.5, 0.75, 40 / 1200])


def test_errors_are_mined_where_network_and_truth_differ(page):
    model = Model(SHIPPED)
    assert not len(error_places(model, page))
    unlabelled = page.lines[5]
    imagined = replace(unlabelled, baseline=np.array([(100.0, 10), (300, 10)]))
    places = error_places(model, replace(page, lines=(*page.lines[:5], *page.lines[6:], imagined)))
    assert places[:-2, 1] == pytest.approx(unlabelled.baseline[:, 1].mean(), abs=5)
    assert places[-2:].tolist() == imagined.baseline.tolist()
    assert aimed_at(page, places).weight > page.weight


def test_head_and_foot_notes_stay_clear_of_the_text(page):
    drops = []
    for seed in range(8):
        writer = NoteWriter(random := np.random.default_rng(seed), page)
        writer.head_or_foot_note(Pen(copied_hand(random, page), np.zeros(3, np.float32), 0.7))
        area, notes = writer.leaf.area, writer.leaf.lines[len(page.lines) :]
        assert all(note.roles == (CellMap.NOTE,) for note in notes)
        drops += [(note.baseline[:, 1].mean() - area.top) / area.height for note in notes]
    assert min(drops) < 0 and max(drops) > 1 and not any(0 <= drop <= 1 for drop in drops)


def test_a_running_hand_has_longer_loops_on_the_same_baseline(page):
    hand = copied_hand(np.random.default_rng(0), page)
    upright, slanted = (sum(w.sum(axis=1) for w in n.words) for n in (hand, running(np.random.default_rng(1), hand)))
    body = np.s_[BASELINE_ROW - 6 : BASELINE_ROW]
    assert slanted[body] == pytest.approx(upright[body], rel=0.05)
    assert slanted.sum() > 1.05 * upright.sum()


@pytest.mark.parametrize("seed", range(4))
def test_a_dimmed_page_keeps_its_lines_and_has_less_contrast(page, seed):
    def contrast(rgb):
        return np.abs(np.diff(rgb[..., 1].astype(int), axis=1)).mean()

    dimmed = _dimmed(page, np.random.default_rng(seed))
    assert len(dimmed.lines) == len(page.lines) and 0.15 < contrast(dimmed.rgb) / contrast(page.rgb) < 0.95


@pytest.mark.parametrize("seed", range(4))
def test_a_nearly_bare_copy_has_its_darkest_ink_in_its_few_lines(page, seed):
    lone = _lone(page, np.random.default_rng(seed))
    darkest_row = ink_of(lone.rgb).mean(axis=(1, 2)).argmax()
    assert 1 <= len(lone.lines) <= 3
    assert min(abs(line.baseline[:, 1].mean() - darkest_row) / line.height for line in lone.lines) < 0.6
