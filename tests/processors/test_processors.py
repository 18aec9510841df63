"""What each processor reads, writes and leaves alone."""

import json
from dataclasses import asdict
from importlib.resources import files

import numpy as np
import pytest
import shapely
from click.testing import CliRunner
from lxml import etree
from ocrd_modelfactory import page_from_file
from ocrd_models.ocrd_page import to_xml
from PIL import Image

from ocrd_manulines import defaults
from ocrd_manulines.classical.lines import METHODS
from ocrd_manulines.classical.regions.mainside import MainSide
from ocrd_manulines.errors import PitchError
from ocrd_manulines.synthetic import generate_page
from page_checks import assert_true_lines, assert_valid, baselines, every, order, points, user_values
from workspaces import EXECUTABLES, LINE_PROCESSORS, PROCESSORS, box, coords

TOOL = json.loads(files("ocrd_manulines").joinpath("ocrd-tool.json").read_text("utf-8"))
WHOLE = box(10, 10, 590, 550)
NO_TEXT = {
    "blank": Image.new("L", (600, 800), 235),
    "noise": Image.fromarray(np.random.default_rng(0).integers(0, 256, (600, 500), np.uint8)),
    "tiny": Image.new("RGB", (3, 3), "white"),
}


def parameters_of(name):
    return TOOL["tools"][f"ocrd-manulines-{name}"]["parameters"]


def pitch_attribute(value):
    return f'<UserDefined><UserAttribute name="linePitch" type="xsd:float" value="{value}"/></UserDefined>'


def transcribed(line):
    text = "<TextEquiv><Unicode>incipit</Unicode></TextEquiv>"
    return f'<TextLine id="old">{coords(line.polygon)}{text}</TextLine>{text}'


@pytest.mark.parametrize("name", PROCESSORS)
def test_executable_describes_itself(name, monkeypatch):
    executable = f"ocrd-manulines-{name}"
    monkeypatch.setattr("sys.argv", [executable, "--dump-json"])  # core looks there too
    command = EXECUTABLES[executable].load()
    assert json.loads(CliRunner().invoke(command, ["--dump-json"]).stdout)["executable"] == executable


def test_tool_description_agrees_with_the_code():
    assert set(TOOL["tools"]) == set(EXECUTABLES) - {"manulines"}
    assert TOOL["version"] == EXECUTABLES["manulines"].dist.version
    assert parameters_of("segment")["method"]["enum"] == ["auto", *METHODS] == list(defaults.METHOD_NAMES)
    settings = {name: METHODS[name.removeprefix("line-")] for name in LINE_PROCESSORS} | {"region-mainside": MainSide}
    for name, kind in settings.items():
        stated = {key: parameter["default"] for key, parameter in parameters_of(name).items()}
        for shared in ("overwrite_lines", "overwrite_regions", "line_pitch", "reading_direction"):
            stated.pop(shared, None)
        for image in ("text_mask", "label_image"):
            assert stated.pop(image, False) is False
        assert stated == {**asdict(kind()), "max_megapixels": defaults.MAX_MEGAPIXELS}


@pytest.mark.parametrize("name", PROCESSORS)
def test_pages_without_text_give_valid_pages_without_findings(name, bench):
    for page, image in NO_TEXT.items():
        bench.add_image(image, page)
    bench.run(name)
    assert len(bench.results("OUT1")) == len(NO_TEXT)
    for root in bench.results("OUT1"):
        assert_valid(root)
        assert every(root, "TextRegion") == every(root, "ReadingOrder") == []
        assert "linePitch" not in user_values(root.find("{*}Page"))
        assert root.find("{*}Page").get("orientation") is None


@pytest.mark.parametrize("name", [*LINE_PROCESSORS, "segment"])
def test_bare_image_gets_a_region_with_its_lines(name, bench, plain_page):
    bench.add_image(plain_page.image)
    root = bench.run(name)
    assert_true_lines(root, plain_page)
    assert order(root) == [
        region.get("id") for region in every(root, "TextRegion") if region.get("type") == "paragraph"
    ]


