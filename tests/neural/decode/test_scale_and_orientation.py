"""Which passes the network makes, where it is replaced by maps that are drawn here."""

from dataclasses import replace

import numpy as np
import pytest

from drawn_maps import BLANK, NORMALIZATION, blank_prediction, column, line
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.neural.decode import analysis, scale
from ocrd_manulines.neural.decode.direction import horizontal_direction
from ocrd_manulines.neural.decode.orientation import is_vertical, lie_as_scanned, should_turn_over
from ocrd_manulines.neural.decode.prediction import WritingEstimate
from ocrd_manulines.neural.model.channels import CellMap, PixelMap
from ocrd_manulines.neural.model.inference import load_model
from ocrd_manulines.neural.model.normalization import Normalization


def run(monkeypatch, true_height=15, true_angle=0, certainty=1, known=1, change=None, scan=None, **options):
    """The final prediction for a page full of such writing, and the outline of each pass."""
    outlines = []

    def predict(_model, _scan, outline, height, angle, normalization):
        prediction = replace(blank_prediction(angle, height), normalization=normalization or NORMALIZATION)
        along = np.exp(1j * np.radians(angle - true_angle))
        values = [certainty * along.real, certainty * along.imag, (along**2).real, (along**2).imag]
        prediction.cell_maps[CellMap.ALONG_X : CellMap.LIFT] = np.reshape(values, (4, 1, 1))
        prediction.cell_maps[CellMap.ABOVE : CellMap.ALONG_X] += np.log(true_height / height)
        prediction.cell_maps[CellMap.WRITING], prediction.cell_maps[CellMap.LATIN] = 1, known
        prediction.pixel_maps[PixelMap.CENTRE, 60:][np.arange(260) % 15 < 3] = 1
        outlines.append(outline)
        return (change and change(prediction)) or prediction

    monkeypatch.setattr(scale, "predict", predict)
    return scale.PagePredictor(None, scan or Scan(BLANK), 0, **options)()[0], outlines


@pytest.mark.parametrize(("height", "passes"), [(10, 1), (6, 2), (30, 2)])
def test_the_fine_pass_has_the_scale_that_the_coarse_one_found(monkeypatch, height, passes):
    prediction, outlines = run(monkeypatch, height)
    assert prediction.height == pytest.approx(height, rel=0.1) and len(outlines) == passes


def test_small_writing_on_a_large_sheet_is_found_and_only_its_part_is_predicted(monkeypatch):
    def only_close_up(prediction):
        prediction.cell_maps[CellMap.WRITING] = prediction.height < 40

    prediction, outlines = run(monkeypatch, 10, change=only_close_up, scan=Scan(np.zeros((4000, 3000), np.uint8)))
    assert prediction.height == pytest.approx(10) and np.ptp(outlines[-1], axis=0).max() < 1500


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ({"true_angle": 25}, 25),
        ({"true_angle": 180}, 180),
        ({"true_angle": 180, "certainty": 0.8}, 0),
        ({"true_angle": 180, "known": 0.7}, 0),
        ({"true_angle": 180, "keeps_way_up": True}, 0),
        ({"true_angle": 90}, 90),
        ({"true_angle": -90}, 270),
        ({"true_angle": 90, "certainty": 0.2, "known": 0}, 270),
    ],
    ids=str,
)
def test_a_page_is_turned_only_if_that_is_sure(monkeypatch, page, expected):
    assert round(run(monkeypatch, **page)[0].angle) % 360 == expected


def test_a_page_is_not_turned_if_it_is_plainly_vertical_script_as_scanned(monkeypatch):
    def vertical_as_scanned(prediction):
        prediction.cell_maps[CellMap.VERTICAL] = 1 if prediction.angle == 0 else 0.3

    assert round(run(monkeypatch, true_angle=90, change=vertical_as_scanned)[0].angle) % 360 == 270


@pytest.mark.parametrize(("length", "zoom"), [(20, 1), (320, scale.DETAIL_ZOOM)])
def test_a_page_with_many_glosses_gets_a_finer_scale(monkeypatch, length, zoom):
    def glossed(prediction):
        prediction.pixel_maps[[PixelMap.CENTRE, PixelMap.GLOSS], 49:53, :length] = 1

    prediction, _ = run(monkeypatch, change=glossed)
    assert (prediction.height, prediction.line_height) == pytest.approx((15 / zoom, 15))


@pytest.mark.parametrize(
    ("score", "score_close_up", "zoom"), [(0.9, 1, 1), (0.4, 0.9, scale.DETAIL_ZOOM), (0.4, 0.5, 1)]
)
def test_doubtful_lines_get_a_finer_scale_if_it_clears_them_up(monkeypatch, score, score_close_up, zoom):
    def weak_at_the_foot(prediction):
        prediction.pixel_maps[PixelMap.CENTRE, 250:] *= score if prediction.height > 13 else score_close_up

    prediction, _ = run(monkeypatch, change=weak_at_the_foot)
    assert (prediction.height, prediction.line_height) == pytest.approx((15 / zoom, 15))


