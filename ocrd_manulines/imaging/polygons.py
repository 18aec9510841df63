"""Polygons around known baselines, at any angle and of any size, by the seam carving of `seams.py`.

The default method and line-outline both end here.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..records import Array, Points
from .frame import Frame
from .geometry import arc_lengths, image_outline, points_at
from .image import MAX_REMAP_SIDE, PITCH, box, px, weighted_quantile
from .ink import writing_map
from .scan import Scan
from .seams import carve, edge_image

COLUMN_WIDTH = 2  # pixels of a strip's height that one of its columns is wide
STRIP_HALF_HEIGHT = px(1.5)  # a strip reaches this far above and below its line's middle
MAX_LINE_DISTANCE = px(1.45)  # where a line has no neighbour, one is assumed at this distance
BODY_HALF_HEIGHT = px(0.2)  # half the height of the letter bodies
END_PADDING = 0.12  # line heights before the first letter and after the last
MIN_MARK_DARKNESS = 0.15  # share of the writing's darkness from which the outline goes around a mark
LOWER_WEIGHT = 2.0  # the paper's, which leaves detached marks to the line under them
MID_GAP_WEIGHT = 0.3  # the middles of these lines are known well, so a seam may keep further from them
MAX_SIDE_POINTS = 40  # on each long side of a polygon
BATCH_COLUMNS = 12_000  # columns carved at once; this bounds the memory
ROW_OFFSETS = np.arange(-STRIP_HALF_HEIGHT, STRIP_HALF_HEIGHT + 1, dtype=np.float32)


@dataclass(frozen=True, eq=False)
class BaselineWithReach:
    """A baseline with some length, and how many pixels its writing reaches above and below it.

    `is_negative` says whether it is light on a dark ground. None leaves that to the page.
    """

    baseline: Points
    above: float
    below: float
    is_negative: bool | None = None


@dataclass(frozen=True, eq=False)
class _Strip:
    """A line straightened, at PITCH rows for its height: its `middle` on the page, and the step `down` of one row."""

    middle: Points
    down: Points
    foot: float

    @classmethod
    def along(cls, course: BaselineWithReach) -> _Strip:
        points, height = np.asarray(course.baseline, float), course.above + course.below
        distances = arc_lengths(points)
        step, room = height / PITCH, END_PADDING * height
        stops = np.linspace(-room, distances[-1] + room, 3 + int((distances[-1] + 2 * room) / (COLUMN_WIDTH * step)))

        # Over several line heights, so that the strip's columns do not cross at a kink.
        along = points_at(points, stops + 2 * height) - points_at(points, stops - 2 * height)
        along /= np.maximum(np.hypot(*along.T), 1e-6)[:, None]
        feet = points_at(points, stops) + along * (stops - stops.clip(0, distances[-1]))[:, None]
        down, lift = step * along[:, ::-1] * (-1, 1), 0.5 * (course.above - course.below) / step
        return cls(feet - lift * down, down, lift)

    def side(self, rows: Array) -> Points:
        """A curve in the strip, simplified, on the page."""
        curve = (self.middle + rows[:, None] * self.down).astype(np.float32)
        tolerance = 0.04 * PITCH * float(np.hypot(*self.down[0]))
        while len(points := cv2.approxPolyDP(curve, tolerance, False)) > MAX_SIDE_POINTS:
            tolerance = 1.3 * tolerance + 0.01
        return points[:, 0].astype(float)


def outlines(scan: Scan, courses: Sequence[BaselineWithReach]) -> list[Points]:
    """A polygon for each line, which holds its own ink and leaves its neighbours' out. It may pass the image's edge."""
    if not courses:
        return []
    strips = [_Strip.along(course) for course in courses]
    heights, lengths = np.array([(c.above + c.below, len(s.middle)) for c, s in zip(courses, strips, strict=True)]).T
    height = weighted_quantile(heights, lengths)
    corners = np.vstack([strip.middle for strip in strips]).clip(0, image_outline(scan.width, scan.height)[2])
    scale = min(PITCH / max(height, 4), (MAX_REMAP_SIDE - 4 * PITCH) / (np.ptp(corners, axis=0).max() + 1))
    frame = Frame.around(corners, scale, 0, 2 * PITCH)
    owners = np.zeros(frame.shape, np.uint16)
    for number, strip in enumerate(strips):
        path = [np.round(frame.from_page(strip.middle[1:-1])).astype(np.int32)]
        cv2.polylines(owners, path, False, _label(number), 2)
    near = cv2.dilate((owners > 0).view(np.uint8), box(px(0.6), px(0.6)))
    grey = scan.view(frame, positive=False)
    negative = [scan.is_negative if course.is_negative is None else course.is_negative for course in courses]
    polygons: dict[int, Points] = {}
    for side in set(negative):
        positive = cv2.bitwise_not(grey) if side else grey
        ink = writing_map(positive, np.ones_like(near), near)
        for batch in _batches({number: strip for number, strip in enumerate(strips) if negative[number] == side}):
            polygons |= dict(zip(batch, _carved(frame, ink, owners, {n: strips[n] for n in batch}), strict=True))
    return [polygons[number] for number in range(len(strips))]


def _label(number: int) -> int:
    return 1 + number % 65_000


def _batches(strips: dict[int, _Strip]) -> Iterator[list[int]]:
    """Lines of like length, since all in a batch are carved as far as its longest."""
    waiting = sorted(strips, key=lambda number: -len(strips[number].middle))
    while waiting:
        longest = len(strips[waiting[0]].middle)
        count = sum(
            3 * len(strips[number].middle) > longest for number in waiting[: min(1 + BATCH_COLUMNS // longest, 400)]
        )
        yield waiting[:count]
        waiting = waiting[count:]


def _carved(frame: Frame, ink: Array, owners: Array, strips: dict[int, _Strip]) -> Iterator[Points]:
    count, width = len(strips), max(len(strip.middle) for strip in strips.values())
    places = np.full((2, count, len(ROW_OFFSETS), width), -1, np.float32)
    for lane, strip in enumerate(strips.values()):
        middle, down = frame.from_page(strip.middle).T, frame.scale * strip.down.T
        for axis in (0, 1):
            places[axis, lane, :, : middle.shape[1]] = middle[axis].astype("f") + ROW_OFFSETS[:, None] * down[
                axis
            ].astype("f")
    x, y = places.reshape(2, -1, width)
    bands = cv2.remap(ink, x, y, cv2.INTER_LINEAR)
    others = cv2.remap(owners, x, y, cv2.INTER_NEAREST).reshape(count, -1, width)
    is_other = (others > 0) & (others != np.array([_label(number) for number in strips], np.uint16)[:, None, None])
    up, down = (_distance(side) for side in (is_other[:, STRIP_HALF_HEIGHT::-1], is_other[:, STRIP_HALF_HEIGHT:]))
    middles = (STRIP_HALF_HEIGHT + len(ROW_OFFSETS) * np.arange(count, dtype=np.float32))[:, None] + np.zeros(
        width, np.float32
    )
    energy = cv2.GaussianBlur(edge_image(bands), (3, 3), 2)
    upper, lower = np.vstack([middles - up, middles]), np.vstack([middles, middles + down])
    seams = carve(energy, upper, lower, LOWER_WEIGHT, MID_GAP_WEIGHT)
    tops, bottoms = seams.reshape(2, count, width) - middles
    marked = cv2.dilate((bands > MIN_MARK_DARKNESS).view(np.uint8), box(1, px(0.2))).reshape(count, -1, width)
    for strip, top, bottom, marks in zip(strips.values(), tops, bottoms, marked, strict=True):
        length = len(strip.middle)
        yield _polygon(strip, top[:length], bottom[:length], marks[:, :length])


def _distance(is_other: Array) -> Array:
    """Rows from each line's middle to its neighbour's, for rows that lead away from the middle."""
    beyond = is_other[:, BODY_HALF_HEIGHT + 1 : MAX_LINE_DISTANCE]
    return np.where(beyond.any(axis=1), BODY_HALF_HEIGHT + 2 + beyond.argmax(axis=1), MAX_LINE_DISTANCE).astype(
        np.float32
    )


def _polygon(strip: _Strip, top: Array, bottom: Array, marks: Array) -> Points:
    """Between the seams, but no further from the ink than some room, and without deep notches."""
    own = marks * ((ROW_OFFSETS[:, None] >= top) & (ROW_OFFSETS[:, None] <= bottom))
    near = cv2.dilate(own, box(PITCH // COLUMN_WIDTH, 3))
    near[STRIP_HALF_HEIGHT - BODY_HALF_HEIGHT : STRIP_HALF_HEIGHT + BODY_HALF_HEIGHT + 1] = 1
    top = np.minimum(np.maximum(top, near.argmax(axis=0) - STRIP_HALF_HEIGHT), strip.foot - BODY_HALF_HEIGHT)
    bottom = np.maximum(np.minimum(bottom, STRIP_HALF_HEIGHT - near[::-1].argmax(axis=0)), strip.foot + px(0.12))
    return np.vstack([strip.side(top), strip.side(bottom)[::-1]])
