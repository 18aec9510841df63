"""The default on generated pages of each kind."""

import io
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageOps
from shapely import LineString, Polygon

from found import SMALL, assert_true_lines_in_order, page_of, pasted, rectangle, score, share_covered, text_of
from ocrd_manulines import pipeline, segment
from ocrd_manulines.evaluation.faults import faults
from ocrd_manulines.imaging.geometry import wrapped
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.neural.decode import analysis
from ocrd_manulines.records import Region


def found_on(image, **options):
    result = segment(image, **options)
    assert faults(result) == []
    return result


def register(rows=6, columns=(20, 80, 300, 520, 640), ruled=True):
    """A table with two lines in the cells of its second column, and the box of each line in reading order."""
    image, boxes = Image.new("L", (660, 110 * rows + 60), 255), []
    words = Image.fromarray(text_of(size=(900, 1200), pitch=32, lines=1))
    for row in range(rows):
        for column, (left, right) in enumerate(pairwise(columns)):
            for line in range(2 if column == 1 else 1):
                start, top = 37 * ((3 * row + 2 * column + line) % 11), 45 + 110 * row + 32 * line
                image.paste(words.crop((start, 0, start + right - left - 24, words.height)), (left + 12, top))
                boxes.append(Polygon(rectangle(left, top, right, top + 32)))
    for x in columns if ruled else ():
        ImageDraw.Draw(image).line((x, 20, x, image.height - 20), 40, 2)
    for y in range(25, image.height, 110):
        ImageDraw.Draw(image).line((columns[0], y, columns[-1], y), 40, 2)
    return image, boxes


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"script": "arabic"},
        {"script": "bengali"},
        {"curvature": 0.6},
        {"skew": 25},
        {"touching": True, "bitonal": True},
        {"columns": 3, "size": (1000, 620)},
        {"show_through": True, "scanner_bed": True, "red_ink": True},
        {"gap": True},
        {"lines": 1},
    ],
    ids=str,
)
def test_each_line_is_found_whole_and_in_order(options):
    page = page_of(**{"size": SMALL} | options)
    result = found_on(page.image)
    assert_true_lines_in_order(page, result, baseline_f=0.9)
    assert result.confidence > 0.85 and result.orientation is None


@pytest.mark.parametrize("turn", [90, 180, 270])
def test_a_turned_page_gives_the_upright_lines_and_says_the_angle(turn):
    page = page_of(size=(620, 620))
    result = found_on(page.image.rotate(turn))
    assert result.orientation == wrapped(turn) and abs(wrapped(result.regions[0].orientation - turn)) < 2
    assert len(result.lines) == len(page.truth.lines)
    angle = np.radians(turn)
    for found, true in zip(result.lines, page.truth.lines, strict=True):
        back = (found.baseline - 309.5) @ np.array([(np.cos(angle), np.sin(angle)), (-np.sin(angle), np.cos(angle))])
        assert np.abs(back[[0, -1]] + 309.5 - true.baseline[[0, -1]]).max() < 20


@pytest.mark.parametrize("turn", [90, 180])
def test_a_page_that_is_said_to_be_upright_is_not_turned_and_keeps_its_lines(turn):
    page = page_of(size=(620, 620))
    result = found_on(page.image.rotate(turn), upright=True)
    assert result.orientation is None and len(result.lines) == len(page.truth.lines)
    assert turn == 90 or all(line.baseline[0, 0] < line.baseline[-1, 0] for line in result.lines)


def test_a_turn_that_another_step_has_stated_is_not_overruled(plain_page):
    result = pipeline.segment_page(Scan(plain_page.image, orientation=180), pipeline.Options())
    assert len(result.lines) == 8 and all(line.baseline[0, 0] > line.baseline[-1, 0] for line in result.lines)


def test_right_to_left_is_seen_and_written_but_the_users_word_comes_first(bench):
    page = page_of(size=(1000, 620), spread=True, script="arabic")
    bench.add_image(page.image)
    for given, written, from_right in (("auto", "right-to-left", True), ("left-to-right", "left-to-right", False)):
        first, *_, second = bench.run("segment", reading_direction=given, overwrite_regions=True).iterfind(
            ".//{*}TextRegion"
        )
        assert (first.get("readingDirection"), first.get("textLineOrder")) == (written, "top-to-bottom")
        left, right = (int(region[0].get("points").partition(",")[0]) for region in (first, second))
        assert (left > right) == from_right


def test_a_white_heading_on_a_black_band_is_a_line():
    page = page_of(size=SMALL)
    pixels, y = np.array(page.image), int(page.truth.lines[4].baseline[:, 1].mean())
    pixels[y - 28 : y + 12] = 255 - pixels[y - 28 : y + 12]
    assert_true_lines_in_order(page, found_on(pixels), baseline_f=0.9)


def lone_line(width):
    return text_of(size=(900, 1200), pitch=32, lines=1)[:, :width]