@pytest.mark.parametrize("name", LINE_PROCESSORS)
def test_chain_of_single_steps_finds_the_lines(name, bench):
    page = generate_page(3, size=(700, 700), skew=6)
    bench.add_image(page.image)
    assert float(bench.run("deskew").find("{*}Page").get("orientation")) == pytest.approx(6, abs=1)
    pitch = float(user_values(bench.run("text-height").find("{*}Page"))["linePitch"])
    assert pitch == pytest.approx(page.truth.pitch.value, rel=0.03)
    assert every(bench.run("region-mainside"), "TextLine") == []
    assert_true_lines(bench.run(name), page)


def test_text_height_replaces_its_values_and_keeps_others(bench, plain_page):
    stored = pitch_attribute(99).replace("</UserDefined>", '<UserAttribute name="scribe" value="B"/></UserDefined>')
    regions = f'<TextRegion id="a">{WHOLE}</TextRegion><TextRegion id="b">{box(0, 0, 30, 30)}{stored}</TextRegion>'
    bench.add_page(plain_page.image, regions)
    text, empty = map(user_values, every(bench.run("text-height", **{"level-of-operation": "region"}), "TextRegion"))
    assert float(text["linePitch"]) == pytest.approx(40, rel=0.03)
    assert set(empty) == {"scribe", "linePitchConfidence"}
    assert float(empty["linePitchConfidence"]) < 0.2 < float(text["linePitchConfidence"])


def test_deskew_gives_regions_an_absolute_angle(bench):
    page = generate_page(3, size=(700, 700), skew=12)
    bench.add_page(
        page.image, f'<TextRegion id="a">{coords(page.truth.regions[0].polygon)}</TextRegion>', 'orientation="5"'
    )
    root = bench.run("deskew", **{"level-of-operation": "region"})
    assert float(every(root, "TextRegion")[0].get("orientation")) == pytest.approx(12, abs=1)
    assert root.find("{*}Page").get("orientation") == "5"


def test_deskew_drops_only_the_images_of_the_earlier_angle(bench, plain_page):
    images = [f'<AlternativeImage filename="{name}.png" comments="{name}"/>' for name in ("binarized", "deskewed")]
    bench.add_page(plain_page.image, "".join(images), 'orientation="9"')
    assert [image.get("comments") for image in every(bench.run("deskew"), "AlternativeImage")] == ["binarized"]


@pytest.mark.parametrize(("stored", "parameter", "expected"), [(43, 0, "43"), (43, 38, "38.00")])
def test_given_pitch_holds_over_the_stored_one(stored, parameter, expected, bench, plain_page):
    bench.add_page(plain_page.image, pitch_attribute(stored))
    assert (
        user_values(bench.run("segment", line_pitch=parameter, method="seam").find("{*}Page"))["linePitch"] == expected
    )


@pytest.mark.parametrize(("parameter", "expected"), [(0, 40), (38, 38)])
def test_the_default_writes_the_pitch_of_its_lines_unless_one_is_given(parameter, expected, bench, plain_page):
    bench.add_page(plain_page.image, pitch_attribute(43))
    page = bench.run("segment", line_pitch=parameter).find("{*}Page")
    assert float(user_values(page)["linePitch"]) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("stored", ["", "NaN", "-4", "wide"])
def test_unusable_stored_pitch_is_measured_again(stored, bench, plain_page, caplog):
    bench.add_page(plain_page.image, pitch_attribute(stored))
    assert_true_lines(bench.run("segment"), plain_page)
    assert "no usable pitch" in caplog.text


