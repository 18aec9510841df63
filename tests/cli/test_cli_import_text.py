"""`manulines import-text`."""

import csv
import io
import os
import shutil
from pathlib import Path

import pytest
from lxml import etree

from page_checks import assert_valid, assert_valid_alto, every
from result_files import ROWS, alto_xml, manulines, page_xml, write, write_image

STORED = Path(__file__).parents[1] / "stored/line_export"
TEXTS = [
    ' =1+1, "quoted" & <b>; ',
    "ſo ꝑ e\u0301 é \U00010330\u200f שלום\tx",  # noqa: RUF001
    "two\r\nlines\u2028\x85",
    "0012",
]
BLOCK = 'HPOS="9" VPOS="9" WIDTH="380" HEIGHT="220"'
EMPTY = {"page": page_xml(text=""), "alto": alto_xml().replace("größer", "").replace('ID="r"', f'ID="r" {BLOCK}')}


class Loop:
    """A page, the export of its lines, and the folder for its text."""

    def __init__(self, folder, content=EMPTY["page"], name="a"):
        self.results, self.lines, self.out = folder / "results", folder / "lines", folder / "out"
        self.page = write(self.results / f"{name}.xml", content)
        write_image(self.results / "a.png")
        self.export()

    def export(self):
        assert manulines("export", self.results, "-o", self.lines, "--format", "lines").exit_code == 0
        with (self.lines / "lines.csv").open(encoding="utf-8", newline="") as stream:
            self.rows = list(csv.DictReader(stream))

    def recognize(self, texts, suffix=".txt"):
        for row, text in zip(self.rows, texts, strict=False):
            write((self.lines / row["file"]).with_suffix(suffix), f"{text}\n\f")
        return self.lines

    def filled_in(self, texts, columns=None, encoding="utf-8", title="", delimiter=",", **cells):
        output = io.StringIO()
        writer = csv.DictWriter(output, columns or list(self.rows[0]), extrasaction="ignore", delimiter=delimiter)
        writer.writeheader()
        writer.writerows(row | {"text": text} | cells for row, text in zip(self.rows, texts, strict=False))
        return write(self.lines / "read.csv", (title + output.getvalue()).encode(encoding))

    def import_text(self, texts, *options, status=0):
        done = manulines("import-text", self.results, texts, "-o", self.out, *options)
        assert done.exit_code == status, done.output
        return done

    @property
    def root(self):
        return etree.parse(self.out / self.page.name).getroot()

    @property
    def texts(self):
        path = "*[local-name() = 'String']/@CONTENT | *[local-name() = 'TextEquiv']/*/text()"
        return ["".join(line.xpath(path)) for line in every(self.root, "TextLine")]


@pytest.mark.parametrize("way", [Loop.recognize, Loop.filled_in])
@pytest.mark.parametrize("form", EMPTY)
def test_any_text_comes_back_as_it_went_in(form, way, tmp_path):
    loop = Loop(tmp_path, EMPTY[form])
    assert loop.import_text(way(loop, TEXTS)).stderr == ""
    assert loop.texts == TEXTS
    (assert_valid if form == "page" else assert_valid_alto)(loop.root)
    assert loop.page.read_text() == EMPTY[form]
    loop.results, loop.lines = loop.out, tmp_path / "training"
    loop.export()
    assert [row["text"] for row in loop.rows] == TEXTS
    assert [path.read_bytes().decode() for path in sorted(loop.lines.rglob("*.gt.txt"))] == TEXTS


@pytest.mark.parametrize(
    "form",
    [
        {"encoding": "utf-8-sig", "delimiter": ";", "title": "sep=;\r\n", "text_confidence": "0,5"},
        {"encoding": "utf-16", "delimiter": "\t", "title": "Volume 1\r\n\r\n", "text_confidence": "0.5", "page": "12"},
        {"columns": ["text", "file", "text_confidence"], "text_confidence": "0.5"},
        {"columns": ["page", "id", "text", "confidence"], "confidence": "0.5"},
    ],
)
def test_csv_is_read_as_spreadsheets_and_scripts_save_it(form, tmp_path):
    loop = Loop(tmp_path, name="0012")
    assert loop.import_text(loop.filled_in(TEXTS, **form)).stderr == ""
    assert (loop.texts, loop.root.xpath("//@conf")) == (TEXTS, ["0.5"] * 4)


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ({"encoding": "cp1252"}, "not in UTF-8"),
        ({"columns": ["file", "id"]}, "`file` and `text`"),
        ({"text_confidence": "95"}, "line 2: the confidence '95'"),
        ({"title": "file,text\na.lines/0001_l60.png,one, two\n"}, "line 2: has more cells"),
        ({"title": 'file,text\na.lines/0001_l60.png,"open\n'}, "no valid CSV"),
    ],
)
def test_csv_that_would_be_misread_is_refused(form, cause, tmp_path):
    loop = Loop(tmp_path)
    assert cause in loop.import_text(loop.filled_in(["größer"], **form), status=1).stderr
    assert not loop.out.exists()


def test_the_confidence_of_the_line_does_not_pass_for_that_of_its_text(tmp_path):
    loop = Loop(tmp_path, EMPTY["alto"].replace('CONTENT=""', 'CONTENT="" WC="0.912"'))
    assert loop.rows[0]["confidence"] == "0.912"
    loop.import_text(loop.filled_in("abcd"))
    assert loop.root.xpath("//@WC") == []
    loop.import_text(loop.filled_in("abcd", text_confidence="0.25"))
    assert loop.root.xpath("//@WC") == ["0.25"] * 4


