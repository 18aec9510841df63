"""What the other commands make of a page that is marked as checked."""

import pytest

from editing import FORMATS, Editor, save, small_page
from ocrd_manulines.errors import InputError
from ocrd_manulines.evaluation.files import read_annotation
from ocrd_manulines.training.truth import usable_pages
from result_files import manulines

OPTIONS = {"size": (400, 300), "lines": 4}


@pytest.mark.parametrize("kind", FORMATS)
def test_overwrite_spares_it_unless_told_otherwise(tmp_path, kind):
    paths = [save(tmp_path, small_page(**OPTIONS), kind, name) for name in "ab"]
    for path, status in zip(paths, ("checked", "needs-work"), strict=True):
        Editor(path)("mark", status=status)
    checked = paths[0].read_bytes()
    command = ["segment", tmp_path / "a.jpg", tmp_path / "b.jpg", "-o", tmp_path, "--format", kind, "--jobs", 1]
    done = manulines(*command, "--overwrite")
    assert "1 done, 1 skipped" in done.stdout and "--overwrite-checked" in done.stderr
    assert paths[0].read_bytes() == checked and read_annotation(paths[1]).status is None
    assert "2 done" in manulines(*command, "--overwrite-checked").stdout
    assert read_annotation(paths[0]).status is None


def test_training_can_take_the_checked_pages_only(tmp_path):
    first, second = (save(tmp_path, small_page(**OPTIONS), name=name) for name in "ab")
    Editor(first)("mark", status="needs-work")
    with pytest.raises(InputError, match="no page that is marked as checked"):
        usable_pages([tmp_path], pytest.fail, only_checked=True)
    Editor(second)("mark", status="checked")
    assert [page.path for page, _ in usable_pages([tmp_path], pytest.fail, only_checked=True)] == [second]
    assert len(usable_pages([tmp_path], pytest.fail)) == 2
