"""The files of a report, and the demo. test_report_browser.py has what they do in a browser."""

import json
import re

import numpy as np
import pytest
from lxml import html

from ocrd_manulines.review.overlay import pitch_squares
from ocrd_manulines.synthetic import generate_page
from result_files import ROWS, alto_xml, manulines, page_xml, write, write_image


def doubts(folder):
    cards = html.parse(folder / "index.html").xpath("//li")
    return [[doubt.text for doubt in card.find_class("doubt")] for card in cards]


def test_a_file_group_finds_its_images_from_the_top_of_the_workspace(tmp_path):
    write_image(tmp_path / "IMG/a b.tif")
    write(tmp_path / "SEG/SEG_1.xml", page_xml("IMG/a b.tif"))
    write(tmp_path / "SEG/SEG_2.xml", alto_xml("IMG/a b.tif"))
    done = manulines("report", tmp_path / "SEG", "-o", tmp_path / "out")
    assert done.exit_code == 0 and str(tmp_path / "out/index.html") in done.stdout
    for document in (tmp_path / "out").rglob("*.html"):
        links = html.parse(document).xpath("//@src | //@href[. != 'data:,']")
        assert links and all((document.parent / link.partition("#")[0]).is_file() for link in links)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (page_xml(), None),
        (page_xml(rows=()), "No lines, although"),
        (page_xml(confidence=0.1), "pitch is uncertain"),
        (page_xml(pitch=20), "Lines are 40 px apart, but the pitch is 20 px"),
        (page_xml(rows=ROWS[:2], pitch=120), "Very short lines: 2 of 2"),
        (page_xml(rows=(60, 62)), "overlap"),
        (page_xml(scale=2, pitch=80), "but the image has 400 x 240; its coordinates are scaled"),
        (re.sub("<Baseline[^>]*>", "", page_xml()), "without a baseline: 4 of 4"),
        (page_xml().replace("</Page>", '<TextRegion id="e"/></Page>'), "without lines: 1 of 2"),
    ],
    ids=lambda value: value if value and len(value) < 60 else "",
)
def test_each_kind_of_doubt(tmp_path, content, expected):
    write_image(tmp_path / "a.png")
    assert manulines("report", write(tmp_path / "a.xml", content), "-o", tmp_path).exit_code == 0
    assert [expected in doubt for doubt in doubts(tmp_path)[0]] == ([True] if expected else [])


def test_a_pitch_is_doubtful_only_where_the_other_pages_agree(tmp_path):
    write_image(tmp_path / "a.png")
    for pitches, expected in (((40, 41, 39, 80), [0, 0, 0, 1]), ((20, 40, 60, 90), [0, 0, 0, 0])):
        for number, pitch in enumerate(pitches):
            write(tmp_path / f"{number}.xml", page_xml(rows=ROWS[:1], pitch=pitch))
        manulines("report", tmp_path, "-o", tmp_path)
        assert list(map(len, doubts(tmp_path))) == expected


def test_bad_files_are_shown_as_such_among_the_others(tmp_path):
    write_image(tmp_path / "a.png")
    write(tmp_path / "empty.png", "")
    for name, content in {
        "1": page_xml(),
        "2": "<PcGts",
        "3": page_xml("gone.png"),
        "10": page_xml("empty.png"),
    }.items():
        write(tmp_path / f"{name}.xml", content)
    done = manulines("report", tmp_path, "-o", tmp_path / "out")
    good, *bad = doubts(tmp_path / "out")
    assert done.exit_code == 1 and good == []
    for (message,), cause in zip(bad, ("2.xml: not well-formed", "'gone.png' is not found", "is empty"), strict=True):
        assert cause in message and message in done.stderr


def test_a_rerun_replaces_the_earlier_report_and_nothing_else(tmp_path):
    write_image(tmp_path / "a.png")
    first, _ = (write(tmp_path / name, page_xml()) for name in ("1.xml", "2.xml"))
    manulines("report", tmp_path, "-o", tmp_path)
    own = write(tmp_path / "report-files/notes.txt", "mine")
    assert manulines("report", first, "-o", tmp_path).exit_code == 0
    assert own.exists() and not list(tmp_path.rglob("page-0002*"))


@pytest.mark.parametrize("command", ["report", "demo"])
def test_another_index_is_not_overwritten(tmp_path, command):
    own = write(tmp_path / "index.html", "mine")
    results = [write(tmp_path / "a.xml", page_xml())] if command == "report" else []
    done = manulines(command, *results, "-o", tmp_path)
    assert done.exit_code == 1 and "index.html" in done.stderr and own.read_text() == "mine"


@pytest.mark.parametrize("command", ["report", "demo"])
def test_a_folder_that_cannot_be_made_is_named(tmp_path, command):
    file = write(tmp_path / "a.xml", page_xml())
    done = manulines(command, *[file] * (command == "report"), "-o", file / "out")
    assert done.exit_code == 1 and "cannot write" in done.stderr


def test_pitch_squares_reach_from_one_baseline_to_the_next():
    truth = generate_page(skew=20).truth
    squares = pitch_squares(truth)
    (x0, y0), (x1, y1) = truth.lines[0].baseline
    across = np.array([y0 - y1, x1 - x0]) / np.hypot(x1 - x0, y1 - y0)
    rows = (np.array(squares) - (x0, y0)) @ across / 40
    assert len(squares) == 9 and np.abs(rows - rows.round()).max() < 0.06
    assert (np.ptp(rows.round(), axis=1) == 1).all()


def test_the_demo_writes_a_report_on_pages_that_it_segmented_well(tmp_path):
    done = manulines("demo", "-o", tmp_path)
    assert done.exit_code == 0 and done.stdout.rstrip().endswith(str(tmp_path / "index.html"))
    assert len(doubts(tmp_path)) == 6
    summary = json.loads(manulines("evaluate", tmp_path / "truth", tmp_path / "results", "--json").stdout)
    assert summary["baseline_f"] > 0.9 and not summary["missing_results"]


def test_pages_are_sorted_and_lines_coloured_by_their_confidence(tmp_path):
    for name, sure in (("a", 0.95), ("b", 0.4), ("c", 0.9)):
        write_image(tmp_path / f"{name}.png")
        stated = f'<UserAttribute name="segmentationConfidence" value="{sure}"/></UserDefined>'
        page = page_xml(f"{name}.png", pitch=400).replace("</UserDefined>", stated)
        page = page.replace("<Baseline ", f'<Baseline conf="{sure}" ').replace(
            '<TextLine id="l60"', '<TextLine custom="structure {type:InterlinearLine;}" id="l60"'
        )
        stamp = '<GraphicRegion id="g" type="stamp"><Coords points="1,1 8,1 8,8 1,8"/></GraphicRegion></Page>'
        write(tmp_path / f"{name}.xml", page.replace("</Page>", stamp))
    assert manulines("report", tmp_path, "-o", tmp_path / "report").exit_code == 0
    overview = (tmp_path / "report" / "index.html").read_text("utf-8")
    assert re.findall(r'data-rank="(\d)"', overview) == ["2", "0", "1"]
    assert overview.count('class="doubtful"') == 1 and "px apart" not in overview
    view = (tmp_path / "report" / "report-files" / "page-0002.html").read_text("utf-8")
    assert 'class="unsure InterlinearLine"' in view and 'data-type="stamp"' in view
