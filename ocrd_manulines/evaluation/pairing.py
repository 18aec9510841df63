"""One-to-one assignment of found lines to true lines."""

from __future__ import annotations

import numpy as np

from ..imaging.matching import one_to_one
from ..records import Array


def best_first(quality: Array) -> dict[int, int]:
    """The column of each row, where the best pair that is still free is always taken next.

    Both measures define their assignment in this greedy way, so an optimal one would give other figures.
    """
    rows, columns = np.nonzero(quality)
    ranking = np.argsort(-quality[rows, columns], kind="stable")
    return one_to_one(rows[ranking], columns[ranking])


def f_value(precision: float, recall: float) -> float:
    return 2 * precision * recall / (precision + recall) if precision and recall else 0.0