@pytest.mark.parametrize("name", ["line-seam", "segment"])
def test_given_regions_stay_and_each_line_is_in_the_smallest(name, bench, plain_page):
    cut = int(plain_page.truth.lines[2].baseline[:, 1].mean()) + 14
    references = '<RegionRefIndexed index="0" regionRef="small"/><RegionRefIndexed index="1" regionRef="large"/>'
    bench.add_page(
        plain_page.image,
        f'<ReadingOrder><OrderedGroup id="g">{references}</OrderedGroup></ReadingOrder>'
        f'<TextRegion id="large" type="footnote">{WHOLE}</TextRegion>'
        f'<TextRegion id="small" type="heading">{box(10, 10, 590, cut)}</TextRegion>',
    )
    root = bench.run(name)
    found = [(region.get("id"), region.get("type"), len(baselines(region))) for region in every(root, "TextRegion")]
    assert found == [("large", "footnote", 5), ("small", "heading", 3)]
    assert order(root) == ["small", "large"]


@pytest.mark.parametrize("name", ["line-lpp", "segment"])
def test_existing_lines_and_text_go_only_when_told(name, bench, plain_page, caplog):
    bench.add_page(plain_page.image, f'<TextRegion id="a">{WHOLE}{transcribed(plain_page.truth.lines[0])}</TextRegion>')
    kept = bench.run(name, "PAGE")
    assert [line.get("id") for line in every(kept, "TextLine")] == ["old"]
    assert len(every(kept, "Unicode")) == 2
    assert "overwrite_lines" in caplog.text
    replaced = bench.run(name, "PAGE", overwrite_lines=True)
    assert_true_lines(replaced, plain_page)
    assert every(replaced, "Unicode") == []


def test_text_of_the_region_around_goes_with_the_lines_it_was_made_of(bench, plain_page):
    inner = f'<TextRegion id="inner">{WHOLE}{transcribed(plain_page.truth.lines[0])}</TextRegion>'
    text = "<TextEquiv><Unicode>incipit</Unicode></TextEquiv>"
    bench.add_page(plain_page.image, f'<TextRegion id="outer">{WHOLE}{inner}{text}</TextRegion>')
    assert every(bench.run("line-seam", overwrite_lines=True), "Unicode") == []


def test_kept_line_is_not_written_again_in_an_overlapping_region(bench, plain_page):
    old = f'<TextRegion id="a">{WHOLE}{transcribed(plain_page.truth.lines[0])}</TextRegion>'
    bench.add_page(plain_page.image, f'{old}<TextRegion id="b">{WHOLE}</TextRegion>')
    assert len(baselines(every(bench.run("line-seam"), "TextRegion")[1])) == 7


def test_page_with_text_regions_is_left_alone_by_the_region_step(bench, plain_page, caplog):
    bench.add_page(plain_page.image, f'<TextRegion id="a">{box(0, 0, 50, 50)}</TextRegion>')
    assert [element.get("id") for element in bench.run("region-mainside").find("{*}Page")] == ["a"]
    assert "overwrite_regions" in caplog.text


@pytest.mark.parametrize("name", ["region-mainside", "segment"])
def test_overwriting_keeps_other_regions_free_of_text_and_leaves_no_reference_dangling(name, bench, plain_page):
    cut = int(plain_page.truth.lines[2].baseline[:, 1].mean()) + 14
    bench.add_page(
        plain_page.image,
        '<ReadingOrder><OrderedGroup id="g"><RegionRefIndexed index="0" regionRef="picture"/>'
        '<UnorderedGroupIndexed id="h" index="1"><RegionRef regionRef="a"/></UnorderedGroupIndexed>'
        "</OrderedGroup></ReadingOrder>"
        '<Layers><Layer id="l" zIndex="0"><RegionRef regionRef="a"/></Layer></Layers>'
        '<Relations><Relation id="r" type="link"><SourceRegionRef regionRef="a"/>'
        '<TargetRegionRef regionRef="picture"/></Relation></Relations>'
        f'<TextRegion id="a">{WHOLE}<GraphicRegion id="region_0001">{box(0, 520, 9, 540)}</GraphicRegion></TextRegion>'
        f'<ImageRegion id="picture">{box(0, 0, 599, cut)}</ImageRegion>',
    )
    root = bench.run(name, overwrite_regions=True)
    (region,) = every(root, "TextRegion")
    assert order(root) == ["picture", region.get("id")]
    assert len(every(root, "GraphicRegion")) == len(every(root, "ImageRegion")) == 1
    assert shapely.Polygon(points(region)).intersection(shapely.box(0, 0, 599, cut - 2)).area == 0


