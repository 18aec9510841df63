"""The reviewStatus of a page, in PAGE and in ALTO."""

from pathlib import Path

import pytest

from ocrd_manulines.evaluation.files import read_annotation
from ocrd_manulines.formats.alto.writing import alto_bytes
from ocrd_manulines.formats.annotations import read_document, stored_status
from ocrd_manulines.formats.pagexml.document import Document
from ocrd_manulines.formats.pagexml.status import read_status, write_status
from result_files import alto_xml, page_xml, write


@pytest.mark.parametrize("content", [page_xml(), alto_xml()], ids=["page", "alto"])
@pytest.mark.parametrize("as_bytes", [Document.to_bytes, alto_bytes])
def test_the_status_is_kept_in_either_format(tmp_path, content, as_bytes):
    path = write(tmp_path / "a.xml", content)
    for status in ("checked", "needs-work", None):
        document = read_document(path)
        write_status(document.page, status)
        write(path, as_bytes(document))
        assert stored_status(path) == read_annotation(path).status == status


@pytest.mark.parametrize("remove", [Document.remove_text_regions, lambda page: page.remove_lines(page.text_regions())])
def test_the_status_goes_with_the_lines_that_were_checked(tmp_path, remove):
    document = read_document(write(tmp_path / "a.xml", page_xml()))
    write_status(document.page, "checked")
    remove(document)
    assert read_status(document.page) is None


def test_the_status_in_stored_files():
    stored = Path(__file__).parents[1] / "stored/reviewed"
    assert [stored_status(stored / f"{kind}.xml") for kind in ("page", "alto")] == ["checked", "needs-work"]
