"""`manulines export`, on small files whose content is known."""

import csv
import os

import numpy as np
import pytest
from lxml import etree
from PIL import Image

from page_checks import assert_valid, assert_valid_alto, baselines, every
from result_files import ROWS, alto_xml, manulines, page_xml, write, write_image


@pytest.fixture
def results(tmp_path):
    write_image(tmp_path / "results/a.png")
    return write(tmp_path / "results/a.xml", page_xml()).parent


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def export(results, out, form, *options, status=0):
    done = manulines("export", results, "-o", out, "--format", form, "-j", 1, *options)
    assert done.exit_code == status, done.output
    return done


def index(folder):
    with (folder / "lines.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def pixels(path):
    with Image.open(path) as picture:
        return np.asarray(picture)


def change(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


@pytest.mark.parametrize("content", [page_xml(), alto_xml(), alto_xml(polygon=False, unit="mm10", scale=2)])
def test_each_line_gets_its_image_its_text_and_its_row(content, results, out):
    write(results / "a.xml", content)
    export(results, out, "lines")
    rows = index(out)
    assert [(row["page"], row["id"], row["text"]) for row in rows] == [("a", f"l{y}", "größer") for y in ROWS]
    assert rows[1]["file"] == "a.lines/0002_l100.png"
    for row in rows:
        picture = pixels(out / row["file"])
        assert picture.shape == (31, 301)
        assert np.flatnonzero(picture[:, 100] == 30).tolist() == list(range(15, 25))
        assert (out / row["file"]).with_suffix(".gt.txt").read_text("utf-8") == "größer"
    assert (results / "a.xml").read_text() == content


def test_images_get_the_height_that_is_asked_for_and_keep_their_shape(results, out):
    for height, width in ((62, 602), (16, 155)):
        export(results, out, "lines", "--height", height)
        assert {pixels(path).shape for path in out.rglob("*.png")} == {(height, width)}


def test_index_is_in_the_order_of_pages_and_lines_whatever_the_jobs(results, out):
    for name in ("f10", "f2", "f1"):
        write(results / f"{name}.xml", page_xml(text=""))
    numbered = page_xml(text="")
    for place, y in enumerate(reversed(ROWS)):
        numbered = numbered.replace(f'id="l{y}"', f'id="l{y}" custom="readingOrder {{index:{place};}}"')
    write(results / "a.xml", numbered)
    export(results, out, "lines", "-j", 2)
    assert [row["page"] for row in index(out)[::4]] == ["a", "f1", "f2", "f10"]
    assert [row["id"] for row in index(out)[:4]] == [f"l{y}" for y in reversed(ROWS)]
    assert not list(out.rglob("*.txt"))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--skip-type", "InterlinearLine", "--skip-type", "dropcapitalline"], [140, 180]),
        (["--type", "InterlinearLine"], [60]),
        (["--type", "paragraph"], ROWS),
        (["--skip-type", "paragraph"], []),
        (["--min-confidence", "0.8"], [60, 100, 180]),
    ],
)
def test_lines_are_chosen_by_type_and_confidence(options, expected, results, out):
    change(results / "a.xml", 'id="l60"', 'id="l60" custom="structure {type:InterlinearLine;}"')
    change(results / "a.xml", 'id="l100"', 'id="l100" custom="structure {type:DropCapitalLine;}"')
    change(results / "a.xml", '350,140"', '350,140" conf="0.79"')
    change(results / "a.xml", '350,180"', '350,180" conf="0.8"')
    export(results, out, "lines", *options)
    names = [f"a.lines/{ROWS.index(y) + 1:04}_l{y}.png" for y in expected]
    assert [row["file"] for row in index(out)] == names
    assert sorted(out.rglob("*.png")) == [out / name for name in names]
    export(results, out, "text", *options)
    assert (out / "a.txt").read_text("utf-8") == "größer\n" * len(expected)


def test_lines_with_only_a_box_or_only_a_baseline_get_an_image_too(results, out):
    change(results / "a.xml", '<Baseline points="50,60 350,60"/>', "")
    change(results / "a.xml", '<Coords points="50,75 350,75 350,105 50,105"/>', "")
    change(results / "a.xml", '<Coords points="50,115 350,115 350,145 50,145"/>', "")
    change(results / "a.xml", '<Baseline points="50,140 350,140"/>', "")
    assert "neither polygon nor baseline on the page: l140" in export(results, out, "lines").stderr
    assert [row["id"] for row in index(out)] == ["l60", "l100", "l180"]
    for row in index(out):
        assert (pixels(out / row["file"])[:, 150] < 128).sum() == 10


@pytest.mark.parametrize("share", [0, 0.9])
def test_a_second_export_mends_what_a_power_cut_left(share, results, out):
    export(results, out, "lines")
    whole = {path: path.read_bytes() for path in out.glob("a.lines/0002_*")}
    for path, content in whole.items():
        path.write_bytes(content[: int(share * len(content))])
    assert export(results, out, "lines").stdout == "1 done, 0 skipped, 0 failed\n"
    assert [path.read_bytes() for path in whole] == list(whole.values()) and len(whole) == 2


