"""The ways in which scanners store a page in a PDF, and PDFs that ask for too much."""

import io
import os
import struct
import zlib

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image

from image_formats import encoded
from ocrd_manulines.errors import ImageError
from ocrd_manulines.formats.books import pdf, pdf_layers
from ocrd_manulines.formats.books.bounded import Budget, bounded

POINTS, FILL = (72, 96), "72 0 0 96 0 0 cm"  # a page of 600 x 800 pixels at 600 dpi
SCAN = Image.fromarray(np.uint8(np.random.default_rng(0).random((100, 75)) > 0.2) * 255).resize((600, 800), 0)
GROUND, INK = Image.new("L", (150, 200), 255), Image.new("L", (75, 100), 0)
JPEG = encoded(SCAN, "JPEG")


class Book:
    def __init__(self, path):
        self.path, self.pdf = path, pikepdf.new()

    def image(self, image, data=None, **keys):
        bits = {"BitsPerComponent": 1 if image.mode == "1" else 8}
        colour = {} if keys.get("ImageMask") else {"ColorSpace": Name.DeviceGray}
        keys = {"Width": image.width, "Height": image.height, "Filter": Name.FlateDecode} | bits | colour | keys
        return self.pdf.make_stream(data or zlib.compress(image.tobytes()), Subtype=Name.Image, **keys)

    def jpeg(self, data, **keys):
        return self.image(SCAN, data, **{"Filter": Name.DCTDecode} | keys)

    def stencil(self, image=SCAN, **keys):
        return self.image(image.convert("1"), ImageMask=True, **keys)

    def form(self, drawing, keys=None, **objects):
        box, resources = [0, 0, *POINTS], Dictionary(XObject=Dictionary(**objects))
        keys = keys or {"Subtype": Name.Form}
        return self.pdf.make_stream(drawing.encode(), BBox=box, Resources=resources, **keys)

    def read(self, drawing, limit=500, resources=None, annotations=(), box=POINTS, **objects):
        page = self.pdf.add_blank_page()
        page.MediaBox, page.Annots = [0, 0, *box], list(annotations)
        page.Resources = Dictionary(XObject=Dictionary(**objects), **resources or {})
        page.Contents = self.pdf.make_stream(drawing if isinstance(drawing, bytes) else drawing.encode())
        self.pdf.save(self.path, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
        file = pdf.pdf_pages(self.path)[-1].image_file("page", limit)
        return Image.open(io.BytesIO(file.content)), file.warning


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path / "book.pdf")


def strips(book, make, ground="", **keys):
    parts = {f"S{n}": make(SCAN.crop((0, 50 * n, 600, 50 * n + 50))) for n in range(16)}
    drawing = "".join(f"q 72 0 0 6 0 {90 - 6 * n} cm /S{n} Do Q " for n in range(16))
    return book.read(ground + drawing, G=book.image(GROUND), **parts, **keys)


def in_pattern(book, image):
    keys = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "XStep": 72, "YStep": 96}
    pattern = book.form(f"{FILL} /I Do", keys, I=image)
    return book.read("/Pattern cs /P scn 0 0 72 96 re f", resources={"Pattern": Dictionary(P=pattern)})


def in_annotation(book, image):
    appearance = Dictionary(N=book.form(f"{FILL} /I Do", I=image))
    return book.read("", annotations=[Dictionary(Subtype=Name.Stamp, Rect=[0, 0, *POINTS], AP=appearance)])


def inline(book, jpeg):
    return book.read(f"{FILL} BI /W 600 /H 800 /BPC 8 /CS /G /F /DCT ID ".encode() + jpeg + b" EI")


def alone(book, image, **keys):
    return book.read(f"{FILL} /I Do", I=image, **keys)


def layered(book, **mask):
    return book.read(f"{FILL} /G Do /I Do", G=book.image(GROUND), I=book.image(INK, **mask))


def with_size(jpeg, width, height):
    struct.pack_into(">HH", data := bytearray(jpeg), jpeg.index(b"\xff\xc0") + 5, height, width)
    return bytes(data)


WAYS = {
    "ink through a mask": lambda book: layered(book, Mask=book.stencil()),
    "ink through a soft mask": lambda book: layered(book, SMask=book.image(SCAN, Decode=[1, 0])),
    "masked ink alone": lambda book: alone(book, book.image(INK, Mask=book.stencil())),
    "stencil": lambda book: alone(book, book.stencil()),
    "stencils of lines on a ground": lambda book: strips(book, book.stencil, f"q {FILL} /G Do Q "),
    "strips": lambda book: strips(book, book.image),
    "pattern": lambda book: in_pattern(book, book.image(SCAN)),
    "annotation": lambda book: in_annotation(book, book.image(SCAN)),
    "inline": lambda book: inline(book, JPEG),
    "JPEG 2000": lambda book: alone(book, book.jpeg(encoded(SCAN, "JPEG2000"), Filter=Name.JPXDecode)),
    "JPEG without its end": lambda book: alone(book, book.jpeg(JPEG[:-2])),
    "JPEG after a line end": lambda book: alone(book, book.jpeg(b"\r\n" + JPEG)),
    "JPEG of unknown height": lambda book: alone(book, book.jpeg(with_size(JPEG, 600, 65535)), limit=1),
    "JPEG larger than stated": lambda book: alone(book, book.jpeg(JPEG, Width=300, Height=400)),
    "huge image of another page": lambda book: alone(book, book.image(SCAN), X=book.stencil(Width=10**6)),
}


