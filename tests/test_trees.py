import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from ocrd_manulines.trees import Trees


def test_the_stored_trees_say_what_scikit_learn_says():
    features = np.random.default_rng(0).normal(size=(300, 4)).astype(np.float32)
    model = HistGradientBoostingClassifier(max_iter=5).fit(features, features[:, 0] * features[:, 1] > 0.2)
    assert np.allclose(Trees.of(model).probabilities(features), model.predict_proba(features)[:, 1], atol=1e-5)


def test_several_models_are_stored_as_their_mean():
    features = np.random.default_rng(0).normal(size=(300, 4)).astype(np.float32)
    models = [HistGradientBoostingClassifier(max_iter=3 + n).fit(features, features[:, n] > n / 2) for n in range(2)]
    expected = np.mean([model.decision_function(features) for model in models], axis=0)
    assert np.allclose(Trees.of(*models).logits(features), expected, atol=1e-5)
