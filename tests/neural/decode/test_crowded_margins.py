"""Where the regions of the notes come from Asi et al."""

import pytest

from drawn_maps import BLANK, blank_prediction, column, line
from found import rectangle
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.neural.decode.analysis import Hints, PageAnalysis
from ocrd_manulines.neural.decode.whole_page import segment_around
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.neural.model.inference import load_model
from ocrd_manulines.records import Region


def analysis(prediction, lines):
    return PageAnalysis(Scan(BLANK), load_model(), Hints(), prediction, lines, [])


@pytest.mark.parametrize(("turned", "is_crowded"), [(1, False), (8, True)])
def test_margins_with_many_turned_notes_are_crowded(turned, is_crowded):
    notes = [line(5, 40, 30 * row, 10, rise=35) for row in range(turned)]
    assert analysis(blank_prediction(), column(60, 300, 30, 15, height=15) + notes).has_crowded_margins == is_crowded


def test_a_figure_that_the_papers_take_for_a_note_is_kept():
    prediction = blank_prediction()
    prediction.cell_maps[CellMap.PICTURE, 10:30, 10:30] = 1
    page = segment_around(analysis(prediction, []), [Region(rectangle(30, 30, 130, 130), "marginalia")], True, ())
    assert [figure.type for figure in page.figures] == ["image"] and not page.regions


def test_a_note_of_the_papers_ends_the_lines_that_run_on_into_it():
    prediction = blank_prediction()
    prediction.cell_maps[CellMap.WRITING, 10:48, 8:75] = 1
    note = Region(rectangle(20, 30, 100, 210), "marginalia")
    page = segment_around(analysis(prediction, column(30, 300, 49, 10, height=15)), [note], True, ())
    starts = {region.type: min(line.baseline[0, 0] for line in region.lines) for region in page.regions}
    assert starts == pytest.approx({"marginalia": 30, "paragraph": 100}, abs=2)
