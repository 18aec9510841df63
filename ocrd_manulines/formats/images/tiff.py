"""TIFF: which of a file's images are its pages, and their pixels. tifffile decodes what Pillow refuses or garbles."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any, BinaryIO, NamedTuple

import cv2
import numpy as np
import tifffile
from PIL import Image, UnidentifiedImageError
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from ...records import Array
from .tones import eight_bit_samples, from_array
from .turns import ON_ITS_SIDE, checked_tag, tag_in_xmp, upright

ORIENTATION, XMP = 274, 700  # tags
LABS = (PHOTOMETRIC.CIELAB, PHOTOMETRIC.ICCLAB)
JPEGS = (COMPRESSION.JPEG, COMPRESSION.OJPEG)
ALPHAS = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
CHANNELS = {
    **dict.fromkeys((PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.PALETTE), 1),
    **dict.fromkeys((PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR, *LABS), 3),
    PHOTOMETRIC.SEPARATED: 4,
}


class IfdIndex(NamedTuple):
    """Where an image is: its number in the file, and that of its SubIFD if it is in one."""

    number: int
    child: int | None = None


class Tiff:
    """An open TIFF file. Its pages are upright, as Pillow and hence OCR-D hand them over."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._file = tifffile.TiffFile(stream)

    def pages(self) -> list[IfdIndex]:
        """The images that are no masks, previews or levels of a pyramid."""
        areas: dict[IfdIndex, int] = {}
        full: list[IfdIndex] = []
        for place, image in self._images():
            if not (image.is_mask or image.photometric == PHOTOMETRIC.MASK):
                areas[place] = image.imagewidth * image.imagelength
                if not image.is_reduced and not (full and full[-1].number == place.number):
                    full.append(place)
        if not areas:
            raise ValueError("no picture in it")
        if not full:  # some programs mark every level of a pyramid as reduced
            return [max(areas, key=areas.__getitem__)]
        return full[:1] if self._is_pyramid(full) else full

    def breaks_off(self) -> bool:
        """Whether the last image that can be read points to a further one, which tifffile passes over."""
        self._stream.seek(self._file.pages.next_page_offset or 0)
        return any(self._stream.read(self._file.tiff.offsetsize))

    def tag(self, place: IfdIndex) -> int:
        """The orientation tag by which a page is turned."""
        tags = self._image(place).tags
        return checked_tag(tags.valueof(ORIENTATION)) if ORIENTATION in tags else tag_in_xmp(tags.valueof(XMP, b""))

    def size(self, place: IfdIndex) -> tuple[int, int]:
        """The width and height of the upright page."""
        image = self._image(place)
        size = image.imagewidth, image.imagelength
        return size[::-1] if self.tag(place) in ON_ITS_SIDE else size

    def decoded(self, place: IfdIndex) -> Image.Image:
        """The upright page."""
        image = self._image(place)
        if place.child is None and _suits_pillow(image):
            with suppress(UnidentifiedImageError, SyntaxError):  # how Pillow refuses a layout
                plain = Image.open(self._stream, formats=["TIFF"])
                plain.seek(place.number)
                plain.load()
                return plain
        return upright(_picture(image), self.tag(place))

    def _images(self) -> Iterator[tuple[IfdIndex, Any]]:
        for number, image in enumerate(self._file.pages):
            yield IfdIndex(number), image
            for child, inner in enumerate(image.pages or ()):
                yield IfdIndex(number, child), inner

    def _image(self, place: IfdIndex) -> Any:
        image: Any = self._file.pages[place.number]
        return image if place.child is None else image.pages[place.child]

    def _is_pyramid(self, places: list[IfdIndex]) -> bool:
        """Unmarked levels show by halving. Two images in strips may as well be a leaf and a slip."""
        if len(places) < 3 and not self._image(places[0]).is_tiled:
            return False
        sizes = (np.array(self.size(place)) for place in places)
        return all(np.abs(larger / 2 - smaller).max() <= 1 for larger, smaller in pairwise(sizes))


def _suits_pillow(image: Any) -> bool:
    """Pillow has the fax and old JPEG codecs, but is sure only of unsigned samples of up to a byte."""
    is_plain = image.dtype is not None and image.dtype.kind in "bu" and image.dtype.itemsize == 1
    if not is_plain or image.photometric in LABS or (image.extrasamples and image.compression not in JPEGS):
        return False
    if image.photometric == PHOTOMETRIC.PALETTE:
        return image.colormap is not None and image.colormap.max() > 255
    return image.compression != COMPRESSION.NONE or (image.photometric != PHOTOMETRIC.YCBCR and image.is_contiguous)


def _picture(image: Any) -> Image.Image:
    if image.photometric not in CHANNELS or image.dtype is None or image.dtype.kind == "c" or image.imagedepth > 1:
        raise NotImplementedError(f"its samples are of the kind {getattr(image.photometric, 'name', 'unknown')}")
    samples = image.asarray(maxworkers=1).reshape(image.shaped)[:, 0]
    samples = np.moveaxis(samples, 0, -1).reshape(image.imagelength, image.imagewidth, -1)
    count = CHANNELS[image.photometric]
    colours = _colours(samples[..., :count], image)
    extras = zip(range(count, samples.shape[2]), image.extrasamples, strict=False)
    alpha = next((samples[..., index] for index, kind in extras if kind in ALPHAS), None)
    return from_array(colours if alpha is None else np.dstack([colours, _over_full_range(alpha, image)]))


def _colours(samples: Array, image: Any) -> Array:
    """Grey or RGB in eight bits, from the samples of any photometric interpretation."""
    kind = image.photometric
    if kind == PHOTOMETRIC.PALETTE:
        return eight_bit_samples(image.colormap.T[None])[0][samples[..., 0].astype(np.uint16)]
    if kind == PHOTOMETRIC.SEPARATED:
        inks = _over_full_range(samples, image)
        return np.asarray(Image.frombytes("CMYK", inks.shape[1::-1], inks.tobytes()).convert("RGB"))
    if kind in LABS:
        lab = _over_full_range(samples, image)
        signs = np.array([0, 128, 128] if kind == PHOTOMETRIC.CIELAB else 0, np.uint8)  # its a and b are signed
        return cv2.cvtColor(lab ^ signs, cv2.COLOR_Lab2RGB)
    if kind == PHOTOMETRIC.YCBCR and image.compression not in JPEGS:
        return cv2.cvtColor(_over_full_range(samples, image)[..., [0, 2, 1]], cv2.COLOR_YCrCb2RGB)
    is_shallow = np.max(image.bitspersample) < 8
    tones = _over_full_range(samples, image) if is_shallow else eight_bit_samples(samples)
    return 255 - tones if kind == PHOTOMETRIC.MINISWHITE else tones


def _over_full_range(samples: Array, image: Any) -> Array:
    """Eight bits from samples whose meaning depends on their whole range, as that of inks and alpha does."""
    if samples.dtype.kind == "f":
        return eight_bit_samples(samples)
    # tifffile widens samples of unequal depths to a byte each.
    bits = image.bitspersample if isinstance(image.bitspersample, int) else 8
    return (samples >> (bits - 8) if bits >= 8 else samples * (255 / (2**bits - 1))).astype(np.uint8)
