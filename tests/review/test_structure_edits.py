"""Types, regions, order, status and segmenting again, from the request to the saved file."""

from dataclasses import replace

import pytest

from editing import FORMATS, Editor, save, small_page
from ocrd_manulines.evaluation.files import read_annotation
from page_checks import assert_same_lines
from result_files import write


@pytest.fixture(params=FORMATS)
def editor(request, tmp_path):
    return Editor(save(tmp_path, small_page(columns=2, lines=4), request.param))


def layout(editor):
    return [[line.id for line in region.lines] for region in editor.page.regions]


def test_types_of_lines(editor):
    for kind in ("InterlinearLine", "DropCapitalLine", None):
        editor("line-type", lines=editor.ids[1:3], kind=kind)
        assert [line.type for line in editor.page.lines[:4]] == [None, kind, kind, None]


def test_each_offered_type_of_region_is_read_back(editor):
    offered = editor.view().get_element_by_id("state").get("data-region-types").split()
    assert {"paragraph", "marginalia", "header", "page-number", "drop-capital"} <= set(offered)
    for kind in offered:
        editor("region-type", regions=[editor.page.regions[1].id], region_type=kind)
        assert [region.type for region in editor.page.regions] == ["paragraph", kind]


def test_lines_move_to_a_new_region_and_back_to_their_places(editor):
    left, right = layout(editor)
    editor("move", lines=left[2:])
    assert layout(editor) == [left[:2], left[2:], right]
    editor("move", lines=left[:2], region=editor.page.regions[1].id)
    assert layout(editor) == [left, right]


def test_the_order_of_lines(editor):
    (a, b, c, d), right = layout(editor)
    editor("shift-line", line=b, step=-1)
    editor("shift-line", line=c, step=1)
    assert layout(editor) == [[b, a, d, c], right]
    assert "first" in editor.refusal("shift-line", line=b, step=-1)
    editor("put-after", lines=[b, a], line=right[0])
    assert layout(editor) == [[d, c], [right[0], b, a, *right[1:]]]


def test_the_order_of_regions_also_in_the_file(editor):
    (left, right), first = layout(editor), editor.page.regions[0].id
    editor("shift-region", region=first, step=1)
    assert layout(editor) == [right, left]
    assert [line.get("id") or line.get("ID") for line in editor.root.iter("{*}TextLine")] == right + left
    assert "last" in editor.refusal("shift-region", region=first, step=1)
    editor("shift-region", region=first, step=-1)
    assert layout(editor) == [left, right]


def test_only_an_empty_region_can_be_deleted(tmp_path):
    path = save(tmp_path, small_page())
    empty = '<TextRegion id="e"><Coords points="1,1 9,1 9,9 1,9"/></TextRegion></Page>'
    editor = Editor(write(path, path.read_text().replace("</Page>", empty)))
    assert "empty" in editor.refusal("delete-region", region="region_0001")
    editor("delete-region", region="e")
    assert [region.id for region in editor.page.regions] == ["region_0001"]


def test_the_status_is_stored_shown_and_listed(editor):
    for status, name in (("checked", "checked"), ("needs-work", "needs-work"), (None, "unchecked")):
        editor("mark", status=status)
        assert read_annotation(editor.path).status == status
        assert f'data-status="{name}"' in editor.get("").text
        assert editor.get("report-files/status.csv").text.splitlines()[1] == f'"a.xml","{name}"'


@pytest.mark.parametrize("kind", FORMATS)
def test_a_page_is_turned_and_segmented_again(tmp_path, kind):
    page = small_page(skew=90, size=(480, 480))
    wrong = replace(page.truth.regions[0], orientation=0, lines=page.truth.regions[0].lines[:1])
    editor = Editor(save(tmp_path, replace(page, truth=replace(page.truth, regions=(wrong,))), kind))
    editor("mark", status="checked")
    editor("segment", turn=90)
    assert editor.page.orientation == 90 and read_annotation(editor.path).status is None
    assert_same_lines([line.baseline for line in editor.page.lines], [line.baseline for line in page.truth.lines], 8)
    assert "rotate(90)" in editor.view().get_element_by_id("leaf").get("transform")


def test_another_direction_changes_the_order_of_the_columns(editor):
    editor("segment", direction="right-to-left")
    first, *_, last = editor.page.regions
    assert first.direction == "right-to-left" and first.polygon[:, 0].mean() > last.polygon[:, 0].mean()
