"""Line candidates: a baseline, and what the network's maps say along it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...imaging.geometry import transform
from ...imaging.image import weighted_quantile
from ...records import Array, Points
from ..model.channels import LIFT_GAIN, CellMap

SAMPLE_SHARES = np.linspace(0, 1, 13)  # shares of a line's length at which lines are compared
# Line heights. The network draws baselines so far within the letters, as its training pages do. That strikes through
# the digits and the low cursive letters of a table.
ENTRY_DROP = 0.07
INKED_SHARE = 0.75  # the quantile along a line that is its contrast, so that bare stretches do not make it pale


@dataclass(frozen=True, eq=False)
class Candidate:
    """A baseline, from left to right when it is upright. `above` and `below` are its writing's reach.

    `score` is the mean of the centre-line map along it, `gloss` that of the gloss map, and `maps` those of the cell
    maps. `ends` is the end map at its start and at its end. `contrast` is that of its ink in grey levels.
    `fit` runs from 0 to 1, and says how well the scale and the turn of its prediction suited it.
    `peak` is the score that its best fifth reaches.
    """

    baseline: Points
    above: float
    below: float
    score: float
    gloss: float
    ends: tuple[float, float]
    maps: Array
    fit: float
    contrast: float
    peak: float = 1.0
    confidence: float = 1.0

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
    def samples(self) -> Points:
        """Evenly spaced points of the baseline, as many for each line."""
        x = (self.baseline - self.baseline[0]) @ self.along
        return np.array([np.interp(SAMPLE_SHARES * self.length, x, values) for values in self.baseline.T]).T

    @property
    def up(self) -> Points:
        """The unit vector from its baseline to its letters."""
        return np.array([self.along[1], -self.along[0]])

    @cached_property
    def angle(self) -> float:
        """The clockwise turn that makes it level."""
        return -float(np.degrees(np.arctan2(self.along[1], self.along[0])))

    def band(self, share: float = 1.0) -> Points:
        """The outline of that share of its reach."""
        up = share * self.up
        return np.concatenate([self.samples + self.above * up, self.samples[::-1] - self.below * up])

    def probability(self, kind: CellMap) -> float:
        return float(self.maps[kind])

    @property
    def figure(self) -> float:
        """The probability that it lies in an initial, a picture, a stamp or music."""
        return float(self.maps[CellMap.INITIAL : CellMap.NOTE].sum())

    def turned_over(self) -> Candidate:
        """The same centre line, of writing that is the other way up."""
        maps = self.maps.copy()
        maps[CellMap.ALONG_X : CellMap.AXIS_X] *= -1
        return replace(self, baseline=self.baseline[::-1], ends=self.ends[::-1], maps=maps)

    def on_baseline(self) -> Candidate:
        """A line that runs along the centre of its letters, moved to their foot."""
        drop = min(ENTRY_DROP * self.probability(CellMap.TABLE) * self.height, self.below / 2)
        baseline = self.baseline - (self.height * self.maps[CellMap.LIFT] / LIFT_GAIN + drop) * self.up
        return replace(self, baseline=baseline, above=self.above + drop, below=self.below - drop)

    def transformed(self, matrix: Array) -> Candidate:
        """The same in another frame."""
        scale = float(np.hypot(*matrix[0, :2]))
        baseline = transform(self.baseline, matrix)
        moved = replace(self, baseline=baseline, above=scale * self.above, below=scale * self.below)
        if "samples" in vars(self):  # they are costly, and move with the line
            vars(moved)["samples"] = transform(self.samples, matrix)
        return moved


def values_of(lines: Sequence[Candidate], *names: str) -> list[Array]:
    """For each of these attributes, an array with a row for each line."""
    return [np.array([getattr(line, name) for line in lines]) for name in names]


def mean_of(lines: Sequence[Candidate], name: str | CellMap) -> float:
    """The mean of an attribute or a map, in which each line counts by its length; 0 without lines."""
    values = (line.maps[name] if isinstance(name, CellMap) else getattr(line, name) for line in lines)
    total = sum(value * line.length for value, line in zip(values, lines, strict=True))
    return float(total / sum(line.length for line in lines)) if lines else 0.0


def are_entries(lines: Sequence[Candidate]) -> bool:
    """Whether most of their writing stands in a table."""
    return mean_of(lines, CellMap.TABLE) >= 0.5


def main_angle(lines: Sequence[Candidate]) -> float:
    """The clockwise turn that makes level the longest line, and those that run like it."""
    runs = np.array([line.length * line.along for line in lines])
    longest = max(lines, key=lambda line: line.length)
    x, y = runs[runs @ longest.along > 0.9 * np.hypot(*runs.T)].sum(axis=0)
    return -float(np.degrees(np.arctan2(y, x)))


def joined(pieces: Sequence[Candidate]) -> Candidate:
    """One line from pieces that follow each other."""
    if len(pieces) == 1:
        return pieces[0]
    names = ("above", "below", "score", "gloss", "fit", "peak", "confidence")
    means = {name: mean_of(pieces, name) for name in names}
    maps, contrast, length = values_of(pieces, "maps", "contrast", "length")
    maps, means["contrast"] = np.average(maps, axis=0, weights=length), weighted_quantile(contrast, length, INKED_SHARE)
    points = np.vstack([piece.baseline for piece in pieces])
    reached = points @ (points[-1] - points[0])
    baseline = points[reached >= np.maximum.accumulate(reached)]  # pieces may overlap
    return Candidate(baseline, ends=(pieces[0].ends[0], pieces[-1].ends[1]), maps=maps, **means)
