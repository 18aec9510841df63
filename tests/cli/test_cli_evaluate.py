import json
import os
import re
import subprocess
import unicodedata

import pytest
from PIL import Image

from ocrd_manulines.evaluation.files import read_annotations
from result_files import ROWS, alto_xml, manulines, page_xml, write, write_image
from tools.benchmark.runs import MANULINES


@pytest.fixture
def evaluate(tmp_path):
    """Runs on one true page, for which three of four lines were found, and on what a test adds or replaces."""
    write_image(tmp_path / "truth/a.png")
    write(tmp_path / "truth/a.xml", page_xml())
    write(tmp_path / "results/OCR-D-SEG_0001.xml", page_xml("IMG/a.tif", ROWS[:3]))

    def run(*options, status=0):
        done = manulines("evaluate", tmp_path / "truth", tmp_path / "results", "--json", *options)
        assert done.exit_code == status, done.output
        return json.loads(done.stdout)

    return run


TRUTHS = {
    "PAGE 2019": page_xml(),
    "PAGE 2013": page_xml().replace("2019-07-15", "2013-07-15"),
    "UTF-16": page_xml().encode("utf-16"),
    "Latin-1": page_xml().replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "Windows path": page_xml("C:\\scans\\a.png"),
    "address": page_xml("https://example.org/scans/a.png?size=full"),
    "no image name": page_xml(""),
    "drawn on a larger copy": page_xml(scale=2),
    "no size": re.sub(r'image(Width|Height)="\d+"', "", page_xml()),
    "ALTO 4": alto_xml(),
    "ALTO with commas": alto_xml(baseline="50,{y} 350,{y}"),
    "ALTO with boxes and heights": alto_xml(baseline="{y}", polygon=False).replace("ns-v4", "ns-v2"),
    "ALTO in millimetres": alto_xml(baseline="{y}", polygon=False, unit="mm10", scale=3),
}


@pytest.mark.parametrize("form", TRUTHS)
def test_every_form_of_the_truth_gives_the_same_figures(evaluate, tmp_path, form):
    write(tmp_path / "truth/a.xml", TRUTHS[form])
    write(tmp_path / "truth/METS.xml", "<mets/>")
    summary = evaluate()
    assert [summary[f"{kind}_{part}"] for kind in ("baseline", "line") for part in ("precision", "recall", "f")] == [
        *(1, 0.75, 0.8571),
        *(1, 0.75, 0.8571),
    ]
    assert [(page["name"], page["true_lines"], page["found_lines"]) for page in summary["pages"]] == [("a", 4, 3)]
    is_scaled = form in ("drawn on a larger copy", "ALTO in millimetres")
    assert ["scaled" in warning for warning in summary["warnings"]] == [True] * is_scaled


def test_the_table_has_each_page_and_the_total(evaluate, tmp_path):
    rows = [row.split() for row in manulines("evaluate", tmp_path / "truth", tmp_path / "results").stdout.splitlines()]
    assert [row[:6] for row in rows[1:]] == [[name, "4", "3", "1.000", "0.750", "0.857"] for name in ("a", "total")]


def test_pages_without_a_partner_are_named_and_a_missing_result_is_zero(evaluate, tmp_path):
    write(tmp_path / "truth/b.xml", page_xml(write_image(tmp_path / "truth/b.v2.png").name))
    write(tmp_path / "results/c.xml", page_xml("c.png"))
    summary = evaluate()
    assert (summary["missing_results"], summary["missing_truth"]) == (["b.v2"], ["c"])
    assert (summary["baseline_precision"], summary["line_recall"]) == (0.5, 0.375)
    assert "b.v2: no result" in manulines("evaluate", tmp_path / "truth", tmp_path / "results").stderr


def test_no_results_at_all_is_zero(evaluate, tmp_path):
    (tmp_path / "results/OCR-D-SEG_0001.xml").unlink()
    assert evaluate()["baseline_f"] == 0


def test_names_pair_however_their_accents_are_stored(evaluate, tmp_path):
    write(tmp_path / "truth/b.xml", page_xml(unicodedata.normalize("NFD", write_image(tmp_path / "truth/é.png").name)))
    write(tmp_path / "results/b.xml", page_xml("é.png"))
    assert evaluate()["pages"][1]["line_f"] == 1


def test_an_image_with_accents_is_found_under_an_ascii_locale(tmp_path):
    write(tmp_path / "a.xml", page_xml(write_image(tmp_path / "größe.png").name))
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = subprocess.run([*MANULINES, "evaluate", tmp_path, tmp_path, "--json"], env=ascii_only, capture_output=True)
    assert json.loads(done.stdout)["line_f"] == 1


