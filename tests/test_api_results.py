"""The Python calls around `segment`: other forms of images, given regions, files, line images and the overlay."""

import doctest
import io
import pickle
from dataclasses import asdict, fields, replace

import numpy as np
import pytest
from lxml import etree
from PIL import Image

from image_formats import with_rotation_tag
from ocrd_manulines import (
    ImageError,
    Line,
    PageError,
    Region,
    Segmentation,
    api,
    draw,
    line_images,
    read,
    segment,
    write,
)
from ocrd_manulines.synthetic.registers import generate_register
from page_checks import assert_same_lines, assert_valid, assert_valid_alto
from result_files import ROWS, alto_xml, manulines, page_xml, write_image


@pytest.fixture(scope="module")
def found(plain_page):
    return segment(plain_page.image)


@pytest.fixture
def stored(tmp_path):
    write_image(tmp_path / "a.png")
    (tmp_path / "a.xml").write_text(page_xml(), "utf-8")
    return tmp_path / "a.xml"


def baselines(page):
    return [line.baseline for line in page.lines]


def facts(page):
    lines = [(line.id, line.text, line.type, line.polygon.tolist(), line.baseline.tolist()) for line in page.lines]
    return lines, [(region.id, region.cell) for region in page.regions], [(t.rows, t.columns) for t in page.tables]


def test_the_examples_of_the_docstrings_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.testmod(api).failed == 0
    assert all(">>> " in function.__doc__ for function in (segment, read, write, line_images, draw))


def test_bytes_and_open_files_are_read_as_their_path_is(plain_page, tmp_path):
    plain_page.image.rotate(90, expand=True).save(path := tmp_path / "photo.jpg", **with_rotation_tag(6))
    expected = segment(path, method="seam")
    with path.open("rb") as stream:
        for image in (path.read_bytes(), stream, stream):
            assert_same_lines(baselines(segment(image, method="seam")), baselines(expected), 0)


def test_bad_bytes_and_files_are_named(stored):
    with pytest.raises(ImageError, match=r"^the given bytes: not an image"):
        segment(b"no image")
    with pytest.raises(ImageError, match=r"^the given file: 400 x 240 pixels are more"):
        segment(io.BytesIO(stored.with_suffix(".png").read_bytes()), max_megapixels=0.01)
    with stored.open() as text, pytest.raises(ImageError, match=r'a.xml: is open for text; open it with the mode "rb"'):
        segment(text)
    with pytest.raises(PageError, match=r"a.png: cannot be read"):
        read(stored.with_suffix(".png"))


@pytest.mark.parametrize("method", ["auto", "seam"])
def test_lines_are_sought_only_in_given_regions_which_stay_as_they_are(method, plain_page):
    truth = baselines(plain_page.truth)
    cuts = [int(truth[index][:, 1].mean()) + 12 for index in (2, 4)]
    lower = Region(np.array([(0, cuts[1]), (599, cuts[1]), (599, 559), (0, 559)]), "marginalia", id="lower")
    page = segment(plain_page.image, method=method, regions=[lower, [(700, 0), (800, 9)], [(0, 0), (599, cuts[0])]])
    assert [(region.id, region.type, len(region.lines)) for region in page.regions] == [
        ("lower", "marginalia", 3),
        ("", "paragraph", 0),
        ("", "paragraph", 3),
    ]
    assert np.array_equal(page.regions[0].polygon, lower.polygon)
    assert_same_lines(baselines(page), truth[5:] + truth[:3], 10)


def test_regions_may_be_a_page_or_none_at_all_but_no_bare_numbers(plain_page):
    assert_same_lines(baselines(segment(plain_page.image, regions=plain_page.truth)), baselines(plain_page.truth), 10)
    assert segment(plain_page.image, regions=[]).regions == ()
    with pytest.raises(ValueError, match="regions"):
        segment(plain_page.image, regions=[(0, 0, 100, 100)])


@pytest.mark.parametrize(
    "content", [page_xml(), page_xml(scale=2), alto_xml("a.png", "100 {y} 700 {y}", False, unit="mm10", scale=2)]
)
def test_read_gives_ids_and_text_in_the_pixels_of_the_image(content, stored):
    stored.write_text(content.replace("größer", "", 1), "utf-8")
    page = read(str(stored))
    assert (page.width, page.height) == (400, 240)
    assert [(line.id, line.text) for line in page.lines] == [("l60", None), *((f"l{y}", "größer") for y in ROWS[1:])]
    assert [line.tolist() for line in baselines(page)] == [[[50, y], [350, y]] for y in ROWS]


