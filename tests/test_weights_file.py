"""A file of weights is checked before it is read."""

import os

import pytest

from ocrd_manulines import ModelError, segment


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge.onnx").open("wb") as file:
        file.truncate(300_000_000)
    with pytest.raises(ModelError, match=r"huge\.onnx: has 300 MB, over the limit of 64 MB"):
        segment(tmp_path / "unread.png", model=tmp_path / "huge.onnx")


def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe.onnx")
    with pytest.raises(ModelError, match="not a regular file"):
        segment(tmp_path / "unread.png", model=tmp_path / "pipe.onnx")