@pytest.mark.parametrize("way", WAYS)
def test_page_is_what_a_viewer_shows_at_the_resolution_of_its_writing(way, book):
    image, warning = WAYS[way](book)
    assert (image.size, warning) == (SCAN.size, "")
    assert np.abs(np.asarray(image.convert("L"), int) - np.asarray(SCAN)).mean() < 8


def test_one_sharp_line_sets_the_resolution_but_a_fine_logo_does_not(book):
    drawing, line = f"q {FILL} /G Do Q 36 0 0 3 9 9 cm /I Do", SCAN.crop((0, 0, 300, 25))
    assert book.read(drawing, G=book.image(GROUND), I=book.stencil(line))[0].size == SCAN.size
    assert book.read(drawing, G=book.image(GROUND), I=book.image(line))[0].size == GROUND.size


def test_traced_writing_on_a_coarse_ground_is_rendered_at_300_dpi(book):
    strokes = "".join(f"9 {y} 54 1 re f " for y in range(9, 90, 6))
    assert book.read(f"q {FILL} /G Do Q {strokes}", G=book.image(GROUND))[0].size == (300, 400)


def test_page_that_the_limit_reduces_draws_a_warning(book):
    image, warning = strips(book, book.image, limit=0.2)
    assert image.width * image.height <= 200_000 and "a smaller copy" in warning and "--max-megapixels" in warning


def test_jpeg_that_breaks_off_does_not_pass_for_whole(book):
    for data in (JPEG[:-30], encoded(SCAN.reduce(3).resize(SCAN.size), "JPEG", progressive=True)[:-9000]):
        assert "a little of the page is missing or blurred" in alone(book, book.jpeg(data))[1]
    for data in (JPEG[: len(JPEG) // 2], b"no image"):
        with pytest.raises(ImageError, match="the page is damaged"):
            book.read(f"{FILL} /G Do /I Do", G=book.image(GROUND), I=book.jpeg(data))


HUGE = with_size(JPEG, 30000, 30000)
HUGE_JPX = encoded(INK, "JPEG2000").replace(struct.pack(">II", 100, 75), struct.pack(">II", 30000, 30000))
HIDING_PLACES = {
    "JPEG": lambda book: alone(book, book.jpeg(HUGE)),
    "packed JPEG": lambda book: alone(book, book.jpeg(zlib.compress(HUGE), Filter=[Name.FlateDecode, Name.DCTDecode])),
    "JPEG 2000": lambda book: alone(book, book.jpeg(HUGE_JPX, Filter=Name.JPXDecode)),
    "mask": lambda book: layered(book, Mask=book.stencil(Width=30000, Height=30000)),
    "soft mask": lambda book: layered(book, SMask=book.jpeg(HUGE)),
    "pattern": lambda book: in_pattern(book, book.jpeg(HUGE)),
    "annotation": lambda book: in_annotation(book, book.jpeg(HUGE)),
    "inline": lambda book: inline(book, HUGE),
}


@pytest.mark.parametrize("place", HIDING_PLACES)
def test_every_image_counts_against_the_size_limit(place, book):
    with pytest.raises(ImageError, match="page: 30000 x 30000 pixels are more than the limit of 500 megapixels"):
        HIDING_PLACES[place](book)


def test_images_count_together_too(book):
    with pytest.raises(ImageError, match=r"its 16 images have 0\.48 megapixels"):
        strips(book, book.image, limit=0.1)


@pytest.mark.parametrize(
    ("limit", "value", "cause"), [("BASE_MEGABYTES", 40, "40 MB of memory"), ("BASE_SECONDS", 0.2, "0 s of computing")]
)
def test_forms_that_multiply_fail_their_page_only(limit, value, cause, book, monkeypatch):
    monkeypatch.setattr(pdf, limit, value)
    form = book.form("0 0 9 9 re f")
    for _ in range(8):
        form = book.form("/F Do " * 10, F=form)
    with pytest.raises(ImageError, match=f"page: reading it takes more than the limit of {cause}"):
        book.read("/F Do", F=form)
    monkeypatch.undo()
    assert alone(book, book.image(SCAN))[0].size == SCAN.size


def test_narrow_scan_costs_no_more_than_its_pixels(book, monkeypatch):
    monkeypatch.setattr(pdf, "BASE_MEGABYTES", 60)
    strip = book.image(Image.new("L", (14400, 3), 200))
    assert book.read("14400 0 0 3 0 0 cm /I Do", box=(14400, 3), I=strip)[0].size == (14400, 3)


def test_stretched_image_does_not_make_its_page_huge(book, monkeypatch):
    monkeypatch.setattr(pdf_layers, "MAX_RENDERED_PIXELS", 200_000)
    image, warning = alone(book, book.image(Image.new("L", (14400, 3), 200)))
    assert image.width * image.height < 202_000 and "a smaller copy" in warning


def crash(budget):
    os._exit(5)


def test_crash_of_the_reader_is_an_error_of_its_page():
    with pytest.raises(ImageError, match=r"page: reading it crashed or was killed \(status 5\)"):
        bounded(crash, Budget(100, 10), "page", "")