def test_a_second_export_follows_corrections_and_loses_nobodys_text(results, out):
    change(results / "a.xml", "größer", "")
    export(results, out, "lines")
    assert export(results, out, "lines").stdout == "0 done, 1 skipped, 0 failed\n"
    write(out / "a.lines/0001_l60.gt.txt", "typed in")
    for name in ("0002_l100", "0003_l140"):
        write(out / f"a.lines/{name}.txt", "recognized")
    change(results / "a.xml", "größer", "corrected")
    change(results / "a.xml", "50,115 350,115", "50,110 350,110")
    write(results / "a.xml", (results / "a.xml").read_text().replace('id="l180"', 'id="last"'))
    assert "1 text files" in export(results, out, "lines").stderr
    assert pixels(out / "a.lines/0003_l140.png").shape == (36, 301)
    assert {path.name: path.read_text("utf-8") for path in out.glob("a.lines/*.txt*")} == {
        "0001_l60.gt.txt": "typed in",
        "0002_l100.gt.txt": "corrected",
        "0002_l100.txt": "recognized",
        "0003_l140.gt.txt": "größer",
        "0003_l140.txt.old": "recognized",
        "0004_last.gt.txt": "größer",
    }
    assert sorted(out.rglob("*.png")) == [out / row["file"] for row in index(out)]
    assert not (out / "lines.csv.old").exists()


def test_an_index_that_was_filled_in_is_kept(results, out):
    export(results, out, "lines")
    change(out / "lines.csv", "größer", "entered")
    export(results, out, "lines")
    assert "entered" in (out / "lines.csv.old").read_text() and index(out)[0]["text"] == "größer"


def test_segment_cuts_the_same_images_under_the_same_names(results, out, tmp_path):
    export(results, out, "lines")
    manulines("segment", results / "a.xml", "-o", tmp_path / "segmented", "--line-images")
    cut = [{path.name: path.read_bytes() for path in place.rglob("*.png")} for place in (out, tmp_path / "segmented")]
    assert cut[0] == cut[1] and len(cut[0]) == 4


def test_text_comes_from_lines_or_else_from_their_words_or_their_region(results, out):
    word = '<Word id="w{0}"><TextEquiv><Unicode>{0}</Unicode></TextEquiv></Word>'
    own = '<TextRegion id="s"><TextEquiv><Unicode>note</Unicode></TextEquiv></TextRegion></Page>'
    change(results / "a.xml", "<TextEquiv><Unicode>größer</Unicode></TextEquiv>", word.format("in") + word.format("it"))
    change(
        results / "a.xml", "</TextRegion></Page>", f"<TextEquiv><Unicode>again</Unicode></TextEquiv></TextRegion>{own}"
    )
    (results / "a.png").unlink()
    assert export(results, out, "text").stderr == ""
    assert (out / "a.txt").read_text("utf-8") == "in it\n" + "größer\n" * 3 + "note\n"


def test_page_and_alto_become_each_other_with_their_baselines(results, out, tmp_path):
    export(results, out, "alto")
    assert_valid_alto(alto := etree.parse(out / "a.xml").getroot())
    assert alto.xpath("//@BASELINE") == [f"50 {y} 350 {y}" for y in ROWS]
    export(out, tmp_path / "back", "page", "--copy-images")
    assert_valid(page := etree.parse(tmp_path / "back/a.xml").getroot())
    assert [line.tolist() for line in baselines(page)] == [[[50, y], [350, y]] for y in ROWS]
    assert [text.text for text in every(page, "Unicode")] == ["größer"] * 4
    assert page.xpath("//@imageFilename") == ["a.png"] and (tmp_path / "back/a.png").exists()


def test_only_line_images_and_other_units_need_the_image(results, out):
    (results / "a.png").unlink()
    write(results / "b.xml", alto_xml(polygon=False, unit="mm10", scale=2))
    done = export(results, out, "alto", status=1)
    assert "Warning: " in done.stderr and "b.xml: its image 'a.png' is not found" in done.stderr
    assert [path.name for path in out.iterdir()] == ["a.xml"]


@pytest.mark.parametrize("form", ["lines", "text", "page", "alto", "transkribus"])
def test_a_bad_file_is_named_and_the_others_go_on(form, results, out):
    write(results / "0.xml", "<PcGts>")
    write(results / "mets.xml", "<mets/>")
    done = export(results, out, form, status=1)
    assert done.stdout == "1 done, 0 skipped, 1 failed\n" and "0.xml: not well-formed" in done.stderr


@pytest.mark.parametrize(("form", "name"), [("text", "a.txt"), ("transkribus", "a.xml")])
def test_neither_an_input_nor_an_older_file_of_the_user_is_replaced(results, out, form, name):
    assert "its own output" in export(results, results, "alto", "--overwrite", status=1).stderr
    assert (results / "a.xml").read_text() == page_xml()
    os.utime(write(out / name, "my own work"), (1, 1))
    assert "--overwrite" in export(results, out, form, status=1).stderr
    assert (out / name).read_text() == "my own work"
    write(results / "a.xml", page_xml(text="corrected"))
    export(results, out, form, "--overwrite")
    assert "corrected" in (out / name).read_text()


def test_pages_of_one_name_in_two_documents_of_transkribus_stay_apart(tmp_path, out):
    for book in ("Letters", "Diary"):
        write(tmp_path / f"job/{book}/page/0001.xml", page_xml(text=book, rows=[60]))
    export(tmp_path / "job", out, "text")
    assert {path.name: path.read_text() for path in out.iterdir()} == {
        "0001.txt": "Diary\n",
        "Letters_0001.txt": "Letters\n",
    }


@pytest.mark.parametrize("options", [["--height", "40"], ["--type", "paragraph"], ["--min-confidence", "nan"]])
def test_an_option_that_would_do_nothing_is_refused(options, results, out):
    assert options[0] in export(results, out, "alto", *options, status=2).stderr
