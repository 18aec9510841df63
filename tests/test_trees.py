import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from ocrd_manulines.trees import Trees


def test_the_stored_trees_say_what_scikit_learn_says():
    features = np.random.default_rng(0).normal(size=(300, 4)).astype(np.float32)
    model = HistGradientBoostingClassifier(max_iter=5).fit(features, features[:, 0] * features[:, 1] > 0.2)
    assert np.allclose(Trees.of(model).probabilities(features), model.predict_proba(features)[:, 1], atol=1e-5)
