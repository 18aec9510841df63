import io

import numpy as np
import pytest
from PIL import Image, ImageOps

from ocrd_manulines.batch.line_images import cut_lines, lines_to_cut
from ocrd_manulines.formats.png import png_bytes
from ocrd_manulines.records import Line, Pitch, Region, Segmentation
from ocrd_manulines.synthetic import generate_page


def straighten_line(image, line, height=None):
    (pixels,) = cut_lines(image, [line], height)
    return Image.fromarray(pixels)


def ink_profile(picture):
    return (np.asarray(picture.convert("L")) < 130).mean(axis=1)


@pytest.mark.parametrize("shape", [{"skew": 30}, {"skew": -90}, {"skew": 180}, {"curvature": 1.5}])
def test_a_turned_or_curved_line_comes_out_straight_and_upright(shape):
    # This script hangs from a head stroke, which is one dense row only if the line is straight.
    page = generate_page(3, size=(900, 900), script="bengali", lines=3, **shape)
    picture = straighten_line(page.image, page.truth.lines[1])
    profile = ink_profile(picture)
    assert picture.height < 55 and picture.width > 400
    assert profile.max() > 0.5
    assert profile.argmax() < picture.height / 2


def test_the_start_of_the_baseline_is_on_the_left():
    pixels = np.full((200, 100), 255, np.uint8)
    pixels[170:180, 40:50] = 0
    upwards = Line(np.array([(30, 10), (60, 10), (60, 190), (30, 190)]), np.array([(52, 185), (52, 15)]))
    picture = np.asarray(straighten_line(Image.fromarray(pixels), upwards))
    assert picture.shape == (31, 181)
    assert np.array_equal(np.flatnonzero((picture < 128).any(axis=0)), np.arange(11, 21))


@pytest.mark.parametrize("negative", [False, True])
def test_ink_outside_the_polygon_is_replaced_by_the_ground(negative):
    pixels = np.full((60, 200), 200, np.uint8)
    pixels[10:20, 150:] = pixels[35:40, 20:180] = 0
    page = ImageOps.invert(Image.fromarray(pixels)) if negative else Image.fromarray(pixels)
    polygon = np.array([(0, 5), (100, 5), (100, 25), (199, 25), (199, 50), (0, 50)])
    picture = np.asarray(straighten_line(page, Line(polygon, np.array([(5, 40), (195, 40)]))))
    assert set(picture[:20].ravel()) == {55 if negative else 200}
    assert (picture == (255 if negative else 0)).sum() == 5 * 160


@pytest.mark.parametrize(("mode", "expected"), [("1", "L"), ("L", "L"), ("P", "RGB"), ("RGB", "RGB")])
def test_the_picture_is_grey_or_rgb(mode, expected):
    page = generate_page(size=(300, 200), lines=1)
    assert straighten_line(page.image.convert(mode), page.truth.lines[0]).mode == expected


def test_colours_stay_and_the_ground_has_its_own():
    page = Image.new("RGB", (100, 40), (220, 200, 150))
    page.paste((180, 20, 10), (10, 10, 30, 20))
    page.paste((0, 0, 200), (60, 0, 90, 10))
    polygon = np.array([(0, 0), (50, 0), (50, 15), (99, 15), (99, 39), (0, 39)])
    picture = straighten_line(page, Line(polygon, np.array([(0, 30), (99, 30)])))
    assert sorted(picture.getcolors()) == [(200, (180, 20, 10)), (3800, (220, 200, 150))]


@pytest.mark.parametrize("height", [16, 25, 48, 61, 96, 128])
def test_at_a_fixed_height_no_hairline_is_lost(height):
    pixels = np.full((96, 960), 255, np.uint8)
    pixels[:, 20:-20:23] = 0
    line = Line(np.array([(0, 0), (959, 0), (959, 95), (0, 95)]), np.array([(0, 70), (959, 70)]))
    picture = np.asarray(straighten_line(Image.fromarray(pixels), line, height))
    assert picture.shape == (height, 10 * height)
    is_ink = picture[height // 2] < 250
    assert np.count_nonzero(is_ink[1:] & ~is_ink[:-1]) == 40
    assert picture.mean() == pytest.approx(pixels.mean(), abs=2)


def test_a_baseline_without_length_is_refused():
    line = Line(np.array([(0, 0), (9, 0), (9, 9), (0, 9)]), np.array([(4, 4), (4, 4)]))
    with pytest.raises(ValueError, match="without length"):
        straighten_line(Image.new("L", (10, 10)), line)


def cut(pixels, line, **region):
    page = Segmentation(*pixels.shape[1::-1], Pitch(None, 0), (Region(line.polygon, lines=(line,), **region),))
    (picture,) = cut_lines(Image.fromarray(pixels), lines_to_cut(page))
    return picture


@pytest.mark.parametrize(
    ("baseline", "orientation", "turns"),
    [([], None, 0), ([], 180, 2), ([], 90, -1), ([(99, 24), (0, 24)], None, 0), ([(99, 5), (0, 5)], None, 2)],
    ids=["a box", "a box upside down", "a box on its side", "drawn from the right", "upside down"],
)
def test_a_line_comes_out_upright_whatever_its_program_states(baseline, orientation, turns):
    pixels = np.full((30, 100), 255, np.uint8)
    pixels[5:10, 10:20] = 0
    line = Line(np.array([(0, 0), (99, 0), (99, 29), (0, 29)]), np.reshape(baseline, (-1, 2)))
    picture, expected = cut(pixels, line, orientation=orientation), np.rot90(pixels, turns)
    assert picture.shape == pytest.approx(expected.shape, abs=1)
    assert np.argwhere(picture < 128).mean(axis=0) == pytest.approx(np.argwhere(expected < 128).mean(axis=0), abs=1)


def test_a_column_lies_on_its_side_also_where_nothing_but_its_shape_says_that_it_is_one():
    pixels = np.full((200, 31), 255, np.uint8)
    pixels[:10] = 0
    picture = cut(pixels, Line(np.array([(0, 0), (30, 0), (30, 199), (0, 199)]), np.empty((0, 2))))
    assert np.array_equal(picture, np.rot90(pixels))


def test_a_line_on_a_scroll_may_be_longer_than_opencv_allows():
    pixels = np.tile(np.arange(40_000) % 251, (12, 1)).astype(np.uint8)
    line = Line(np.array([(0, 0), (39_999, 0), (39_999, 11), (0, 11)]), np.array([(0, 8), (39_999, 8)]))
    assert np.array_equal(cut(pixels, line), pixels)


@pytest.mark.parametrize("shape", [(1, 1), (7, 30), (7, 30, 3)])
def test_png_holds_the_pixels_and_the_tags(shape):
    pixels = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    content = png_bytes(pixels, {"key": "value"})
    Image.open(io.BytesIO(content)).verify()
    opened = Image.open(io.BytesIO(content))
    assert np.array_equal(opened, pixels) and opened.info == {"key": "value"}
