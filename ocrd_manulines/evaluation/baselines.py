"""The baseline measure of the cBAD competitions.

T. Grüning, R. Labahn, M. Diem, F. Kleber and S. Fiel, "READ-BAD: A New Dataset and Evaluation Scheme for
Baseline Detection in Archival Documents", DAS 2018.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..records import Array, Points
from .pairing import best_first

POINT_DISTANCE = 5  # pixels between the points at which a baseline is judged
MIN_POINTS = 20
MAX_POINTS = 20_000  # more than any page is wide, so that only a stray coordinate meets it
MAX_SPACING = 250  # pixels; a line further off is no neighbour
TOLERANCE_SHARE = 0.25  # of the spacing; a point counts fully within it, and not at all from three times as far


class TrueBaselines:
    """The true baselines of a page, each with the tolerance that its distance from its neighbours allows."""

    def __init__(self, baselines: Sequence[Points]) -> None:
        self.chains = [_chain(baseline) for baseline in baselines]
        spacings = np.array([self._spacing(index) for index in range(len(self.chains))])
        measured = (spacings > 0) & (spacings < MAX_SPACING)
        usual = spacings[measured].mean() if measured.any() else MAX_SPACING
        self.tolerances = TOLERANCE_SHARE * np.where(measured, np.minimum(spacings, usual), usual)

    def coverage(self, baselines: Sequence[Points]) -> Array:
        """How much of each found baseline (rows) lies on each true one (columns), from 0 to 1."""
        covered = np.zeros((len(baselines), len(self.chains)))
        if len(baselines):
            chains = [_chain(baseline) for baseline in baselines]
            sizes = np.array([len(chain) for chain in chains])
            points, owner = np.concatenate(chains), np.repeat(np.arange(len(chains)), sizes)
            for column, (true, tolerance) in enumerate(zip(self.chains, self.tolerances, strict=True)):
                near = _near(points, true, 3 * tolerance)
                hits = _hits(points[near], KDTree(true), tolerance)
                covered[:, column] = np.bincount(owner[near], hits, len(chains)) / sizes
        return covered

    def recall(self, baselines: Sequence[Points]) -> Array:
        """How much of each true baseline lies on any found one."""
        if not len(baselines):
            return np.zeros(len(self.chains))
        found = KDTree(np.concatenate([_chain(baseline) for baseline in baselines]))
        return np.array([_hits(true, found, t).mean() for true, t in zip(self.chains, self.tolerances, strict=True)])

    def _spacing(self, index: int) -> float:
        others = np.concatenate([np.empty((0, 2)), *self.chains[:index], *self.chains[index + 1 :]])
        own = self.chains[index]
        return float(_distances_across(own, others[_near(others, own, MAX_SPACING)]).min(initial=np.inf))


def precision(coverage: Array) -> float:
    """The mean coverage of the found lines, where a true line serves only one: a line in pieces loses here."""
    return float(sum(coverage[pair] for pair in best_first(coverage).items()) / max(1, len(coverage)))


def median_spacing(baselines: Sequence[Points]) -> float | None:
    """The usual distance from one baseline to the next; None for under four lines."""
    if len(baselines) < 4:
        return None
    chains = [_chain(baseline) for baseline in baselines]
    distances = np.concatenate([_distances_across(upper, lower) for upper, lower in pairwise(chains)])
    return float(np.median(distances)) or None if distances.size else None


def _chain(baseline: Points) -> Points:
    line = shapely.linestrings(baseline)
    shares = np.linspace(0, 1, np.clip(1 + int(line.length // POINT_DISTANCE), MIN_POINTS, MAX_POINTS))
    return shapely.get_coordinates(shapely.line_interpolate_point(line, shares, normalized=True))


def _near(points: Points, chain: Points, reach: float) -> Array:
    return np.all((points > chain.min(axis=0) - reach) & (points < chain.max(axis=0) + reach), axis=1)


def _hits(points: Points, target: KDTree, tolerance: float) -> Array:
    # The competition's tool measures city-block distances.
    distances, _ = target.query(points, p=1, distance_upper_bound=4 * tolerance)
    return np.interp(distances, (tolerance, 3 * tolerance), (1, 0))


def _distances_across(chain: Points, points: Points) -> Array:
    """For the points that lie abreast of a chain, their distances from it at right angles to its main direction."""
    axes = np.linalg.eigh(np.cov(chain.T))[1]
    (own_across, own_along), (across, along) = (chain @ axes).T, (points @ axes).T
    order = np.argsort(own_along)
    distances = np.abs(across - np.interp(along, own_along[order], own_across[order], left=np.nan, right=np.nan))
    return distances[~np.isnan(distances)]
