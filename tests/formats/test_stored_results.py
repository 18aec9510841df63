"""Results of earlier releases keep opening. Each file is what a release wrote for a generated page.

PAGE format 1 is that of the release 4c36f15; PAGE format 2 and ALTO format 1 are those of e2b44cf.
PAGE format 3 and ALTO format 2 are those of 0.3.0, which state what made them.
"""

from pathlib import Path

import pytest
from lxml import etree

from ocrd_manulines.evaluation.files import read_annotation
from ocrd_manulines.formats.alto.writing import alto_bytes
from ocrd_manulines.formats.annotations import read_document
from ocrd_manulines.formats.images.loading import ImageHeader
from ocrd_manulines.formats.pagexml.provenance import read_canvas, read_steps
from ocrd_manulines.records import Pitch

STORED = Path(__file__).parents[1] / "stored"
FORMAT_2_REGIONS = [
    ("drop-capital", -0.07, 1),
    ("paragraph", -0.07, 4),
    ("page-number", -0.39, 1),
    ("marginalia", 90.18, 3),
]
CONTENTS = {
    "written_by_0.1.0.xml": ((700, 560), Pitch(40, 0.89), None, [("paragraph", 2.1, 5), ("marginalia", -87.9, 4)], []),
    "page_format_1.xml": (
        (620, 760),
        Pitch(33.93, 0.83),
        None,
        [("paragraph", -0.27, 4), ("marginalia", -90.27, 4)],
        [],
    ),
    "page_format_2.xml": ((620, 760), Pitch(33.67, 0.73), 0.956, FORMAT_2_REGIONS, ["image"]),
    "alto_format_1.xml": ((620, 760), Pitch(33.67, 0.73), 0.956, FORMAT_2_REGIONS, ["image"]),
    "page_format_3.xml": ((300, 200), Pitch(29.78, 0.65), 0.978, [("paragraph", -0.03, 3)], []),
    "alto_format_2.xml": ((300, 200), Pitch(29.78, 0.65), 0.978, [("paragraph", -0.03, 3)], []),
}


def numbers(texts):
    return [list(map(float, text.replace(",", " ").split())) for text in texts]


@pytest.mark.parametrize("name", CONTENTS)
def test_it_opens_whole(name):
    page, tree = read_annotation(STORED / name).page, etree.parse(STORED / name)
    regions = [(region.type, region.orientation, len(region.lines)) for region in page.regions]
    figures = [figure.type for figure in page.figures]
    assert ((page.width, page.height), page.pitch, page.confidence, regions, figures) == CONTENTS[name]
    assert {region.direction for region in page.regions} == {"left-to-right"}
    lines = "//*[local-name() = 'TextLine']"
    assert [line.id for line in page.lines] == tree.xpath(f"{lines}/@id | {lines}/@ID")
    polygons = tree.xpath(f"{lines}/*[1]/@points | {lines}/*/*/@POINTS")
    assert [line.polygon.ravel().tolist() for line in page.lines] == numbers(polygons)
    baselines = tree.xpath(f"{lines}/*[2]/@points | //@BASELINE")
    assert [line.baseline.ravel().tolist() for line in page.lines] == numbers(baselines)
    assert [[line.confidence] for line in page.lines if line.confidence] == numbers(tree.xpath("//@conf | //@WC"))


@pytest.mark.parametrize("name", ["page_format_3.xml", "alto_format_2.xml"])
def test_its_origin_is_read(name):
    document = read_document(STORED / name)
    (step,) = read_steps(document.root)
    assert (step.program, step.version, step.weights[:8]) == ("manulines segment", "0.3.0", "e61f18d8")
    assert (step.options["direction"], len(step.options)) == ("left-to-right", 9)
    assert read_canvas(document.page) == ("https://library.example/canvas/1", "Bl. 1r (Rücken)")


def test_the_kinds_of_lines_and_the_pitches_of_regions_are_read():
    page, alto = (read_annotation(STORED / name).page for name in ("page_format_2.xml", "alto_format_1.xml"))
    assert [region.pitch and region.pitch.value for region in page.regions] == [None, 33.67, 20.03, 20.12]
    assert [line.type for line in alto.lines] == [line.type for line in page.lines] == ["DropCapitalLine", *[None] * 8]


@pytest.mark.parametrize("name", CONTENTS)
def test_it_is_written_again_as_it_was(name):
    def content(file):
        root = etree.fromstring(file, etree.XMLParser(remove_blank_text=True))
        etree.strip_elements(root, "{*}softwareVersion")  # ALTO states who wrote it last
        for step in root.iter("{*}Processing"):
            del step.attrib["ID"]
        return [etree.tostring(part, method="c14n", exclusive=True) for part in root]

    document = read_document(STORED / name)
    document.fit(ImageHeader(*CONTENTS[name][0]))
    again = alto_bytes(document) if name.startswith("alto") else document.to_bytes()
    assert content(again) == content((STORED / name).read_bytes())