def test_a_short_white_heading_in_a_wide_black_box_is_a_line():
    pixels, words = np.full((800, 900), 255, np.uint8), lone_line(400)
    pixels[50:110, 60:840] = 0
    pixels[80 - len(words) // 2 :][: len(words), 250:650] = 255 - words
    for top in range(140, 700, 36):
        pixels[top : top + len(words), 150:750] &= lone_line(600)
    headings = [LineString(line.baseline).length for line in found_on(pixels).lines if line.baseline[0, 1] < 110]
    assert headings == pytest.approx([400], abs=50)


@pytest.mark.parametrize("turn", [1, -1])
def test_widely_spaced_lines_across_the_text_are_found(turn):
    pixels, across = np.full((800, 1100), 255, np.uint8), np.rot90(lone_line(420), turn)
    for top in range(60, 720, 36):
        pixels[top : top + across.shape[1], 40:640] &= lone_line(600)
    for left in (740, 840, 940):
        pixels[200:620, left : left + across.shape[1]] = across
    beside = [LineString(line.baseline).length for line in found_on(pixels).lines if line.baseline[:, 0].min() > 700]
    assert beside == pytest.approx([420] * 3, abs=60)


def test_the_grid_of_squared_paper_parts_no_line():
    page = page_of(size=SMALL)
    pixels = np.array(page.image)
    pixels[::20] //= 2
    pixels[:, ::20] //= 2
    assert_true_lines_in_order(page, found_on(pixels), baseline_f=0.9)


@pytest.mark.parametrize("veil", [0, 255], ids=["shadow", "glare"])
def test_the_half_of_a_page_that_has_little_contrast_keeps_its_lines(veil):
    page = page_of(size=SMALL)
    pixels = np.array(page.image.convert("L"))
    lost = 0.9 * np.clip(np.linspace(-4, 5, len(pixels)), 0, 1)[:, None]
    assert_true_lines_in_order(page, found_on((pixels * (1 - lost) + veil * lost).astype(np.uint8)), baseline_f=0.9)


def test_faint_writing_on_a_leaf_with_sharp_edges_is_not_taken_for_a_blank():
    page = page_of(size=SMALL)
    pixels = np.pad((220 + 0.05 * np.array(page.image.convert("L"))).astype(np.uint8), 90, "median")
    for _ in range(5):  # the edges of the leaves under it
        pixels = np.pad(np.pad(pixels, 5), 5, constant_values=230)
    assert len(found_on(pixels).lines) == len(page.truth.lines)


def test_an_image_of_one_line_gets_that_line():
    text = text_of(size=(900, 1200), lines=1)
    (line,) = found_on(np.pad(text, 4, constant_values=255)).lines
    assert np.ptp(line.baseline[:, 0]) > 0.9 * text.shape[1]


def test_small_writing_on_a_large_sheet_is_found():
    page = page_of(size=SMALL)
    small = np.array(Image.fromarray(text_of(size=SMALL)).reduce(3))
    assert len(found_on(pasted((2500, 3500), (small, 1000, 1000))).lines) == len(page.truth.lines)


@pytest.mark.parametrize("version", [1, 2])
def test_stored_weights_find_the_lines_in_both_polarities(version):
    page, weights = page_of(size=SMALL), Path(__file__).parents[1] / "stored" / f"weights_format_{version}.onnx"
    for image in (page.image, ImageOps.invert(page.image)):
        assert_true_lines_in_order(page, found_on(image, model=weights), baseline_f=0.9)


def test_vertical_script_is_seen_without_being_told():
    page = page_of(size=SMALL, script="vertical")
    result = found_on(page.image)
    assert_true_lines_in_order(page, result, baseline_f=0.9)
    assert result.regions[0].direction == "top-to-bottom" and abs(result.regions[0].orientation) < 2


def test_notes_get_their_own_angle_and_pitch():
    page = page_of(notes=(0, 40, -90))
    main, *notes = found_on(page.image).regions
    assert main.type == "paragraph" and main.pitch.value == pytest.approx(40, rel=0.03)
    assert [(note.type, len(note.lines)) for note in notes] == [("marginalia", 4)] * 3
    notes.sort(key=lambda note: note.polygon[:, 1].mean())
    for note, true in zip(notes, page.truth.regions[1:], strict=True):
        assert abs(wrapped(note.orientation - true.orientation)) < 4
        assert note.pitch.value == pytest.approx(true.pitch.value, rel=0.1)


@pytest.mark.parametrize("guess", [14, 120])
def test_a_wrong_stored_pitch_is_corrected(plain_page, guess):
    result = pipeline.segment_page(Scan(plain_page.image), pipeline.Options(page_pitch=guess))
    assert len(result.lines) == 8 and result.pitch.value == pytest.approx(40, rel=0.03)


def test_a_gloss_has_a_line_of_its_own_after_the_line_under_it():
    page = page_of(size=SMALL, interlinear=True)
    lines = found_on(page.image).lines
    assert [line.type for line in lines[:5]] == [None, None, None, "InterlinearLine", None]
    assert len(lines) == len(page.truth.lines) + 1
    gloss, host = Polygon(lines[3].polygon), Polygon(lines[2].polygon)
    assert gloss.intersection(host).area < 0.2 * gloss.area


def test_an_initial_comes_just_before_its_line():
    page = page_of(size=SMALL, initial=True)
    initial, text = found_on(page.image).regions
    assert (initial.type, [line.type for line in initial.lines]) == ("drop-capital", ["DropCapitalLine"])
    assert share_covered(page.ornaments[0], [initial]) > 0.6
    assert not any(LineString(line.baseline).crosses(Polygon(initial.polygon).buffer(-2)) for line in text.lines)


@pytest.mark.parametrize(("option", "kind"), [("picture", "image"), ("stamp", "stamp"), ("border", "image")])
def test_figures_are_marked_and_get_no_lines(option, kind):
    page = page_of(size=(700, 900), pitch=32, **{option: True})
    result = found_on(page.image)
    assert {figure.type for figure in result.figures} == {kind}
    # Of a thin border, the network marks only some sides.
    assert max(share_covered(outline, result.figures) for outline in page.ornaments) > 0.6
    assert share_covered(page.truth.regions[0].polygon, result.figures) < 0.05
    assert len(result.lines) == len(page.truth.lines)


def test_a_table_is_read_row_by_row_and_cell_by_cell():
    image, boxes = register()
    result = found_on(image)
    assert len(result.lines) == len(boxes)
    assert all(box.buffer(3).contains(LineString(line.baseline)) for box, line in zip(boxes, result.lines, strict=True))


def test_a_given_separator_ends_lines(plain_page):
    options = pipeline.Options(separators=(rectangle(295, 0, 305, 560),))
    lines = pipeline.segment_page(Scan(plain_page.image), options).lines
    assert len(lines) == 16 and not any(line.baseline[0, 0] < 300 < line.baseline[-1, 0] for line in lines)


def test_a_strip_of_the_facing_page_is_left_out():
    text = text_of(size=SMALL)
    result = found_on(pasted((760, 620), (text[:, -70:], 0, 70), (text, 200, 60)))
    assert len(result.lines) == len(page_of(size=SMALL).truth.lines)


def test_the_log_warns_only_where_the_direction_matters_and_is_unsure(plain_page, caplog, monkeypatch):
    columns = page_of(size=(1000, 620), columns=2, lines=5).image
    found_on(columns)
    monkeypatch.setattr(analysis, "horizontal_direction", lambda _: (None, False))
    found_on(plain_page.image)
    found_on(columns, direction="left-to-right")
    assert not caplog.text
    found_on(columns)
    assert "left to right" in caplog.text


def test_columns_can_be_read_across():
    page = page_of(size=(1000, 620), columns=2, lines=5)
    assert [len(region.lines) for region in found_on(page.image, split_columns=False).regions] == [5]


@pytest.mark.parametrize("options", [{}, {"show_through": True}, {"scanner_bed": True, "stamp": True}], ids=str)
def test_a_page_without_writing_is_empty(options):
    result = found_on(page_of(size=SMALL, lines=0, **options).image)
    assert result.regions == () and result.pitch.value is None
    assert result.confidence > 0.5 or "show_through" in options


def test_one_page_in_many_forms_has_the_same_lines():
    page = page_of(size=(700, 900), pitch=32, picture=True)
    image, lossy = page.image, io.BytesIO()
    image.save(lossy, "JPEG", quality=25)
    pixels = np.asarray(image, np.float32)
    forms = [
        *(image.convert(mode) for mode in ("L", "P", "CMYK", "RGBA")),
        image.convert("L").point(lambda value: 255 * (value > 140)).convert("1"),
        ImageOps.invert(image.convert("L")),
        np.asarray(image.convert("L")).astype(np.uint16) * 257,
        (200 + (pixels - 200) / 5).astype(np.uint8),
        image.reduce(2),
        image.resize((2100, 2700)),
        Image.open(lossy),
    ]
    assert max(abs(len(found_on(form).lines) - len(page.truth.lines)) for form in forms) <= 1


def test_given_regions_share_the_lines_and_state_their_angle():
    page = page_of(notes=(-90,))
    given = [Region(region.polygon, region.type, orientation=0.0) for region in page.truth.regions]
    result = pipeline.find_lines(Scan(page.image), given, pipeline.Options())
    assert faults(result) == [] and score(page, result)["baseline_f"] > 0.9
    assert [region.orientation for region in result.regions] == [0, pytest.approx(-90, abs=3)]


@pytest.mark.parametrize("size", [(1, 1), (3, 900), (900, 3), (400, 400)])
def test_noise_and_slivers_give_a_valid_result(size):
    assert len(found_on(np.random.default_rng(0).integers(0, 255, size, np.uint8)).lines) <= 2
