"""Boosted decision trees as plain arrays, so that the stored model is no pickle."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ..records import Array


class Trees(NamedTuple):
    """For each node the feature and the threshold that it asks for, its two children, and its value as a leaf.

    A leaf is its own child. `roots` has the first node of each tree.
    """

    feature: Array
    threshold: Array
    children: Array
    value: Array
    roots: Array

    def chances(self, features: Array) -> Array:
        """The probability of the positive class for each row of features."""
        nodes, samples = np.tile(self.roots, (len(features), 1)), np.arange(len(features))[:, None]
        while True:
            goes_right = features[samples, self.feature[nodes]] > self.threshold[nodes]
            following = self.children[nodes, goes_right.astype(int)]
            if np.array_equal(following, nodes):
                return expit(self.value[nodes].sum(axis=1))
            nodes = following
