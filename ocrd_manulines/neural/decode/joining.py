"""Which pieces are one line. A gap may be a space, a hole or a gutter, which only the lines around it tell apart."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import STRtree

from ...imaging.matching import one_to_one
from ...records import Array
from ..model.channels import CellMap
from ..model.classifiers import Classifier, Features
from .candidates import Candidate, joined, mean_of, values_of
from .features import SOLID_SCORE
from .neighbours import MIN_COLUMN_LINES, NOTE_BORDER_LOGIT, chains_of, nearest_across

MAX_GAP, MAX_OVERLAP, MAX_OFFSET = 9.0, 2.5, 0.8  # line heights between two pieces that may be one line
MAX_SPACE = 2.0  # line heights between two words
MAX_HOLE_RADIUS = 4.0  # line heights
MAX_SUCCESSORS = 3  # the nearest pieces that may follow one
NEIGHBOUR_REACH = 9.0  # line heights above and below a gap in which other lines are considered
ALIGNMENT_TOLERANCE = 0.6  # line heights by which the ends of a column's lines differ


def joined_lines(pieces: Sequence[Candidate], same_line: Classifier) -> list[Candidate]:
    """The lines that some level pieces make. The narrowest gaps are closed first."""
    left, right, features = pairs_among(pieces)
    if not len(left):
        return list(pieces)
    logits = same_line.logits(features) - NOTE_BORDER_LOGIT * features["other note"]
    is_one = (logits > 0) | _are_spaces_of_a_lone_line(features) | _are_holes(features)
    chosen, is_weak = np.flatnonzero(is_one), features["least score"] < SOLID_SCORE
    # A weak ridge in a wide gap must not keep the pieces on its two sides apart.
    chosen = chosen[np.lexsort((features["gap"][chosen], is_weak[chosen]))]
    following = one_to_one(left[chosen], right[chosen])
    return [joined([pieces[index] for index in chain]) for chain in chains_of(range(len(pieces)), following)]


def _are_spaces_of_a_lone_line(features: Features) -> Array:
    """With no other line near, as in a cut-out strip, there is no gutter. The trees have seen few such lines."""
    is_alone = np.isclose(features["nearer crossing"], NEIGHBOUR_REACH) & (features["most aligned"] == 0)
    is_text = (features["least score"] > SOLID_SCORE) & (features["page table"] < 0.5)
    return is_alone.all() & is_text & (features["gap"] < MAX_SPACE)


def _are_holes(features: Features) -> Array:
    """A gap in a clear line that other lines pass just above and below is no gutter. The trees have seen few holes."""
    is_enclosed = (features["further crossing"] < MAX_HOLE_RADIUS) & (features["most aligned"] < MIN_COLUMN_LINES)
    is_clear = (features["least score"] > 0.7) & (features["least length"] > MAX_SPACE) & (features["miss"] < 0.3)
    is_text = np.max([features[name] for name in ("page table", "most gloss", "other note")], axis=0) < 0.3
    return is_enclosed & is_clear & is_text & (features["gap"] > 1)


def pairs_among(pieces: Sequence[Candidate]) -> tuple[Array, Array, Features]:
    """The indices of each level piece and of one that may follow it, and what speaks for and against that."""
    if len(pieces) < 2:
        return np.empty(0, int), np.empty(0, int), {}
    samples, height, length, score, ends = values_of(pieces, "samples", "height", "length", "score", "ends")
    gloss, contrast, figure, maps = values_of(pieces, "gloss", "contrast", "figure", "maps")
    starts, stops = samples[:, 0], samples[:, -1]
    left, right, gap, miss = _in_line(samples, height, length)
    unit = (height[left] + height[right]) / 2
    solid = np.flatnonzero((score > SOLID_SCORE) & (length > height))
    middles = (stops[left] + starts[right]) / 2
    over, under = (distance / unit for distance in nearest_across(middles, samples[solid], unit, 0.5, NEIGHBOUR_REACH))

    def both(name: str, values: Array) -> dict[str, Array]:
        pair = np.array([values[left], values[right]])
        return {f"least {name}": pair.min(axis=0), f"most {name}": pair.max(axis=0)}

    def differences(name: str, values: Array) -> dict[str, Array]:
        return {f"other {name}": np.abs(values[left] - values[right])}

    ended = np.array([ends[left, 1], ends[right, 0]])
    aligned = np.array([_aligned(stops, left, solid, height), _aligned(starts, right, solid, height)])
    features = {"gap": gap, "miss": miss, "least end": ended.min(axis=0), "most end": ended.max(axis=0)}
    features |= {"nearer crossing": np.minimum(over, under), "further crossing": np.maximum(over, under)}
    features |= {"least aligned": aligned.min(axis=0), "most aligned": aligned.max(axis=0)}
    features |= both("score", score) | both("length", length / height) | both("gloss", gloss)
    features |= both("note", maps[:, CellMap.NOTE]) | differences("note", maps[:, CellMap.NOTE])
    features |= differences("size", np.log(height)) | differences("ink", np.log(contrast)) | differences("gloss", gloss)
    features |= {kind.name.lower(): maps[left, kind] + maps[right, kind] for kind in (CellMap.TABLE, CellMap.LABEL)}
    features |= both("writing", maps[:, CellMap.WRITING]) | differences("mirrored", maps[:, CellMap.MIRRORED])
    features |= both("figure", figure)
    features |= {"other slope": np.abs(np.diff((stops - starts)[[left, right], 1] / length[[left, right]], axis=0))[0]}
    features |= {"page table": np.full(len(left), mean_of(pieces, CellMap.TABLE))}
    features |= {"arabic": maps[left, CellMap.ARABIC] + maps[right, CellMap.ARABIC]}
    return left, right, features


def _in_line(samples: Array, height: Array, length: Array) -> tuple[Array, Array, Array, Array]:
    """The pairs, with their gap and by how much they miss each other, both in line heights."""
    starts, stops = samples[:, 0], samples[:, -1]
    low, high = (stops + height[:, None] * reach for reach in ((-MAX_OVERLAP, -2), (MAX_GAP, 2)))
    left, right = STRtree(shapely.points(starts)).query(shapely.box(*low.T, *high.T))
    unit, (gap, rise) = (height[left] + height[right]) / 2, (starts[right] - stops[left]).T
    slope = ((stops - starts)[left, 1] + (stops - starts)[right, 1]) / (length[left] + length[right])
    miss = np.abs(rise - slope * gap) / unit
    is_next = (miss < MAX_OFFSET) & (starts[right, 0] > starts[left, 0]) & (stops[right, 0] > stops[left, 0])
    order = np.flatnonzero(is_next)[np.lexsort((gap[is_next], left[is_next]))]
    near = order[np.arange(len(order)) - np.searchsorted(left[order], left[order]) < MAX_SUCCESSORS]
    return left[near], right[near], (gap / unit)[near], miss[near]


def _aligned(ends: Array, chosen: Array, solid: Array, height: Array) -> Array:
    """For the chosen ends, how many other lines end at about the same x, as they do at a gutter."""
    scaled = ends / (np.median(height) * np.array([ALIGNMENT_TOLERANCE, NEIGHBOUR_REACH]))
    counts = KDTree(scaled[solid]).query_ball_point(scaled[chosen], 1, p=np.inf, return_length=True)
    return counts - np.isin(chosen, solid)
