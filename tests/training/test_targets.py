from dataclasses import replace

import numpy as np
import pytest

from found import page_of
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.training.crops import _shown_through, batch_of
from ocrd_manulines.training.pages import TrainingPage, training_page
from ocrd_manulines.training.targets import UNLABELLED_WEIGHT, targets_for


@pytest.mark.parametrize(("has_number", "weight"), [(True, 1), (False, UNLABELLED_WEIGHT)])
def test_the_head_margin_counts_little_where_the_truth_has_no_number(has_number, weight):
    page = page_of(size=(600, 720), pitch=24, page_number=has_number)
    weights = targets_for(training_page(page.image, page.truth), np.eye(2, 3), 704).pixel_weights
    assert (weights[10, 300], weights[400, 10]) == pytest.approx((weight, 1))


def test_many_crops_are_aimed_at_the_hard_places():
    rgb = np.full((3000, 3000, 3), 220, np.uint8)
    rgb[490:510, 490:510] = 0

    def dark_crops(page):
        planes = np.vstack([batch_of([page], np.random.default_rng(seed), plain=1)[0] for seed in range(6)])
        return np.count_nonzero(np.ptp(planes[..., 0], axis=(1, 2)) > 1)

    page = TrainingPage(rgb, ())
    assert dark_crops(page) < 5 and dark_crops(replace(page, hard_places=(np.array([500, 500]),))) > 8


def test_show_through_is_called_mirrored_only_where_the_front_is_bare():
    drawn = page_of(size=(600, 720), pitch=24)
    page = training_page(drawn.image, drawn.truth)
    front = replace(page, lines=page.lines[:3])
    targets = targets_for(front, np.eye(2, 3), 256)
    lines = targets.pixel_maps.copy()
    _shown_through(page.rgb[:256, :256], targets, page, np.random.default_rng(1))
    mirrored, written = (targets.cell_maps[kind] > 0 for kind in (CellMap.MIRRORED, CellMap.WRITING))
    assert written.any() and mirrored.mean() > 0.1 and not (mirrored & written).any()
    assert targets.cell_weights[CellMap.MIRRORED, mirrored].min() == 1 and (targets.pixel_maps == lines).all()
