"""Which line stands directly under which, and the stacks and blocks that this makes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from shapely import STRtree

from ...imaging.image import weighted_quantile
from ...imaging.matching import one_to_one
from ...records import Array, Points
from .candidates import Candidate, values_of

PARALLEL_COSINE = np.cos(np.radians(20))
MAX_PITCH = 6.0  # line heights
ROW_TOLERANCE = 0.45  # line heights by which two lines of one row differ
NOTE_BORDER_LOGIT = 2.0  # against joining text to a note, few of which touch on the real pages of the trees
MIN_COLUMN_LINES = 3  # lines from which a stack beside another is a column
PITCH_TOLERANCE = 0.1  # share by which the distances of evenly spaced lines differ
MIN_SHARED_LENGTH = 0.25  # of the shorter line's length, which two neighbours have in common


class Link(NamedTuple):
    """Two lines by their index, the distance between their baselines, and the length that they have in common."""

    upper: int
    lower: int
    distance: float
    shared: float


def links_among(lines: Sequence[Candidate], reach: float) -> list[Link]:
    """Each line with those under it that no third one hides, up to `reach` times their height away."""
    if len(lines) < 2:
        return []
    samples, heights = np.array([line.samples for line in lines]), np.array([line.height for line in lines])
    starts, chords = samples[:, 0], samples[:, -1] - samples[:, 0]
    lengths = np.hypot(*chords.T)
    alongs = chords / lengths[:, None]
    downs = alongs[:, ::-1] * (-1, 1)
    reached = samples[:, [0, -1]] + (reach + 1) * heights[:, None, None] * downs[:, None]
    swept = shapely.linestrings(np.concatenate([samples - heights[:, None, None] * downs[:, None], reached], axis=1))
    upper, lower = STRtree(shapely.linestrings(samples)).query(swept)
    left, right = (_dot(samples[lower, end] - starts[upper], alongs[upper]) for end in (0, -1))
    middle = (np.maximum(left, 0) + np.minimum(right, lengths[upper])) / 2
    shared = 2 * (middle - np.maximum(left, 0))
    is_near = (_dot(alongs[upper], alongs[lower]) > PARALLEL_COSINE) & (
        shared > MIN_SHARED_LENGTH * np.minimum(lengths[upper], lengths[lower])
    )
    over, under = (
        _at(samples, upper, middle / lengths[upper]),
        _at(samples, lower, (middle - left) / np.maximum(right - left, 1e-9)),
    )
    distance = _dot(under - over, downs[upper])
    is_near &= (distance > 0.15 * heights[upper]) & (distance < reach * np.maximum(heights[upper], heights[lower]))
    for side in (upper, lower):
        nearest = np.full(len(lines), np.inf)
        np.minimum.at(nearest, side[is_near], distance[is_near])
        is_near &= distance < nearest[side] + 0.5 * heights[side]
    return list(map(Link, *(values[is_near].tolist() for values in (upper, lower, distance, shared))))


def nearest_across(points: Points, lines: Array, units: Array, least: float, most: float) -> tuple[Array, Array]:
    """For each point, the distance to the nearest of some level lines above it and below it.

    `lines` holds their samples. The distances lie between `least` and `most` times the point's unit.
    """
    distances = np.array([most * units, most * units])
    if len(points) and len(lines):
        reach = np.c_[np.zeros(len(points)), most * units]
        rays = shapely.linestrings(np.stack([points - reach, points + reach], axis=1))
        point, line = STRtree(shapely.linestrings(lines)).query(rays)
        left, right = lines[line, 0, 0], lines[line, -1, 0]
        drop = _at(lines, line, (points[point, 0] - left) / np.maximum(right - left, 1e-9))[:, 1] - points[point, 1]
        for side, signed in zip(distances, (-drop, drop), strict=True):
            is_there = signed > least * units[point]
            np.minimum.at(side, point[is_there], signed[is_there])
    return distances[0], distances[1]


def rows_among(lines: Sequence[Candidate]) -> list[tuple[int, int]]:
    """The level lines, left and right, that are each other's nearest at the same height."""
    if len(lines) < 2:
        return []
    samples, heights = values_of(lines, "samples", "height")
    starts, stops, reach = samples[:, 0], samples[:, -1], ROW_TOLERANCE * heights
    boxes = shapely.box(stops[:, 0] - heights, stops[:, 1] - reach, starts[:, 0].max() + 1, stops[:, 1] + reach)
    left, right = STRtree(shapely.points(starts)).query(boxes)
    is_next = (starts[right, 0] > starts[left, 0]) & (stops[right, 0] > stops[left, 0])
    nearest_first = np.flatnonzero(is_next)[np.argsort((starts[right, 0] - stops[left, 0])[is_next])]
    return list(one_to_one(left[nearest_first], right[nearest_first]).items())


