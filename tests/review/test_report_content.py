"""What a report says of pages, and what it keeps to itself."""

import pytest
from lxml import html
from PIL import Image

from editing import FORMATS, save, small_register
from ocrd_manulines.records import Line, Pitch, Region, Segmentation
from ocrd_manulines.review.cards import quarter_turn
from ocrd_manulines.review.site import write_report
from result_files import page_xml, write, write_image


def report(folder, content):
    """The warnings on the one page."""
    write(folder / "a.xml", content)
    return [doubt.text for doubt in html.parse(write_report(folder, folder / "out")[0]).getroot().find_class("doubt")]


def rated(of_page, of_lines, doubtful=4, **options):
    stated = f'<UserAttribute name="segmentationConfidence" value="{of_page}"/></UserDefined>'
    content = page_xml(**options).replace("</UserDefined>", stated)
    return content.replace("<Baseline points", f'<Baseline conf="{of_lines}" points', doubtful)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (rated(0.6, 0.6), ["Doubtful lines: 4 of 4, all in the main text"]),
        (rated(0.6, 0.6, kind="marginalia"), ["Doubtful lines: 4 of 4, all in side notes"]),
        (rated(0.8, 0.2, 1, pitch=200), ["Doubtful lines: 1 of 4, all very short"]),
        (rated(0.6, 0.99), ["Some writing may have no line"]),
        (rated(0.3, 0.8, 2), ["Doubtful lines: 2 of 4, all in the main text", "Some writing may have no line"]),
        (rated(0.3, 0.3).replace("</UserD", '<UserAttribute name="reviewStatus" value="checked"/></UserD'), []),
        (page_xml().replace("</Page>", '<TextRegion id="i" type="drop-capital"/></Page>'), []),
    ],
    ids=["main", "notes", "short", "missed", "both", "checked", "initial"],
)
def test_the_reason_for_doubt(tmp_path, content, expected):
    write_image(tmp_path / "a.png")
    assert report(tmp_path, content) == expected


@pytest.mark.parametrize(
    "content",
    [
        "<PcGts",
        page_xml("/home/private/gone.png"),
        page_xml("C:\\private\\gone.png"),
        page_xml("private/empty.png"),
        page_xml("private/a.png", scale=2, pitch=80),
    ],
    ids=["broken", "unix", "windows", "unreadable", "size"],
)
def test_no_folder_is_named_in_a_warning(tmp_path, content):
    folder = tmp_path / "private/results"
    write(folder / "private/empty.png", "")
    write_image(folder / "private/a.png")
    assert len(report(folder, content)) == 1
    assert not any(b"private" in path.read_bytes() for path in (folder / "out").rglob("*.*"))


def test_a_scan_just_over_the_limit_keeps_nearly_all_its_pixels(tmp_path):
    Image.new("L", (3700, 370)).save(tmp_path / "a.png")
    report(tmp_path, page_xml().replace('"400"', '"3700"').replace('"240"', '"370"'))
    assert Image.open(tmp_path / "out/report-files/page-0001.jpg").size == (3600, 360)


def test_the_thumbnail_of_a_turned_page_is_upright(tmp_path):
    write_image(tmp_path / "a.png")
    report(tmp_path, page_xml().replace("<Page ", '<Page orientation="-88" '))
    assert Image.open(tmp_path / "out/report-files/page-0001-small.jpg").size == (240, 400)


@pytest.mark.parametrize(
    ("of_page", "of_region", "of_camera", "turn"), [(0, 90, 90, 0), (None, -91, 90, 270), (None, None, 180, 180)]
)
def test_whose_turn_counts(of_page, of_region, of_camera, turn):
    region = Region([], orientation=of_region, lines=(Line([], []),))
    assert quarter_turn(Segmentation(9, 9, Pitch(None, 0), (region,), orientation=of_page), of_camera) == turn


@pytest.mark.parametrize("kind", FORMATS)
def test_tables_and_cells_are_drawn_and_empty_cells_raise_no_doubt(tmp_path, kind):
    assert report(tmp_path, save(tmp_path, small_register(group=(1, 2), empty=(0,)), kind).read_bytes()) == []
    view = html.parse(tmp_path / "out/report-files/page-0001.html")
    assert view.xpath("//polygon[@data-type='table']/@data-caption")[0].endswith("5 rows, 3 columns")
    assert len(view.xpath("//polygon[@data-type='cell']")) == 9
    assert view.xpath("//polygon[@data-type='header cell']/@data-caption")[1].endswith("row 1, columns 2 to 3")
    assert (tmp_path / "out/report-files/status.csv").read_text("utf-8-sig") == '"file","status"\n"a.xml","unchecked"\n'
