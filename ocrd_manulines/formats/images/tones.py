"""Any pixel format to eight bits, in grey or in colour."""

from __future__ import annotations

import cv2
import numpy as np
from PIL import Image

from ...errors import ImageError
from ...records import Array

SAMPLE_FORMAT, UNSIGNED = 339, (1,)  # a TIFF tag and its default
MAX_HOT_PIXEL_SHARE = 1e-4  # the share of samples that may lie beyond the range in use


def to_grey(image: Image.Image | Array) -> Array:
    """A 2-D uint8 array, possibly read-only, from a Pillow image or from an array of 1 to 4 channels (RGB order)."""
    return np.asarray(_flattened(image, "L"))


def to_rgb(image: Image.Image | Array) -> Image.Image:
    """An opaque RGB image from the same."""
    return _flattened(image, "RGB")


def to_eight_bits(image: Image.Image | Array) -> Image.Image:
    """An opaque image of mode RGB where there is colour, and else of mode L. One that is so already is not copied."""
    return _flattened(image, None)


def _flattened(image: Image.Image | Array, mode: str | None) -> Image.Image:
    if not isinstance(image, Image.Image):
        image = from_array(image)
    mode = mode or ("L" if image.mode[0] in "1LIF" and image.mode != "LAB" else "RGB")
    if image.mode[0] in "IF":
        image = Image.fromarray(eight_bit_samples(_samples(image)))
    elif image.mode == "LAB":
        image = Image.fromarray(cv2.cvtColor(np.dstack([*map(np.asarray, image.split())]), cv2.COLOR_Lab2RGB))
    elif image.has_transparency_data:
        return _on_white(image, mode)
    return image if image.mode == mode else image.convert(mode)


def _on_white(image: Image.Image, mode: str) -> Image.Image:
    if image.mode not in ("RGBA", "LA"):
        image = image.convert("LA" if image.mode == "La" else "RGBA")
    # Some programs leave a fourth channel at zero without meaning it as transparency.
    is_opaque = image.getchannel("A").getextrema() in ((255, 255), (0, 0))
    colour = Image.new(mode, image.size, None)  # only now, so that the copy of the alpha channel is gone
    colour.paste(image if image.mode == "RGBA" else image.convert(mode))  # several times as quick as `convert` alone
    if is_opaque:
        return colour
    alpha = image.getchannel("A")
    if np.count_nonzero(colour.convert("L").histogram(alpha)) == 1:  # the writing is all in the alpha channel
        colour = Image.new(mode, image.size, "black")
    return Image.composite(colour, Image.new(mode, image.size, "white"), alpha)


def _samples(image: Image.Image) -> Array:
    samples = np.asarray(image)
    # Pillow hands over unsigned 32-bit samples as signed ones.
    is_unsigned = hasattr(image, "tag_v2") and image.tag_v2.get(SAMPLE_FORMAT, UNSIGNED) == UNSIGNED
    return samples.view(np.uint32) if is_unsigned and samples.dtype == np.int32 else samples


def from_array(array: Array) -> Image.Image:
    """An image of eight bits a channel from an array of any numbers."""
    array = np.asarray(array)
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[..., 0]
    has_channels = array.ndim == 3 and array.shape[2] <= 4
    if not (array.ndim == 2 or has_channels) or array.size == 0 or array.dtype.kind not in "buif":
        raise ImageError(
            f"an array of shape {array.shape} and type {array.dtype} is no image; "
            "pass numbers of shape (height, width) or (height, width, 1 to 4 channels)"
        )
    if has_channels and array.shape[2] % 2 == 0:  # alpha has a range of its own
        return Image.fromarray(np.dstack([eight_bit_samples(array[..., :-1]), eight_bit_samples(array[..., -1])]))
    return Image.fromarray(eight_bit_samples(array))


def eight_bit_samples(samples: Array) -> Array:
    """Scale by the range in use (0 to 1, or so many bits), since files often use less than their type holds."""
    if samples.dtype == np.uint8 and samples.max() > 1:
        return samples
    step = max(1, int(np.sqrt(samples.size / 1e6)))
    probe = samples[::step, ::step].astype(float)
    probe = probe[np.isfinite(probe)]
    low, high = np.quantile(probe, (MAX_HOT_PIXEL_SHARE, 1 - MAX_HOT_PIXEL_SHARE)) if probe.size else (0, 0)
    low = min(low, 0)
    span = high - low
    gain = 255 / max(span, 1) if span < 2 else 255 / (2 ** max(8, np.ceil(np.log2(span + 0.5))) - 1)
    scaled = np.nan_to_num(samples.astype(np.float32), copy=False, nan=high, posinf=high, neginf=low)
    return cv2.convertScaleAbs(scaled.reshape(len(scaled), -1), alpha=gain, beta=-low * gain).reshape(samples.shape)
