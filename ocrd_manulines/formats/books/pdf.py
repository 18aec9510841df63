"""The pages of a PDF. One that is a single scan gives that scan as it is stored; any other is rendered."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageChops, ImageStat

from ...errors import ImageError, cannot_open
from ...records import Array
from ..images.loading import DECODING_ERRORS, check_size, orientation_tag, without_pillows_limits
from ..images.turns import UPRIGHT, to_stored_pixels, upright
from .bounded import Budget, bounded
from .pages import ImageFile, as_png
from .pdf_images import Size, StoredImage, from_jpeg_start, missing_share, stored_images
from .pdf_layers import axes_of, drawn_share, finest_picture, layer_of, layers_of, margins_of, needed_scale

MAX_MISFIT_SHARE = 0.01  # the share by which a scan may be out of square, or reach over the edge of its page
PROOF_SIDE, PROOF_TOLERANCE = 32, 12  # pixels and grey levels of the comparison with what a viewer shows
MAX_PROOF_SIDE = 2048  # pixels that are rendered for it
MAX_MISSING_SHARE = 0.02  # of the rows of a JPEG that breaks off; that is still within a page's margin
MAX_PAGES = 100_000
MAX_LAYERS = 4  # so many times the size limit hold for all images of a page: a ground, an ink, and a mask for each
BASE_MEGABYTES, BASE_SECONDS = 400, 20  # for any page
MEGABYTES_PER_MEGAPIXEL = 20  # stored or rendered; JPEG 2000 is decoded to 4 bytes for each sample
SECONDS_PER_STORED_MEGAPIXEL, SECONDS_PER_RENDERED_MEGAPIXEL = 3, 0.3
ENCRYPTION_ERRORS = (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)
REMEDY = "save its pages as images with another program"


@dataclass(frozen=True)
class PdfPage:
    path: Path
    index: int

    def image_file(self, name: str, max_megapixels: float) -> ImageFile:
        return bounded(partial(self._read, name, max_megapixels), _first_budget(self.path), name, REMEDY)

    def _read(self, name: str, max_megapixels: float, budget: Budget) -> ImageFile:
        try:
            with _opened(self.path) as book, closing(book[self.index]) as page, without_pillows_limits():
                parts = [part for part in page.get_objects() if _is_drawn(part)]
                images = [part for part in parts if isinstance(part, pdfium.PdfImage)]
                with self.path.open("rb") as stream:
                    stored = stored_images(stream, self.index, with_annotations=not parts)
                unparsed = {image.get_px_size() for image in images} - {image.stated for image in stored}
                stored += [StoredImage(size, size) for size in unparsed]
                _allow(budget, _checked_pixels(stored, name, max_megapixels), SECONDS_PER_STORED_MEGAPIXEL)
                warning = _checked_for_damage(images, stored, page, name)
                is_plain = len(stored) == 1 and not stored[0].masks and _is_one_scan(parts, images, page)
                file = _as_stored(images[0], page, name, max_megapixels) if is_plain else None
                file = file or _rendered(page, parts, stored, name, max_megapixels, budget)
                return file._replace(warning=file.warning or warning)
        except DECODING_ERRORS as error:  # PDFium's are among them
            raise ImageError(f"{name}: the page is damaged ({error}); download or export the PDF again") from error


def pdf_pages(path: Path) -> list[PdfPage]:
    """The pages of a file."""
    count = bounded(partial(_page_count, path), _first_budget(path), str(path), REMEDY)
    if count > MAX_PAGES:
        raise ImageError(f"{path}: it states {count} pages, which is over the limit of {MAX_PAGES}; split it")
    return [PdfPage(path, index) for index in range(count)]


def _page_count(path: Path, _budget: Budget) -> int:
    with _opened(path) as book:
        return len(book)


def _first_budget(path: Path) -> Budget:
    """Both readers may hold a page's data as it is stored, and search a damaged file from end to end."""
    megabytes = path.stat().st_size / 1e6 if os.path.isfile(path) else 0
    return Budget(BASE_MEGABYTES + 3 * megabytes, BASE_SECONDS + megabytes / 10)


