"""All that the pipeline can find goes into PAGE and ALTO, comes back out of them, and is replaced in a rerun."""

from dataclasses import replace

import numpy as np
import pytest
from lxml import etree
from PIL import Image

from ocrd_manulines import pipeline
from ocrd_manulines.batch.page import PageJob, Settings
from ocrd_manulines.batch.segmenting import SegmentStep
from ocrd_manulines.batch.sources import ImageInput
from ocrd_manulines.evaluation.files import read_annotation
from ocrd_manulines.records import Figure, Line, Pitch, Region, Segmentation
from page_checks import assert_true_lines, assert_valid_alto, baselines, every, order, user_values
from result_files import manulines, write
from workspaces import box, page_xml

BLANK = Image.new("L", (300, 300), 230)


def rectangle(left, top, right, bottom):
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


def line(left, top, confidence, kind=None):
    return Line(
        rectangle(left, top, left + 40, top + 20), np.array([(left, top + 15), (left + 40, top + 15)]), confidence, kind
    )


FOUND = Segmentation(
    *BLANK.size,
    Pitch(30, 0.5),
    (
        Region(rectangle(0, 0, 50, 50), "drop-capital", lines=(line(5, 5, 0.5, "DropCapitalLine"),)),
        Region(rectangle(60, 0, 200, 90), lines=(line(70, 40, 0.875), line(70, 10, 0.25, "InterlinearLine"))),
    ),
    tuple(Figure(rectangle(x, 200, x + 50, 250), kind) for x, kind in ((0, "image"), (100, "stamp"), (200, "music"))),
    confidence=0.625,
    orientation=90,
)


@pytest.fixture
def asked(monkeypatch):
    """A pipeline that finds FOUND on every page, and the arguments that it was given."""
    calls = []

    def segment_page(scan, options, keep_out):
        calls.append((options, keep_out))
        return FOUND

    def find_lines(scan, regions, options, occupied):
        calls.append((options, occupied))
        return replace(FOUND, regions=tuple(replace(region, lines=FOUND.lines[1:]) for region in regions))

    monkeypatch.setattr(pipeline, "segment_page", segment_page)
    monkeypatch.setattr(pipeline, "find_lines", find_lines)
    return calls


@pytest.mark.parametrize("kind", ["page", "alto"])
def test_findings_are_read_back(kind, asked, tmp_path):
    BLANK.save(tmp_path / "a.png")
    done = PageJob(ImageInput(tmp_path / "a.png"), tmp_path / "a.xml", SegmentStep({}), Settings(kind))()
    assert (done.did_work, done.confidence, done.turn.degrees) == (True, 0.625, 90)
    page = read_annotation(tmp_path / "a.xml").page
    assert (page.confidence, page.orientation, page.pitch) == (0.625, 90, FOUND.pitch)
    assert [(region.type, region.orientation) for region in page.regions] == [("drop-capital", 90), ("paragraph", 90)]
    assert [(line.confidence, line.type) for line in page.lines] == [
        (line.confidence, line.type) for line in FOUND.lines
    ]
    for found, given in zip([*page.lines, *page.figures], [*FOUND.lines, *FOUND.figures], strict=True):
        assert (found.type, found.polygon.tolist()) == (given.type, given.polygon.tolist())
    if kind == "alto":
        assert_valid_alto(root := etree.parse(tmp_path / "a.xml").getroot())
        labels = "DropCapitalZone DropCapitalLine MainZone DefaultLine InterlinearLine GraphicZone StampZone MusicZone"
        assert root.xpath("//@LABEL") == labels.split()


def test_rerun_replaces_our_figures_and_keeps_those_of_others(asked, bench):
    bench.add_page(BLANK, f'<ImageRegion id="drawn">{box(190, 190, 260, 260)}</ImageRegion>')
    for _ in range(2):
        root = bench.run("segment", overwrite_regions=True)
        assert [len(every(root, name)) for name in ("ImageRegion", "GraphicRegion", "MusicRegion")] == [2, 1, 0]
        assert every(root, "GraphicRegion")[0].get("type") == "stamp"
        assert [outline.min() for outline in asked[-1][1]] == [190]
    assert every(root, "TextLine")[2].get("custom") == "structure {type:InterlinearLine;}"


def test_confidence_comes_with_lines_in_given_regions_and_goes_with_them(asked, bench, monkeypatch):
    bench.add_page(BLANK, f'<TextRegion id="a">{box(60, 0, 200, 90)}</TextRegion>')
    assert user_values(bench.run("segment").find("{*}Page"))["segmentationConfidence"] == "0.625"
    monkeypatch.undo()
    assert "segmentationConfidence" in user_values(bench.run("line-seam").find("{*}Page"))
    assert "segmentationConfidence" not in user_values(bench.run("line-seam", overwrite_lines=True).find("{*}Page"))


