"""Every file that a command writes is whole or absent, a rerun clears up, and no run replaces another page."""

import os

import pytest

from ocrd_manulines.formats import files
from result_files import manulines, page_xml, write, write_image

COMMANDS = {
    "segment": ["segment", "in/a.png", "--method", "seam", "--line-images", "--copy-images", "-j", "1"],
    "outline": ["outline", "in", "-j", "1"],
    "report": ["report", "in"],
    **{f"export {form}": ["export", "in", "--format", form, "-j", "1"] for form in ("alto", "text", "csv", "lines")},
    "import-text": ["import-text", "in", "texts.csv", "--overwrite", "-j", "1"],
}


def files_below(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


@pytest.fixture
def renamed(tmp_path, monkeypatch):
    """Tells the files that came into being by a rename, in this process or in its workers."""
    replace, log = files.Path.replace, write(tmp_path / "renamed.log", "")

    def logged(self, target):
        with log.open("a") as stream:
            print(os.path.abspath(target), file=stream)
        return replace(self, target)

    monkeypatch.setattr(files.Path, "replace", logged)
    return lambda: sorted(set(map(files.Path, log.read_text().splitlines())))


@pytest.mark.parametrize("name", COMMANDS)
def test_files_appear_whole_and_leftovers_go(name, renamed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_image(tmp_path / "in/a.png")
    write(tmp_path / "in/a.xml", page_xml())
    write(tmp_path / "texts.csv", "page,id,text\na,l60,read\n")
    for leftover in (".manulines.lock", ".manulines-01.part", "a.lines/.manulines-02.part"):
        write(tmp_path / "out" / leftover, "half")
    assert manulines(*COMMANDS[name], "-o", "out").exit_code == 0
    assert files_below(tmp_path / "out") == renamed() != []


def test_the_same_holds_for_a_processor_and_its_images(bench, plain_page, renamed):
    bench.add_image(plain_page.image)
    write(bench.folder / "OUT1/.manulines-01.part", "half")
    bench.run("region-mainside", label_image=True)
    assert files_below(bench.folder / "OUT1") == renamed() and len(renamed()) == 2


@pytest.mark.parametrize("form", ["page", "text", "lines"])
def test_export_of_a_second_volume_does_not_silently_replace_the_first(form, tmp_path):
    for volume, rows in (("one", (60, 100)), ("two", (140,))):
        with write_image(tmp_path / volume / "a.png").open("ab") as image:
            image.write(bytes(rows))
        os.utime(write(tmp_path / volume / "a.xml", page_xml(rows=rows)), (0, 0))
    runs = [
        manulines("export", tmp_path / volume, "-o", tmp_path / "out", "--format", form) for volume in ("one", "two")
    ]
    assert [run.exit_code for run in runs] == [0, 1] and "--overwrite" in runs[1].stderr
