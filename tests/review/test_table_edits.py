"""The borders of rows and columns, from the request to the saved file."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from editing import FORMATS, Editor, rough, save, small_register
from ocrd_manulines.review.editor.grids import borders
from result_files import write

DESIGNS = [{}, {"skew": 4, "curvature": 0.4}, {"script": "arabic"}, {"fold": 2, "offset": 0.6}]


def contents(editor):
    """The ids of the lines at each row and column."""
    return {(region.cell.row, region.cell.column): [line.id for line in region.lines] for region in editor.page.regions}


def cell_at(editor, row, column):
    return next(region for region in editor.page.regions if (region.cell.row, region.cell.column) == (row, column))


def edge(editor, axis, index):
    """The middle of a border's second edge."""
    border = next(border for border in borders(editor.page, 0) if (border.axis, border.index) == (axis, index))
    return border.edges[1].mean(axis=0)


def assert_tiled(editor, rows, columns, area=None):
    (table,), cells = editor.page.tables, [region.cell for region in editor.page.regions]
    places = [
        (cell.row + row, cell.column + column)
        for cell in cells
        for row in range(cell.row_span)
        for column in range(cell.column_span)
    ]
    assert (table.rows, table.columns) == (rows, columns) and sorted(places) == list(np.ndindex(rows, columns))
    assert cells == sorted(cells, key=lambda cell: (cell.row, cell.column))
    assert covered(editor) == pytest.approx(area or shapely.Polygon(table.polygon).area, rel=0.02)


def covered(editor):
    return shapely.union_all([shapely.Polygon(region.polygon) for region in editor.page.regions]).area


@pytest.mark.parametrize(("design", "kind"), [*((design, "page") for design in DESIGNS), ({}, "alto")], ids=str)
@pytest.mark.parametrize("axis", ["row", "column"])
def test_a_border_is_removed_and_added_again(tmp_path, design, kind, axis):
    editor = Editor(save(tmp_path, small_register(**design), kind))
    before, index = contents(editor), 2 if axis == "row" else 1
    point, area = edge(editor, axis, index), covered(editor)
    editor("remove-border", table=editor.page.tables[0].id, axis=axis, index=index)
    assert_tiled(editor, *((3, 3) if axis == "row" else (4, 2)), area)
    assert set(contents(editor)[1, 0]) == {*before[1, 0], *before[(2, 0) if axis == "row" else (1, 1)]}
    editor("add-border", axis=axis, point=point.tolist())
    assert_tiled(editor, 4, 3, area)
    assert contents(editor) == before
    assert [region.cell.header for region in editor.page.regions] == [True] * 3 + [False] * 9


@pytest.mark.parametrize("kind", FORMATS)
def test_lines_follow_a_border_that_is_moved(tmp_path, kind):
    editor = Editor(save(tmp_path, small_register(), kind))
    before, start = contents(editor), edge(editor, "row", 2)
    border = {"table": editor.page.tables[0].id, "axis": "row", "index": 2}
    end = (start[0] + 30, cell_at(editor, 2, 0).lines[0].baseline[0, 1] + 6)
    editor("move-border", **border, points=[start.tolist(), end])
    assert_tiled(editor, 4, 3)
    assert edge(editor, "row", 2) == pytest.approx((start[0], end[1]), abs=5)
    assert contents(editor)[1, 0] == before[1, 0] + before[2, 0][:1]
    assert "past the next" in editor.refusal("move-border", **border, points=[(0, 0), (0, 400)])
    editor("move-border", **border, points=[end, start.tolist()])
    assert contents(editor) == before


def test_an_outer_border_takes_the_table_along(tmp_path):
    editor = Editor(save(tmp_path, small_register()))
    (table,) = editor.page.tables
    for shift in (30, -10):
        editor("move-border", table=table.id, axis="row", index=4, points=[(0, 0), (0, shift)])
        assert_tiled(editor, 4, 3)
    assert editor.page.tables[0].polygon[:, 1].max() == pytest.approx(table.polygon[:, 1].max() + 20, abs=2)
    assert "outer" in editor.refusal("remove-border", table=table.id, axis="row", index=4)


def test_a_heading_goes_on_spanning_its_columns(tmp_path):
    editor = Editor(save(tmp_path, small_register(group=(1, 2))))
    table = editor.page.tables[0].id
    editor("add-border", axis="column", point=cell_at(editor, 3, 1).polygon.mean(axis=0).tolist())
    assert cell_at(editor, 0, 1).cell.column_span == 3
    assert_tiled(editor, 5, 4)
    editor("remove-border", table=table, axis="column", index=3)
    assert cell_at(editor, 0, 1).cell.column_span == 2
    editor("remove-border", table=table, axis="row", index=1)
    assert_tiled(editor, 4, 3)


def test_a_line_that_is_drawn_or_split_lands_in_its_cell(tmp_path):
    editor = Editor(save(tmp_path, small_register()))
    line = cell_at(editor, 2, 1).lines[0]
    editor("delete", lines=contents(editor)[2, 1])
    (new,) = editor("draw", points=rough(line.baseline, 28))["chosen"]
    assert contents(editor)[2, 1] == [new]
    editor("join", lines=[new, contents(editor)[2, 2][0]])
    (rest,) = editor("split", line=new, point=(edge(editor, "column", 2)[0], line.baseline[0, 1]))["chosen"]
    assert contents(editor)[2, 1] == [new] and contents(editor)[2, 2][0] == rest


def test_a_table_without_cells_gets_them_with_its_first_border(tmp_path):
    page = small_register()
    regions = tuple(replace(region, cell=None) for region in page.truth.regions)
    path = save(tmp_path, replace(page, truth=replace(page.truth, regions=regions)))
    points = " ".join(f"{x:.0f},{y:.0f}" for x, y in page.truth.tables[0].polygon)
    text = path.read_text().replace("<TextRegion", f'<TableRegion id="t"><Coords points="{points}"/><TextRegion', 1)
    editor = Editor(write(path, text.replace("</Page>", "</TableRegion></Page>")))
    editor("add-border", axis="row", point=regions[4].polygon.max(axis=0).tolist())
    assert_tiled(editor, 2, 1)
    assert len(contents(editor)[0, 0]) == sum(len(region.lines) for region in regions[:6])
    assert "into a table" in editor.refusal("add-border", axis="row", point=(1, 1))


def test_the_text_of_cells_without_lines_is_joined(tmp_path):
    page = small_register()
    regions = tuple(replace(region, lines=()) for region in page.truth.regions)
    path = save(tmp_path, replace(page, truth=replace(page.truth, regions=regions)))
    parts = path.read_text().split("</TextRegion>")
    texts = (
        f"{part}<TextEquiv><Unicode>c{at}</Unicode></TextEquiv></TextRegion>" for at, part in enumerate(parts[:-1])
    )
    editor = Editor(write(path, "".join(texts) + parts[-1]))
    editor("remove-border", table=editor.page.tables[0].id, axis="column", index=1)
    assert [text.text for text in editor.root.iter("{*}Unicode")][:3] == ["c0\nc1", "c2", "c3\nc4"]
