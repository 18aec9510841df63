import numpy as np
import pytest

from found import page_of
from ocrd_manulines.training.pages import training_page
from ocrd_manulines.training.targets import UNLABELLED_WEIGHT, targets_for


@pytest.mark.parametrize(("has_number", "weight"), [(True, 1), (False, UNLABELLED_WEIGHT)])
def test_the_head_margin_counts_little_where_the_truth_has_no_number(has_number, weight):
    page = page_of(size=(600, 720), pitch=24, page_number=has_number)
    weights = targets_for(training_page(page.image, page.truth), np.eye(2, 3), 704).pixel_weights
    assert (weights[10, 300], weights[400, 10]) == pytest.approx((weight, 1))