def test_lines_without_text_and_text_without_a_line_are_named(tmp_path):
    loop = Loop(tmp_path)
    done = loop.import_text(loop.recognize(["one", "", "three"], ".pred.txt"))
    assert "no text for 2 of its 4 lines: l100, l180" in done.stderr
    write(loop.lines / "a.lines/0005_stray.txt", "five")
    loop.recognize(["one", "bell\a"])
    done = loop.import_text(loop.lines, status=1)
    assert "0005_stray.txt: text without a line" in done.stderr and "0002_l100.txt: XML cannot hold" in done.stderr
    assert loop.texts == ["one", "", "three", ""]
    assert "has no line 'gone'" in loop.import_text(loop.filled_in("a", id="gone"), "--overwrite", status=1).stderr
    assert "no page 'b'" in loop.import_text(loop.filled_in("a", page="b", file=""), status=1).stderr


def test_two_texts_for_one_line_are_both_refused(tmp_path):
    loop = Loop(tmp_path)
    loop.recognize(["one", "two"], ".pred.txt")
    assert "for the same line" in loop.import_text(loop.recognize(["eins", "two"]), status=1).stderr
    assert loop.texts == ["", "two", "", ""]


@pytest.mark.parametrize("way", [Loop.recognize, Loop.filled_in])
@pytest.mark.parametrize(
    "changed",
    [page_xml(text="", rows=ROWS[:3]), page_xml(text="", rows=[*ROWS, 220]), EMPTY["page"].replace("350,60", "300,60")],
    ids=["deleted", "added", "moved"],
)
def test_text_is_refused_for_a_page_whose_lines_have_changed(changed, way, tmp_path):
    loop = Loop(tmp_path)
    write(loop.page, changed)
    write(loop.results / "b.xml", page_xml())
    assert "a.xml: its lines have changed" in loop.import_text(way(loop, "abcd"), "--overwrite", status=1).stderr
    assert [path.name for path in loop.out.iterdir()] == ["b.xml"]


def test_the_same_lines_in_the_other_format_have_not_changed(tmp_path):
    loop = Loop(tmp_path)
    write(loop.page, EMPTY["alto"])
    loop.import_text(loop.recognize("abcd"))
    assert loop.texts == list("abcd")


@pytest.mark.parametrize("content", [page_xml(), alto_xml()])
def test_existing_text_is_replaced_only_on_request(content, tmp_path):
    loop = Loop(tmp_path, content)
    assert "1 lines keep the text that they have" in loop.import_text(loop.recognize(["new", "größer"])).stderr
    assert loop.texts == ["größer"] * 4
    loop.import_text(loop.lines, "--overwrite")
    assert loop.texts == ["new", *["größer"] * 3]
    assert "exists with other lines or text" in loop.import_text(loop.lines, status=1).stderr
    loop.out = loop.results
    assert "its own output" in loop.import_text(loop.lines, "--overwrite", status=1).stderr


def test_what_repeats_a_replaced_text_follows_it(tmp_path):
    reading = "<TextEquiv><Unicode>größer</Unicode></TextEquiv>"
    word = f'<Word id="w"><Coords points="50,40 90,40 90,60 50,60"/>{reading}</Word>'
    content = (
        page_xml(rows=ROWS[:2]).replace(reading, word + reading, 1).replace("</TextRegion>", f"{reading}</TextRegion>")
    )
    loop = Loop(
        tmp_path, content.replace('id="l60"', 'id="l60" custom="structure {type:a;} person {offset:0; length:6;}"')
    )
    loop.import_text(loop.recognize(["new"]), "--overwrite")
    assert [text.text for text in every(loop.root, "Unicode")] == ["new", "größer", "new\ngrößer"]
    assert loop.root.xpath("//@custom") == ["structure {type:a;}"]
    assert_valid(loop.root)


def test_any_name_and_id_finds_its_page_again(tmp_path):
    names = [" fol\\1 ", "Blätter, 1%20", os.fsdecode(b"f\xfcr"), "n" * 251]
    for name in names:
        write(tmp_path / f"results/{name}.xml", page_xml(text="", rows=[60], line_id="ü" * 300))
    loop = Loop(tmp_path, page_xml(text="", rows=[60]))
    assert loop.import_text(loop.recognize("12345")).stdout == "5 done, 0 skipped, 0 failed\n"
    assert sorted(etree.fromstring(path.read_bytes()).findtext(".//{*}Unicode") for path in loop.out.iterdir()) == [
        *"12345"
    ]


def test_a_folder_in_which_nothing_was_read_is_refused(tmp_path):
    loop = Loop(tmp_path)
    assert "has no .txt beside any image" in loop.import_text(loop.lines, status=1).stderr
    assert "has no lines.csv" in loop.import_text(loop.results, status=1).stderr


def test_a_stored_index_still_fits_its_page(tmp_path):
    write_image(shutil.copytree(STORED, tmp_path / "stored") / "a.png")
    done = manulines("import-text", tmp_path / "stored", tmp_path / "stored/lines.csv", "-o", tmp_path)
    assert (done.exit_code, done.stderr) == (0, "")
    assert [text.text for text in every(etree.parse(tmp_path / "a.xml"), "Unicode")] == ["anno", "domini"]
