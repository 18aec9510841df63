import numpy as np
import pytest

from ocrd_manulines.neural.model.classifiers import Classifier

STUMP = {"names": ["a"], "roots": [0], "feature": [0, 0, 0], "threshold": [0.5, 0, 0], "value": [0, -1, 2]}
STUMP["children"] = [[1, 2], [1, 1], [2, 2]]


def test_stored_trees_give_their_leaves():
    assert Classifier.from_json(Classifier.from_json(STUMP).to_json()).logits(
        {"a": np.array([0, 0.5, 1])}
    ).tolist() == [
        -1,
        -1,
        2,
    ]


@pytest.mark.parametrize(
    "damage",
    [
        {"roots": [3]},
        {"feature": [1, 0, 0]},
        {"children": [1, 2]},
        {"value": [0, 1]},
        {"children": [[1, 2], [0, 0], [2, 2]]},
    ],
)
def test_trees_that_do_not_hang_together_are_refused(damage):
    with pytest.raises(ValueError, match="trees"):
        Classifier.from_json(STUMP | damage)
