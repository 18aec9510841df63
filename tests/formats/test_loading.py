"""Image files to grey arrays, and the messages for those that are none."""

import struct
import zlib

import cv2
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageFile, ImageOps, PngImagePlugin, TiffImagePlugin

from image_formats import LOSSLESS, encoded, grey, with_rotation_tag
from ocrd_manulines import ImageError
from ocrd_manulines.formats.images.loading import load_for_scan, load_grey, load_image, load_rgb, read_header
from ocrd_manulines.formats.images.tones import to_eight_bits, to_grey
from ocrd_manulines.formats.images.turns import to_stored_pixels
from ocrd_manulines.imaging.frame import Frame
from ocrd_manulines.imaging.geometry import transform
from ocrd_manulines.imaging.scan import Scan


def difference(found, image):
    return np.abs(np.asarray(found, int) - grey(image)).max()


@pytest.mark.parametrize("name", LOSSLESS)
def test_lossless_forms_give_the_same_tones(name, plain_page, tmp_path):
    suffix, form, options = LOSSLESS[name]
    form(plain_page.image).save(path := tmp_path / f"page.{suffix}", **options)
    assert difference(load_grey(path), plain_page.image) <= 1
    assert difference(load_rgb(path).convert("L"), plain_page.image) <= 1


@pytest.mark.parametrize("suffix", ["png", "tif"])
def test_colour_of_12_bits_in_16_keeps_its_tones(suffix, plain_page, tmp_path):
    cv2.imwrite(path := f"{tmp_path}/page.{suffix}", np.asarray(plain_page.image, np.uint16)[..., ::-1] * 16)
    assert difference(load_grey(path), plain_page.image) <= 2
    assert difference(load_rgb(path).convert("L"), plain_page.image) <= 2


@pytest.mark.parametrize(
    ("dtype", "gain", "layout"),
    [("f4", 1 / 255, "contig"), ("f8", 1, "contig"), ("u4", 2**24, "contig"), ("u2", 257, "separate")],
)
def test_deep_colour_that_pillow_refuses_or_garbles(dtype, gain, layout, plain_page, tmp_path):
    samples = (np.asarray(plain_page.image, float) * gain).astype(dtype)
    samples = np.moveaxis(samples, -1, 0) if layout == "separate" else samples
    tifffile.imwrite(path := tmp_path / "page.tif", samples, photometric="rgb", planarconfig=layout)
    assert difference(load_grey(path), plain_page.image) <= 1
    with pytest.raises(ImageError, match="limit"):
        load_grey(path, max_megapixels=0.1)


@pytest.mark.parametrize("name", ["a.jpg", "a.png"])
def test_a_large_image_is_held_at_half_its_size_until_more_is_needed(tmp_path, monkeypatch, name):
    monkeypatch.setattr("ocrd_manulines.formats.images.loading.LARGE_IMAGE_PIXELS", 5e6)
    pixels = np.full((2601, 2501), 200, np.uint8)
    pixels[1000:1200, 600:900:2] = 0
    Image.fromarray(pixels).save(tmp_path / name, quality=95)
    reduced = load_for_scan(tmp_path / name)
    scan, corners = Scan(reduced), np.array([(500, 900), (1000, 1300)])
    assert reduced.image.size == (1251, 1301) and (scan.width, scan.height) == (2501, 2601)
    for scale in (0.25, 1):
        frame = Frame.around(corners, scale, 0)
        assert (
            np.abs(scan.view(frame, positive=False) - Scan(pixels).view(frame, positive=False).astype(int)).mean() < 2
        )


def test_unsigned_32_bits_do_not_wrap(plain_page, tmp_path):
    tifffile.imwrite(path := tmp_path / "page.tif", grey(plain_page.image).astype(np.uint32) << 24)
    assert difference(load_grey(path), plain_page.image) <= 1


def test_hot_pixels_and_missing_values_do_not_set_the_range(plain_page):
    samples = grey(plain_page.image) * 16.0
    samples[0, :3] = 65535, np.nan, np.inf
    assert np.abs(to_grey(samples)[1:].astype(int) - grey(plain_page.image)[1:]).max() <= 1


@pytest.mark.parametrize("dtype", [bool, np.uint8, int, float])
def test_arrays_of_zeros_and_ones_are_black_and_white(dtype):
    assert to_grey(np.eye(2).astype(dtype)).tolist() == [[255, 0], [0, 255]]


@pytest.mark.parametrize("array", [np.zeros(5), np.zeros((3, 9, 9)), np.zeros((0, 4)), np.array([["a"]]), None])
def test_arrays_that_are_no_image_are_refused(array):
    with pytest.raises(ImageError, match="is no image"):
        to_grey(array)


@pytest.mark.parametrize("compression", [None, "tiff_lzw"])
def test_tiff_with_rotation_tag_is_upright_and_of_its_stated_size(compression, plain_page, tmp_path):
    lying = plain_page.image.convert("L").transpose(Image.Transpose.ROTATE_90)
    lying.save(path := tmp_path / "page.tif", compression=compression, **with_rotation_tag(6))
    header = read_header(path)
    assert (header.width, header.height, header.turn) == (*plain_page.image.size, None)
    assert difference(load_grey(path), plain_page.image) == 0


