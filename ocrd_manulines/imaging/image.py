"""Small operations on grey images that several steps share."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np

from ..records import Array, Points

PITCH = 24  # pixels from line to line in every working image
MAX_REMAP_SIDE = 32_000  # pixels that OpenCV can remap
FRACTION_BITS = 4  # OpenCV draws between pixels in fixed point


def px(pitches: float) -> int:
    """A length in working pixels, at least one."""
    return max(1, round(pitches * PITCH))


def box(width: int, height: int) -> Array:
    """A rectangular structuring element; its sides are odd, so that it shifts nothing."""
    return np.ones((height | 1, width | 1), np.uint8)


def blur(image: Array, along: float, across: float) -> Array:
    """Gaussian blur with deviations in pixels, horizontal and vertical; zero lies beyond the edges."""
    x, y = (cv2.getGaussianKernel(2 * int(2.5 * sigma) + 1, sigma, cv2.CV_32F) for sigma in (along, across))
    return cv2.sepFilter2D(image, cv2.CV_32F, x, y, borderType=cv2.BORDER_CONSTANT)


def box_mean(image: Array, width: int, height: int) -> Array:
    """A box filter one pixel wide or high; on floats it is several times faster than OpenCV's own."""
    return cv2.filter2D(image, -1, np.full((height, width), 1 / (width * height), np.float32))


def abs_gradient(image: Array, axis: int) -> Array:
    """The absolute difference between each pixel's two neighbours along an axis."""
    result = np.zeros(image.shape, image.dtype)
    if image.shape[axis] > 2:
        before, here, after = ((slice(None),) * axis + (part,) for part in (slice(-2), slice(1, -1), slice(2, None)))
        cv2.absdiff(image[after], image[before], result[here])
    return result


def pool(image: Array, along: int, across: int = 1) -> Array:
    """The means of cells of so many columns and rows; the last cells are filled up with zeros."""
    height, width = image.shape
    if height % across or width % along:
        image = cv2.copyMakeBorder(image, 0, -height % across, 0, -width % along, cv2.BORDER_CONSTANT)
    if across == 1:
        return (image.reshape(-1, along) @ np.full(along, 1 / along, np.float32)).reshape(len(image), -1)
    return cv2.resize(image, (image.shape[1] // along, image.shape[0] // across), interpolation=cv2.INTER_AREA)


def fill(shape: tuple[int, ...], *outlines: Points) -> Array:
    """A uint8 mask that is 1 inside the outlines."""
    mask = np.zeros(shape, np.uint8)
    for outline in outlines:
        cv2.fillPoly(mask, [np.round(outline).astype(np.int32)], 1)
    return mask


def nearest_label(labels: Array) -> Array:
    """For each pixel, the nearest label that is not 0."""
    empty = (labels == 0).view(np.uint8)
    _, index = cv2.distanceTransformWithLabels(empty, cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL)
    return np.r_[0, labels[labels > 0]][index]


def runs(flags: Array) -> Array:
    """The (start, stop) of each stretch of true values."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    return (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)


def minima(profile: Array) -> Iterator[tuple[int, float]]:
    """The middle and the prominence of each. scipy.signal has this too, but takes a second and 30 MB to import."""
    changes = np.flatnonzero(np.diff(profile))
    falls = np.diff(profile)[changes] < 0
    for turn in np.flatnonzero(falls[:-1] & ~falls[1:]):
        middle = int(changes[turn] + 1 + changes[turn + 1]) // 2
        sides = (profile[middle::-1], profile[middle:])
        rims = (side[np.minimum.accumulate(side) >= side[0]].max() for side in sides)
        yield middle, float(min(rims) - profile[middle])


def weighted_quantile(values: Array, weights: Array, share: float = 0.5) -> float:
    """The value below which that share of the weight lies."""
    order = np.argsort(values)
    total = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(total, share * total[-1])])


def gabor_filter(image: Array, period: float, along: float, across: float) -> Array:
    """The complex Gabor response to horizontal stripes, with the envelope's deviations in pixels."""
    offsets = np.arange(-int(2.5 * across), int(2.5 * across) + 1)
    envelope = np.exp(-0.5 * (offsets / across) ** 2)
    envelope /= envelope.sum()
    wave = np.exp(2j * np.pi * offsets / period)
    kernel = envelope * (wave - envelope @ wave)  # even shading gives no response
    smooth = blur(image, along, 0.1)
    real, imaginary = (
        cv2.filter2D(smooth, cv2.CV_32F, part.astype(np.float32)[:, None], borderType=cv2.BORDER_CONSTANT)
        for part in (kernel.real, kernel.imag)
    )
    return (real + 1j * imaginary).astype(np.complex64, copy=False)


def sample_rows(image: Array, rows: Array, nearest: bool = False) -> Array:
    """`image[rows[..., x], x]` for fractional rows, with zero outside the image."""
    flat = np.ascontiguousarray(rows, np.float32).reshape(-1, image.shape[1])
    columns = np.broadcast_to(np.arange(image.shape[1], dtype=np.float32), flat.shape)
    method = cv2.INTER_NEAREST if nearest else cv2.INTER_LINEAR
    batches = (slice(start, start + MAX_REMAP_SIDE) for start in range(0, len(flat), MAX_REMAP_SIDE))
    parts = [cv2.remap(image, columns[batch], flat[batch], method) for batch in batches]
    return (parts[0] if len(parts) == 1 else np.concatenate(parts)).reshape(rows.shape)
