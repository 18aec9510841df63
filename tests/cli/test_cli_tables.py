"""Tables in `manulines segment`, `export` and `evaluate`, and in the Python call."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

from ocrd_manulines import Cell, read, segment, write
from registers import register
from result_files import manulines

STORED = Path(__file__).parents[1] / "stored"


def rows_of(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


def export(results, out, *options):
    return manulines("export", results, "-o", out, "--format", "csv", "-j", 1, *options)


def with_texts(truth, text=lambda cell, number: f"{cell.row}/{cell.column}" + "b" * number):
    def filled(region):
        return tuple(replace(line, text=text(region.cell, number)) for number, line in enumerate(region.lines[:2]))

    return replace(
        truth, regions=tuple(replace(region, lines=filled(region)) for region in truth.regions if region.cell)
    )


def test_each_table_has_a_file_and_the_volume_has_all_rows(tmp_path):
    write(
        with_texts(
            register(widths=(2, 2, 2), rows=1, group=(1, 2), empty=(1,)).truth,
            lambda c, n: "" if n else f"{c.row}/{c.column}",
        ),
        tmp_path / "in/p2.xml",
    )
    write(
        with_texts(register(widths=(2, 6), rows=1, tables=2, header=False).truth),
        tmp_path / "in/p10.xml",
        format="alto",
    )
    assert export(tmp_path / "in", tmp_path / "out").exit_code == 0
    assert rows_of(tmp_path / "out/p10.table-2.csv") == [["0/0", "0/1 0/1b"]]
    assert rows_of(tmp_path / "out/tables.csv") == [
        ["page", "table", "row", "header", "column 1", "column 2", "column 3"],
        ["p2", "1", "1", "1", "0/0", "0/1", ""],
        ["p2", "1", "2", "1", "", "1/1", "1/2"],
        ["p2", "1", "3", "0", "2/0", "", "2/2"],
        ["p10", "1", "1", "0", "0/0", "0/1 0/1b", ""],
        ["p10", "2", "1", "0", "0/0", "0/1 0/1b", ""],
    ]


@pytest.mark.parametrize(
    ("text", "cell"),
    [("=1+1", "'=1+1"), ("-", "'-"), (" @SUM(A1)", "'@SUM(A1)"), ("a;=1", "a;'=1"), ('Müller, "der Ältere"',) * 2],
)
def test_text_stays_text(text, cell, tmp_path):
    write(with_texts(register(widths=(2, 2), rows=1, header=False).truth, lambda *_: text), tmp_path / "a.xml")
    export(tmp_path / "a.xml", tmp_path / "out")
    assert rows_of(tmp_path / "out/a.table-1.csv") == [[cell, cell]]
    assert rows_of(tmp_path / "out/tables.csv")[1][4:] == [cell, cell]


def test_a_volume_that_was_edited_is_not_replaced(tmp_path):
    write(with_texts(register(widths=(2, 2), rows=1, header=False).truth), tmp_path / "a.xml")
    assert [export(tmp_path / "a.xml", tmp_path / "out").exit_code for _ in range(2)] == [0, 0]
    (tmp_path / "out/tables.csv").write_text("corrected")
    assert export(tmp_path / "a.xml", tmp_path / "out").exit_code == 1
    assert (tmp_path / "out/tables.csv").read_text() == "corrected"
    assert export(tmp_path / "a.xml", tmp_path / "out", "--overwrite").exit_code == 0


def test_a_page_without_cells_is_named_and_an_absurd_table_refused(tmp_path, plain_page):
    truth = register(widths=(2, 2), rows=1, header=False).truth
    write(plain_page.truth, tmp_path / "in/prose.xml")
    write(replace(truth, regions=(replace(truth.regions[0], cell=Cell(0, 10**8, 0)),)), tmp_path / "in/huge.xml")
    done = export(tmp_path / "in", tmp_path / "out")
    assert done.exit_code == 1
    assert "prose.xml: has no table with cells" in done.output
    assert "huge.xml: TableRegion" in done.output
    assert rows_of(tmp_path / "out/tables.csv") == [["page", "table", "row", "header"]]


@pytest.mark.parametrize("name", ["table_page_1.xml", "table_alto_1.xml"])
def test_stored_tables_open_whole(name, tmp_path):
    page = read(STORED / name)
    assert [(table.rows, table.columns) for table in page.tables] == [(3, 3)]
    assert [region.cell for region in page.regions[:2]] == [Cell(0, 0, 0, 2, 1, True), Cell(0, 0, 1, 1, 2, True)]
    export(STORED / name, tmp_path)
    assert (tmp_path / f"{Path(name).stem}.table-1.csv").read_bytes() == (STORED / "table_1.csv").read_bytes()


def test_evaluate_scores_rows_and_columns(tmp_path):
    truth = register().truth

    def merged(cell):  # the last two rows are one
        return replace(cell, row=min(cell.row, 5))

    write(truth, tmp_path / "truth/a.xml", "a.png")
    write(
        replace(truth, regions=tuple(replace(r, cell=merged(r.cell)) for r in truth.regions)),
        tmp_path / "found/a.xml",
        "a.png",
    )
    summary = json.loads(manulines("evaluate", tmp_path / "truth", tmp_path / "found", "--json").stdout)
    assert (summary["row_f"], summary["column_f"]) == (round(2 * 5 / (7 + 6), 4), 1)
    assert "row F" in manulines("evaluate", tmp_path / "truth", tmp_path / "found").stdout


def test_the_command_and_the_call_fit_a_template(tmp_path):
    write(register(rows=4).truth, tmp_path / "form.xml")
    register(2, rows=4, faint=(2,), empty=(2,), header=False).image.save(tmp_path / "a.png")
    options = ("-o", tmp_path / "out", "-j", 1, "--table-template", tmp_path / "form.xml", "--format", "alto")
    assert manulines("segment", tmp_path / "a.png", *options).exit_code == 0
    called = segment(tmp_path / "a.png", table_template=tmp_path / "form.xml")
    assert [(table.columns, table.fits_template) for table in called.tables] == [(5, True)]
    assert [region.cell for region in read(tmp_path / "out/a.xml").regions] == [
        region.cell for region in called.regions
    ]
