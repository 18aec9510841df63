"""Any file name and any id works in every command, and all commands judge a wrong stated size alike."""

import json
import os

import pytest
from lxml import etree

from image_formats import encoded
from ocrd_manulines.evaluation.files import find_image, read_annotation, read_annotations
from ocrd_manulines.synthetic import generate_page
from page_checks import assert_valid
from result_files import ROWS, manulines, page_xml, write, write_image

NAMES = [
    *(
        "vol1\\f1r.png",
        "vol2\\f1r.png",
        " a.png",
        "a.png",
        "%20a.png",
        ".hidden.png",
        "line\nbreak.png",
        "c\x01 5%.png",
    ),
    *("file:a.png", "a#b?c&<d>'\".png", "l" * 251 + ".png", "頁" * 83 + ".jpeg"),
    *map(os.fsdecode, (b"caf\xe9.png", b"caf\xe8.png")),
]


def segment(*arguments):
    return manulines("segment", "--method", "seam", "--jobs", "1", *arguments)


def test_every_name_leads_back_to_its_own_image(tmp_path):
    options = "--format", "alto", "--line-images"
    scan = encoded(generate_page(1, size=(300, 200), pitch=30, lines=3).image, "PNG")
    images, out = [write(tmp_path / "scans" / name, scan) for name in NAMES], tmp_path / "out"
    assert segment(*images, "-o", out, *options).stdout == f"{len(NAMES)} done, 0 skipped, 0 failed\n"
    assert segment(*images, "-o", out, *options).stdout == f"0 done, {len(NAMES)} skipped, 0 failed\n"
    assert len({find_image(page) for page in read_annotations(out)[0]}) == len(NAMES)
    assert manulines("report", out, "-o", tmp_path / "report").exit_code == 0
    assert len(json.loads(manulines("evaluate", out, out, "--json").stdout)["pages"]) == len(NAMES)
    assert manulines("survey", *images[-2:], "--csv").exit_code == 0
    for form, *more in (("page", "--copy-images"), ("text",), ("csv",), ("lines",)):
        assert manulines("export", out, "-o", tmp_path / form, "--format", form, "-j", "1", *more).exit_code == 0
    assert len({find_image(page) for page in read_annotations(tmp_path / "page")[0]}) == len(NAMES)
    for picture in tmp_path.glob("lines/*/*.png"):
        picture.with_suffix(".txt").write_text("read")
    assert manulines("import-text", out, tmp_path / "lines", "-o", tmp_path / "read", "-j", "1").exit_code == 0
    texts = [{line.text for line in page.page.lines} for page in read_annotations(tmp_path / "read")[0]]
    assert texts == [{"read"}] * len(NAMES)


@pytest.mark.parametrize(
    ("stem", "is_kept"),
    [("l" * 300, True), ("頁" * 99, True), ("पंक्ति", True), ("../a b", False), ("nº²", False)],
    ids=range(5),
)
def test_any_id_gives_valid_page_and_a_picture_for_each_line(stem, is_kept, tmp_path):
    write_image(tmp_path / "a.png")
    done = segment(write(tmp_path / "given.xml", page_xml(line_id=stem)), "-o", tmp_path / "out", "--line-images")
    assert (done.exit_code, len(list(tmp_path.glob("out/a.lines/*.png")))) == (0, len(ROWS))
    assert_valid(root := etree.parse(tmp_path / "out/a.xml").getroot())
    assert (root.find(".//{*}TextLine").get("id") == f"{stem}60") == is_kept


@pytest.mark.parametrize(
    ("stated", "scale", "is_clear"),
    [
        ((200, 120), 1, True),
        ((800, 480), 2, True),
        ((800, 480), 1, False),
        ((200, 120), 0.5, False),
        ((800, 900), 2, False),
    ],
    ids=["too small", "larger copy", "twice its size", "smaller copy", "other shape"],
)
def test_all_commands_judge_a_wrong_size_alike(stated, scale, is_clear, tmp_path):
    write_image(tmp_path / "a.png")
    content = (
        page_xml(scale=scale)
        .replace(f'"{400 * scale}"', f'"{stated[0]}"')
        .replace(f'"{240 * scale}"', f'"{stated[1]}"')
    )
    given, clean = write(tmp_path / "given.xml", content), write(tmp_path / "clean.xml", page_xml())
    runs = [
        segment(given, "-o", tmp_path / "segmented"),
        manulines("outline", given, "-o", tmp_path / "outlined", "--jobs", "1"),
        manulines("report", given, "-o", tmp_path / "report"),
        manulines("export", given, "-o", tmp_path / "alto", "--format", "alto", "--jobs", "1"),
        manulines("export", given, "-o", tmp_path / "lines", "--format", "lines", "--jobs", "1"),
        manulines("evaluate", clean, given, "--json"),
        manulines("evaluate", given, clean, "--json"),
    ]
    assert [run.exit_code for run in runs] == [0 if is_clear else 1] * len(runs)
    if is_clear:
        assert [json.loads(run.stdout)["baseline_f"] for run in runs[-2:]] == [1, 1]
        assert read_annotation(tmp_path / "segmented/a.xml").page.lines[0].baseline.tolist() == [[50, 60], [350, 60]]
    else:
        assert all("do not tell which size" in run.stderr for run in runs)
    (tmp_path / "a.png").unlink()
    assert manulines("evaluate", given, clean).exit_code == (0 if is_clear else 1)
