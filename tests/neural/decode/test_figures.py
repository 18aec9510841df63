import numpy as np
import pytest
from shapely import Point, Polygon

from drawn_maps import NO_LINES, SIDE, blank_prediction
from found import rectangle
from ocrd_manulines.neural.decode.figures import INITIAL, figures_in
from ocrd_manulines.neural.model.channels import CELL_SIZE, CellMap


def test_an_initial_leaves_the_lines_beside_it_their_first_letters():
    prediction, line_mask = blank_prediction(), NO_LINES.copy()
    prediction.cell_maps[CellMap.INITIAL, 10:25, 10:30], prediction.cell_maps[CellMap.INITIAL, 10:25, 10:24] = 0.6, 0.95
    line_mask[10:25, 24:] = True
    (initial,) = figures_in(prediction, rectangle(0, 0, SIDE, SIDE), line_mask)
    assert initial.type == INITIAL and initial.polygon[:, 0].max() < 25 * CELL_SIZE


@pytest.mark.parametrize(("side", "kinds"), [(20, ["stamp"]), (5, [])])
def test_what_may_as_well_be_a_stamp_is_no_initial(side, kinds):
    prediction, cells_per_square = blank_prediction(), np.s_[10 : 10 + side, 10 : 10 + side]
    prediction.cell_maps[CellMap.INITIAL][cells_per_square], prediction.cell_maps[CellMap.STAMP][cells_per_square] = (
        0.5,
        0.45,
    )
    assert [figure.type for figure in figures_in(prediction, rectangle(0, 0, SIDE, SIDE), NO_LINES)] == kinds


@pytest.mark.parametrize(("side", "kinds"), [(5, []), (7, [INITIAL])])
def test_an_initial_of_one_line_stays_a_letter_of_it_and_one_of_two_lines_gets_a_region(side, kinds):
    prediction = blank_prediction()
    prediction.cell_maps[CellMap.INITIAL, 10 : 10 + side, 10 : 10 + side] = 1
    assert [figure.type for figure in figures_in(prediction, rectangle(0, 0, SIDE, SIDE), NO_LINES)] == kinds


def test_staves_that_hang_together_by_a_thread_are_all_kept():
    prediction = blank_prediction()
    prediction.cell_maps[CellMap.MUSIC, 10:22, 5:75] = prediction.cell_maps[CellMap.MUSIC, 27:39, 5:70] = 1
    prediction.cell_maps[CellMap.WRITING, 22:27] = 1
    prediction.cell_maps[CellMap.WRITING, :, 30] = 0
    staves = [Polygon(figure.polygon) for figure in figures_in(prediction, rectangle(0, 0, SIDE, SIDE), NO_LINES)]
    assert [
        sum(stave.contains(Point(50 * CELL_SIZE, row * CELL_SIZE)) for stave in staves) for row in (16, 24, 33)
    ] == [1, 0, 1]
