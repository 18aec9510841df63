"""Lines as plain boxes in the frame of a table: upright, read from the left, and one unit for a line's height."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial import cKDTree

from ..defaults import MIN_PITCH
from ..imaging.frame import Frame
from ..imaging.image import weighted_quantile
from ..records import Array, Line, Points

BODY_LIFT = 0.2  # line heights from the baseline up to the middle of the letter bodies
MAX_LEADING = 1.3  # the distance between the lines of one cell, over their thickness
MAX_WRITING_SLOPE = 0.12  # the slope of the writing against the rows
MAX_ROW_OFFSET = 0.55  # line heights by which entries side by side may differ in height
MAX_OVERRUN = 0.5  # line heights that an entry may run over its border
USUAL_LENGTH = 4.0  # line heights of an entry; it gives the scale where a few bare baselines give no other
NEIGHBOUR_COUNT = 8


@dataclass(frozen=True, eq=False)
class Entries:
    """For each line its ends, the y of its middle, its thickness, and its index among the lines of the page."""

    left: Array
    right: Array
    y: Array
    thickness: Array
    line: Array

    @classmethod
    def of(cls, lines: Sequence[Line], frame: Frame) -> Entries:
        """A line that lacks its baseline or its polygon is judged by the other."""
        left, right, middle, _, area = _measured([line.polygon for line in lines], frame)
        start, stop, halfway, mean, _ = _measured([line.baseline for line in lines], frame)
        thickness = area / np.maximum(right - left, 1e-9)
        on_baseline = start, stop, (halfway + mean) / 2 - BODY_LIFT * np.minimum(thickness, 1)
        left, right, y = np.where([len(line.baseline) > 1 for line in lines], on_baseline, (left, right, middle))
        return cls(left, right, y, thickness, np.arange(len(lines)))

    def __len__(self) -> int:
        return len(self.y)

    def __getitem__(self, chosen: Array) -> Entries:
        return Entries(*(values[chosen] for values in (self.left, self.right, self.y, self.thickness, self.line)))

    @property
    def x(self) -> Array:
        return (self.left + self.right) / 2

    @property
    def length(self) -> Array:
        return self.right - self.left

    @property
    def beside(self) -> Array:
        """How many other entries stand at the height of each."""
        heights = np.sort(self.y)
        return np.searchsorted(heights, self.y + MAX_ROW_OFFSET) - np.searchsorted(heights, self.y - MAX_ROW_OFFSET) - 1

    def crossing(self, x: float, reach: float = MAX_OVERRUN) -> Array:
        """Whether each entry extends that far to both sides of an x."""
        return (self.left < x - reach) & (self.right > x + reach)

    def crossing_any(self, places: Sequence[float], reach: float) -> Array:
        """The same for any of some sorted places."""
        return np.searchsorted(places, self.right - reach) > np.searchsorted(places, self.left + reach)


def table_frame(lines: Sequence[Line], angle: float, from_right: bool) -> Frame:
    """The frame for lines that a clockwise turn by `angle` makes upright. A script from the right is mirrored."""
    turned = Frame.around(np.zeros((1, 2)), 1, angle)
    entries = Entries.of(lines, turned)
    scale = 1 / max(line_height(entries) or float(np.median(entries.length)) / USUAL_LENGTH, MIN_PITCH)
    return Frame(np.diag([-scale if from_right else scale, scale, 1]) @ turned.matrix, (1, 1))


def squared(frame: Frame, entries: Entries) -> Frame:
    """The frame turned so that the entries stand under each other, since many hands rise against the columns."""

    def sharpness(slope: float) -> float:
        places = (np.array([entries.left, entries.x, entries.right]) - slope * entries.y) * 10
        counts = [np.bincount((row - row.min()).astype(int)).astype(float) for row in places]
        return sum(float(np.square(gaussian_filter1d(row, 2, mode="constant")).sum()) for row in counts)

    slopes = np.linspace(-MAX_WRITING_SLOPE, MAX_WRITING_SLOPE, 49)
    turn = np.arctan(max(slopes, key=lambda slope: sharpness(slope) * (1 - 0.5 * abs(slope))))
    cos, sin = np.cos(turn), np.sin(turn)
    return Frame(np.array([(cos, -sin, 0), (sin, cos, 0), (0, 0, 1)]) @ frame.matrix, frame.shape)


def writing_angle(lines: Sequence[Line], stated: float) -> float:
    """The clockwise turn that levels most of the baselines, or the stated one if there are none."""
    runs = np.array([line.baseline[-1] - line.baseline[0] for line in lines if len(line.baseline) > 1], float)
    if not runs.any():
        return stated
    angles, lengths = -np.degrees(np.arctan2(runs[:, 1], runs[:, 0])), np.hypot(*runs.T)
    axis = float(np.angle(lengths @ np.exp(2j * np.radians(angles)), deg=True)) / 2
    angle = axis + weighted_quantile((angles - axis + 90) % 180 - 90, lengths)
    # Some programs draw baselines in the direction of reading, so they do not tell which way is up.
    return angle + 180 * round((stated - angle) / 180)


def line_height(entries: Entries) -> float:
    """The distance between close lines. Their thickness bounds it, since the rows of a table may be far apart."""
    thickness = weighted_quantile(entries.thickness, entries.length + 1e-9)
    if len(entries) <= NEIGHBOUR_COUNT:
        return thickness
    middles = np.c_[entries.x / 3, entries.y]
    others = cKDTree(middles).query(middles, NEIGHBOUR_COUNT + 1)[1][:, 1:]
    shared = np.minimum(entries.right[others], entries.right[:, None])
    shared -= np.maximum(entries.left[others], entries.left[:, None])
    drops = entries.y[others] - entries.y[:, None]
    steps = np.where((shared > 0.5 * entries.length[:, None]) & (drops > 0.3 * thickness), drops, np.inf).min(axis=1)
    steps = steps[np.isfinite(steps)]
    step = float(np.quantile(steps, 0.3)) if len(steps) else np.inf
    return min(step, MAX_LEADING * thickness) if thickness else step if len(steps) else 0.0


def _measured(paths: Sequence[Points], frame: Frame) -> tuple[Array, Array, Array, Array, Array]:
    """For each path in the frame its left and right end, its halfway and its mean height, and the area within it."""
    paths = [path if len(path) else np.zeros((1, 2)) for path in paths]
    counts = np.array([len(path) for path in paths])
    starts, (x, y) = np.cumsum(counts) - counts, frame.from_page(np.concatenate(paths)).T
    following = np.arange(1, len(x) + 1)
    following[starts + counts - 1] = starts
    area = np.abs(np.add.reduceat(x * y[following] - y * x[following], starts)) / 2
    (left, top), (right, bottom) = ([end.reduceat(v, starts) for v in (x, y)] for end in (np.minimum, np.maximum))
    return left, right, (top + bottom) / 2, np.add.reduceat(y, starts) / counts, area
