"""Listing and decoding image files. Pixels stay in the frame that OCR-D uses: a camera's tag does not turn them."""

from __future__ import annotations

import logging
import os
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import cv2
import numpy as np
from PIL import ExifTags, Image, PngImagePlugin, UnidentifiedImageError

from ...defaults import MAX_MEGAPIXELS
from ...errors import ImageError, cannot_open
from ...imaging.pyramid import ReducedImage
from ...memory import release_freed_memory
from ...records import Array
from .tones import to_eight_bits, to_grey, to_rgb
from .turns import TURN_OF_TAG, UPRIGHT, checked_tag, tag_in_xmp

if TYPE_CHECKING:
    from .tiff import IfdIndex, Tiff

LOG = logging.getLogger("ocrd.manulines.loading")
logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # it logs each odd tag, and damage that is reported here

AnyPath = str | os.PathLike[str]
FORMATS = ("JPEG", "PNG", "JPEG2000", "BMP", "GIF", "WEBP", "PPM")
SUFFIXES = re.compile(r"\.(jpe?g|jpe|jfif|png|p?tiff?|jp[2fx]|j2[kc]|bmp|gif|webp|p[bgpn]m)", re.IGNORECASE)
TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
JPEG_START = b"\xff\xd8"
MIN_REDUCED_PIXELS = 1.5e6  # enough for the polygons of a page of sixty lines
HIGH_BYTE_OF_14_BITS = 63
LARGE_IMAGE_PIXELS = 20e6  # from which decoding is the peak of a run
MAX_PNG_CHUNK_BYTES = 64 << 20  # scanners' colour profiles and Photoshop's XMP pass Pillow's own limit
DECODING_ERRORS = (
    *(OSError, SyntaxError, ValueError, TypeError, EOFError, LookupError, ArithmeticError, struct.error),
    RuntimeError,  # of tifffile's codecs
)


@dataclass(frozen=True)
class ImageHeader:
    """The size of an image as it is decoded, and its orientation tag, which `is_turned` if decoding follows it."""

    width: int
    height: int
    tag: int = UPRIGHT
    is_turned: bool = False

    @property
    def turn(self) -> float | None:
        """The clockwise turn in degrees that the tag still asks for, if any."""
        return None if self.is_turned else TURN_OF_TAG.get(self.tag)


def files_in(folder: Path) -> list[Path]:
    """The files directly in a folder that are not hidden, in natural order."""
    try:
        files = [path for path in folder.iterdir() if not path.name.startswith(".") and not path.is_dir()]
    except OSError as error:
        raise ImageError(f"{folder}: cannot be listed ({error.strerror}); check its permissions") from error
    return sorted(files, key=natural_order)


