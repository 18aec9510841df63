"""New polygons round given baselines."""

import numpy as np
import pytest
import shapely
from lxml import etree
from PIL import Image

from ocrd_manulines.evaluation.files import read_annotation
from ocrd_manulines.evaluation.scores import Truth
from ocrd_manulines.synthetic import generate_page
from page_checks import assert_valid_alto, baselines, every, points
from result_files import manulines
from workspaces import box, coords, page_xml


def thin_line(name, baseline, body=""):
    strip = coords(np.vstack([baseline - 1, baseline[::-1] + 1]).clip(0))
    return f'<TextLine id="{name}">{strip}{coords(baseline).replace("Coords", "Baseline")}{body}</TextLine>'


def with_thin_lines(page, change=lambda baseline: baseline):
    return "".join(
        f'<TextRegion id="r{i}">{coords(region.polygon)}'
        + "".join(thin_line(f"l{i}_{j}", change(line.baseline)) for j, line in enumerate(region.lines))
        + "</TextRegion>"
        for i, region in enumerate(page.truth.regions)
    )


@pytest.mark.parametrize(
    ("options", "change"),
    [
        ({"notes": [40, -90], "curvature": 0.6, "size": (900, 900)}, lambda baseline: baseline),
        ({"script": "vertical"}, lambda baseline: baseline),
        ({"script": "arabic"}, lambda baseline: baseline[::-1]),
        ({"script": "bengali"}, lambda baseline: baseline - (0, 14)),
        ({"lines": 1}, lambda baseline: baseline),
    ],
    ids=["curved, with small turned notes", "columns", "drawn from the right", "top lines", "one line"],
)
def test_polygons_hold_the_ink_of_their_lines(options, change, bench):
    page = generate_page(2, **{"size": (600, 560)} | options)
    bench.add_page(page.image, with_thin_lines(page, change))
    root = bench.run("line-outline")
    given = etree.parse(bench.folder / "PAGE/p1.xml").getroot()
    assert [line.tolist() for line in baselines(root)] == [line.tolist() for line in baselines(given)]
    found = read_annotation(bench.folder / "OUT1/OUT1_p1.xml").page
    assert Truth(page.truth, np.asarray(page.image.convert("L"))).score(found, 0.75)["line_f"] == 1


def test_odd_lines_keep_their_place_and_get_a_valid_polygon(bench):
    text = "<TextEquiv><Unicode>et</Unicode></TextEquiv>"
    odd = {
        "edge": [(0, 0), (199, 0)],
        "short": [(50, 50), (52, 50)],
        "loop": [(20, 100), (90, 100), (90, 130), (50, 80)],
        "back": [(110, 150), (180, 150), (120, 150)],
        "outside": [(20, 190), (180, 195)],
        "twin": [(20, 190), (180, 195)],
    }
    lines = "".join(thin_line(name, np.array(baseline)) for name, baseline in odd.items())
    lines += thin_line(
        "worded", np.array([(110, 60), (180, 60)]), f'<Word id="w">{box(110, 10, 140, 70)}{text}</Word>{text}'
    )
    lines += '<TextLine id="box"><Coords points="20,140 80,160"/></TextLine>'
    lines += '<TextLine id="dot"><Coords points="30,30 30,30"/></TextLine>'
    bench.add_page(Image.new("L", (200, 200), 230), f'<TextRegion id="r">{box(10, 10, 190, 170)}{lines}</TextRegion>')
    root = bench.run("line-outline")
    assert root.xpath("//@id") == ["r", *odd, "worded", "w", "box", "dot"]
    assert all(shapely.Polygon(points(line)).area > 4 for line in every(root, "TextLine"))


def test_command_keeps_the_format_and_all_but_the_polygons(plain_page, tmp_path):
    plain_page.image.save(tmp_path / "a.png")
    (tmp_path / "a.xml").write_text(page_xml(plain_page.image.size, with_thin_lines(plain_page), image="a.png"))
    assert manulines("outline", tmp_path, "-o", tmp_path / "page").stdout == "1 done, 0 skipped, 0 failed\n"
    manulines("segment", tmp_path / "a.xml", "-o", tmp_path / "thin", "--format", "alto")
    manulines("outline", tmp_path / "thin", "-o", tmp_path / "alto")
    assert_valid_alto(etree.parse(tmp_path / "alto/a.xml").getroot())
    thin, page, alto = (read_annotation(tmp_path / name / "a.xml").page.lines for name in ("thin", "page", "alto"))
    for given, one, other in zip(thin, page, alto, strict=True):
        assert (given.id, given.baseline.tolist()) == (other.id, other.baseline.tolist())
        assert one.polygon.tolist() == other.polygon.tolist()
        assert np.ptp(one.polygon[:, 1]) > 20


def test_command_wants_page_or_alto(tmp_path):
    Image.new("L", (9, 9)).save(tmp_path / "a.png")
    done = manulines("outline", tmp_path, "-o", tmp_path / "out")
    assert (done.exit_code, "no PAGE or ALTO files" in done.stderr) == (1, True)


@pytest.mark.parametrize("way", ["processor", "page", "alto"])
def test_only_missing_leaves_the_polygons_that_lines_have(way, bench, plain_page):
    root = etree.fromstring(with_thin_lines(plain_page))
    lines, truth = root.findall("TextLine"), plain_page.truth.lines
    lines[1].remove(lines[1].find("Coords"))
    lines[3].find("Coords").set("points", "0,0 0,0")
    lines[5].find("Coords").set("points", lines[5].find("Baseline").get("points"))
    for line in lines[::2] + lines[7:]:
        line.replace(line[0], etree.fromstring(coords(truth[lines.index(line)].polygon[::-1])))
    bench.add_page(plain_page.image, etree.tostring(root, encoding="unicode"))
    result = bench.folder / "OUT1/OUT1_p1.xml"
    if way == "processor":
        bench.run("line-outline", only_missing=True)
    else:
        manulines("outline", bench.folder / "PAGE", "-o", bench.folder / "out", "--only-missing", "--format", way)
        result = bench.folder / "out/p1.xml"
    found = read_annotation(result).page
    for index in (0, 2, 4, 6, 7):
        assert found.lines[index].polygon.tolist() == points(lines[index]).tolist()
    assert Truth(plain_page.truth, np.asarray(plain_page.image.convert("L"))).score(found, 0.75)["line_f"] == 1