def test_images_with_one_stem_pair_by_their_whole_name(evaluate, tmp_path):
    write(tmp_path / "truth/b.xml", page_xml("a.tif"))
    assert {page["name"]: page["found_lines"] for page in evaluate()["pages"]} == {"a.png": 0, "a.tif": 3}


def test_two_results_for_one_image_are_refused(evaluate, tmp_path):
    write(tmp_path / "results/copy.xml", page_xml("a.tif"))
    done = manulines("evaluate", tmp_path / "truth", tmp_path / "results")
    assert done.exit_code == 1 and "copy.xml" in done.stderr and "OCR-D-SEG_0001.xml" in done.stderr


def test_without_the_image_only_the_line_measure_is_left_out(evaluate, tmp_path):
    (tmp_path / "truth/a.png").unlink()
    summary = evaluate()
    assert (summary["baseline_f"], summary["line_f"]) == (0.8571, None)
    assert "is not found" in summary["warnings"][0]


def test_truth_without_baselines_gives_only_the_line_measure(evaluate, tmp_path):
    write(tmp_path / "truth/a.xml", alto_xml(baseline=""))
    summary = evaluate()
    assert (summary["baseline_f"], summary["line_f"]) == (None, 0.8571)
    assert "4 of 4 lines have no baseline" in summary["warnings"][0]


def test_a_result_of_another_shape_is_an_error_and_counts_as_zero(evaluate, tmp_path):
    write(tmp_path / "results/OCR-D-SEG_0001.xml", page_xml().replace('"400"', '"900"'))
    summary = evaluate(status=1)
    assert summary["baseline_f"] == 0 and "it states 900 x 240" in summary["errors"][0]


def test_truth_is_not_scored_on_an_image_of_another_shape(evaluate, tmp_path):
    Image.new("L", (240, 400)).save(tmp_path / "truth/a.png")
    assert "but the image has 240 x 400" in evaluate(status=1)["errors"][0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (page_xml()[:400], "not well-formed"),
        (page_xml().replace("350,60", "350;60"), "Baseline of TextLine l60"),
        (alto_xml(baseline="50 {y} 350"), "odd number"),
        (alto_xml(baseline="50 {y} nan {y}"), "not all numbers"),
        (alto_xml().replace("</Layout>", "<Page/></Layout>"), "2 pages"),
        (alto_xml(unit="mm10").replace('WIDTH="400"', ""), "its unit is mm10"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_an_unreadable_file_is_named_and_the_others_are_scored(evaluate, tmp_path, content, cause):
    write(tmp_path / "truth/bad.xml", content)
    summary = evaluate(status=1)
    assert summary["baseline_f"] == 0.8571
    assert "bad.xml" in summary["errors"][0] and cause in summary["errors"][0]


def test_the_top_of_a_workspace_is_refused_with_a_hint(tmp_path):
    write(tmp_path / "mets.xml", "<mets/>")
    done = manulines("evaluate", tmp_path, tmp_path)
    assert done.exit_code == 1 and "file groups" in done.stderr


def test_types_and_order_are_read_as_other_tools_write_them(tmp_path):
    order = '<ReadingOrder><OrderedGroup><RegionRefIndexed index="1" regionRef="r"/>'
    order += '<RegionRefIndexed index="0" regionRef="n"/></OrderedGroup></ReadingOrder>'
    note = '<TextRegion id="n" custom="readingOrder {index:0;} structure {type:marginalia;}"/>'
    write(tmp_path / "a.xml", page_xml().replace("</Page>", f"{note}{order}</Page>"))
    write(tmp_path / "b.xml", alto_xml())
    pages = [annotation.page for annotation in read_annotations(tmp_path)[0]]
    assert [[region.type for region in page.regions] for page in pages] == [["marginalia", "paragraph"], ["marginalia"]]
    assert [page.lines[0].text for page in pages] == ["größer", "größer"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_stray_coordinate_costs_only_its_line(tmp_path):
    write_image(tmp_path / "a.png")
    truth = write(tmp_path / "truth.xml", page_xml())
    result = write(tmp_path / "result.xml", re.sub(r"350,(6[05])\b", r"900000000,\1", page_xml()))
    assert json.loads(manulines("evaluate", truth, result, "--json").stdout)["baseline_precision"] == 0.75
    assert manulines("report", result, "-o", tmp_path / "report").exit_code == 0


def test_a_name_beyond_the_code_page_of_the_output_is_escaped(tmp_path):
    truth = write(tmp_path / "truth.xml", page_xml(image="写.png"))
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    table = subprocess.run([*MANULINES, "evaluate", truth, truth], env=environment, capture_output=True, check=True)
    assert table.stdout.splitlines()[1].startswith(rb"\u5199 ")
