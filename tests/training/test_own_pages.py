"""The commands of docs/segment.md and docs/train.md."""

import img2pdf
import pytest

from documented import commands, shell
from editing import Editor
from found import page_of
from ocrd_manulines.evaluation.files import read_annotations


def test_from_a_book_to_its_own_weights(tmp_path):
    pytest.importorskip("torch", reason="the extra `train` is not installed")
    for seed in range(2):
        page_of(seed, size=(400, 400), pitch=28, lines=5).image.save(tmp_path / f"{seed}.jpg")
    (tmp_path / "codex.pdf").write_bytes(img2pdf.convert([str(path) for path in sorted(tmp_path.glob("*.jpg"))]))
    (first,), (train,), (again,) = (
        commands("A book", "segment"),
        commands("Train", "train"),
        commands("Run again", "train"),
    )
    shell(first, tmp_path)
    Editor(tmp_path / "results")("mark", status="checked")
    checked = Editor(tmp_path / "results").path
    content = checked.read_bytes()
    shell(train.replace("--minutes 10", "--minutes 0.01") + again, tmp_path)
    pages, errors = read_annotations(tmp_path / "results")
    assert not errors and [len(page.page.lines) for page in pages] == [5, 5]
    assert checked.read_bytes() == content
