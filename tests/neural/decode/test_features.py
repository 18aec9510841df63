from dataclasses import replace

import numpy as np
import pytest

from drawn_maps import column, line
from ocrd_manulines.imaging.geometry import image_outline
from ocrd_manulines.neural.decode.features import line_features


def features_beside_dark_text(others):
    features = line_features([*column(10, 40, 10, 12), *others], image_outline(60, 60))
    return {name: values[12:] for name, values in features.items()}


def test_a_pale_line_among_dark_ones_is_locally_pale_and_a_pale_passage_is_not():
    pale = [replace(one, contrast=25) for one in (line(15, 25, 12.7, score=0.5), *column(10, 40, 40, 5))]
    features = features_beside_dark_text(pale)
    assert features["paleness"] == pytest.approx(np.log(4))
    assert features["local paleness"] == pytest.approx([np.log(4), 0, 0, 0, 0, 0], abs=0.05)


@pytest.mark.parametrize("score", [0.3, 0.9])
def test_a_line_is_judged_by_the_others_in_its_ink(score):
    pale = [replace(one, contrast=25) for one in (line(15, 17, 50, score=0.6), *column(10, 40, 40, 5, score=score))]
    assert features_beside_dark_text(pale)["kin score"][0] == pytest.approx(score, abs=0.03)
