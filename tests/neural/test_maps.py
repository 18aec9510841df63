"""What is made of the network's maps, on maps that are drawn here, so that no weights have a say."""

import numpy as np
import pytest
from shapely import Point, Polygon

from found import rectangle
from ocrd_manulines.imaging.frame import Frame
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.neural.decode import search
from ocrd_manulines.neural.decode.analysis import PageAnalysis
from ocrd_manulines.neural.decode.candidates import Trace
from ocrd_manulines.neural.decode.confidence import page_confidence
from ocrd_manulines.neural.decode.figures import INITIAL, figures_in
from ocrd_manulines.neural.decode.filtering import near_misses, plausible
from ocrd_manulines.neural.decode.prediction import Look
from ocrd_manulines.neural.decode.refinement import closer_traces
from ocrd_manulines.neural.decode.ridges import traces_in
from ocrd_manulines.neural.decode.whole_page import segment_around
from ocrd_manulines.neural.model.channels import CELL, Coarse, Fine, Normalization
from ocrd_manulines.neural.model.inference import load_model
from ocrd_manulines.records import Region

SIDE = 320
BLANK = np.full((SIDE, SIDE, 3), 200, np.uint8)
NO_LINES = np.zeros((SIDE // CELL,) * 2, bool)


def blank_look(angle=0.0, height=15.0, upright=1.0):
    fine, coarse = np.zeros((len(Fine), SIDE, SIDE), "f"), np.zeros((len(Coarse), *NO_LINES.shape), "f")
    coarse[Coarse.ABOVE], coarse[Coarse.BELOW] = np.log(0.7), np.log(0.3)
    coarse[Coarse.ALONG_X], coarse[Coarse.AXIS_X] = upright, 1
    frame = Frame(np.diag([15 / height, 15 / height, 1]), (SIDE, SIDE))
    return Look(frame, angle, Normalization(np.full(3, 200), 50), BLANK, fine, coarse)


def searched(monkeypatch, look_at, angle=0):
    def at(_model, _scan, _outline, height, angle, _levels):
        look = look_at(angle, height)
        look.coarse[Coarse.WRITING] = 1
        return look

    monkeypatch.setattr(Look, "at", at)
    monkeypatch.setattr(search, "closer_traces", lambda *_: ())
    return search.Search(None, Scan(BLANK), Normalization(np.full(3, 200), 50))(15, angle)


@pytest.mark.parametrize(
    ("start", "seeming", "sureness", "expected"),
    [(0, 180, 0.95, 180), (0, 180, 0.7, 0), (48, 228, 0.7, 48), (-90, 90, 0.95, 90), (-90, 90, 0.7, 270)],
)
def test_a_page_is_turned_over_only_if_the_network_is_sure(monkeypatch, start, seeming, sureness, expected):
    def look_at(angle, height):
        return blank_look(angle, height, sureness * np.cos(np.radians(angle - seeming)))

    found = searched(monkeypatch, look_at, start)
    assert round(found.look.angle) % 360 == expected and found.is_guessed == (sureness < 0.9)


def test_a_page_is_not_turned_over_to_make_mirrored_writing_upright(monkeypatch):
    def look_at(angle, height):
        look = blank_look(angle, height, -np.cos(np.radians(angle)))
        look.coarse[Coarse.MIRRORED] = 0.95 * (np.cos(np.radians(angle)) < 0)
        return look

    found = searched(monkeypatch, look_at)
    assert round(found.look.angle) % 360 == 0 and found.is_guessed


@pytest.mark.parametrize(("is_guessed", "angles"), [(False, {180}), (True, set())])
def test_level_notes_are_not_turned_over_on_a_page_whose_way_up_is_guessed(monkeypatch, is_guessed, angles):
    page, looked_at = blank_look(), set()
    page.coarse[Coarse.WRITING], page.coarse[Coarse.ALONG_X, :10, :10] = 1, -1

    def at(_model, _scan, _outline, height, angle, _levels):
        looked_at.add(round(angle) % 360)
        look = blank_look(angle, height)
        look.coarse[Coarse.WRITING] = 1
        return look

    monkeypatch.setattr(Look, "at", at)
    assert not list(closer_traces(None, Scan(BLANK), page, is_guessed))
    assert looked_at == angles


@pytest.mark.parametrize(("length", "height"), [(20, 15), (200, 15 / search.GLOSS_ZOOM)])
def test_a_page_with_many_glosses_is_looked_at_on_a_finer_scale(monkeypatch, length, height):
    def look_at(angle, height):
        look = blank_look(angle, height)
        look.fine[Fine.BASELINE, 60::10] = 1
        look.fine[[Fine.BASELINE, Fine.GLOSS], 50:53, :length] = 1
        return look

    look = searched(monkeypatch, look_at).look
    assert (look.height, look.line_height) == pytest.approx((height, 15))


def test_a_ridge_that_fades_out_ends_with_its_writing():
    look = blank_look()
    look.fine[Fine.BASELINE, 49:52, 20:150], look.fine[Fine.BASELINE, 49:52, 150:300] = 0.3, 0.9
    (trace,) = traces_in(look)
    assert trace.baseline[[0, -1], 0] == pytest.approx((150, 300), abs=3)


def test_an_initial_leaves_the_lines_beside_it_their_first_letters():
    look, lined = blank_look(), NO_LINES.copy()
    look.coarse[Coarse.INITIAL, 10:25, 10:30], look.coarse[Coarse.INITIAL, 10:25, 10:24] = 0.6, 0.95
    lined[10:25, 24:] = True
    (initial,) = figures_in(look, rectangle(0, 0, SIDE, SIDE), lined)
    assert initial.type == INITIAL and initial.polygon[:, 0].max() < 25 * CELL


@pytest.mark.parametrize(("side", "kinds"), [(20, ["stamp"]), (5, [])])
def test_what_may_as_well_be_a_stamp_is_no_initial(side, kinds):
    look, square = blank_look(), np.s_[10 : 10 + side, 10 : 10 + side]
    look.coarse[Coarse.INITIAL][square], look.coarse[Coarse.STAMP][square] = 0.6, 0.5
    assert [figure.type for figure in figures_in(look, rectangle(0, 0, SIDE, SIDE), NO_LINES)] == kinds


@pytest.mark.parametrize("has_lines", [False, True])
def test_a_drawing_takes_the_ground_between_its_strokes_unless_lines_stand_there(has_lines):
    look, lined = blank_look(), NO_LINES.copy()
    look.coarse[Coarse.PICTURE, 10:60, 10:60], look.coarse[Coarse.PICTURE, 10:40, 25:45] = 1, 0
    lined[10:40, 25:45] = has_lines
    (picture,) = figures_in(look, rectangle(0, 0, SIDE, SIDE), lined)
    assert Polygon(picture.polygon).contains(Point(35 * CELL, 25 * CELL)) != has_lines


def test_staves_that_hang_together_by_a_thread_are_all_kept():
    look = blank_look()
    look.coarse[Coarse.MUSIC, 10:22, 5:75] = look.coarse[Coarse.MUSIC, 27:39, 5:70] = 1
    look.coarse[Coarse.WRITING, 22:27] = 1
    look.coarse[Coarse.WRITING, :, 30] = 0
    staves = [Polygon(figure.polygon) for figure in figures_in(look, rectangle(0, 0, SIDE, SIDE), NO_LINES)]
    assert [sum(stave.contains(Point(50 * CELL, row * CELL)) for stave in staves) for row in (16, 24, 33)] == [1, 0, 1]


@pytest.mark.parametrize(("mirrored", "count"), [(0.0, 4), (0.3, 3)])
def test_a_pale_line_is_a_rubric_unless_it_seems_mirrored(mirrored, count):
    def line(y, ink=100, strength=0.9, mirrored=0.0):
        maps = np.zeros(len(Coarse))
        maps[[Coarse.WRITING, Coarse.MIRRORED]] = 1, mirrored
        return Trace(np.array([(30.0, y), (290, y)]), 10, 5, strength, 0, (1, 1), maps, 1, ink)

    lines = [line(50), line(70), line(90), line(110, ink=40, strength=0.8, mirrored=mirrored)]
    assert len(plausible(PageAnalysis(Scan(BLANK), load_model()).rated(lines))) == count


@pytest.mark.parametrize(
    ("cells", "pitch", "is_crowded"),
    [(np.s_[16:17], 15, False), (np.s_[16:26], 15, True), (np.s_[16:26], 40, False), (np.s_[:10], 15, False)],
    ids=["few notes", "many", "no block", "flourishes without lines"],
)
def test_margins_with_many_notes_around_a_block_of_text_are_crowded(monkeypatch, cells, pitch, is_crowded):
    look = blank_look()
    look.coarse[Coarse.WRITING], look.coarse[Coarse.NOTE, :, cells] = 1, 1
    look.fine[Fine.BASELINE, 49::pitch, 60:300] = 1
    monkeypatch.setattr(PageAnalysis, "sighting", search.Sighting(look, []))
    monkeypatch.setattr(PageAnalysis, "traces", traces_in(look))
    assert PageAnalysis(Scan(BLANK), None).has_crowded_margins == is_crowded


def test_a_figure_that_the_papers_take_for_a_note_is_kept(monkeypatch):
    look = blank_look()
    look.coarse[Coarse.PICTURE, 10:30, 10:30] = 1
    monkeypatch.setattr(PageAnalysis, "sighting", search.Sighting(look, []))
    note = Region(rectangle(30, 30, 130, 130), "marginalia")
    page = segment_around(PageAnalysis(Scan(BLANK), load_model()), [note], True, ())
    assert [figure.type for figure in page.figures] == ["image"] and not page.regions


@pytest.mark.parametrize(("bottom", "has_note"), [(95, True), (200, False)])
def test_a_note_of_the_papers_may_end_a_few_lines_but_not_a_whole_column(monkeypatch, bottom, has_note):
    look = blank_look()
    look.coarse[Coarse.WRITING, 10:48, 8:75] = 1
    look.fine[Fine.BASELINE, 49:190:15, 30:300] = 1
    monkeypatch.setattr(PageAnalysis, "sighting", search.Sighting(look, []))
    monkeypatch.setattr(PageAnalysis, "traces", traces_in(look))
    note = Region(rectangle(20, 30, 100, bottom), "marginalia")
    page = segment_around(PageAnalysis(Scan(BLANK), load_model()), [note], True, ())
    assert any(region.type == "marginalia" for region in page.regions) == has_note


def level_line(y, chance, ink=100, strength=1):
    ends = np.array([(30.0, y), (290, y)])
    return Trace(ends, 10, 5, strength, 0, (0.5, 0.5), np.zeros(len(Coarse)), 1, ink, chance=chance)


@pytest.mark.parametrize(("y", "ink", "confidence"), [(100, 100, 0.8), (100, 50, 8 / 9), (300, 100, 1)])
def test_a_line_that_was_nearly_kept_makes_the_searched_part_less_sure(y, ink, confidence):
    upper_half = NO_LINES.copy()
    upper_half[: SIDE // CELL // 2] = True
    found = page_confidence(blank_look(), upper_half, [level_line(50, 1)], [level_line(y, 0.5, ink)])
    assert found == pytest.approx(confidence)


def test_what_shows_through_was_not_nearly_kept():
    dark, pale = level_line(70, 0.5, strength=0.7), level_line(90, 0.5, ink=30, strength=0.7)
    assert near_misses([level_line(50, 1), dark, pale]) == [dark]
