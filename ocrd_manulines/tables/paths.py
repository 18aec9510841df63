"""Smooth paths through a field of gains, by the Viterbi algorithm."""

from __future__ import annotations

import numpy as np

from ..records import Array


def best_paths(gains: Array, bending_cost: float) -> Array:
    """For gains of shape (paths, steps, places), the place of each path at each step. A move costs by its square."""
    paths, places = np.arange(len(gains)), np.arange(gains.shape[2])
    costs = bending_cost * (places[:, None] - places) ** 2
    total, origins = gains[:, 0], []
    for step in range(1, gains.shape[1]):
        options = total[:, None, :] - costs
        origins.append(options.argmax(axis=2))
        total = options.max(axis=2) + gains[:, step]
    backwards = [total.argmax(axis=1)]
    for origin in reversed(origins):
        backwards.append(origin[paths, backwards[-1]])
    return np.array(backwards[::-1]).T
