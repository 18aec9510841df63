"""`ocrd-manulines-region-table`, and the option of `segment`."""

import numpy as np
import pytest
from lxml import etree

from ocrd_manulines import read, write
from ocrd_manulines.errors import PageError
from ocrd_manulines.evaluation.cells import score_cells
from page_checks import every, order, points
from registers import named_lines, register
from workspaces import box, coords


def transcribed(line):
    baseline = coords(line.baseline).replace("Coords", "Baseline")
    text = f"<TextEquiv><Unicode>{line.id}</Unicode></TextEquiv>"
    return f'<TextLine id="{line.id}">{coords(line.polygon)}{baseline}{text}</TextLine>'


def region(page, name, lines, rest=""):
    whole = box(0, 0, page.truth.width - 1, page.truth.height - 1)
    return (
        f'<TextRegion id="{name}" primaryLanguage="Latin">{whole}{"".join(map(transcribed, lines))}{rest}</TextRegion>'
    )


def scores(bench, page):
    return score_cells(page.truth, read(next((bench.folder / f"OUT{bench.runs}").glob("*.xml"))))


RIGHT = {"row_f": 1, "column_f": 1}


@pytest.mark.parametrize(("name", "parameter"), [("region-table", {}), ("segment", {"find_tables": True})])
def test_a_bare_image_gets_its_table(name, parameter, bench):
    page = register(rows=4, row_rules=True)
    bench.add_image(page.image)
    root = bench.run(name, **parameter)
    assert [table.get("columns") for table in every(root, "TableRegion")] == ["5"]
    assert scores(bench, page) == RIGHT


def test_without_the_option_the_rows_are_paragraphs(bench):
    bench.add_image(register(rows=4, row_rules=True).image)
    root = bench.run("segment")
    assert (len(every(root, "TableRegion")), len(every(root, "TextRegion"))) == (0, 5)


def test_given_lines_move_into_their_cells_unchanged(bench):
    page = register(prose=True)
    lines = named_lines(page.truth)
    text = f"<TextEquiv><Unicode>{chr(10).join(line.id for line in lines[:9])}</Unicode></TextEquiv>"
    bench.add_page(
        page.image, region(page, "a", lines[:9], text) + region(page, "b", lines[9:-3]) + region(page, "c", lines[-3:])
    )
    root = bench.run("region-table")
    assert scores(bench, page) == RIGHT
    (table,) = every(root, "TableRegion")
    cells = every(table, "TextRegion")
    assert order(root) == ["a", table.get("id"), *(cell.get("id") for cell in cells), "c"]
    assert cells[0].get("primaryLanguage") == "Latin"
    assert root.findtext("*/*[@id='a']/{*}TextEquiv/{*}Unicode") == "l0\nl1\nl2"
    found = {line.get("id"): line for line in every(root, "TextLine")}
    assert len(found) == len(lines)
    for line in lines:
        assert np.array_equal(points(found[line.id]), line.polygon)
        assert found[line.id].findtext("*/{*}Unicode") == line.id


@pytest.mark.parametrize("lines", ["none", "within", "beside"])
def test_a_drawn_table_gets_the_cells(lines, bench):
    page = register(widths=(8, 9), rows=3, row_rules=True)  # which is not plainly a table
    given = region(page, "r", named_lines(page.truth))
    outline = coords(page.truth.tables[0].polygon)
    table = f'<TableRegion id="t">{outline}{given * (lines == "within")}</TableRegion>'
    bench.add_page(page.image, table + given * (lines == "beside"))
    root = bench.run("region-table")
    assert [(t.get("id"), t.get("rows"), t.get("columns")) for t in every(root, "TableRegion")] == [("t", "4", "2")]
    assert len(every(root, "TextRegion")) == len(every(root, "TableCellRole")) == 8
    assert scores(bench, page) == RIGHT


def test_cells_stay_unless_they_are_overwritten(bench):
    page = register()
    cell = region(page, "c", named_lines(page.truth)).replace(
        "<TextLine", '<Roles><TableCellRole rowIndex="0" columnIndex="0"/></Roles><TextLine', 1
    )
    bench.add_page(
        page.image, f'<TableRegion id="t">{box(0, 0, page.truth.width - 1, page.truth.height - 1)}{cell}</TableRegion>'
    )
    assert [region.get("id") for region in every(bench.run("region-table"), "TextRegion")] == ["c"]
    root = bench.run("region-table", overwrite_regions=True)
    assert (scores(bench, page), len(every(root, "TextRegion"))) == (RIGHT, 35)


def test_a_text_that_no_line_repeats_is_kept(bench):
    page = register()
    lines = etree.fromstring(region(page, "r", named_lines(page.truth)))
    etree.strip_elements(lines, "TextEquiv")
    lines.append(etree.fromstring("<TextEquiv><Unicode>all of it</Unicode></TextEquiv>"))
    bench.add_page(page.image, etree.tostring(lines).decode())
    assert [text.text for text in every(bench.run("region-table"), "Unicode")] == ["all of it"]
    assert scores(bench, page) == RIGHT


def test_a_page_that_the_template_does_not_fit_is_named(bench, tmp_path, caplog):
    write(register(widths=(7, 2.4, 6, 6, 2.4, 5)).truth, tmp_path / "form.xml")
    page = register()
    bench.add_page(page.image, region(page, "r", named_lines(page.truth)))
    bench.run("region-table", table_template=str(tmp_path / "form.xml"))
    assert "p1.xml: the template does not fit" in caplog.text
    assert scores(bench, page) == RIGHT


def test_so_is_a_page_without_a_table(bench, tmp_path, caplog, plain_page):
    write(register().truth, tmp_path / "form.xml")
    bench.add_page(plain_page.image, region(plain_page, "r", named_lines(plain_page.truth)))
    assert every(bench.run("region-table", table_template=str(tmp_path / "form.xml")), "TableRegion") == []
    assert "p1.xml: the template does not fit, and no other" in caplog.text


def test_a_template_without_cells_is_refused(bench, tmp_path, plain_page):
    write(plain_page.truth, tmp_path / "form.xml")
    bench.add_image(plain_page.image)
    with pytest.raises(PageError, match=r"form\.xml: is no template"):
        bench.run("segment", table_template=str(tmp_path / "form.xml"))
