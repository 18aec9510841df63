"""Lines between the zero crossings of local projection profiles that follow their skew."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...imaging.image import PITCH, blur, pool, sample_rows, weighted_quantile
from ...records import Array
from .block import Block, Rows
from .tracks import SLICE_STEP, Track, as_middles, high_pass, join_tracks, link_peaks

SIGMA = 0.17 * PITCH  # of the Gaussian derivative
GROUP_REACH = 8 * PITCH  # how far past its outermost border a group holds
PADDING_ROWS = PITCH  # rows added above and below, where the borders of the outer lines run
MIN_VALLEY_DEPTH = 0.1  # share of the usual valley's depth under which a crossing is the grain of the ground
MIN_INK_SHARE = 0.15  # share of the usual line's ink under which a strip is bare
MIN_LINE_HEIGHT = 0.4 * PITCH  # two borders that run closer are one
NARROW_PROFILE_WIDTH = 5  # slices; a profile this narrow bears a skew of about 20 degrees (section 3.1)


@dataclass(frozen=True)
class SkewGroup:
    """Neighbouring lines of about one skew: the y of its limits at column `x`, and their slopes in rows a slice."""

    x: float
    top: float
    bottom: float
    top_slope: float
    bottom_slope: float

    def corners(self, left: float, right: float) -> Array:
        """The control points T and B at two columns (figure 4)."""
        limits = ((self.top, self.top_slope), (self.bottom, self.bottom_slope))
        return np.array([(x, y + slope * (x - self.x)) for y, slope in limits for x in (left, right)], np.float32)


@dataclass(frozen=True)
class LocalProfiles:
    """Bar-Yosef, Hagbi, Kedem and Dinstein, "Line segmentation for degraded handwritten historical documents".


    `stripe_width` is in pitches (section 3.2: tan 80°); lines within `group_angle` degrees form a group.
    Departures: profiles are taken of the ink map, every half pitch, less their local mean; a group's directions are
    fitted to all its borders, not read from two, which one descender would mislead; and the skew of the stripe
    before is first corrected on a narrow profile, so that the projection does not lag behind a curve.
    """

    stripe_width: float = 5.7
    group_angle: float = 5.0
    adapt_to_skew: bool = True

    def __call__(self, block: Block) -> Rows:
        slices = np.pad(pool(block.ink, SLICE_STEP), ((PADDING_ROWS, PADDING_ROWS), (0, 0)))
        width = max(2, round(self.stripe_width * PITCH / SLICE_STEP))
        if not self.adapt_to_skew:
            profiles = local_profiles(slices, width)
        elif block.direction == "right-to-left":
            profiles = self.oriented_profiles(slices[:, ::-1].copy(), width)[:, ::-1].copy()
        else:
            profiles = self.oriented_profiles(slices, width)
        rows = rows_between(follow_crossings(profiles), profiles, block.ink.shape[1])
        return Rows(rows.middle - PADDING_ROWS, rows.top - PADDING_ROWS, rows.bottom - PADDING_ROWS)

    def oriented_profiles(self, slices: Array, width: int) -> Array:
        """Section 3.2: stripe by stripe, each group of lines is projected along its own skew."""
        # Where there is no group.
        profiles, narrow = (local_profiles(slices, width), local_profiles(slices, NARROW_PROFILE_WIDTH))
        groups: list[SkewGroup] = []
        limits = np.linspace(0, slices.shape[1], max(1, round(slices.shape[1] / width)) + 1).astype(int).tolist()
        for stripe in map(slice, limits, limits[1:]):
            groups = groups or self.group_by_skew(narrow[:, stripe], stripe.start)
            for group in groups:
                _project(slices, group, stripe, NARROW_PROFILE_WIDTH, narrow)
            groups = self.group_by_skew(narrow[:, stripe], stripe.start) or groups
            for group in groups:
                _project(slices, group, stripe, width, profiles)
        return profiles

    def group_by_skew(self, profiles: Array, left: int) -> list[SkewGroup]:
        """Local skew estimation: each border's slope from its two ends, and runs of borders with alike slopes."""
        depth = blur(profiles, 0.1, 0.5 * PITCH) - profiles
        # The first and the last line have no valley beyond them, so the ridges count as borders too.
        crossings = (zero_crossings(profiles) & (profiles > 0)) | zero_crossings(-profiles)
        borders = link_peaks(crossings & (np.abs(depth) > max(0.2 * depth.max(), 0.01)), depth)
        borders = sorted((b for b in borders if len(b.y) > max(3, 0.6 * profiles.shape[1])), key=lambda b: b.y.mean())
        if not borders:
            return []
        y = np.array([border.y.mean() for border in borders])
        slopes = np.array([(b.y[-1] - b.y[0]) / (b.slices[-1] - b.slices[0]) for b in borders])
        slopes = np.median(sliding_window_view(np.pad(slopes, 2, "edge"), 5), axis=1)
        angles = np.degrees(np.arctan(slopes / SLICE_STEP))
        starts = [0]
        for index in range(1, len(y)):
            if np.ptp(angles[starts[-1] : index + 1]) > self.group_angle:
                starts.append(index)
        limits = [y[0] - GROUP_REACH, *((y[i - 1] + y[i]) / 2 for i in starts[1:]), y[-1] + GROUP_REACH]
        x = left + (profiles.shape[1] - 1) / 2
        members = zip(np.split(y, starts[1:]), np.split(slopes, starts[1:]), limits, limits[1:], strict=False)
        return [SkewGroup(x, top, bottom, *_outer_slopes(ys, ss, top, bottom)) for ys, ss, top, bottom in members]


