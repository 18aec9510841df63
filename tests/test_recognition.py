"""The documented recipes from scan to text, with a real recognizer on typeset pages."""

import csv
import re
import shutil

import pytest
from rapidfuzz.distance import Levenshtein

from documented import ROOT, commands, shell
from ocrd_manulines import read
from ocrd_manulines.synthetic.registers import generate_register
from result_files import manulines
from tools.benchmark.typeset import typeset_page

needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract: make deps-ubuntu")


def scanned(page, folder, name):
    (folder / "scans").mkdir(exist_ok=True)
    page.image.save(folder / "scans" / name, quality=90)


@needs_tesseract
def test_tesseract_reads_a_curved_and_skewed_page_in_its_order(tmp_path):
    scanned(page := typeset_page(1, lines=6, skew=5, curvature=0.8), tmp_path, "f1.jpg")
    manulines("segment", tmp_path / "scans", "-o", tmp_path / "results")
    shell(commands("Tesseract", "recognize")[0], tmp_path, OMP_THREAD_LIMIT="1")
    truth = "".join(f"{line.text}\n" for line in page.truth.lines)
    assert Levenshtein.distance((tmp_path / "text/f1.txt").read_text("utf-8"), truth) <= 0.02 * len(truth)


def test_the_python_examples_run(plain_page, tmp_path, monkeypatch):
    scanned(plain_page, tmp_path, "f1r.jpg")
    monkeypatch.chdir(tmp_path)
    names = {"recognize": lambda picture: f"{picture.height} pixels"}
    exec("".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL)), names)
    assert [line.text for line in read("read/f1r.xml").lines] == ["64 pixels"] * 8
    assert 0 < len(names["column"].lines) < len(names["again"].lines) == 8


@needs_tesseract
def test_tesseract_fills_the_cells_of_a_table(tmp_path):
    register = generate_register(2, widths=(6, 5, 6), rows=4, lines=1, row_rules=True, printed=True, pitch=44, skew=1)
    scanned(register, tmp_path, "f1.jpg")
    manulines("segment", tmp_path / "scans", "-o", tmp_path / "results", "--tables")
    shell(
        commands("Tesseract", "recognize")[0].replace("--format text", "--format csv"), tmp_path, OMP_THREAD_LIMIT="1"
    )

    with (tmp_path / "text/f1.table-1.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.reader(stream))
    assert [len(row) for row in rows] == [3] * 5
    for region in register.truth.regions:
        text = rows[region.cell.row][region.cell.column]
        assert Levenshtein.distance(text, " ".join(line.text for line in region.lines)) <= 1