def test_facing_pages_come_in_the_reading_direction_and_notes_after_them(bench):
    bench.add_image(generate_page(2, size=(1500, 800), spread=True, notes=[0]).image)
    for direction, sign in (("left-to-right", 1), ("right-to-left", -1)):
        root = bench.run("region-mainside", "IMG", reading_direction=direction)
        regions = {region.get("id"): region for region in every(root, "TextRegion")}
        first, second, note = (regions[name] for name in order(root))
        assert [region.get("type") for region in (first, second, note)] == ["paragraph", "paragraph", "marginalia"]
        assert np.sign(points(second)[:, 0].mean() - points(first)[:, 0].mean()) == sign
        assert "linePitch" in user_values(note)
        assert note.get("orientation") is not None


@pytest.mark.parametrize(
    ("on_page", "given", "written", "from_right"),
    [
        ("", "top-to-bottom", ("top-to-bottom", "right-to-left"), True),
        ('readingDirection="top-to-bottom"', "auto", (None, None), True),
        ('readingDirection="top-to-bottom" textLineOrder="left-to-right"', "auto", (None, None), False),
    ],
)
def test_vertical_script_by_parameter_or_from_the_page(on_page, given, written, from_right, bench):
    page = generate_page(4, script="vertical", size=(600, 560))
    bench.add_page(page.image, f'<TextRegion id="a">{WHOLE}</TextRegion>', on_page)
    (region,) = every(bench.run("line-seam", reading_direction=given), "TextRegion")
    assert (region.get("readingDirection"), region.get("textLineOrder")) == written
    places = [line[:, 0].mean() for line in baselines(region)]
    assert len(places) == len(page.truth.lines)
    assert places == sorted(places, reverse=from_right)


@pytest.mark.parametrize("name", [*LINE_PROCESSORS, "region-mainside"])
def test_each_numeric_parameter_works_at_its_limits(name, bench, plain_page):
    bench.add_image(plain_page.image)
    own = {key: value for key, value in parameters_of(name).items() if key not in ("line_pitch", "max_megapixels")}
    for limit in ("minimum", "maximum"):
        extremes = {key: float(parameter[limit]) for key, parameter in own.items() if limit in parameter}
        extremes |= {"generations": 2} if "generations" in own and limit == "maximum" else {}
        assert every(bench.run(name, "IMG", **extremes), "TextRegion")


def test_pitch_in_another_unit_is_refused_before_any_page():
    with pytest.raises(ValueError, match="line_pitch is in pixels"):
        PROCESSORS["segment"](None, parameter={"line_pitch": 0.5})


def test_pitch_too_small_for_its_page_fails_with_the_name_of_the_file(bench):
    bench.add_image(Image.new("L", (2000, 2000), 235))
    with pytest.raises(PitchError, match=r"p1\.png: a line pitch of 4 px"):
        bench.run("segment", line_pitch=4)


def test_other_python_code_can_pass_a_parsed_page(bench, plain_page):
    bench.add_page(plain_page.image)
    processor = PROCESSORS["segment"](None, parameter={})
    processor.workspace = bench.workspace
    result = processor.process_page_pcgts(page_from_file(str(bench.folder / "PAGE/p1.xml")), page_id="p1").pcgts
    assert_true_lines(etree.fromstring(to_xml(result).encode()), plain_page)
    assert len(result.xpath("//pc:TextLine")) == 8
