from dataclasses import replace

import numpy as np
import pytest
from shapely import Polygon

from drawn_maps import BLANK, blank_prediction
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.neural.decode import refinement
from ocrd_manulines.neural.decode.ridges import pieces_in
from ocrd_manulines.neural.model.channels import CELL_SIZE, CellMap, PixelMap


def with_ridge(score=0.9):
    prediction = blank_prediction()
    prediction.pixel_maps[PixelMap.CENTRE, 49:52, 20:300] = score
    return prediction


def spans(prediction):
    return [pytest.approx(piece.baseline[[0, -1], 0], abs=4) for piece in pieces_in(prediction)]


def test_a_ridge_is_cut_where_a_line_ends():
    prediction = with_ridge()
    prediction.pixel_maps[PixelMap.END, 47:54, 157:163] = 0.8
    assert spans(prediction) == [(20, 160), (160, 300)]


def test_a_ridge_is_cut_where_it_runs_on_into_a_note():
    prediction = with_ridge()
    prediction.cell_maps[CellMap.NOTE, :, 240 // CELL_SIZE :] = 1
    prediction.pixel_maps[PixelMap.CENTRE, 49:52, 234:237] = 0.7
    assert spans(prediction) == [(20, 235), (235, 300)]


def test_a_ridge_ends_with_its_ink():
    prediction = replace(with_ridge(), rgb=BLANK.copy())
    prediction.rgb[47:54, 60:200:3] = 40
    assert spans(prediction) == [(60, 200)]


def test_writing_across_the_frame_gives_no_pieces():
    prediction = with_ridge()
    prediction.cell_maps[CellMap.WRITING], prediction.cell_maps[CellMap.AXIS_X] = 1, -1
    assert not pieces_in(prediction)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        ({CellMap.ABOVE: np.log(0.2)}, [(7.5, 0)]),
        ({CellMap.ABOVE: np.log(2.7)}, [(45, 0)]),
        ({CellMap.AXIS_X: -1, CellMap.ALONG_X: 0, CellMap.ALONG_Y: 1}, [(15, -90)]),
    ],
    ids=["like the text", "small", "large", "turned"],
)
def test_other_writing_is_predicted_again_at_its_own_size_and_angle(monkeypatch, change, expected):
    page, asked = blank_prediction(), []
    page.cell_maps[CellMap.WRITING] = 1
    for kind, value in change.items():
        page.cell_maps[kind, 10:20, 10:20] = value

    def predict(_model, _scan, _outline, height, angle, _normalization):
        asked.append(pytest.approx((height, angle), abs=0.1))
        return blank_prediction(angle, height)

    monkeypatch.setattr(refinement, "predict", predict)
    list(refinement.refined_pieces(None, Scan(BLANK), page))
    assert asked == expected


def test_writing_up_a_margin_is_sought_beyond_the_part_that_was_seen(monkeypatch):
    page, outlines = blank_prediction(), []
    page.cell_maps[CellMap.WRITING, 34:46, 8:12] = 1
    page.cell_maps[CellMap.AXIS_X, :, :16] = -1

    def predict(_model, _scan, outline, height, angle, _normalization):
        outlines.append(outline)
        return blank_prediction(angle, height)

    monkeypatch.setattr(refinement, "predict", predict)
    list(refinement.refined_pieces(None, Scan(BLANK), page))
    (outline,) = outlines
    assert np.ptp(outline[:, 1]) > len(BLANK) > 2 * np.ptp(outline[:, 0])


@pytest.mark.parametrize(("rows", "count"), [(np.s_[10:16], 1), (np.s_[20:26], 0)])
def test_a_patch_gives_only_the_lines_that_lie_on_it(monkeypatch, rows, count):
    page = blank_prediction()
    page.cell_maps[CellMap.WRITING, rows], page.cell_maps[CellMap.ABOVE] = 1, np.log(0.3)
    monkeypatch.setattr(refinement, "predict", lambda *_: with_ridge())
    assert [len(pieces) for _, pieces in refinement.refined_pieces(None, Scan(BLANK), page)] == [count]


def test_the_passes_for_patches_cost_no_more_than_their_budget(monkeypatch):
    page, areas = blank_prediction(), []
    page.cell_maps[CellMap.ABOVE : CellMap.ALONG_X] += np.log(0.4)
    page.cell_maps[CellMap.WRITING] = (np.indices(page.cells.shape) % 10 < 3).all(axis=0)

    def predict(_model, _scan, outline, height, angle, _normalization):
        areas.append(Polygon(outline).area * (15 / height) ** 2)
        return blank_prediction(angle, height)

    monkeypatch.setattr(refinement, "predict", predict)
    monkeypatch.setattr(refinement, "PIXEL_BUDGET", 1)
    list(refinement.refined_pieces(None, Scan(BLANK), page))
    assert 0.5 < sum(areas) / np.prod(page.frame.shape) <= 1
