"""Files are whole or absent, their names fit, and runs take turns in a folder."""

import os
import subprocess
import sys

import pytest

from ocrd_manulines.formats.files import fitting_name, id_as_name, output_folder, remove_part_files, write_atomically

PRELUDE = "import os, sys; from pathlib import Path; from ocrd_manulines.formats.files import *\n"


def python(program, *arguments):
    command = [sys.executable, "-uc", PRELUDE + program, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def test_failed_write_leaves_the_earlier_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "a.xml").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_atomically(path, b"later")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("name", ["a.xml", "a.lines/1.png"])
def test_the_next_run_clears_up_after_a_killed_one(name, tmp_path):
    (tmp_path / "a.lines").mkdir()
    program = """os.fsync = lambda _: os.kill(os.getpid(), 9)
with output_folder(Path(sys.argv[1]), print): write_atomically(Path(*sys.argv[1:]), b'new')"""
    with python(program, tmp_path, name) as killed:
        assert killed.wait() == -9
    assert len(list(tmp_path.rglob(".*"))) == 2
    with output_folder(tmp_path, pytest.fail):
        pass
    assert [path.name for path in tmp_path.rglob("*")] == ["a.lines"]


def test_a_write_that_is_under_way_is_not_cleared_away(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: remove_part_files(tmp_path))
    write_atomically(tmp_path / "a.xml", b"whole")
    assert (tmp_path / "a.xml").read_bytes() == b"whole"


def test_a_second_run_waits_for_the_first_and_says_so(tmp_path):
    with output_folder(tmp_path, pytest.fail):
        with output_folder(tmp_path, pytest.fail):
            pass
        second = python(
            "with output_folder(Path(sys.argv[1]), print): print(Path(sys.argv[1], 'a').exists())", tmp_path
        )
        assert "Another run writes to" in second.stdout.readline()
        (tmp_path / "a").touch()
    assert second.communicate()[0] == "True\n"
    assert os.listdir(tmp_path) == ["a"]


@pytest.mark.parametrize("letter", ["l", "ü", "頁"])
def test_long_names_fit_and_stay_apart(letter, tmp_path):
    for ending in "ab":
        (tmp_path / fitting_name(letter * 300 + ending, ".lines")).touch()
        (tmp_path / f"0001_{id_as_name('../' + letter * 300 + ending)}.gt.txt").touch()
    assert len(os.listdir(tmp_path)) == 4
    assert (fitting_name("f 1r", ".xml"), id_as_name("r1.l-2")) == ("f 1r.xml", "r1_l-2")
