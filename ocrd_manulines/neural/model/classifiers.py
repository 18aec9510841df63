"""The boosted trees in a file of weights, for the small decisions about lines and pairs of lines."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...records import Array
from ...trees import Trees

Features = Mapping[str, Array]  # a value for each example, under names that stored trees rely on


@dataclass(frozen=True, eq=False)
class Classifier:
    """Trees, and the name of each of their features."""

    names: tuple[str, ...]
    trees: Trees

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Classifier:
        """Raises KeyError, TypeError or ValueError for what is no set of trees."""
        arrays = (
            np.array(stored[name], float if name in ("threshold", "value") else np.intp) for name in Trees._fields
        )
        names, trees = tuple(map(str, stored["names"])), Trees(*arrays)
        if not _hang_together(trees, len(names)):
            raise ValueError("its decision trees do not hang together")
        return cls(names, trees)

    def to_json(self) -> dict[str, Any]:
        arrays = {
            name: part.astype(float).round(4) if part.dtype.kind == "f" else part
            for name, part in self.trees._asdict().items()
        }
        return {"names": self.names} | {name: part.tolist() for name, part in arrays.items()}

    def logits(self, features: Features) -> Array:
        """The log-odds for each example. A feature that is not given is 0."""
        zeros = np.zeros(len(next(iter(features.values()))))
        return self.trees.logits(np.array([features.get(name, zeros) for name in self.names], float).T)


@dataclass(frozen=True, eq=False)
class Classifiers:
    """What a file of weights has learnt besides its network."""

    same_line: Classifier  # whether two pieces are one line
    is_line: Classifier  # whether a candidate is a line
    is_gloss: Classifier
    is_note: Classifier
    is_label: Classifier  # a page number or a running head
    same_block: Classifier  # whether a line and the one under it are of one region


def _hang_together(trees: Trees, features: int) -> bool:
    """Each index is in range, and no child comes before its parent, so that every walk ends at a leaf."""
    count = len(trees.value)
    if [part.shape for part in trees[:4]] != [(count,), (count,), (count, 2), (count,)] or trees.roots.ndim != 1:
        return False
    limits = ((trees.roots, 0, count), (trees.children, np.arange(count)[:, None], count), (trees.feature, 0, features))
    return bool(np.isfinite(trees.value).all()) and all(((least <= n) & (n < most)).all() for n, least, most in limits)
