"""Lines and gaps in one projection profile of a whole block."""

from __future__ import annotations

import numpy as np

from ...records import Array


def profile_peaks(profile: Array, apart: float, floor: float) -> Array:
    """The maxima that no higher one is nearer to than `apart`, and that reach `floor` times the mean of them."""
    padded = np.r_[0, profile, 0]
    maxima = np.flatnonzero((padded[1:-1] > padded[:-2]) & (padded[1:-1] >= padded[2:]))
    kept: list[int] = []
    for index in maxima[np.argsort(-profile[maxima], kind="stable")]:
        if not kept or np.abs(np.array(kept) - index).min() >= apart:
            kept.append(index)
    found = np.sort(np.array(kept, int))
    return found[profile[found] >= floor * profile[found].mean()] if kept else found


def valleys(profile: Array, peaks: Array, reach: int) -> tuple[Array, Array]:
    """The middle of the lowest stretch above and below each peak, no further away than `reach`."""
    padded = np.pad(profile, reach)

    def lowest(start: int, stop: int) -> float:
        part = padded[start + reach : stop + reach + 1]
        return start + float(np.median(np.flatnonzero(part == part.min())))

    above = np.maximum(np.r_[-reach, peaks[:-1]], peaks - reach)
    below = np.minimum(np.r_[peaks[1:], len(padded)], peaks + reach)
    return np.array(list(map(lowest, above, peaks))), np.array(list(map(lowest, peaks, below)))