@pytest.mark.parametrize("form", ["page", "alto", "transkribus"])
def test_a_page_with_text_and_a_table_is_read_as_it_was_written(form, tmp_path):
    register = generate_register(1, widths=(4, 5), rows=2, group=(0, 1), prose=True, printed=True)
    register.image.save(tmp_path / "a.png", compress_level=0)
    write(register.truth, tmp_path / "first.xml", image=tmp_path / "a.png")
    page = read(tmp_path / "first.xml")
    assert [line.text for line in page.lines] == [line.text for line in register.truth.lines]
    assert facts(page)[1:] == facts(register.truth)[1:]
    write(page, path := tmp_path / "second/a.xml", format=form)
    assert facts(read(path)) == facts(page) and "../a.png" in path.read_text("utf-8")
    if form != "transkribus":
        (assert_valid if form == "page" else assert_valid_alto)(etree.parse(path).getroot())


def test_write_gives_what_the_command_gives(found, plain_page, tmp_path):
    plain_page.image.save(tmp_path / "a.png")
    manulines("segment", tmp_path / "a.png", "-o", tmp_path / "command")
    write(found, tmp_path / "a.xml", image="https://library.example/a.png")
    written, expected = read(tmp_path / "a.xml"), read(tmp_path / "command/a.xml")
    assert (facts(written), written.pitch, written.confidence) == (facts(expected), expected.pitch, expected.confidence)
    assert etree.parse(tmp_path / "a.xml").xpath("//@imageFilename") == ["https://library.example/a.png"]


def test_write_mends_repeated_ids_and_refuses_what_it_cannot_write(stored, tmp_path):
    page = read(stored)
    write(replace(page, regions=page.regions * 2), path := tmp_path / "twice.xml")
    assert_valid(etree.parse(path).getroot())
    assert len({line.id for line in read(path).lines}) == 8
    with pytest.raises(ValueError, match="format"):
        write(page, path, format="hocr")
    with pytest.raises(ValueError, match=r"U.0007"):
        write(replace(page, regions=(replace(page.regions[0], lines=(replace(page.lines[0], text="\a"),)),)), path)
    assert len(read(path).lines) == 8


def test_line_images_are_those_of_the_command_and_one_for_each_line(stored, tmp_path):
    page, image = read(stored), stored.with_suffix(".png")
    manulines("export", stored, "-o", tmp_path / "lines", "--format", "lines", "--height", 48)
    exported = [Image.open(io.BytesIO(path.read_bytes())) for path in sorted(tmp_path.glob("lines/*/*.png"))]
    assert [(cut.size, cut.tobytes()) for cut in line_images(image, page, 48)] == [
        (cut.size, cut.tobytes()) for cut in exported
    ]
    nowhere = Line(np.empty((0, 2)), np.empty((0, 2)))
    page = replace(page, regions=(replace(page.regions[0], lines=(nowhere, page.lines[0])),))
    assert [picture.size for picture in line_images(np.zeros((480, 800)), page)] == [(1, 1), (601, 61)]
    with pytest.raises(ImageError, match="400 x 240"):
        line_images(np.zeros((400, 240)), page)
    with pytest.raises(ValueError, match="height"):
        line_images(image, page, 0)


def test_the_overlay_tints_the_lines_of_a_copy_and_a_notebook_shows_it(stored):
    page, scan = read(stored), Image.new("RGB", (400, 240), "white")
    overlay = draw(scan, page)
    assert overlay.getpixel((200, 45)) != overlay.getpixel((200, 210)) == scan.getpixel((200, 45))
    for shown in (page, replace(page, confidence=1), pickle.loads(pickle.dumps(page))):
        assert np.array_equal(Image.open(io.BytesIO(shown._repr_png_())), draw(stored.with_suffix(".png"), page))
    stored.with_suffix(".png").unlink()
    assert np.array_equal(Image.open(io.BytesIO(page._repr_png_())), overlay)


def test_a_page_of_an_image_in_memory_shows_too_and_has_no_further_field(found, plain_page):
    shown = np.asarray(Image.open(io.BytesIO(found._repr_png_())), float)
    assert np.abs(shown - np.asarray(draw(plain_page.image, found))).mean() < 4
    assert list(asdict(found)) == [field.name for field in fields(Segmentation)]


def test_a_page_prints_as_a_summary(stored):
    page = read(stored)
    assert str(page) == "<Segmentation: 400 x 240 px, 1 region, 4 lines, pitch 40.0 px>"
    assert repr(page.regions) == "(<Region: r, paragraph, 4 lines>,)"
    assert repr(page.lines[0]) == "<Line: l60, (50, 60) to (350, 60), 'größer'>"
