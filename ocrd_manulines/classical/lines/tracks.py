"""Peaks of the profiles of vertical slices, linked from slice to slice into the middles of lines."""

from __future__ import annotations

from bisect import bisect
from dataclasses import dataclass

import numpy as np

from ...imaging.image import PITCH, blur, px, weighted_quantile
from ...records import Array

SLICE_STEP = px(0.5)  # from one slice to the next
SMOOTHING_SIGMA = 0.17 * PITCH  # across the writing
MIN_PEAK_SHARE = 0.15  # share of the usual peak under which one is passed over
MAX_VALLEY_SHARE = 0.85  # share of two peaks that the profile must fall under for them to be two lines
MAX_PEAK_DRIFT = 0.22 * PITCH  # how far a peak may move in one step
MAX_JOIN_OFFSET = 0.4 * PITCH  # pieces that end and begin closer than this across the writing are one line
MIN_LINE_DISTANCE = 0.55 * PITCH  # no two lines run closer than this


@dataclass(eq=False)
class Track:
    """The peaks of one line: their slices, their y and their heights."""

    slices: Array
    y: Array
    heights: Array

    def at(self, slices: Array) -> Array:
        return np.interp(slices, self.slices, self.y)


def find_tracks(slices: Array, width: float) -> list[Track]:
    """The lines in an image pooled to slices, from profiles that are each about `width` pitches wide."""
    return follow_peaks(blur(slices, 0.3 * width * PITCH / SLICE_STEP, SMOOTHING_SIGMA))


def high_pass(profiles: Array) -> Array:
    """The profiles less their local mean, so that the outer lines too have a valley on each side."""
    return profiles - blur(profiles, 0.1, 0.47 * PITCH)


def follow_peaks(profiles: Array) -> list[Track]:
    """The lines in profiles that are smoothed to one peak a line."""
    response = high_pass(profiles)
    peaks = np.zeros(response.shape, bool)
    peaks[1:-1] = (response[1:-1] > response[:-2]) & (response[1:-1] >= response[2:]) & (response[1:-1] > 1e-3)
    if not peaks.any():
        return []
    usual = weighted_quantile(response[peaks], response[peaks])
    return join_tracks(
        _without_twins(link_peaks(peaks & (response > MIN_PEAK_SHARE * usual), response / usual), profiles)
    )


def as_middles(tracks: list[Track], width: int) -> Array:
    """Tracks as one y for each pixel column, NaN beyond their ends."""
    slices = (np.arange(width) + 0.5) / SLICE_STEP - 0.5
    middles = np.full((len(tracks), width), np.nan, np.float32)
    for middle, track in zip(middles, tracks, strict=True):
        along = (slices >= track.slices[0] - 2) & (slices <= track.slices[-1] + 2)
        middle[along] = track.at(slices[along])
    return middles


def link_peaks(peaks: Array, heights: Array) -> list[Track]:
    """Chains of peaks in which each is the nearest of its successor."""
    columns, rows = np.nonzero(peaks.T)
    position = columns * (2.0 * len(peaks)) + rows
    wanted = position - 2.0 * len(peaks)
    after = np.searchsorted(position, wanted - MAX_PEAK_DRIFT).clip(max=len(rows) - 1)
    linked = np.abs(position[after] - wanted) <= MAX_PEAK_DRIFT
    first_claim = np.r_[True, (after[1:] != after[:-1]) | ~linked[:-1]]
    chain = np.where(linked & first_claim, after, np.arange(len(rows)))
    while not np.array_equal(chain, chain[chain]):
        chain = chain[chain]
    order = np.argsort(chain, kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(chain[order])) + 1)
    return [Track(columns[m], rows[m].astype(float), heights[rows[m], columns[m]]) for m in members if len(m) > 1]


def _without_twins(pieces: list[Track], profiles: Array) -> list[Track]:
    """Writing twice the usual size peaks at its head and its foot, with no lane between; its line is midway."""
    long = [piece for piece in pieces if len(piece.y) > 3 * PITCH / SLICE_STEP]
    long.sort(key=lambda piece: piece.y.mean())
    heights = [piece.y.mean() for piece in long]
    twins = []
    for index, upper in enumerate(long):
        for lower in long[index + 1 : bisect(heights, heights[index] + 0.9 * PITCH)]:
            slices = upper.slices[(upper.slices >= lower.slices[0]) & (upper.slices <= lower.slices[-1])]
            if len(slices) < 3 * PITCH / SLICE_STEP:
                continue
            y = np.linspace(upper.at(slices), lower.at(slices), 3)
            head, between, foot = profiles[np.round(y).astype(int), slices].mean(axis=1)
            if between > MAX_VALLEY_SHARE * max(head, foot):
                twins.append(Track(slices, y[1], np.full(len(slices), 1 + upper.heights.sum() + lower.heights.sum())))
    return twins + pieces


def join_tracks(pieces: list[Track]) -> list[Track]:
    """One track a row: strong pieces first, each then lengthened by those that continue it."""
    if not pieces:
        return []
    pieces = sorted(pieces, key=lambda piece: -piece.heights.sum())
    slices = np.arange(max(piece.slices[-1] for piece in pieces) + 1)
    tracks: list[Track] = []
    courses = np.empty((len(pieces), len(slices)))
    spans = np.empty((len(pieces), 2), int)
    for piece in pieces:
        count = len(tracks)
        distance = np.abs(courses[:count, piece.slices] - piece.y)
        beside = (piece.slices >= spans[:count, :1]) & (piece.slices <= spans[:count, 1:])
        free = ~((distance < MIN_LINE_DISTANCE) & beside).any(axis=0)
        if free.sum() < 2:
            continue
        piece = Track(piece.slices[free], piece.y[free], piece.heights[free])
        distance, beside = distance[:, free], beside[:, free]
        # A piece meets a track with the end that faces it.
        offset = np.where(piece.slices[0] > spans[:count, 1], distance[:, :4].mean(1), distance[:, -4:].mean(1))
        offset[beside.any(axis=1)] = np.inf
        index = int(offset.argmin()) if count and offset.min() < MAX_JOIN_OFFSET else count
        if index == count:
            tracks.append(piece)
        else:
            tracks[index] = _merged(tracks[index], piece)
        courses[index], spans[index] = tracks[index].at(slices), tracks[index].slices[[0, -1]]
    return tracks


def _merged(one: Track, other: Track) -> Track:
    order = np.argsort(np.r_[one.slices, other.slices])
    return Track(*(np.r_[getattr(one, name), getattr(other, name)][order] for name in ("slices", "y", "heights")))
