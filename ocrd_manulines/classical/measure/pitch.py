"""Line pitch after Pintus, Yang and Rushmeier, "ATHENA: Automatic Text Height ExtractioN", section 5.


Departures: the input is the stroke texture instead of the grey image, equation 2 takes the autocorrelation's mean for
its minimum, and the voted value is checked against its third, half and double and refined on the autocorrelation.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from ...imaging.image import blur, pool
from ...records import Array, Pitch

PYRAMID_LEVELS = range(1, 5)  # five levels, less level 0 (section 5.4)
MIN_PERIOD = 5.0  # pixels; a shorter period is not resolved
MIN_TILE_VARIANCE = 0.01  # a tile of less variance holds only specks, which equation 2 must not magnify
STRIP_COUNT = 12  # narrow enough that a few degrees of skew do not smear the lines
EDGE_WEIGHT = 0.4  # weight of the outermost writing, to which the innermost adds 1
CLEAR_CONFIDENCE = 0.33  # the confidence from which a value needs no second look
MIN_PART_CONFIDENCE = 0.55  # the same for a part, of which there are many to choose from
MIN_PART_LINE_LENGTH = 4.0  # pitches that the lines in a part must be long
MIN_CONFIDENCE = 0.2  # the confidence from which a value is reported


class Peak(NamedTuple):
    """A peak of the autocorrelation. At the true pitch, the value `halfway` to it is a trough."""

    lag: float
    height: float = 0.0
    halfway: float = 0.0
    variance: float = 1.0


def estimate_pitch(texture: Array) -> Pitch:
    """The pitch in pixels of a (height, width) texture that is high on level lines; None without a period."""
    texture = _towards_middle(texture)
    pitch = _checked(texture, vote(texture, PYRAMID_LEVELS))
    # A few lines show their period only in the undivided image.
    return (
        pitch
        if pitch.confidence >= 2 * MIN_CONFIDENCE
        else max(pitch, _checked(texture, vote(texture, [0])), key=lambda p: p.confidence)
    )


def pitch_of_best_part(texture: Array) -> Pitch:
    """The pitch of a few lines that pictures or dirt outweigh on the page as a whole, if some part shows one."""
    height, width = texture.shape[0] // 4, texture.shape[1] // 2
    best, most = Pitch(None, 0.0), 0.0
    if min(height, width) < 8 * MIN_PERIOD:
        return best
    for top, left in product(range(0, 3 * height + 1, height // 2), range(0, width + 1, width // 2)):
        part = texture[top : top + height, left : left + width]
        pitch, columns = estimate_pitch(part), part.sum(axis=0)
        is_long = pitch.value and columns.sum() > MIN_PART_LINE_LENGTH * pitch.value * columns.max()
        if (
            is_long
            and pitch.confidence > MIN_PART_CONFIDENCE
            and (weight := pitch.confidence * float(columns.sum())) > most
        ):
            best, most = Pitch(pitch.value, CLEAR_CONFIDENCE), weight
    return best


def _checked(texture: Array, voted: float | None) -> Pitch:
    """The voted period, a fraction of it or its double: whichever the autocorrelation bears out best."""
    return best_of(texture, [voted * factor for factor in (1 / 3, 1 / 2, 1, 2)]) if voted else Pitch(None, 0.0)


def best_of(texture: Array, periods: Iterable[float]) -> Pitch:
    """The plainest peak of the autocorrelation near one of these periods, if there is one."""
    peaks = [_peak_near(texture, period) for period in periods]
    best = max(peaks, key=lambda peak: peak.height - peak.halfway)
    confidence = float(np.clip((best.height - best.halfway) / best.variance / 1.5, 0, 1))
    return Pitch(best.lag if confidence >= MIN_CONFIDENCE else None, confidence)


def _towards_middle(texture: Array) -> Array:
    """Fade the edges of the written area, where the notes with their own pitch stand."""
    for axis in (0, 1):
        amount = np.cumsum(texture.sum(axis=axis, keepdims=True), axis=1 - axis)
        texture = texture * (EDGE_WEIGHT + np.sin(np.pi * amount / max(amount.max(), 1e-6)))
    return texture


def vote(texture: Array, levels: Iterable[int]) -> float | None:
    """Section 5.3: the maximum of the sum of the levels' Gaussians."""
    gaussians = [gaussian for level in levels if (gaussian := _level_gaussian(texture, level))]
    if not gaussians:
        return None
    heights = np.geomspace(MIN_PERIOD, max(MIN_PERIOD, len(texture) / 2), 600)
    votes = sum(weight * np.exp(-0.5 * ((heights - mean) / sigma) ** 2) for weight, mean, sigma in gaussians)  # eq. 3
    return float(heights[np.argmax(votes)])


def _level_gaussian(texture: Array, level: int) -> tuple[float, float, float] | None:
    """Section 5.2: weight, mean and deviation of the period that wins among a level's tiles."""
    count = 2**level
    height, width = texture.shape[0] // count, texture.shape[1] // count
    if height < 2 * MIN_PERIOD or width < 1:
        return None
    tiles = texture[: count * height, : count * width]
    rows = pool(tiles, width).reshape(count, height, count)
    # The spectrum of the autocorrelation's y-projection (eq. 1, 6) is the power spectrum of the row sums.
    power = np.abs(np.fft.rfft(rows, axis=1)[:, 1 : int(height / MIN_PERIOD) + 1] / height) ** 2
    # Eq. 2, with the autocorrelation's mean for its minimum: that range is the variance, and needs no 2-D transform.
    columns = tiles.reshape(count, height, -1)
    squares = pool(np.einsum("ijk,ijk->ik", columns, columns), width) / height
    variances = np.maximum(squares - rows.mean(axis=1) ** 2, MIN_TILE_VARIANCE)
    indices, amplitudes = power.argmax(axis=1).ravel() + 1, (power.max(axis=1) / variances).ravel()
    periodic = (indices > 1) & (amplitudes > 0)  # section 5.4
    if not periodic.any():
        return None
    winner = int(np.bincount(indices[periodic], amplitudes[periodic]).argmax())
    weight = float(amplitudes[periodic & (indices == winner)].mean())  # eq. 5; the row means are over the width already
    shortest, longest = height / (winner + 0.5), height / (winner - 0.5)
    return weight, (shortest + longest) / 2, (longest - shortest) / 2  # eq. 4


def _peak_near(texture: Array, period: float) -> Peak:
    """The peak of the strips' autocorrelation near a period, to a fraction of a pixel."""
    if not 0.8 * MIN_PERIOD <= period <= len(texture) / 1.5:
        return Peak(period)
    strips = pool(texture, min(texture.shape[1], max(round(2 * period), texture.shape[1] // STRIP_COUNT)))
    strips = strips - blur(strips, 0.1, 0.8 * period)
    spectrum = np.abs(np.fft.rfft(strips, 2 * len(strips), axis=0)) ** 2
    correlation = np.fft.irfft(spectrum.sum(axis=1)).tolist()
    first = int(0.75 * period)
    lag = first + int(np.argmax(correlation[first : int(1.3 * period) + 2]))
    before, height, after = correlation[lag - 1 : lag + 2]
    if height <= max(before, after, 0):
        return Peak(period)
    exact = lag + (before - after) / (2 * (before - 2 * height + after))
    return Peak(exact, height, correlation[round(lag / 2)], correlation[0])
