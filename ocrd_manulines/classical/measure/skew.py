"""Skew after Pintus, Yang and Rushmeier, "ATHENA: Automatic Text Height ExtractioN", section 7.


The paper takes the peak of the histogram of segment angles, which on a slanted hand is the slant. Here the
periodicity of the lines comes first, and the histogram decides where there are too few lines to show one.
"""

from __future__ import annotations

import cv2
import numpy as np
from scipy.ndimage import convolve1d

from ...imaging.image import blur, gabor_filter, pool, weighted_quantile
from ...records import Array

ANGLES = np.arange(-90, 90, 0.5)  # the paper's 360 bins
PEAK_WIDTH = 3  # bins
MIN_PEAK_SHARE = 0.3  # share of all segments' length in a peak that is no slant; a hand scatters its strokes more
MAX_DFT_SIDE = 512


def segment_histogram(grey: Array) -> Array:
    """Section 7: for each of ANGLES, the length of the straight segments that this turn makes upright or level."""
    binary = cv2.threshold(grey, 0, 255, cv2.THRESH_OTSU)[1]
    segments = cv2.createLineSegmentDetector().detect(binary)[0]
    if segments is None:
        return np.zeros(len(ANGLES))
    x1, y1, x2, y2 = segments.reshape(-1, 4).T
    angles = np.degrees(np.arctan2(x2 - x1, y2 - y1)) % 90  # eq. 7; stems and rules agree modulo 90 degrees
    return np.tile(np.histogram(angles, len(ANGLES) // 2, (0, 90), weights=np.hypot(x2 - x1, y2 - y1))[0], 2)


def periodicity(texture: Array, longest: float) -> Array:
    """For each of ANGLES, the power of the stripes that this turn makes level, up to a period of `longest` pixels."""
    cell = -(-max(texture.shape) // MAX_DFT_SIDE)
    small = pool(texture, cell, cell)
    small = small - blur(small, longest / cell / 4, longest / cell / 4)
    side = min(MAX_DFT_SIDE, cv2.getOptimalDFTSize(max(128, *small.shape)))
    padded = np.zeros((side, side), np.float32)
    padded[: small.shape[0], : small.shape[1]] = small
    spectrum = cv2.dft(padded, flags=cv2.DFT_COMPLEX_OUTPUT)
    # Blurring the spectrum keeps columns whose lines do not align from cancelling each other.
    power = blur(np.fft.fftshift(spectrum[..., 0] ** 2 + spectrum[..., 1] ** 2), 1, 1)
    radii = np.arange(side * cell / longest, max(side * 0.3, side * cell / longest + 1), dtype=np.float32)
    turns = np.radians(ANGLES, dtype=np.float32)[:, None]
    rays = cv2.remap(power, side // 2 + radii * np.sin(turns), side // 2 + radii * np.cos(turns), cv2.INTER_LINEAR)
    return rays.sum(axis=1)


def segment_skew(grey: Array, leeway: float) -> float | None:
    """Section 7: the peak of the histogram within `leeway` degrees, if ruling or upright stems make it a sharp one."""
    histogram = segment_histogram(grey)
    near = convolve1d(histogram, np.ones(PEAK_WIDTH), mode="wrap") * (np.abs(ANGLES) <= min(leeway, 45))
    best = int(near.argmax())
    # Each segment stands in the histogram twice.
    if near[best] < max(MIN_PEAK_SHARE * histogram.sum() / 2, max(grey.shape)):
        return None
    bins = slice(best - PEAK_WIDTH // 2, best + PEAK_WIDTH // 2 + 1)
    return float(np.average(ANGLES[bins] + 0.25, weights=histogram[bins]))  # ANGLES holds the bins' lower edges


def best_angle(stripes: Array, allowed: Array) -> tuple[float, float]:
    """The best of the allowed ANGLES, and how many times its periodicity exceeds the usual one."""
    best = int((stripes * allowed).argmax())
    return float(ANGLES[best]), float(stripes[best] / max(np.median(stripes), 1e-9))


def residual_skew(texture: Array, pitch: float) -> float:
    """The median angle of the lines in a nearly upright texture, from how their phase drifts along them."""
    wave, cell = _wave(texture, pitch)
    reach = 4  # cells; over two pitches, a slope of up to 14 degrees drifts by less than half a period
    drift = (wave[:, reach:] * wave[:, :-reach].conj()).sum(axis=1)
    if not drift.any():
        return 0.0
    slopes = np.angle(drift) / (2 * np.pi) * pitch / (reach * cell)
    return -float(np.degrees(np.arctan(weighted_quantile(slopes, np.abs(drift) ** 0.75))))


def continuity(texture: Array, pitch: float) -> float:
    """How well level stripes keep their phase over four pitches, 0 to 1. Lines do; the stems of letters do not."""
    wave, reach = _wave(texture, pitch)[0], 8
    return float(abs(np.vdot(wave[:, :-reach], wave[:, reach:])) / (np.vdot(wave, wave).real + 1e-9))


def _wave(texture: Array, pitch: float) -> tuple[Array, int]:
    """The Gabor response to the lines in cells of half a pitch, and the width of a cell."""
    cell = max(1, round(pitch / 2))
    return gabor_filter(pool(texture, cell), pitch, 1.5, 0.5 * pitch), cell