def test_a_table_gets_a_finer_scale_in_its_one_fine_pass(monkeypatch):
    def tabled(prediction):
        prediction.cell_maps[CellMap.TABLE] = 1

    prediction, outlines = run(monkeypatch, 30, change=tabled)
    assert (prediction.height, prediction.line_height) == pytest.approx((30 / scale.DETAIL_ZOOM, 30))
    assert len(outlines) == 2


def test_a_texture_without_lines_gets_no_costly_pass(monkeypatch):
    def screened(prediction):
        prediction.pixel_maps[:] = 0

    monkeypatch.setattr(scale, "COARSE_PIXELS", (0.25e6, 0.3e6))
    assert [len(run(monkeypatch, 6, change=change)[1]) for change in (None, screened)] == [2, 1]


def test_a_leaf_that_seems_blank_is_tried_again_at_the_contrast_of_its_middle(monkeypatch):
    def outshone(prediction):
        if prediction.normalization is not NORMALIZATION:
            return None
        return replace(blank_prediction(), normalization=Normalization(NORMALIZATION.tone, 90))

    assert run(monkeypatch, change=outshone)[0].written.all()


def test_pale_writing_beside_a_colour_chart_sets_the_contrast_itself(monkeypatch):
    def outshone(prediction):
        is_first = prediction.normalization is NORMALIZATION
        return replace(prediction, normalization=Normalization(NORMALIZATION.tone, 90)) if is_first else None

    assert run(monkeypatch, change=outshone)[0].normalization.contrast < 20


@pytest.mark.parametrize(
    ("certainty", "vertical", "expected"), [(0.9, 0, False), (0.9, 0.9, True), (0.2, 0, True)], ids=str
)
def test_lines_that_run_down_the_page_are_vertical_script_unless_they_are_plainly_turned(certainty, vertical, expected):
    found = WritingEstimate(15, -90, certainty, 0, 0, vertical, 100)
    assert is_vertical(found, -90, 0) == expected and not is_vertical(found, 0, 0)


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        ({"LATIN": 1}, (None, True)),
        ({"HEBREW": 0.95}, ("right-to-left", True)),
        ({"ARABIC": 0.95}, ("right-to-left", True)),
        ({"ARABIC": 0.4}, ("right-to-left", False)),
        ({"HEBREW": 0.82}, ("right-to-left", False)),
    ],
)
def test_the_script_gives_the_direction(said, expected):
    assert horizontal_direction(column(0, 20, 0, 5, **said)) == expected


@pytest.mark.parametrize(
    ("short", "said", "expected"),
    [
        ((12, 20), {"HEBREW": 0.4}, "right-to-left"),
        ((0, 8), {"HEBREW": 0.8}, None),
        ((12, 20), {"HEBREW": 0.3, "LATIN": 0.7}, None),
    ],
)
def test_in_an_unsure_script_the_last_lines_of_paragraphs_give_the_direction(short, said, expected):
    lines = [line(*(short if row % 5 == 3 else (0, 20)), 1.1 * row, **said) for row in range(14)]
    assert horizontal_direction(lines)[0] == expected


@pytest.mark.parametrize(
    ("ragged_side", "said", "expected"),
    [("left", 0.5, "right-to-left"), ("right", 0.85, None), ("left", 0.02, None), ("right", 1, "right-to-left")],
)
def test_a_straight_edge_gives_the_direction_unless_the_script_is_sure(ragged_side, said, expected):
    ends = [(1.5 * (row % 2), 20) if ragged_side == "left" else (0, 20 - 1.5 * (row % 2)) for row in range(12)]
    lines = [line(*pair, 1.1 * row, HEBREW=said) for row, pair in enumerate(ends)]
    assert horizontal_direction(lines)[0] == expected


@pytest.mark.parametrize(("level", "angle", "expected"), [(3, 90, True), (1, 90, False), (3, 180, False)])
def test_a_page_is_not_laid_on_its_side_against_most_of_its_lines(level, angle, expected):
    up = [replace(line(0, 1, 0), baseline=np.array([(x, 20.0), (x, 0)])) for x in (30, 32)]
    assert lie_as_scanned(column(0, 20, 0, level) + up, angle, 0) == expected


def test_a_page_whose_lines_turn_out_to_be_level_is_predicted_again_as_scanned(monkeypatch):
    sideways = blank_prediction(90), WritingEstimate(15, 90, 1, 1, 0, 0, 100)
    monkeypatch.setattr(scale.PagePredictor, "__call__", lambda *_: sideways)
    monkeypatch.setattr(analysis, "lines_in", lambda *_: (column(20, 300, 30, 5, height=15), []))
    assert analysis.analyse_page(Scan(BLANK), load_model(), analysis.Hints()).turn is None


def test_vertical_script_is_not_turned_though_it_passes_for_another_one_upside_down():
    down, up = WritingEstimate(15, -90, 0.2, 0, 0, 0.7, 100), WritingEstimate(15, 90, 0.55, 0, 0, 0.05, 100)
    assert not should_turn_over(down, up, 90, 0) and should_turn_over(up, down, -90, 0)
