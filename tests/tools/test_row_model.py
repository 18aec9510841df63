"""The recipe for the trees that find rows."""

import numpy as np
from click.testing import CliRunner
from sklearn.ensemble import HistGradientBoostingClassifier

from ocrd_manulines.tables.rows import MODEL
from tools.row_model.__main__ import as_arrays, main


def test_the_stored_trees_say_what_scikit_learn_says():
    features = np.random.default_rng(0).normal(size=(300, 4)).astype(np.float32)
    model = HistGradientBoostingClassifier(max_iter=5).fit(features, features[:, 0] * features[:, 1] > 0.2)
    assert np.allclose(as_arrays(model).chances(features), model.predict_proba(features)[:, 1], atol=1e-5)


def test_the_recipe_writes_what_is_shipped(tmp_path):
    done = CliRunner().invoke(main, ["--pages", "20", "--trees", "3", "-o", str(tmp_path / "trees.npz")])
    assert done.exit_code == 0, done.output
    with np.load(tmp_path / "trees.npz") as made, np.load(MODEL) as shipped:
        assert {key: made[key].dtype for key in made} == {key: shipped[key].dtype for key in shipped}
