"""`manulines segment` on PAGE and ALTO, as eScriptorium and Transkribus export them, and its results for those."""

import json
from dataclasses import replace

import pytest
from lxml import etree

from image_formats import with_rotation_tag
from ocrd_manulines.evaluation.files import find_image, read_annotation, read_annotations
from ocrd_manulines.synthetic.samples import save_page
from page_checks import assert_valid, assert_valid_alto, every
from result_files import manulines, write
from workspaces import box, page_xml

WORDS = (
    '<String ID="w1" CONTENT="in" HPOS="2" VPOS="2" WIDTH="9" HEIGHT="6" WC="0.5" STYLEREFS="red"/><SP/>'
    '<String ID="w2" CONTENT="prin" HPOS="14" VPOS="2" WIDTH="9" HEIGHT="6"/><HYP CONTENT="-"/>'
)
ALTO = f"""<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Description><MeasurementUnit>pixel</MeasurementUnit>
<sourceImageInformation><fileName>a.png</fileName></sourceImageInformation></Description>
<Styles><TextStyle ID="red" FONTSIZE="9"/></Styles><Tags><OtherTag ID="BT1" LABEL="MainZone:column#1"/></Tags>
<Layout><Page ID="p" PHYSICAL_IMG_NR="7" WIDTH="600" HEIGHT="560"><PrintSpace>
<TextBlock ID="empty" TAGREFS="BT1" HPOS="10" VPOS="10" WIDTH="580" HEIGHT="540"/>
<TextBlock ID="eSc_dummyblock_"><TextLine ID="old" BASELINE="2 7 28 7" HPOS="1" VPOS="1" WIDTH="28" HEIGHT="8">{WORDS}
</TextLine></TextBlock></PrintSpace></Page></Layout></alto>"""
PAGE = page_xml(
    (600, 560),
    f'<TextRegion id="empty" custom="structure {{type:MainZone;}}">{box(10, 10, 590, 550)}</TextRegion>'
    f'<TextRegion id="eSc_dummyblock_"><TextLine id="old">{box(1, 1, 29, 9)}<Baseline points="2,7 28,7"/>'
    "<TextEquiv><Unicode>in prin-</Unicode></TextEquiv></TextLine></TextRegion>",
    image="a.png",
    version="2013-07-15",
)
EXPORTS = {
    "escriptorium page": {"a.xml": PAGE, "METS.xml": "<mets/>"},
    "escriptorium alto": {"a.xml": ALTO, "METS.xml": "<mets/>"},
    "transkribus": {"page/a.xml": PAGE, "alto/a.xml": "not read", "metadata.xml": "<trpDocMetadata/>"},
    "transkribus alto": {"alto/a.xml": ALTO.replace("a.png", "").replace("ns-v4", "ns-v2")},
}


@pytest.fixture
def export(plain_page, tmp_path):
    (tmp_path / "export").mkdir()
    plain_page.image.save(tmp_path / "export/a.png", compress_level=0)
    return tmp_path / "export"


def segmented(*arguments):
    done = manulines("segment", "--method", "seam", *arguments)
    assert (done.exit_code, done.stdout) == (0, "1 done, 0 skipped, 0 failed\n")
    return done


@pytest.mark.parametrize("kind", ["page", "alto"])
@pytest.mark.parametrize("name", EXPORTS)
def test_drawn_regions_get_lines_and_existing_lines_keep_their_text(name, kind, export, tmp_path):
    for path, content in EXPORTS[name].items():
        write(export / path, content)
    segmented(export, "-o", tmp_path / "out", "--format", kind)
    root, annotation = etree.parse(tmp_path / "out/a.xml").getroot(), read_annotation(tmp_path / "out/a.xml")
    assert [(region.id, len(region.lines)) for region in annotation.page.regions] == [
        ("empty", 8),
        ("eSc_dummyblock_", 1),
    ]
    assert (annotation.page.regions[0].type, annotation.page.lines[-1].text) == ("paragraph", "in prin-")
    assert find_image(annotation).samefile(export / "a.png")
    if kind == "alto":
        assert_valid_alto(root)


def test_export_of_transkribus_is_found_from_its_top_also_with_renamed_images(export, tmp_path):
    write(tmp_path / "job/4711/Letters/page/0001_a.xml", PAGE)
    (export / "a.png").rename(tmp_path / "job/4711/Letters/0001_a.png")
    segmented(tmp_path / "job", "-o", tmp_path / "out")
    assert read_annotation(tmp_path / "out/0001_a.xml").page.lines[-1].text == "in prin-"


def test_alto_keeps_what_page_cannot_hold(export, tmp_path):
    order = '<ReadingOrder><OrderedGroup ID="g"><ElementRef ID="e" REF="old"/></OrderedGroup></ReadingOrder>'
    segmented(write(export / "a.xml", ALTO.replace("<Layout>", f"{order}<Layout>")), "-o", tmp_path, "--format", "alto")
    assert_valid_alto(root := etree.parse(tmp_path / "a.xml").getroot())
    kept = [dict(part.attrib) for part in root.find(".//{*}TextLine[@ID='old']")]
    assert kept == [dict(part.attrib) for part in etree.fromstring(f"<line>{WORDS}</line>")]
    assert root.xpath("//@REF | //@PHYSICAL_IMG_NR") == ["eSc_dummyblock_", "empty", "7"]


