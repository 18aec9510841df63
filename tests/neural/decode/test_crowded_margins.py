"""Where the regions of the notes come from Asi et al."""

from dataclasses import replace

import numpy as np
import pytest

from drawn_maps import BLANK, blank_prediction, column, line
from found import rectangle
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.neural.decode import given_regions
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


@pytest.mark.parametrize(
    ("rows", "said", "is_crowded"),
    [(15, {}, True), (15, {"LATIN": 1}, False), (15, {"TABLE": 1}, False), (5, {}, False)],
    ids=["unknown script", "Latin", "table", "palm leaf"],
)
def test_many_level_notes_crowd_the_margins_of_running_text_in_a_script_other_than_latin(rows, said, is_crowded):
    lines = column(60, 300, 30, rows, height=15, **said) + column(5, 50, 30, 6, height=10, NOTE=1, **said)
    assert analysis(blank_prediction(), lines).has_crowded_margins == is_crowded


def test_a_note_is_searched_alone_if_lines_of_the_text_run_across_its_own(monkeypatch):
    up = replace(line(0, 1, 0, 15), baseline=np.array([(50.0, 200), (50, 40)]))
    monkeypatch.setattr(given_regions, "PagePredictor", lambda *_: lambda *_: (blank_prediction(), True))
    monkeypatch.setattr(given_regions, "lines_in", lambda *_: ([up], []))
    page = analysis(blank_prediction(), [up, *column(70, 300, 49, 10, height=15)])
    (note,) = given_regions.fill_regions(page, [Region(rectangle(20, 30, 100, 210), "marginalia")]).regions
    assert len(note.lines) == 1