def _allow(budget: Budget, pixels: float, seconds_per_megapixel: float) -> None:
    budget.megabytes += MEGABYTES_PER_MEGAPIXEL * pixels / 1e6
    budget.seconds += seconds_per_megapixel * pixels / 1e6


@contextmanager
def _opened(path: Path) -> Iterator[pdfium.PdfDocument]:
    try:
        with path.open("rb") as stream, closing(_document(stream, path)) as book:
            yield book
    except (FileNotFoundError, PermissionError) as error:
        raise ImageError(cannot_open(path, error)) from error


def _document(stream: io.BufferedReader, path: Path) -> pdfium.PdfDocument:
    try:
        return pdfium.PdfDocument(stream)
    except pdfium.PdfiumError as error:
        if error.err_code in ENCRYPTION_ERRORS:
            raise ImageError(f"{path}: the PDF is encrypted; remove its password, as with `qpdf --decrypt`") from error
        raise ImageError(f"{path}: the PDF is damaged or has no pages; download or export it again") from error


def _is_drawn(part: pdfium.PdfObject) -> bool:
    """A form only groups other parts, and OCR lays invisible text over a scan."""
    if part.type == pdfium.raw.FPDF_PAGEOBJ_TEXT:
        return pdfium.raw.FPDFTextObj_GetTextRenderMode(part) != pdfium.raw.FPDF_TEXTRENDERMODE_INVISIBLE
    return part.type != pdfium.raw.FPDF_PAGEOBJ_FORM


def _checked_pixels(stored: Sequence[StoredImage], name: str, max_megapixels: float) -> int:
    """The pixels of all images and masks, if they keep to the limit."""
    sizes = [size for image in stored for size in (max(image.stated, image.size, key=math.prod), *image.masks)]
    for size in sizes:
        check_size(name, *size, max_megapixels)
    if (pixels := sum(map(math.prod, sizes))) > MAX_LAYERS * max_megapixels * 1e6:
        raise ImageError(
            f"{name}: its {len(sizes)} images have {pixels / 1e6:g} megapixels, more than {MAX_LAYERS} times the limit "
            f"of {max_megapixels:g} megapixels; raise --max-megapixels if there is memory for it"
        )
    return pixels


def _checked_for_damage(
    images: Sequence[pdfium.PdfImage], stored: Sequence[StoredImage], page: pdfium.PdfPage, name: str
) -> str:
    """PDFium draws what it can without a word. The loss of a small part gives a warning, and any other an error."""
    doubtful, lost = {image.stated for image in stored if image.is_doubtful}, 0.0
    for image in images:
        if image.get_px_size() in doubtful and not image.get_metadata().bits_per_pixel:
            lost += layer_of(image, image.get_px_size(), False, page).share
        elif jpeg := _jpeg_of(image):
            lost += layer_of(image, image.get_px_size(), False, page).share * missing_share(jpeg)
    if lost > MAX_MISSING_SHARE:
        raise ValueError(f"an image breaks off or cannot be decoded, and {min(lost, 1):.0%} of the page is missing")
    return f"{name}: an image in it is damaged, so a little of the page is missing or blurred" if lost else ""


def _jpeg_of(image: pdfium.PdfImage) -> bytes:
    is_jpeg = image.get_filters(skip_simple=True) == ["DCTDecode"]
    return from_jpeg_start(bytes(image.get_data(decode_simple=True))) if is_jpeg else b""


def _is_one_scan(parts: list[pdfium.PdfObject], images: list[pdfium.PdfImage], page: pdfium.PdfPage) -> bool:
    """One image with square pixels that is wholly on the page, and nothing else unless the image hides it."""
    if len(images) != 1 or parts[-1] is not images[0]:
        return False
    axes, margins = axes_of(images[0], page), margins_of(images[0], page)
    steps = np.sort(np.abs(axes), axis=None)
    is_square = (
        steps[1] <= MAX_MISFIT_SHARE * steps[2] and steps[3] <= (1 + MAX_MISFIT_SHARE) * steps[2] and steps[2] > 0
    )
    slack = MAX_MISFIT_SHARE * max(page.get_size())
    return bool(is_square and margins.min() >= -slack and (len(parts) == 1 or margins.max() <= slack))


