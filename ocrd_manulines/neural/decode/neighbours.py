"""Which line stands directly under which, and the stacks and blocks that this makes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely import STRtree

from ...imaging.image import weighted_quantile
from ...records import Array, Points
from .candidates import Trace

PARALLEL = np.cos(np.radians(20))
WIDEST_PITCH = 6.0  # line heights
REACH = 3.0  # heights from a line to the next of its block
TALL = 3  # lines from which a stack beside another is a column
SAME_SIZE = np.log(1.6)  # of two lines' heights within a block
EVEN = 0.1  # share by which the distances of evenly spaced lines differ
SHARED = 0.25  # of the shorter line's length, which two neighbours have in common


class Link(NamedTuple):
    """Two lines by their index, the distance between their baselines, and the length that they have in common."""

    upper: int
    lower: int
    distance: float
    shared: float


def links_among(traces: Sequence[Trace], reach: float) -> list[Link]:
    """Each line with those under it that no third one hides, up to `reach` times their height away."""
    if len(traces) < 2:
        return []
    stops, heights = np.array([trace.stops for trace in traces]), np.array([trace.height for trace in traces])
    starts, chords = stops[:, 0], stops[:, -1] - stops[:, 0]
    lengths = np.hypot(*chords.T)
    alongs = chords / lengths[:, None]
    downs = alongs[:, ::-1] * (-1, 1)
    reached = stops[:, [0, -1]] + (reach + 1) * heights[:, None, None] * downs[:, None]
    swept = shapely.linestrings(np.concatenate([stops - heights[:, None, None] * downs[:, None], reached], axis=1))
    upper, lower = STRtree(shapely.linestrings(stops)).query(swept)
    left, right = (_dot(stops[lower, end] - starts[upper], alongs[upper]) for end in (0, -1))
    middle = (np.maximum(left, 0) + np.minimum(right, lengths[upper])) / 2
    shared = 2 * (middle - np.maximum(left, 0))
    is_near = (_dot(alongs[upper], alongs[lower]) > PARALLEL) & (
        shared > SHARED * np.minimum(lengths[upper], lengths[lower])
    )
    over, under = (
        _at(stops, upper, middle / lengths[upper]),
        _at(stops, lower, (middle - left) / np.maximum(right - left, 1e-9)),
    )
    distance = _dot(under - over, downs[upper])
    is_near &= (distance > 0.15 * heights[upper]) & (distance < reach * np.maximum(heights[upper], heights[lower]))
    for side in (upper, lower):
        nearest = np.full(len(traces), np.inf)
        np.minimum.at(nearest, side[is_near], distance[is_near])
        is_near &= distance < nearest[side] + 0.5 * heights[side]
    return list(map(Link, *(values[is_near].tolist() for values in (upper, lower, distance, shared))))


def links_of_like_size(traces: Sequence[Trace]) -> list[Link]:
    """Those between lines that may be of one block."""
    sizes = np.log([trace.height for trace in traces]).tolist()
    return [link for link in links_among(traces, REACH) if abs(sizes[link.upper] - sizes[link.lower]) < SAME_SIZE]


def _dot(first: Points, second: Points) -> Array:
    return first[:, 0] * second[:, 0] + first[:, 1] * second[:, 1]


def _at(stops: Array, lines: Array, shares: Array) -> Points:
    """The point at a share of each line's length."""
    places = shares.clip(0, 0.999) * (stops.shape[1] - 1)
    before = places.astype(int)
    return stops[lines, before] + (places - before)[:, None] * (stops[lines, before + 1] - stops[lines, before])


def pitch_of(traces: Sequence[Trace]) -> float | None:
    """The usual distance from a line to the one under it. The median alone would keep the network's rounding."""
    links = np.array(links_among(traces, WIDEST_PITCH))
    if not len(links):
        return None
    distances, lengths = links[:, 2:].T
    is_usual = np.abs(distances / weighted_quantile(distances, lengths) - 1) < EVEN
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
    tall = {line for stack in stacks_of(range(count), links) if len(stack) >= TALL for line in stack}
    sides = [{line: [n for n in others if n in tall] for line, others in side.items()} for side in sides_of(links)]
    return [{line: others for line, others in side.items() if len(others) > 1} for side in sides]


def groups_of(count: int, links: Sequence[Link]) -> list[list[int]]:
    """The lines that links connect."""
    pairs = np.array([link[:2] for link in links], int).reshape(-1, 2).T
    labels = connected_components(coo_array((np.ones(len(links)), tuple(pairs)), (count, count)), directed=False)[1]
    groups = defaultdict(list)
    for line, label in enumerate(labels):
        groups[label].append(line)
    return list(groups.values())