def test_alto_in_tenths_of_a_millimetre_comes_out_in_pixels(export, tmp_path):
    halved = ALTO.replace(">pixel<", ">mm10<").replace('"600"', '"300"').replace('"560"', '"280"')
    segmented(write(export / "a.xml", halved.replace('"580"', '"280"').replace('"540"', '"260"')), "-o", tmp_path)
    page = read_annotation(tmp_path / "a.xml").page
    assert (page.width, len(page.regions[0].lines), page.lines[-1].baseline.tolist()) == (600, 8, [[4, 14], [56, 14]])


def test_given_lines_go_only_when_told(export, tmp_path):
    write(export / "a.xml", ALTO)
    segmented(export, "-o", tmp_path, "--format", "alto", "--overwrite-regions")
    assert_valid_alto(root := etree.parse(tmp_path / "a.xml").getroot())
    assert (len(every(root, "TextBlock")), len(every(root, "TextLine")), "".join(root.xpath("//@CONTENT"))) == (
        1,
        8,
        "",
    )


def test_export_that_is_written_to_itself_keeps_its_text(export):
    write(export / "a.xml", PAGE)
    done = manulines("segment", export, "-o", export)
    assert done.stdout == "0 done, 1 skipped, 0 failed\n" and "--overwrite works on it" in done.stderr
    segmented(export, "-o", export, "--overwrite")
    assert read_annotation(export / "a.xml").page.lines[-1].text == "in prin-"


def test_alto_is_not_replaced_by_page_in_its_own_place(export):
    write(export / "a.xml", ALTO)
    done = manulines("segment", export, "-o", export, "--overwrite")
    assert done.exit_code == 1 and "--format alto" in done.stderr and (export / "a.xml").read_text() == ALTO


def test_truth_is_read_from_an_export_of_transkribus(export):
    write(export / "page/a.xml", PAGE)
    write(export / "metadata.xml", "<trpDocMetadata/>")
    (annotation,), _ = read_annotations(export.parent)
    assert find_image(annotation).samefile(export / "a.png")


def test_a_gloss_by_its_subtype_stays_one_in_alto(export, tmp_path):
    typed = PAGE.replace('id="old"', 'id="old" custom="structure {type:minor; subtype:InterlinearLine;}"')
    segmented(write(export / "a.xml", typed), "-o", tmp_path, "--format", "alto")
    assert read_annotation(tmp_path / "a.xml").page.lines[-1].type == "InterlinearLine"


def test_file_without_its_image_fails_alone(export, tmp_path):
    write(export / "b.xml", PAGE.replace("a.png", "b.png"))
    done = manulines("segment", export, "-o", tmp_path / "out")
    assert (done.exit_code, done.stdout) == (1, "1 done, 0 skipped, 1 failed\n")
    assert "b.xml: its image 'b.png' is not found" in done.stderr


def test_alto_scores_as_page_does(export, tmp_path):
    for kind in ("page", "alto"):
        segmented(export, "-o", tmp_path / kind, "--format", kind, "--direction", "right-to-left")
    assert_valid_alto(etree.parse(tmp_path / "alto/a.xml").getroot())
    summary = json.loads(manulines("evaluate", tmp_path / "page", tmp_path / "alto", "--json").stdout)
    assert (summary["baseline_f"], summary["match_score"], summary["found_lines"]) == (1, 1, 8)
    assert "exists, but as ALTO" in manulines("segment", export, "-o", tmp_path / "alto").stderr


def test_copied_image_is_named_bare_and_known_again_in_a_rerun(export, tmp_path):
    segmented(export, "-o", tmp_path / "out", "--copy-images")
    assert_valid(root := etree.parse(tmp_path / "out/a.xml").getroot())
    assert root.find("{*}Page").get("imageFilename") == "a.png"
    assert (tmp_path / "out/a.png").read_bytes() == (export / "a.png").read_bytes()
    assert manulines("segment", export, "-o", tmp_path / "out", "--copy-images").stdout.startswith("0 done, 1 skipped")


def test_photo_with_a_rotation_tag_gets_a_warning_for_kraken(plain_page, tmp_path):
    plain_page.image.save(tmp_path / "a.jpg", **with_rotation_tag(3))
    assert "a.jpg has a rotation tag" in segmented(tmp_path / "a.jpg", "-o", tmp_path).stderr


def test_a_folder_of_images_with_bare_lines_beside_them_stands_for_its_images(plain_page, tmp_path):
    one_line = replace(plain_page.truth.regions[0], lines=plain_page.truth.lines[:1])
    page = replace(plain_page, truth=replace(plain_page.truth, regions=(one_line,)))
    save_page(page, tmp_path / "scans" / "a.png", tmp_path / "scans" / "a.xml")
    done = manulines("segment", tmp_path / "scans", "-o", tmp_path / "anew")
    assert "segmented anew" in done.stderr and (tmp_path / "anew" / "a.xml").read_text().count("<TextLine") == 8
    (tmp_path / "scans" / "METS.xml").write_text("<mets/>")
    manulines("segment", tmp_path / "scans", "-o", tmp_path / "kept")
    assert (tmp_path / "kept" / "a.xml").read_text().count("<TextLine") == 1
