"""Drawing, reshaping, joining, splitting and deleting lines, from the request to the saved file."""

import numpy as np
import pytest
import shapely

from editing import FORMATS, Editor, rough, save, small_page
from ocrd_manulines import pipeline
from ocrd_manulines.records import Line


@pytest.fixture(params=FORMATS)
def editor(request, tmp_path):
    return Editor(save(tmp_path, small_page(), request.param))


def assert_same_line(found, true, pitch=32):
    curve, true_curve = shapely.linestrings(found.baseline), shapely.linestrings(true.baseline)
    places = shapely.line_interpolate_point(curve, np.linspace(0.1, 0.9, 9), normalized=True)
    assert shapely.distance(places, true_curve).mean() < 0.1 * pitch
    assert np.abs(found.baseline[[0, -1]] - true.baseline[[0, -1]]).max() < 0.4 * pitch
    shape, true_shape = shapely.Polygon(found.polygon), shapely.Polygon(true.polygon)
    assert (shape & true_shape).area > 0.6 * (shape | true_shape).area


def redraw(editor, place, way=1, **options):
    """Delete a line and draw it again."""
    true = editor.page.lines[place]
    editor("delete", lines=[true.id])
    (new,) = editor("draw", points=rough(true.baseline, 32, **options)[::way])["chosen"]
    return editor.line(new), true


@pytest.mark.parametrize(("place", "way", "drop"), [(2, 1, -0.3), (0, -1, 0.1), (5, 1, -0.1)])
def test_a_stroke_settles_on_the_ink_and_finds_its_place(editor, place, way, drop):
    others = [name for name in editor.ids if name != editor.ids[place]]
    before = editor.spelling(*others)
    new, true = redraw(editor, place, way, drop=drop)
    assert_same_line(new, true)
    assert editor.ids.index(new.id) == place and len(editor.page.regions) == 1
    assert editor.spelling(*others) == before


@pytest.mark.parametrize(
    "options", [{"curvature": 0.8}, {"skew": 25}, {"script": "arabic"}, {"script": "vertical"}, {"skew": 180}], ids=str
)
def test_strokes_on_other_pages(tmp_path, options):
    editor = Editor(save(tmp_path, small_page(**options)))
    new, true = redraw(editor, 1, way=-1)
    assert_same_line(new, true)
    assert editor.ids.index(new.id) == 1


def test_a_line_outside_all_regions_extends_its_block_or_gets_a_region(tmp_path):
    editor = Editor(save(tmp_path, small_page(notes=(0,), size=(800, 480))))
    main, note = editor.page.regions
    editor("move", lines=[line.id for line in main.lines[:-1]])
    editor("delete", lines=[main.lines[-1].id, *(line.id for line in note.lines)])
    (last,) = editor("draw", points=rough(main.lines[-1].baseline, 32))["chosen"]
    assert len(editor.page.regions) == 1 and editor.ids[-1] == last
    (first,) = editor("draw", points=rough(note.lines[0].baseline, 19))["chosen"]
    assert [region.type for region in editor.page.regions] == ["paragraph", "marginalia"] and editor.ids[-1] == first
    assert_same_line(editor.line(first), note.lines[0])


def test_a_stroke_on_a_gloss_does_not_slip_onto_the_line_under_it(tmp_path):
    editor = Editor(save(tmp_path, small_page(interlinear=True, pitch=48, size=(640, 560))))
    line = editor.page.lines[2]
    (left, y), right = line.baseline[0], line.baseline[-1, 0]
    (new,) = editor("draw", points=[(left + 0.3 * (right - left), y - 26), (left + 0.5 * (right - left), y - 26)])[
        "chosen"
    ]
    assert len(editor.ids) == 7 and editor.line(new).baseline[:, 1].max() < y - 0.3 * 48


def test_a_stroke_along_a_line_that_is_too_short_replaces_its_baseline(editor):
    true, ids = editor.page.lines[2], editor.ids
    editor("reshape", line=true.id, points=[true.baseline[0].tolist(), true.baseline.mean(axis=0).tolist()])
    editor("draw", points=rough(true.baseline, 32))
    assert editor.ids == ids
    assert_same_line(editor.line(true.id), true)


def test_a_stroke_on_bare_ground_stays_where_it_was_drawn(editor):
    (new,) = editor("draw", points=[(100, 440), (300, 440)])["chosen"]
    assert np.abs(editor.line(new).baseline[[0, -1]] - [(100, 440), (300, 440)]).max() <= 3


def test_a_dragged_baseline_stays_as_given_and_gets_its_polygon(editor):
    line = editor.page.lines[1]
    points = [line.baseline[0].tolist(), (line.baseline[0] + (150, 2)).tolist()]
    answer = editor("reshape", line=line.id, points=points)
    changed = editor.line(line.id)
    assert answer["polygons"] == [changed.polygon.tolist()]
    assert changed.baseline.tolist() == points and 150 < np.ptp(changed.polygon[:, 0]) < 170
    editor("reshape", line=line.id, points=[points[0], (900, points[0][1])])
    assert editor.line(line.id).baseline[-1, 0] == 639


def test_split_and_join(editor):
    true, ids = editor.page.lines[3], editor.ids
    cut = true.baseline.mean(axis=0)
    (rest,) = editor("split", line=true.id, point=cut.tolist())["chosen"]
    assert editor.ids == [*ids[:4], rest, *ids[4:]]
    assert editor.line(true.id).polygon[:, 0].max() - 2 <= cut[0] <= editor.line(rest).polygon[:, 0].min() + 2
    editor("join", lines=[rest, true.id])
    assert editor.ids == ids
    assert_same_line(editor.line(true.id), true)


def test_what_makes_no_sense_is_refused(editor):
    first, second = editor.page.lines[:2]
    assert "above each other" in editor.refusal("join", lines=[first.id, second.id])
    assert "two lines" in editor.refusal("join", lines=[first.id])
    assert "ends" in editor.refusal("split", line=first.id, point=first.baseline[0].tolist())
    assert "too short" in editor.refusal("draw", points=[(5, 5), (6, 6)])
    assert "outside" in editor.refusal("draw", points=[(900, 900), (990, 990)])
    assert "no line" in editor.refusal("delete", lines=["other"])


def test_a_region_goes_with_its_last_line(editor):
    editor("delete", lines=editor.ids)
    assert not editor.page.regions
    editor("draw", points=rough(small_page().truth.lines[0].baseline, 32))
    assert [(region.type, len(region.lines)) for region in editor.page.regions] == [("paragraph", 1)]


def test_candidates_are_offered_only_where_there_is_no_line(editor, monkeypatch):
    lines = editor.page.lines
    monkeypatch.setattr(pipeline, "near_misses", lambda *_: tuple(Line(x.polygon, x.baseline) for x in lines[1:3]))
    editor("delete", lines=[lines[2].id])
    (offered,) = editor.get("report-files/page-0001/candidates").json["lines"]
    (new,) = editor("add", points=offered["baseline"], kind=offered["type"])["chosen"]
    assert editor.ids.index(new) == 2 and editor.line(new).baseline.tolist() == lines[2].baseline.tolist()
    assert editor.get("report-files/page-0001/candidates").json["lines"] == []


def test_a_suggested_gloss_follows_the_line_under_it(editor):
    start = editor.page.lines[2].baseline[0]
    (new,) = editor("add", points=[(start + np.array([x, -17])).tolist() for x in (100, 160)], kind="InterlinearLine")[
        "chosen"
    ]
    assert editor.ids.index(new) == 3 and editor.line(new).type == "InterlinearLine"
