import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw

from found import SMALL, grey_of, page_of, pasted, text_of
from ocrd_manulines import pipeline
from ocrd_manulines.classical.lines.seam import Seam
from ocrd_manulines.classical.measure.pitch import PYRAMID_LEVELS, _level_gaussian, estimate_pitch, vote
from ocrd_manulines.classical.measure.skew import ANGLES, segment_histogram
from ocrd_manulines.errors import PitchError
from ocrd_manulines.imaging.ink import ink_levels
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.records import Region

NO_TEXT = {
    "white": np.full((700, 500), 255, np.uint8),
    "black": np.zeros((700, 500), np.uint8),
    "noise": np.random.default_rng(0).integers(0, 256, (700, 500), np.uint8),
    "speckle": np.uint8(np.random.default_rng(0).random((700, 500)) > 0.03) * 255,
    "tiny": np.eye(3, dtype=np.uint8) * 255,
    "one row": np.tile(np.uint8([0, 255]), (1, 400)),
    "parchment": grey_of(page_of(lines=0, scanner_bed=True)),
}


def stripes(period, height=600):
    return np.tile(np.float32(np.arange(height) % period < 0.4 * period)[:, None], (1, 300))


@pytest.mark.parametrize("period", [9.3, 23.7, 61.5])
def test_the_vote_is_near_the_period_and_refinement_brings_it_within_a_percent(period):
    assert vote(stripes(period), PYRAMID_LEVELS) == pytest.approx(period, rel=0.1)
    assert estimate_pitch(stripes(period)).value == pytest.approx(period, rel=0.01)


# Fmt: skip.
@pytest.mark.parametrize(
    "options",
    [
        {"pitch": 17},
        {"pitch": 43.5},
        {"pitch": 110},
        {"touching": True},
        {"skew": 30},
        {"columns": 2},
        {"script": "bengali"},
        {"script": "arabic"},
        {"notes": (0, 45, 0)},
        {"lines": 3},
    ],
    ids=str,
)
def test_the_pitch_is_neither_half_nor_double(options):
    page = page_of(**options)
    pitch = pipeline.measure_pitch(Scan(grey_of(page)))
    assert pitch.value == pytest.approx(page.truth.pitch.value, rel=0.025)
    assert pitch.confidence > 0.4


def test_a_note_has_its_own_pitch():
    page = page_of(notes=(30,))
    note = page.truth.regions[1]
    found = pipeline.measure_pitch(Scan(grey_of(page)), Region(note.polygon))
    assert found.value == pytest.approx(note.pitch.value, rel=0.05)


@pytest.mark.parametrize("name", NO_TEXT)
def test_a_page_without_text_has_no_pitch_no_angle_and_no_lines(name):
    scan = Scan(NO_TEXT[name])
    pitch = pipeline.measure_pitch(scan)
    assert pitch.value is None
    assert pitch.confidence < 0.2
    assert pipeline.measure_skew(scan) is None
    assert pipeline.segment_page(scan, pipeline.Options(Seam())).regions == ()


@pytest.mark.filterwarnings("error")
def test_one_even_tone_has_no_writing():
    assert ink_levels(np.full((6, 6), 0.2, np.float32), np.ones((6, 6), np.uint8)) == (0, 1)


def test_ruling_without_writing_is_no_text():
    image = Image.new("L", (600, 800), 235)
    for y in range(60, 760, 35):
        ImageDraw.Draw(image).line((0, y, 600, y), 120, 2)
    assert pipeline.segment_page(Scan(np.array(image)), pipeline.Options(Seam())).lines == ()


@pytest.mark.parametrize("skew", [-49, -30, -2, 0, 0.7, 15, 45])
@pytest.mark.parametrize("slant", [0, 30])
def test_the_angle_is_that_of_the_lines(skew, slant):
    page = page_of(size=(700, 700), pitch=30, skew=skew, slant=slant)
    assert pipeline.measure_skew(Scan(grey_of(page))) == pytest.approx(skew, abs=0.3)


def test_the_histogram_alone_finds_an_upright_hand_and_is_misled_by_a_slanted_one():
    def peak(slant):
        histogram = segment_histogram(grey_of(page_of(size=(700, 700), skew=10, slant=slant)))
        return ANGLES[np.argmax(np.convolve(histogram, np.ones(5), "same") * (abs(ANGLES) < 45))]

    assert peak(slant=0) == pytest.approx(10, abs=2)
    assert abs(peak(slant=25) - 10) > 15


def test_where_words_are_too_few_for_a_period_the_histogram_finds_the_angle_of_the_ruling():
    page = pasted(
        (700, 700),
        *((text_of(lines=1)[:, x : x + 22], x + 150, y) for x, y in ((0, 140), (90, 420), (330, 290), (200, 560))),
    )
    for x in range(100, 700, 125):
        cv2.line(page, (x, 0), (x, 700), 0, 2)
    page = cv2.warpAffine(page, cv2.getRotationMatrix2D((350, 350), 6, 1), (700, 700), borderValue=255)
    assert pipeline.measure_skew(Scan(page)) == pytest.approx(6, abs=0.5)


def test_each_tile_counts_by_how_periodic_it_is_and_not_by_how_dark():
    pale, dark = 0.4 * stripes(20), stripes(50) * np.float32(np.random.default_rng(0).random((600, 300)) < 0.6)
    assert vote(np.hstack([pale, dark]), [1]) == pytest.approx(20, rel=0.1)


def test_a_level_counts_by_its_winning_tiles_however_few_they_are():
    few = np.zeros((600, 300), np.float32)
    few[:150, :75] = stripes(15)[:150, :75]
    assert _level_gaussian(few, 2)[0] == pytest.approx(_level_gaussian(stripes(15), 2)[0], rel=0.01)


def test_the_finer_levels_outvote_a_coarse_one():
    texture = stripes(15) + np.float32(1.2) * stripes(150)
    assert vote(texture, [1]) > 70
    assert vote(texture, PYRAMID_LEVELS) == pytest.approx(15, rel=0.1)


def test_tiles_with_one_period_have_no_vote():
    texture = np.hstack([stripes(20), stripes(300), stripes(300)])
    assert vote(texture, [1]) == pytest.approx(20, rel=0.1)


def test_a_page_on_its_side_is_measured_across():
    assert pipeline.measure_pitch(Scan(np.rot90(grey_of(page_of(size=SMALL))))).value == pytest.approx(40, rel=0.02)


@pytest.mark.parametrize("turns", [0, 1])
def test_evenly_set_stems_are_not_taken_for_lines_across_uneven_ones(turns):
    random, image = np.random.default_rng(1), Image.new("L", (900, 1200), 255)
    for y in 30 + np.cumsum(random.uniform(60, 100, 13)):
        for x in np.flatnonzero(random.random(66) < 0.85) * 11 + random.uniform(60, 100):
            ImageDraw.Draw(image).line((x, y, x, y + 13), 0, 4)
    assert 55 < pipeline.measure_pitch(Scan(np.rot90(image, turns))).value < 110


def test_a_pitch_that_would_exhaust_the_memory_is_refused():
    with pytest.raises(PitchError, match="line_pitch"):
        pipeline.segment_page(Scan(np.zeros((3000, 2000), np.uint8)), pipeline.Options(Seam(), line_pitch=4))