def _dot(first: Points, second: Points) -> Array:
    return first[:, 0] * second[:, 0] + first[:, 1] * second[:, 1]


def _at(samples: Array, lines: Array, shares: Array) -> Points:
    """The point at a share of each line's length."""
    places = shares.clip(0, 0.999) * (samples.shape[1] - 1)
    before = places.astype(int)
    return samples[lines, before] + (places - before)[:, None] * (samples[lines, before + 1] - samples[lines, before])


def pitch_of(lines: Sequence[Candidate]) -> float | None:
    """The usual distance from a line to the one under it. The median alone would keep the network's rounding."""
    links = np.array(links_among(lines, MAX_PITCH))
    if not len(links):
        return None
    distances, lengths = links[:, 2:].T
    is_usual = np.abs(distances / weighted_quantile(distances, lengths) - 1) < PITCH_TOLERANCE
    return float(np.average(distances[is_usual], weights=lengths[is_usual]))


def sides_of(links: Iterable[Link]) -> tuple[dict[int, list[int]], dict[int, list[int]]]:
    """For each line those over it, and those under it."""
    over, under = defaultdict(list), defaultdict(list)
    for link in links:
        over[link.lower].append(link.upper)
        under[link.upper].append(link.lower)
    return over, under


def stacks_of(members: Iterable[int], links: Iterable[Link]) -> list[list[int]]:
    """Runs of lines, from the top, in which each is the only neighbour of the next."""
    over, under = sides_of(links)
    following = {upper: lower[0] for upper, lower in under.items() if len(lower) == 1 and len(over[lower[0]]) == 1}
    return chains_of(members, following)


def chains_of(members: Iterable[int], following: dict[int, int]) -> list[list[int]]:
    """The runs of members in which each is followed by the next."""
    followers, waiting = set(following.values()), dict.fromkeys(members)
    chains = []
    for first in sorted(waiting, key=lambda member: member in followers):  # a circle has no first one
        chain, member = [], first
        while member in waiting:
            chain.append(member)
            del waiting[member]
            member = following.get(member, -1)
        chains += [chain] if chain else []
    return chains


def columns_at(count: int, links: Sequence[Link]) -> list[dict[int, list[int]]]:
    """For each line the ends of the tall stacks over it, and the starts of those under it, if there are several."""
    tall = {line for stack in stacks_of(range(count), links) if len(stack) >= MIN_COLUMN_LINES for line in stack}
    sides = [{line: [n for n in others if n in tall] for line, others in side.items()} for side in sides_of(links)]
    return [{line: others for line, others in side.items() if len(others) > 1} for side in sides]


def blocks_of(count: int, links: Sequence[Link]) -> list[list[int]]:
    """The indices of the lines that links connect. Two columns stay apart, though a line links them both."""
    over, under = columns_at(count, links)
    blocks = DisjointSet(range(count))
    for link in links:
        if link.upper not in under and link.lower not in over:
            blocks.merge(link.upper, link.lower)
    return sorted(map(sorted, blocks.subsets()))
