"""The documented workflows, with the real executables and their real neighbours."""

import re
from difflib import SequenceMatcher

import pytest
from lxml import etree
from PIL import Image, ImageDraw, ImageFont, ImageOps

from documented import commands, pages, shell
from ocrd_manulines.synthetic import generate_page
from page_checks import assert_true_lines, assert_valid, baselines, every
from workspaces import PROCESSORS

pytestmark = pytest.mark.chains

TEXT = [
    "The abbey kept its books in a press beside the door",
    "and every spring the brothers carried them outside",
    "to air the leaves and count what had gone missing",
    "One year a psalter came back with a gnawed corner",
    "and a long note about the weather in the margin",
    "Nobody would admit to knowing the handwriting",
    "although the cook was seen with ink on his thumb",
    "The prior had the page copied again on new skin",
    "but he put the old one away among his own papers",
    "where it was found three hundred winters later",
]
VALIDATE = "ocrd workspace validate --page-coordinate-consistency both --skip pixel_density"


@pytest.fixture
def book(bench):
    """Generated pages in the workspace, with their truth."""
    generated = [
        generate_page(0),
        generate_page(1, skew=-4),
        generate_page(2, columns=2),
        generate_page(3, curvature=0.3),
    ]
    for number, page in enumerate(generated):
        bench.add_image(page.image, f"p{number}", group="OCR-D-IMG")
    return generated


def typeset_page():
    """Print on toned paper, askew on a dark bed."""
    leaf = Image.new("RGB", (1500, 1300), (232, 222, 200))
    for row, line in enumerate(TEXT):
        ImageDraw.Draw(leaf).text((190, 260 + 72 * row), line, (40, 30, 20), ImageFont.load_default(44))
    return ImageOps.expand(leaf, 60, (50, 50, 50)).rotate(4, Image.Resampling.BICUBIC, True, fillcolor=(50, 50, 50))


@pytest.mark.parametrize("heading", ["All in one pass", "Step by step", "Several cores"])
def test_workflow_finds_the_lines_and_leaves_a_valid_workspace(heading, bench, book):
    shell(commands(heading)[0] + VALIDATE, bench.folder)
    for root, page in zip(bench.results("OCR-D-SEG"), book, strict=True):
        assert_valid(root)
        assert_true_lines(root, page)


def test_lines_get_new_polygons_and_go_to_escriptorium(bench, plain_page):
    bench.add_image(plain_page.image, group="OCR-D-IMG")
    steps = [
        commands(name)[0] for name in ("All in one pass", "New polygons for old lines", "To eScriptorium and kraken")
    ]
    shell("".join(steps).replace("OCR-D-GT", "OCR-D-SEG") + VALIDATE, bench.folder)
    assert_true_lines(bench.results("OCR-D-OUTLINE")[0], plain_page)
    assert sorted(path.name for path in (bench.folder / "upload").iterdir()) == ["p1.png", "p1.xml"]
    assert len(every(bench.results("upload")[0], "TextLine")) == 8


def test_recognizer_reads_the_words_from_our_lines_and_alto_keeps_them(bench):
    bench.add_image(typeset_page(), group="OCR-D-IMG", dpi=(300, 300))
    shell(commands("Between other processors")[0], bench.folder)
    (given,), (segmented,), (recognized,) = map(bench.results, ("OCR-D-CROP", "OCR-D-SEG", "OCR-D-OCR"))
    assert every(given, "Border")
    assert float(given.find("{*}Page").get("orientation")) == pytest.approx(4, abs=0.5)
    assert any("binarized" in image.get("comments") for image in every(given, "AlternativeImage"))
    assert_valid(segmented)
    assert [line.get("id") for line in every(recognized, "TextLine")] == segmented.xpath(
        "//*[local-name()='TextLine']/@id"
    )
    lines = [line.findtext("{*}TextEquiv/{*}Unicode") for line in every(recognized, "TextLine")]
    assert len(lines) == len(TEXT)
    assert SequenceMatcher(None, " ".join(lines).split(), " ".join(TEXT).split()).ratio() >= 0.95
    alto = etree.parse(next((bench.folder / "alto").iterdir())).getroot()
    assert [
        " ".join(word.get("CONTENT") for word in every(line, "String")) for line in every(alto, "TextLine")
    ] == lines
    assert alto.xpath("//@BASELINE") == [" ".join(map(str, baseline.ravel())) for baseline in baselines(segmented)]


@pytest.mark.usefixtures("book")
def test_every_processor_gives_the_same_pages_in_parallel(bench):
    for name in PROCESSORS:
        bench.run(name, "OCR-D-IMG")
    script = commands("Several cores")[0]
    (call,) = re.findall(r"OCRD_MAX_PARALLEL_PAGES.*\n", script)
    calls = (call.replace("segment", name).replace("OCR-D-SEG", f"PARALLEL-{name}") for name in PROCESSORS)
    shell(script.replace(call, "".join(calls)), bench.folder)
    for number, name in enumerate(PROCESSORS, 1):
        assert pages(bench, f"PARALLEL-{name}") == pages(bench, f"OUT{number}")
