"""All images that a PDF page uses, at their true sizes. PDFium tells nothing of masks, patterns or JPEG headers."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO, NamedTuple, cast

import pikepdf
from PIL import Image, ImageChops

from ..images.loading import DECODING_ERRORS, JPEG_START

Size = tuple[int, int]

JPEG_PASS, JPEG_END = b"\xff\xda", b"\xff\xd9"
MAX_JPEG_SIDE = 65500  # pixels; a sheet-fed scanner states more as long as it does not know the height
FORMAT_OF_FILTER = {"/DCTDecode": "JPEG", "/DCT": "JPEG", "/JPXDecode": "JPEG2000"}
RESOURCE_OF_OPERATOR = {"Do": "/XObject", "scn": "/Pattern", "SCN": "/Pattern", "gs": "/ExtGState"}
PARSING_ERRORS = (pikepdf.PdfError, pikepdf.PasswordError, AttributeError, *DECODING_ERRORS)


class StoredImage(NamedTuple):
    """`stated` is the size in the PDF, and `size` that in the image's own header if it has one.

    It `is_sharp` if it or a mask of it has one bit for each pixel, as the writing of a scan in layers has.
    """

    stated: Size
    size: Size
    masks: tuple[Size, ...] = ()
    is_sharp: bool = False
    is_doubtful: bool = False  # its header cannot be read

    @property
    def finest(self) -> Size:
        """The size at which nothing of it or its masks is lost."""
        widths, heights = zip(self.stated, *self.masks, strict=True)
        return max(widths), max(heights)


def stored_images(stream: BinaryIO, index: int, with_annotations: bool) -> list[StoredImage]:
    """Each image once, however often it is drawn. What cannot be parsed is left out, and left to PDFium."""
    images: list[StoredImage] = []
    with suppress(*PARSING_ERRORS), warnings.catch_warnings(), pikepdf.open(stream) as book:
        warnings.simplefilter("ignore")  # of damage that viewers pass over
        page = book.pages[index].obj
        resources = page.get("/Resources")
        waiting: list[tuple[pikepdf.Object, pikepdf.Object | None]] = [(page, resources)]
        seen = set()
        for annotation in page.get("/Annots", ()) if with_annotations else ():
            with suppress(*PARSING_ERRORS):
                waiting.append((annotation.AP.N, resources))
        while waiting:
            part, resources = waiting.pop()
            with suppress(*PARSING_ERRORS):
                if part.is_indirect and part.objgen in seen:
                    continue
                seen.add(part.objgen)
                if part.get("/Subtype") == "/Image" or "/Width" in part:
                    images.append(_described(part, book))
                else:
                    resources = part.get("/Resources", resources)
                    waiting.extend((used, resources) for used in _used_by(part, resources, book))
    return images


def _used_by(drawing: pikepdf.Object, resources: pikepdf.Object | None, book: pikepdf.Pdf) -> Iterator[pikepdf.Object]:
    """The images, forms and patterns that it draws. The resources may be those of the whole book."""
    names = set()
    for step in pikepdf.parse_content_stream(drawing, " ".join([*RESOURCE_OF_OPERATOR, "BI", "ID", "EI"])):
        if isinstance(step, pikepdf.ContentStreamInlineImage):
            data = step.iimage.unparse().partition(b"\nID\n")[2].removesuffix(b"EI")
            yield pikepdf.Stream(book, data, step.iimage.obj)
        elif step.operands and isinstance(step.operands[-1], pikepdf.Name):
            names.add((RESOURCE_OF_OPERATOR.get(str(step.operator), ""), step.operands[-1].unparse()))
    if resources is None:
        return
    for kind, name in sorted(names):
        with suppress(*PARSING_ERRORS):
            used = resources[kind][cast(pikepdf.Name, pikepdf.Object.parse(name))]
            yield used.SMask.G if kind == "/ExtGState" else used


def _described(image: pikepdf.Object, book: pikepdf.Pdf) -> StoredImage:
    masks = [mask for mask in (image.get("/Mask"), image.get("/SMask")) if isinstance(mask, pikepdf.Stream)]
    is_sharp = any(part.get("/ImageMask") or part.get("/BitsPerComponent") == 1 for part in (image, *masks))
    mask_sizes = tuple(max(_stated_size(mask), _own_size(mask, book) or (0, 0), key=math.prod) for mask in masks)
    stated, size = _stated_size(image), _own_size(image, book)
    return StoredImage(stated, size or stated, mask_sizes, bool(is_sharp), is_doubtful=size is None)


def _stated_size(image: pikepdf.Object) -> Size:
    return int(image.Width), int(image.Height)


def _own_size(image: pikepdf.Object, book: pikepdf.Pdf) -> Size | None:
    """The size at which it would be decoded; None if its header is damaged."""
    given = image.get("/Filter", pikepdf.Array())
    filters = [given] if isinstance(given, pikepdf.Name) else list(given.as_list())
    if not filters or (kind := FORMAT_OF_FILTER.get(str(filters[-1]))) is None:
        return _stated_size(image)
    try:
        data = image.read_raw_bytes()
        if filters[:-1]:
            packed = pikepdf.Stream(book, data, Filter=pikepdf.Array(filters[:-1]))
            data = packed.read_bytes(pikepdf.StreamDecodeLevel.specialized)
        width, height = Image.open(io.BytesIO(from_jpeg_start(data) if kind == "JPEG" else data), formats=[kind]).size
    except PARSING_ERRORS:
        return None
    return (width, _stated_size(image)[1]) if kind == "JPEG" and height > MAX_JPEG_SIDE else (width, height)


def from_jpeg_start(data: bytes) -> bytes:
    """Without what some programs put before a JPEG, and viewers pass over."""
    return data[max(0, data.find(JPEG_START)) :]


def missing_share(jpeg: bytes) -> float:
    """The share of the rows that a JPEG lacks because it breaks off. A lost end marker alone costs none.

    A decoder makes those rows up from whatever follows, so they are the ones that differ between two endings.
    """
    if JPEG_END in jpeg[-1024:]:
        return 0
    try:
        first, second = (Image.open(io.BytesIO(jpeg + fill * 64 + JPEG_END), formats=["JPEG"]) for fill in (b"", b"U"))
        box = None if first.height > MAX_JPEG_SIDE else ImageChops.difference(first, second).getbbox()
    except DECODING_ERRORS:
        return 0
    if box is None:
        return 0
    # A progressive one has all its rows after the first pass, and lacks only sharpness.
    has_all_rows = first.info.get("progressive") and jpeg.count(JPEG_PASS) > 1
    return (1 if has_all_rows else first.height - box[1]) / first.height