def test_damaged_rotation_tag_is_no_reason_to_refuse_the_image(plain_page, tmp_path):
    plain_page.image.save(path := tmp_path / "page.png", exif=b"Exif\0\0nonsense")
    assert read_header(path).turn is None


def test_tiff_with_a_preview_is_one_page(plain_page, tmp_path):
    with TiffImagePlugin.AppendingTiffWriter(path := tmp_path / "page.tif", new=True) as writer:
        plain_page.image.save(writer, "TIFF")
        writer.newFrame()
        plain_page.image.reduce(4).save(writer, "TIFF", tiffinfo={254: 1})
    assert difference(load_grey(path), plain_page.image) == 0


def halved(kind, **options):
    return lambda image: (content := encoded(image, kind, **options))[: len(content) // 2]


BAD_FILES = {
    "empty": (lambda image: b"", "is empty; copy"),
    "text": (lambda image: b"<html>Not found</html>", "not an image.*export it"),
    "pdf": (lambda image: encoded(image, "PDF"), "a PDF.*pdfimages"),
    "multi-page": (lambda image: encoded(image, "TIFF", save_all=True, append_images=[image]), "2 images; split"),
    **{f"half a {kind}": (halved(kind), "truncated.*again") for kind in ("JPEG", "PNG", "TIFF", "JPEG2000", "WEBP")},
    "half a compressed TIFF": (halved("TIFF", compression="tiff_lzw"), "truncated.*again"),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", BAD_FILES)
def test_bad_file_is_named_with_cause_and_remedy(name, plain_page, tmp_path):
    content, message = BAD_FILES[name]
    (path := tmp_path / "folio 7.tif").write_bytes(content(plain_page.image))
    with pytest.raises(ImageError, match=f"folio 7.tif: .*{message}"):
        load_grey(path)


def test_missing_file_is_named(tmp_path):
    with pytest.raises(ImageError, match=r"gone\.png: cannot be opened"):
        load_grey(tmp_path / "gone.png")


def test_too_many_pixels_are_refused_before_decoding(tmp_path, monkeypatch):
    (path := tmp_path / "huge.pbm").write_bytes(b"P4 30000 20000 ")
    monkeypatch.setattr(ImageFile.ImageFile, "load", lambda self: pytest.fail("decoded"))
    limit = Image.MAX_IMAGE_PIXELS
    with pytest.raises(ImageError, match=r"huge\.pbm: 30000 x 20000 .* 500 megapixels.*--max-megapixels"):
        load_grey(path)
    assert read_header(path, max_megapixels=700).width == 30000
    assert limit == Image.MAX_IMAGE_PIXELS


def test_colour_stays_and_is_not_copied(plain_page, tmp_path):
    assert to_eight_bits(plain_page.image) is plain_page.image
    for mode, expected in {"RGB": "RGB", "P": "RGB", "RGBA": "RGB", "L": "L", "1": "L", "LA": "L"}.items():
        plain_page.image.convert(mode).save(path := tmp_path / "page.png", compress_level=0)
        assert load_image(path).mode == expected


def test_large_colour_profile_is_no_damage(tmp_path):
    limit = PngImagePlugin.MAX_TEXT_CHUNK
    Image.new("L", (9, 9), 200).save(path := tmp_path / "page.png", icc_profile=bytes(3 * limit))
    assert load_grey(path).max() == 200
    assert limit == PngImagePlugin.MAX_TEXT_CHUNK


@pytest.mark.parametrize("suffix", ["jpg", "webp"])
def test_turn_may_be_stated_in_xmp_alone(suffix, tmp_path):
    Image.new("L", (9, 5)).save(path := tmp_path / f"page.{suffix}", xmp=b"<tiff:Orientation>8</tiff:Orientation>")
    header = read_header(path)
    assert (header.width, header.turn) == (9, -90)


def test_turn_may_follow_the_pixels_of_a_png(tmp_path):
    exif = b"eXIf" + with_rotation_tag(6)["exif"].tobytes().removeprefix(b"Exif\0\0")
    chunk = struct.pack(">I", len(exif) - 4) + exif + struct.pack(">I", zlib.crc32(exif))
    content = encoded(Image.new("L", (9, 5)), "PNG")
    (path := tmp_path / "page.png").write_bytes(content[:-12] + chunk + content[-12:])
    assert read_header(path).turn == 90


@pytest.mark.parametrize("tag", range(1, 9))
def test_points_of_the_upright_view_lead_to_their_stored_pixels(tag):
    stored = Image.fromarray(np.arange(20, dtype=np.uint8).reshape(4, 5))
    stored.getexif()[0x0112] = tag
    ((x, y),) = transform(np.array([(1, 0)]), to_stored_pixels(tag, 5, 4)).astype(int).tolist()
    assert stored.getpixel((x, y)) == ImageOps.exif_transpose(stored).getpixel((1, 0))
