"""Finding halftone screens, whose rows of dots can pass for very small writing."""

from __future__ import annotations

import numpy as np
from scipy.fft import fft2
from scipy.ndimage import uniform_filter

from ..records import Array

TILE_SIDE = 32  # pixels
MIN_CYCLES = 2.5  # in a tile; slower changes are shading, or large letters
MIN_PEAK_SHARE, MIN_PEAKS_SHARE = 0.22, 0.5  # of a tile's energy, in each of two directions and in both
MIN_DEVIATION = 30.0  # grey levels; a fainter pattern, as of a scanner or of a cloth, counts less
MAX_PEAK_COSINE = 0.8  # between those directions


def screened_tiles(grey: Array) -> Array:
    """Whether each tile repeats itself in two directions, as writing does only in one. The sides hold whole tiles."""
    rows = grey.reshape(len(grey) // TILE_SIDE, TILE_SIDE, -1, TILE_SIDE).swapaxes(1, 2)
    return np.array([_are_screened(row) for row in rows])  # all spectra of a large page at once would fill the memory


def _are_screened(tiles: Array) -> Array:
    window = np.outer(*[np.hanning(TILE_SIDE).astype(np.float32)] * 2)
    cycles = np.fft.fftfreq(TILE_SIDE, 1 / TILE_SIDE)
    waves = cycles + 1j * cycles[:, None]
    power = np.abs(fft2((tiles - tiles.mean(axis=(1, 2), keepdims=True, dtype=np.float32)) * window)) ** 2
    least = (MIN_DEVIATION * TILE_SIDE) ** 2 * np.sum(window**2)
    power /= np.maximum(power.sum(axis=(1, 2), keepdims=True), least)
    power *= np.abs(waves) > MIN_CYCLES
    peaks = 2 * 9 * uniform_filter(power, (1, 3, 3), mode="wrap").reshape(len(tiles), -1)
    directions = np.exp(1j * np.angle(waves)).ravel().astype(np.complex64)
    is_across = np.abs((directions / directions[peaks.argmax(axis=1), None]).real) < MAX_PEAK_COSINE
    first, second = peaks.max(axis=1), (peaks * is_across).max(axis=1)
    return (second > MIN_PEAK_SHARE) & (first + second > MIN_PEAKS_SHARE)