def natural_order(path: Path) -> tuple[list[int | str], str]:
    """A key that sorts f2 before f10."""
    parts = re.split(r"([0-9]+)", path.name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name


def read_header(path: AnyPath, max_megapixels: float = MAX_MEGAPIXELS) -> ImageHeader:
    """What is known of an image without decoding it."""
    with reading(path) as stream:
        if tiff := as_tiff(stream):
            place = _only_page(tiff, path, max_megapixels)
            return ImageHeader(*tiff.size(place), tiff.tag(place), is_turned=True)
        image = _opened(stream, path, max_megapixels)
        if image.format == "PNG" and "exif" not in image.info and (exif := _late_exif(stream)):
            image.info["exif"] = exif
        return ImageHeader(*image.size, orientation_tag(image))


def load_grey(path: AnyPath, max_megapixels: float = MAX_MEGAPIXELS) -> Array:
    """An image file as a 2-D uint8 array, which may be read-only."""
    with open_image(path, max_megapixels) as image:
        image.draft("L", None)  # a JPEG's luma alone, at full size
        return to_grey(_in_eight_bits(image, path))


def load_image(path: AnyPath, max_megapixels: float = MAX_MEGAPIXELS) -> Image.Image:
    """An image file as an opaque image of eight bits: of mode RGB if it has colour, and else of mode L."""
    with open_image(path, max_megapixels) as image:
        if is_large := image.width * image.height > LARGE_IMAGE_PIXELS:
            release_freed_memory()
        tones = _in_eight_bits(image, path)
    del image  # its pixels too, if they had to be converted
    if is_large:
        release_freed_memory()
    return tones


def load_for_scan(path: AnyPath, max_megapixels: float = MAX_MEGAPIXELS) -> Image.Image | ReducedImage:
    """The same; but a large image at a half or a quarter of its size, which is nearly always enough.

    That saves memory, and for a JPEG also time.
    """
    again = partial(load_image, path, max_megapixels)
    with reading(path) as stream:
        if stream.read(2) == JPEG_START:
            image = _opened(stream, path, max_megapixels)
            size, level = image.size, min(3, int(np.log2(image.width * image.height / MIN_REDUCED_PIXELS) / 2))
            if level > 0 and min(size) >> level:
                image.draft(None, (size[0] >> level, size[1] >> level))
                if image.size == tuple(-(-side >> level) for side in size):
                    return ReducedImage(size, level, _in_eight_bits(image, path), again)
    whole = again()
    is_large = whole.width * whole.height > LARGE_IMAGE_PIXELS
    return ReducedImage(whole.size, 1, whole.reduce(2), again) if is_large else whole


def load_rgb(path: AnyPath, max_megapixels: float = MAX_MEGAPIXELS) -> Image.Image:
    """An image file as an opaque RGB image."""
    return to_rgb(load_image(path, max_megapixels))


@contextmanager
def open_image(path: AnyPath, max_megapixels: float = MAX_MEGAPIXELS) -> Iterator[Image.Image]:
    """The checked image, as a rule not yet decoded. A failure to decode it in the block becomes an ImageError."""
    with reading(path) as stream:
        if tiff := as_tiff(stream):
            place = _only_page(tiff, path, max_megapixels)
            if place != (0, None):
                LOG.warning("%s: its first image is only a preview, which OCR-D's core would take for the page", path)
            yield tiff.decoded(place)
        else:
            yield _opened(stream, path, max_megapixels)


@contextmanager
def reading(path: AnyPath, name: str | None = None) -> Iterator[BinaryIO]:
    """An image file's stream. What fails in the block becomes an ImageError with the `name`, or else the path."""
    name = name or str(path)
    try:
        # Given a name instead of a stream, Pillow garbles uncompressed TIFFs that have a rotation tag.
        with open(path, "rb") as stream, without_pillows_limits():
            yield stream
    except UnidentifiedImageError as error:
        raise ImageError(f"{name}: {_why_unidentified(path)}") from error
    except (FileNotFoundError, PermissionError, IsADirectoryError, NotADirectoryError) as error:
        raise ImageError(cannot_open(name, error)) from error
    except NotImplementedError as error:
        raise ImageError(f"{name}: this form of image is not supported ({error}); export it as grey or RGB") from error
    except DECODING_ERRORS as error:
        if re.search("Decompressed data too large|text chunks", str(error), re.IGNORECASE):
            limit = f"its tags or its colour profile pass the limit of {MAX_PNG_CHUNK_BYTES >> 20} MB"
            raise ImageError(f"{name}: {limit}; remove them, as with `mogrify -strip`") from error
        raise ImageError(f"{name}: the image is truncated or damaged ({error}); copy or export it again") from error


@contextmanager
def without_pillows_limits() -> Iterator[None]:
    """The limit on pixels is `max_megapixels` here, and is checked before anything is decoded."""
    earlier = Image.MAX_IMAGE_PIXELS, PngImagePlugin.MAX_TEXT_CHUNK
    Image.MAX_IMAGE_PIXELS, PngImagePlugin.MAX_TEXT_CHUNK = None, MAX_PNG_CHUNK_BYTES
    try:
        yield
    finally:
        # That may be another thread's doing, which then puts the limits back.
        if earlier != (None, MAX_PNG_CHUNK_BYTES):
            Image.MAX_IMAGE_PIXELS, PngImagePlugin.MAX_TEXT_CHUNK = earlier


def as_tiff(stream: BinaryIO) -> Tiff | None:
    """The TIFF in a stream, if it holds one."""
    start = stream.read(4)
    stream.seek(0)
    if start not in TIFF_STARTS:
        return None
    from .tiff import Tiff  # tifffile takes a while to load

    return Tiff(stream)


def check_size(name: AnyPath, width: int, height: int, max_megapixels: float) -> None:
    """Refuse an image that has too many pixels."""
    if width * height > max_megapixels * 1e6:
        raise ImageError(
            f"{name}: {width} x {height} pixels are more than the limit of {max_megapixels:g} megapixels; "
            "scale the image down, or raise max_megapixels (--max-megapixels, where a command has it)"
        )


def camera_turn(image: Image.Image) -> float | None:
    """The clockwise turn that an image's rotation tag asks for. Pillow turns a TIFF itself, so that has none."""
    return None if image.format == "TIFF" else TURN_OF_TAG.get(orientation_tag(image))


def orientation_tag(image: Image.Image) -> int:
    """The orientation tag in an image's EXIF data, or else in its XMP."""
    try:
        # A PNG's own method would decode it.
        tag = Image.Image.getexif(image).get(ExifTags.Base.Orientation)
    except DECODING_ERRORS as error:
        LOG.warning("the camera's tags are damaged (%s), so the image is taken as upright", error)
        return UPRIGHT
    return tag_in_xmp(image.info.get("xmp") or b"") if tag is None else checked_tag(tag)


def _opened(stream: BinaryIO, path: AnyPath, max_megapixels: float) -> Image.Image:
    image = Image.open(stream, formats=FORMATS)
    check_size(path, *image.size, max_megapixels)
    if image.format != "MPO" and getattr(image, "is_animated", False):  # MPO is a JPEG with previews
        raise ImageError(f"{path}: an animation, not a page; save each of its frames as an image")
    return image


def _only_page(tiff: Tiff, path: AnyPath, max_megapixels: float) -> IfdIndex:
    first, *others = tiff.pages()
    if others:
        raise ImageError(
            f"{path}: a multi-page file with {1 + len(others)} images; "
            "split it into pages, as with `tiffsplit`, or give it to `manulines segment`"
        )
    check_size(path, *tiff.size(first), max_megapixels)
    return first


def _late_exif(stream: BinaryIO) -> bytes:
    """The EXIF data that a PNG has after its pixels, as ImageMagick writes it. Pillow sees it only on decoding."""
    stream.seek(8)
    while len(head := stream.read(8)) == 8:
        length, kind = struct.unpack(">I4s", head)
        if kind == b"eXIf":
            return stream.read(min(length, MAX_PNG_CHUNK_BYTES))
        stream.seek(length + 4, os.SEEK_CUR)
    return b""


def _why_unidentified(path: AnyPath) -> str:
    with open(path, "rb") as stream:
        start = stream.read(1024)
    if not start:
        return "the file is empty; copy or export it again"
    if b"%PDF-" in start:
        return "a PDF, not an image; extract its pages, as with `pdfimages -all`, or give it to `manulines segment`"
    return "not an image in a known format, or its start is damaged; export it as TIFF, PNG, JPEG or JPEG 2000"


def _has_high_bits(image: Image.Image) -> bool:
    """A few rows through the middle nearly always tell."""
    rows = image.crop((0, image.height // 2, image.width, min(image.height, image.height // 2 + 4)))
    return any(np.asarray(part.reduce(4)).max() > HIGH_BYTE_OF_14_BITS for part in (rows, image))


def _in_eight_bits(image: Image.Image, path: AnyPath) -> Image.Image:
    """Of colour in 16 bits Pillow keeps the high bytes. Where those are nearly black, OpenCV reads all bits."""
    image.load()
    tones = to_eight_bits(image)
    may_be_deep = tones.mode == "RGB" and image.format in ("PNG", "JPEG2000", "PPM")
    if not may_be_deep or _has_high_bits(tones):
        return tones
    flags = cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH | cv2.IMREAD_IGNORE_ORIENTATION
    deep = cv2.imdecode(np.fromfile(path, np.uint8), flags)
    if deep is None or deep.dtype != np.uint16 or deep.shape[1::-1] != image.size:
        return tones
    return to_rgb(deep[..., ::-1])
