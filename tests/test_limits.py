"""A limit names itself, and input that is merely odd costs no more than its size."""

import logging
import threading

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

from ocrd_manulines import pipeline
from ocrd_manulines.applying.steps import Annotator
from ocrd_manulines.batch.workers import run_jobs
from ocrd_manulines.errors import ImageError, PageError
from ocrd_manulines.formats.images import loading
from ocrd_manulines.formats.pagexml.document import Document
from ocrd_manulines.formats.pagexml.parsing import parse_bytes
from ocrd_manulines.imaging.scan import Scan
from page_checks import assert_true_lines, assert_valid
from workspaces import box, page_xml


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<a>" * 300 + "</a>" * 300, "nested over 256 deep"),
        (f"<a>{'x' * 11_000_000}</a>", "over 10 MB"),
        (f"<a b='{'x' * 11_000_000}'/>", "over 10 MB"),
    ],
    ids=["depth", "text", "value"],
)
def test_well_formed_xml_beyond_a_limit_is_not_called_malformed(content, cause):
    with pytest.raises(PageError, match=f"a.xml: it passes a limit.*{cause}"):
        parse_bytes(content.encode(), "a.xml")


def test_png_with_huge_tags_is_not_called_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "MAX_PNG_CHUNK_BYTES", 1 << 20)
    (tags := PngImagePlugin.PngInfo()).add_text("note", "x" * (2 << 20), zip=True)
    Image.new("L", (9, 9)).save(tmp_path / "a.png", pnginfo=tags)
    with pytest.raises(ImageError, match="pass the limit of 1 MB"):
        loading.load_image(tmp_path / "a.png")


def complain():
    for number in range(1003):
        logging.warning("%d", number)


def test_a_flood_of_warnings_keeps_the_first_and_counts_the_rest():
    (outcome,) = run_jobs([complain], 1, threading.Event())
    assert (outcome.warnings[0], outcome.warnings[-1]) == ("0", "3 more warnings are not shown")


@pytest.mark.parametrize("kind", ["TextRegion", "TableRegion"])
def test_regions_in_a_pile_are_searched_once_and_lose_no_line(kind, plain_page, monkeypatch):
    searched = []

    def counting(search):
        def counted(scan, *arguments):
            found = search(scan, *arguments)
            searched.extend(found.regions)
            return found

        return counted

    for name in ("_find_lines", "segment_page"):
        monkeypatch.setattr(pipeline, name, counting(getattr(pipeline, name)))
    insets = np.linspace(0, 20, 250).astype(int)
    body = (
        "".join(f'<{kind} id="r{n}">{box(i, i, 599 - i, 559 - i)}' for n, i in enumerate(insets)) + f"</{kind}>" * 250
    )
    document = Document(parse_bytes(page_xml((600, 560), body).encode(), "a.xml"), "a.xml")
    Annotator(document, Scan(plain_page.image), pipeline.Options(pipeline.method_named("seam"))).segment()
    assert len(searched) == 1
    assert_valid(document.finished())
    assert_true_lines(document.root, plain_page)
