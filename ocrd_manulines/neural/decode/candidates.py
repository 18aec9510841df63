"""Lines as the network's maps show them: a baseline, and what the maps say along it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...imaging.geometry import transform
from ...records import Array, Points
from ..model.channels import Coarse

SHARES = np.linspace(0, 1, 13)


@dataclass(frozen=True, eq=False)
class Trace:
    """A baseline on the page, from left to right when it is upright.

    `strength` is the mean of the baseline map along it, `gloss` that of the gloss map, and `maps` those of the Coarse
    ones. `ends` is the end map at its start and its end. `above` and `below` are its writing's reach in pixels.
    `fit` runs from 0 to 1, and says how well the look that found it suited its size and direction.
    `ink` is its contrast in grey levels, and `chance` its confidence. One that `is_walled` ends at a given outline, and
    goes on in no other.
    """

    baseline: Points
    above: float
    below: float
    strength: float
    gloss: float
    ends: tuple[float, float]
    maps: Array
    fit: float
    ink: float
    chance: float = 1.0
    is_walled: bool = False

    @property
    def height(self) -> float:
        return self.above + self.below

    @cached_property
    def length(self) -> float:
        return float(np.hypot(*(self.baseline[-1] - self.baseline[0])))

    @cached_property
    def along(self) -> Points:
        """The unit vector of its direction."""
        return (self.baseline[-1] - self.baseline[0]) / self.length

    @cached_property
    def stops(self) -> Points:
        """Evenly spaced points of the baseline, as many for each line."""
        x = (self.baseline - self.baseline[0]) @ self.along
        return np.array([np.interp(SHARES * self.length, x, values) for values in self.baseline.T]).T

    @property
    def up(self) -> Points:
        """The unit vector from its baseline to its letters."""
        return np.array([self.along[1], -self.along[0]])

    @property
    def angle(self) -> float:
        """The clockwise turn that makes it level."""
        return -float(np.degrees(np.arctan2(self.along[1], self.along[0])))

    def band(self, share: float = 1.0) -> Points:
        """The outline of that share of its reach."""
        up = share * self.up
        return np.concatenate([self.stops + self.above * up, self.stops[::-1] - self.below * up])

    def said(self, kind: Coarse) -> float:
        return float(self.maps[kind])

    def between(self, left: float, right: float) -> Trace | None:
        """The part of a level line between two values of x, if it has one."""
        x, y = self.baseline.T
        left, right = max(left, x[0]), min(right, x[-1])
        stops = np.r_[left, x[(x > left) & (x < right)], right]
        return replace(self, baseline=np.c_[stops, np.interp(stops, x, y)]) if right > left else None

    def moved(self, matrix: Array) -> Trace:
        """The same in another frame."""
        scale = float(np.hypot(*matrix[0, :2]))
        baseline = transform(self.baseline, matrix)
        return replace(self, baseline=baseline, above=scale * self.above, below=scale * self.below)


def mean_of(traces: Sequence[Trace], values: Sequence[float]) -> float:
    """The mean of a value for each trace, in which each counts by its length."""
    return float(np.average(values, weights=[trace.length for trace in traces]))


def main_angle(traces: Sequence[Trace]) -> float:
    """The clockwise turn that makes level the longest line, and those that run like it."""
    runs = np.array([trace.length * trace.along for trace in traces])
    longest = max(traces, key=lambda trace: trace.length)
    x, y = runs[runs @ longest.along > 0.9 * np.hypot(*runs.T)].sum(axis=0)
    return -float(np.degrees(np.arctan2(y, x)))


def joined(pieces: Sequence[Trace]) -> Trace:
    """One line from pieces that follow each other."""
    if len(pieces) == 1:
        return pieces[0]
    means = {
        name: mean_of(pieces, [getattr(piece, name) for piece in pieces])
        for name in ("above", "below", "strength", "gloss", "fit", "ink", "chance")
    }
    maps = np.average([piece.maps for piece in pieces], axis=0, weights=[piece.length for piece in pieces])
    points = np.vstack([piece.baseline for piece in pieces])
    reached = points @ (points[-1] - points[0])
    baseline = points[reached >= np.maximum.accumulate(reached)]  # pieces may overlap
    return Trace(
        baseline, ends=(pieces[0].ends[0], pieces[-1].ends[1]), is_walled=pieces[-1].is_walled, maps=maps, **means
    )
