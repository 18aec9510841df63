"""Boosted decision trees as plain arrays, so that the stored model is no pickle."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from .records import Array


class Trees(NamedTuple):
    """For each node the feature and the threshold that it asks for, its two children, and its value as a leaf.

    A leaf is its own child. `roots` has the first node of each tree.
    """

    feature: Array
    threshold: Array
    children: Array
    value: Array
    roots: Array

    @classmethod
    def of(cls, *models: Any) -> Trees:
        """The mean of some HistGradientBoostingClassifiers. Their trees are not public, so a test compares."""
        parts = [predictor.nodes for model in models for (predictor,) in model._predictors]
        sizes = [len(part) for part in parts]
        nodes, roots = np.concatenate(parts), np.cumsum([0, *sizes[:-1]])
        children = np.c_[nodes["left"], nodes["right"]] + np.repeat(roots, sizes)[:, None]
        children = np.where(nodes["is_leaf"][:, None], np.arange(len(nodes))[:, None], children)
        values = (nodes["value"] + sum(model._baseline_prediction.item() for model in models) / len(parts)) / len(
            models
        )
        feature, threshold = nodes["feature_idx"].astype(np.int16), nodes["num_threshold"].astype(np.float32)
        return cls(feature, threshold, children.astype(np.int32), values.astype(np.float32), roots.astype(np.int32))

    def logits(self, features: Array) -> Array:
        """The log-odds of the positive class for each row of features."""
        nodes, rows = np.tile(self.roots, (len(features), 1)), features.shape[1] * np.arange(len(features))[:, None]
        while True:
            goes_right = features.take(rows + self.feature.take(nodes)) > self.threshold.take(nodes)
            following = self.children.take(2 * nodes + goes_right)
            if np.array_equal(following, nodes):
                return self.value[nodes].sum(axis=1)
            nodes = following

    def probabilities(self, features: Array) -> Array:
        """The same as a probability."""
        return expit(self.logits(features))