def _as_stored(image: pdfium.PdfImage, page: pdfium.PdfPage, name: str, max_megapixels: float) -> ImageFile | None:
    """The scan, or None if a mapping of its tones or the like makes it look different on the page."""
    axes = axes_of(image, page)
    signs = np.round(axes / np.abs(axes).max()).T
    tag = next(tag for tag in range(1, 9) if (to_stored_pixels(tag, 1, 1)[:, :2] == signs).all())
    stored = _decoded(jpeg := _jpeg_of(image), image.get_px_size(), name, max_megapixels)
    if stored is None:
        stored, jpeg = image.get_bitmap().to_pil(), b""
    pixels = upright(stored, tag)
    # Of a JPEG that is larger than the PDF states, PDFium shows only a corner.
    if stored.size == image.get_px_size() and not _looks_like(pixels, page, margins_of(image, page)):
        return None
    # PDF takes no notice of a JPEG's own rotation tag, but whoever opens the file would.
    return ImageFile(".jpg", jpeg) if jpeg and tag == UPRIGHT == orientation_tag(stored) else as_png(pixels)


def _decoded(jpeg: bytes, stated: Size, name: str, max_megapixels: float) -> Image.Image | None:
    """None for one that other programs would refuse or misread, so that it is not kept as it is."""
    with suppress(*DECODING_ERRORS):
        image = Image.open(io.BytesIO(jpeg), formats=["JPEG"])
        has_its_shape = abs(image.width * stated[1] / (image.height * stated[0]) - 1) <= MAX_MISFIT_SHARE
        if has_its_shape and image.mode != "CMYK":  # whose inks the PDF may state to be inverted
            check_size(name, *image.size, max_megapixels)
            image.load()
            return image
    return None


def _looks_like(pixels: Image.Image, page: pdfium.PdfPage, margins: Array) -> bool:
    crop = np.roll(margins.clip(0), -page.get_rotation() // 90)
    sides = np.subtract(page.get_size(), crop[:2] + crop[2:])
    scale = min(8 * PROOF_SIDE / sides.min(), MAX_PROOF_SIDE / sides.max())
    if scale * sides.min() < PROOF_SIDE:  # too narrow to compare, and cheap to render
        return False
    shown = page.render(scale=scale, crop=crop.tolist(), draw_annots=False).to_pil()
    small = (image.convert("L").resize((PROOF_SIDE, PROOF_SIDE), Image.Resampling.BOX) for image in (pixels, shown))
    return ImageStat.Stat(ImageChops.difference(*small)).mean[0] <= PROOF_TOLERANCE


def _rendered(
    page: pdfium.PdfPage,
    parts: Sequence[pdfium.PdfObject],
    stored: Sequence[StoredImage],
    name: str,
    max_megapixels: float,
    budget: Budget,
) -> ImageFile:
    """Annotations are a reader's additions, and are drawn only on a page that has nothing else."""
    layers, area = layers_of(page, parts, stored), math.prod(page.get_size())
    scale = needed = needed_scale(layers, drawn_share(page, parts), page.get_size(), stored)
    if needed**2 * area > max_megapixels * 1e6:
        scale = (1 - MAX_MISFIT_SHARE) * math.sqrt(max_megapixels * 1e6 / area)
    _allow(budget, scale**2 * area, SECONDS_PER_RENDERED_MEGAPIXEL)
    image = page.render(scale=scale * (1 - 1e-6), draw_annots=not parts).to_pil()  # its size is rounded up
    if scale >= (1 - MAX_MISFIT_SHARE) * (full := max(needed, finest_picture(layers))):
        return as_png(image)
    cause = (
        "--max-megapixels allows no more" if scale < needed else "the page would have far more pixels than its images"
    )
    warning = f"{name}: a smaller copy of {image.width} x {image.height} pixels stands in, at {scale / full:.0%}"
    return as_png(image)._replace(warning=f"{warning} of the page's resolution, since {cause}")
