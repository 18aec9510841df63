import re
import subprocess
import sys

import pytest
from click.testing import CliRunner

from ocrd_manulines.synthetic import generate_page
from ocrd_manulines.synthetic.samples import save_page
from tools.benchmark import size
from tools.benchmark.__main__ import main
from tools.benchmark.exporting import export_batch_table, export_cost_table
from tools.benchmark.runs import Step


def rows_of(table):
    heads, *rows = (re.split(r" {2,}", row.strip()) for row in table.strip().splitlines())
    return {row[0]: dict(zip(heads[1:], row[1:], strict=True)) for row in rows}


def test_each_run_gets_its_cost_and_accuracy(tmp_path):
    save_page(generate_page(size=(600, 600), touching=True), tmp_path / "a.jpg", tmp_path / "a.xml")
    command = [sys.executable, "-m", "tools.benchmark", tmp_path, "--methods", "seam"]
    _, cost, accuracy = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split("\n\n")
    line_runs = ["seam from image", "seam from regions", "manulines segment, whole command"]
    assert list(rows_of(cost)) == ["text-height", "deskew", "region-mainside", *line_runs]
    assert all(float(row["x decoding"]) > 0 and 30 < float(row["peak MB"]) < 2000 for row in rows_of(cost).values())
    assert list(rows_of(accuracy)) == line_runs
    for row in rows_of(accuracy).values():
        assert float(row["main_f"]) > 0.9 and float(row["ink_iou"]) > 0.8 < float(row["band_iou"])
        assert row["faults"] == "0"


def test_the_large_page_has_ten_times_the_pixels_and_lines():
    def amounts(options):
        return options["size"][0] * options["size"][1], options["lines"] * options.get("columns", 1)

    assert amounts(size.TENFOLD) == pytest.approx([10 * amount for amount in amounts(size.USUAL)], rel=0.01)


def test_the_size_tables(monkeypatch):
    monkeypatch.setattr(size, "USUAL", {"size": (400, 400), "lines": 4})
    monkeypatch.setattr(size, "TENFOLD", {"size": (400, 800), "lines": 8})
    monkeypatch.setattr(size, "DISTINCT_PAGES", 1)
    row = rows_of(size.growth_table([Step("seam", from_regions=True)]))["seam from regions"]
    assert (row["lines of 4"], row["lines of 8"]) == ("4", "8")
    assert float(rows_of(size.batch_table([2]))["2"]["peak MB"]) > 30


@pytest.mark.parametrize(("arguments", "cause"), [(["gone"], "gone is missing"), (["--methods", "x"], "auto,seam")])
def test_bad_arguments_are_explained(arguments, cause):
    done = CliRunner().invoke(main, arguments)
    assert done.exit_code == 2 and cause in done.stderr


def test_an_export_is_measured_against_segmenting(tmp_path):
    generate_page(size=(400, 300), lines=3).image.save(tmp_path / "a.jpg")
    segment, *exports = rows_of(export_cost_table([tmp_path / "a.jpg"])).values()
    expected = [float(row["CPU s/page"]) / float(segment["CPU s/page"]) for row in exports]
    assert [float(row["x segment"]) for row in exports] == pytest.approx(expected, abs=0.01) and len(exports) == 2


def test_a_batch_of_exports_gets_its_cost():
    (row,) = rows_of(export_batch_table([2])).values()
    assert int(row["lines"]) > 10 and float(row["CPU s/page"]) > 0 and 30 < float(row["peak MB"]) < 2000