def test_given_rules_reach_the_pipeline_also_when_drawn_as_lines(asked, bench):
    rules = (box(100, 0, 104, 290), '<Coords points="200,0 200,290"/>')
    bench.add_page(
        BLANK, "".join(f'<SeparatorRegion id="s{i}">{rule}</SeparatorRegion>' for i, rule in enumerate(rules))
    )
    bench.run("segment", valid=False)
    assert [(rule[:, 0].min(), rule[:, 0].max()) for rule in asked[0][0].separators] == [(99, 105), (199, 201)]


def test_least_sure_pages_are_named_also_if_they_were_done_earlier(tmp_path):
    for name, share in {"a": 0.6, "b": 0.1, "c": 0.7, "d": 0.3}.items():
        BLANK.save(tmp_path / f"{name}.png")
        stored = f'<UserDefined><UserAttribute name="segmentationConfidence" value="{share}"/></UserDefined>'
        write(tmp_path / f"out/{name}.xml", page_xml(BLANK.size, stored, image=f"../{name}.png"))
    named = manulines("segment", tmp_path, "-o", tmp_path / "out").stderr.splitlines()[1:]
    assert [row.split() for row in named] == [["0.10", f"{tmp_path}/out/b.xml"], ["0.30", f"{tmp_path}/out/d.xml"]]


@pytest.mark.parametrize(("name", "parameter"), [("line-seam", {}), ("segment", {"method": "seam"})])
def test_table_without_cells_gets_its_lines_at_its_place_in_the_order(name, parameter, bench, plain_page):
    cut = int(plain_page.truth.lines[4].baseline[:, 1].mean()) + 14
    table = f'<TableRegion id="table">{box(10, 10, 590, cut)}</TableRegion>'
    bench.add_page(plain_page.image, f'{table}<TextRegion id="below">{box(10, cut, 590, 550)}</TextRegion>')
    root = bench.run(name, **parameter)
    (cell,) = every(every(root, "TableRegion")[0], "TextRegion")
    assert len(baselines(cell)) == 5
    assert_true_lines(root, plain_page)
    assert order(root) == ["table", cell.get("id"), "below"]
    assert_true_lines(bench.run("segment", method="seam", overwrite_regions=True), plain_page)


def test_text_that_is_found_above_a_given_table_comes_before_it(bench, plain_page):
    cut = int(plain_page.truth.lines[3].baseline[:, 1].mean()) + 14
    bench.add_page(plain_page.image, f'<TableRegion id="table">{box(10, cut, 590, 550)}</TableRegion>')
    assert order(bench.run("segment", method="seam")) == ["region_0001", "table", "manulines_cell_0001"]


def mods(*terms):
    languages = "".join(f'<language><{name}Term type="code">{code}</{name}Term></language>' for name, code in terms)
    record = f'<mods xmlns="http://www.loc.gov/mods/v3">{languages}</mods>'
    return f'<dmdSec xmlns="http://www.loc.gov/METS/" ID="D"><mdWrap><xmlData>{record}</xmlData></mdWrap></dmdSec>'


@pytest.mark.parametrize(
    ("on_page", "terms", "expected", "source"),
    [
        ('primaryScript="Hebr - Hebrew"', [], "right-to-left", "script or language of the Page"),
        ('primaryLanguage="Persian"', [("language", "lat")], "right-to-left", "script or language of the Page"),
        (
            'primaryLanguage="Arabic" primaryScript="Latn - Latin"',
            [],
            "left-to-right",
            "script or language of the Page",
        ),
        ('primaryScript="Arab - Arabic" readingDirection="left-to-right"', [], "left-to-right", "readingDirection"),
        ("", [("language", "ara"), ("language", "ota")], "right-to-left", "MODS"),
        ("", [("language", "tur"), ("script", "160")], "right-to-left", "MODS"),
        ("", [("language", "ara"), ("language", "lat")], None, ""),
        ('primaryLanguage="Japanese"', [("script", "Jpan")], None, ""),
    ],
)
def test_direction_by_script_language_or_catalogue(on_page, terms, expected, source, asked, bench, caplog):
    caplog.set_level("INFO", "ocrd.manulines")
    bench.workspace.mets._tree.getroot().insert(1, etree.fromstring(mods(*terms)))
    bench.add_image(BLANK)
    bench.add_xml(page_xml(BLANK.size, "", on_page))
    page = bench.run("segment").find("{*}Page")
    assert asked[0][0].direction == expected
    assert (page.get("readingDirection") == "right-to-left") == (expected == "right-to-left")
    said = [message for message in caplog.messages if "direction of writing" in message]
    assert [source in message for message in said] == [True] * bool(expected)