def local_profiles(slices: Array, width: int) -> Array:
    """Section 3: the sliding projection profile of each pixel, smoothed by the derivative's Gaussian."""
    return blur(cv2.blur(slices, (width | 1, 1), borderType=cv2.BORDER_CONSTANT), 0.1, SIGMA)


def zero_crossings(profiles: Array) -> Array:
    """Where the vertical derivative turns from falling to rising: the valleys."""
    derivative = np.diff(profiles, axis=0)
    return np.pad((derivative[:-1] < 0) & (derivative[1:] >= 0), ((1, 1), (0, 0)))


def _outer_slopes(y: Array, slopes: Array, top: float, bottom: float) -> tuple[float, float]:
    """The slopes at a group's limits, from a fit to its borders that is held back so that the limits cannot meet."""
    spread = np.polyfit(y, slopes, 1)[0] if np.ptp(y) > PITCH / 2 else 0.0
    spread = np.clip(spread, -1 / (2 * PITCH), 1 / (2 * PITCH))
    return float(slopes.mean() + spread * (top - y.mean())), float(slopes.mean() + spread * (bottom - y.mean()))


def _project(slices: Array, group: SkewGroup, stripe: slice, width: int, profiles: Array) -> None:
    """Warp a group's part of a stripe into a rectangle, take the profiles there, and warp them back."""
    left, right = stripe.start - width // 2 - 1, stripe.stop + width // 2 + 1
    size = (right - left, max(1, round(group.bottom - group.top)) + 4 * PITCH)
    rectangle = np.array([(x, y) for y in (2 * PITCH, size[1] - 2 * PITCH) for x in (0, size[0])], np.float32)
    warp = cv2.getPerspectiveTransform(group.corners(left, right), rectangle)
    level = local_profiles(cv2.warpPerspective(slices, warp, size), width)
    back = warp @ np.array([(1, 0, stripe.start), (0, 1, 0), (0, 0, 1)])
    flags = cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR
    oriented = cv2.warpPerspective(level, back, profiles[:, stripe].shape[::-1], flags=flags)
    # Groups are painted from the top down, each over the lower margin of the one before.
    limits = group.corners(stripe.start, stripe.stop - 1)[:, 1].reshape(2, 2)
    top, bottom = np.linspace(limits[:, 0], limits[:, 1], oriented.shape[1], axis=1)
    y = np.arange(len(slices))[:, None]
    np.copyto(profiles[:, stripe], oriented, where=(y >= top) & (y < bottom + PITCH))


def follow_crossings(profiles: Array) -> Array:
    """Section 3: the y of each border in each slice, from the top. A border is a chain of zero crossings."""
    relief = high_pass(profiles)
    crossings = zero_crossings(relief) & (relief < -1e-3)
    if not crossings.any():
        return np.empty((0, profiles.shape[1]))
    depths = -relief[crossings]
    usual = weighted_quantile(depths, depths)
    crossings &= relief < -MIN_VALLEY_DEPTH * usual
    chains = join_tracks(link_peaks(crossings, -relief / usual))
    borders = np.full((len(chains), profiles.shape[1]), np.nan)
    for border, chain in zip(borders, chains, strict=True):
        span = np.arange(chain.slices[0], chain.slices[-1] + 1)
        border[span] = chain.at(span)
    # Past the ends of its chain, a border goes on along its valley, so that it cuts no line, or level over bare ground.
    downhill = _crossing_downhill(crossings, relief)
    for step in (1, -1):
        for x in range(profiles.shape[1])[::step][1:]:
            ended = np.isnan(borders[:, x]) & np.isfinite(borders[:, x - step])
            borders[ended, x] = downhill[borders[ended, x - step].astype(int), x]
    return np.sort(borders, axis=0)


def _crossing_downhill(crossings: Array, relief: Array) -> Array:
    """For each pixel, the row of the crossing in whose valley it lies; its own row if there is none within a pitch."""
    y = np.arange(len(crossings))[:, None]
    above = np.maximum.accumulate(np.where(crossings, y, -2 * PITCH), axis=0)
    below = np.minimum.accumulate(np.where(crossings, y, len(y) + 2 * PITCH)[::-1], axis=0)[::-1]
    downhill = np.where(np.gradient(relief, axis=0) > 0, above, below)
    return np.where(np.abs(downhill - y) <= PITCH, downhill, y)


def rows_between(borders: Array, profiles: Array, width: int) -> Rows:
    """A line for each strip between two borders that holds ink; its middle is the ridge of the profiles."""
    borders = np.vstack([np.zeros(profiles.shape[1]), borders, np.full(profiles.shape[1], len(profiles) - 1)])
    y = np.linspace(borders[:-1], borders[1:], 2 * PITCH)
    strips = sample_rows(high_pass(profiles), y)
    heights = strips.max(axis=0).clip(0)
    ridges = np.take_along_axis(y, strips.argmax(axis=0)[None], axis=0)[0]
    inked = heights > max(MIN_INK_SHARE * weighted_quantile(heights.ravel(), heights.ravel()), 1e-3)
    inked &= np.diff(borders, axis=0) > MIN_LINE_HEIGHT
    lines = np.flatnonzero(inked.sum(axis=1) > 1)
    slices = np.arange(profiles.shape[1])
    middle = [Track(slices[inked[i]], ridges[i, inked[i]], heights[i, inked[i]]) for i in lines]
    top, bottom = ([Track(slices, borders[i], slices) for i in lines + side] for side in (0, 1))
    return Rows(*(as_middles(curves, width) for curves in (middle, top, bottom)))
