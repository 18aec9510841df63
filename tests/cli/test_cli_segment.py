"""`manulines segment` on folders as people have them."""

import os
import signal
import subprocess
import sys
import threading
from dataclasses import dataclass
from pathlib import Path

import pytest
from click.testing import CliRunner
from lxml import etree
from PIL import Image

from image_formats import with_rotation_tag
from ocrd_manulines.batch.naming import result_paths
from ocrd_manulines.batch.workers import run_jobs
from ocrd_manulines.cli import main
from ocrd_manulines.synthetic import generate_page
from page_checks import assert_true_lines, assert_valid, every, user_values
from workspaces import page_xml

BLANK = Image.new("L", (60, 80), 230)


@pytest.fixture
def scans(tmp_path):
    (tmp_path / "scans").mkdir()
    return tmp_path / "scans"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def run(*arguments):
    return CliRunner().invoke(main, ["segment", "--jobs", "1", *map(str, arguments)], catch_exceptions=False)


def read(path):
    root = etree.fromstring(path.read_bytes())
    assert_valid(root)
    return root


def images_of(folder):
    return {(folder / read(path).find("{*}Page").get("imageFilename")).resolve() for path in folder.glob("*.xml")}


def test_writes_valid_page_that_leads_to_its_image(plain_page, scans, out):
    stems = ["f 1r", "Évangile.v2.final", "مخطوطة", "a&b<c>%20"]
    for stem in stems:
        plain_page.image.save(scans / f"{stem}.PNG", compress_level=0)
    (scans / "notes.txt").write_text("no image")
    result = run(scans, "-o", out)
    assert (result.exit_code, result.stdout) == (0, "4 done, 0 skipped, 0 failed\n")
    assert sorted(path.name for path in out.iterdir()) == sorted(f"{stem}.xml" for stem in stems)
    assert images_of(out) == set(scans.glob("*.PNG"))
    assert_true_lines(read(out / "f 1r.xml"), plain_page)


def test_link_to_the_image_holds_through_a_symbolic_link(scans, tmp_path):
    BLANK.save(scans / "a.png")
    (tmp_path / "deep/down").mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "deep/down")
    run(scans, "-o", tmp_path / "link")
    assert images_of(tmp_path / "link") == {scans / "a.png"}


def test_bad_pages_are_reported_once_and_the_others_written(scans, out):
    BLANK.save(scans / "b.png")
    (scans / "a.png").touch()
    result = run(scans, scans / "gone.png", "-o", out)
    assert (result.exit_code, result.stdout) == (1, "1 done, 0 skipped, 2 failed\n")
    causes = ["a.png: the file is empty", "gone.png: cannot be opened"]
    assert all(cause in line for cause, line in zip(causes, result.stderr.splitlines(), strict=True))
    assert [path.name for path in out.iterdir()] == ["b.xml"]
    assert every(read(out / "b.xml"), "TextLine") == []


def test_rerun_skips_finished_pages_unless_told_to_overwrite(scans, out):
    BLANK.save(scans / "a.png")
    run(scans, "-o", out)
    corrected = (out / "a.xml").read_text() + "<!-- corrected -->"
    (out / "a.xml").write_text(corrected)
    BLANK.save(scans / "b.png")
    assert run(scans, "-o", out).stdout == "1 done, 1 skipped, 0 failed\n"
    assert (out / "a.xml").read_text() == corrected
    assert run(scans, "-o", out, "--overwrite").stdout == "2 done, 0 skipped, 0 failed\n"
    assert "corrected" not in (out / "a.xml").read_text()


def test_other_file_in_a_results_place_is_neither_lost_nor_taken_for_finished(scans):
    BLANK.save(scans / "a.png")
    (scans / "a.xml").write_text("<alto/>")
    result = run(scans, "-o", scans)
    assert result.exit_code == 1
    assert "a.xml: exists, but is no readable PAGE" in result.stderr
    assert (scans / "a.xml").read_text() == "<alto/>"


def test_images_with_one_stem_keep_their_own_results_over_several_runs(tmp_path, out):
    images = [tmp_path / name for name in ("x/v/1.png", "x/v/1.tif", "y/v/1.png", "z/v/1.png", "w/v/1.png")]
    for image in images:
        image.parent.mkdir(parents=True, exist_ok=True)
        BLANK.save(image)
    assert "same stem" in run(*images[:4], "-o", out).stderr
    assert run(images[4], "-o", out, "--overwrite").exit_code == 0
    assert run(*reversed(images), "-o", out).stdout == "0 done, 5 skipped, 0 failed\n"
    assert images_of(out) == set(images)


def test_names_that_differ_only_in_case_get_different_results(scans):
    results = result_paths([scans / "a.png", scans / "A.png"], scans)
    assert len({path.name.lower() for path in results.values()}) == 2


def test_options_reach_the_result(scans, out):
    generate_page(2, columns=2, lines=12, size=(900, 760)).image.save(scans / "a.png")
    run(scans, "-o", out, "--direction", "left-to-right", "--line-pitch", "41", "--method", "lpp")
    root = read(out / "a.xml")
    assert user_values(root.find("{*}Page"))["linePitch"] == "41.00"
    assert [region.get("readingDirection") for region in every(root, "TextRegion")] == ["left-to-right"] * 2
    run(scans, "-o", out, "--no-split-columns", "--overwrite")
    assert [region.get("readingDirection") for region in every(read(out / "a.xml"), "TextRegion")] == [None]


def test_rotation_tag_becomes_the_pages_orientation(scans, out):
    BLANK.save(scans / "a.jpg", **with_rotation_tag(6))
    run(scans, "-o", out)
    page = read(out / "a.xml").find("{*}Page")
    assert (page.get("imageWidth"), page.get("orientation")) == ("60", "90")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--line-pitch", "0.5"], "in pixels"), (["--max-megapixels", "0.001"], "limit of 0.001"), (["-j", "0"], "range")],
)
def test_wrong_values_and_large_images_are_refused(arguments, message, scans, out):
    BLANK.save(scans / "a.png")
    result = run(scans, "-o", out, *arguments)
    assert result.exit_code != 0
    assert message in result.stderr


def test_folder_without_images_is_an_error(scans, out):
    result = run(scans, "-o", out)
    assert result.exit_code == 1
    assert "no images in" in result.stderr


def test_line_images_can_be_added_later_and_go_with_their_lines(plain_page, scans, out):
    plain_page.image.save(scans / "a.png")
    run(scans, "-o", out)
    before = (out / "a.xml").stat().st_mtime_ns
    assert run(scans, "-o", out, "--line-images").stdout.startswith("1 done")
    assert (out / "a.xml").stat().st_mtime_ns == before
    pictures = sorted((out / "a.lines").iterdir())
    line_ids = [line.get("id") for line in every(read(out / "a.xml"), "TextLine")]
    assert [path.stem[5:] for path in pictures] == line_ids
    with Image.open(pictures[0]) as first:
        assert first.width > 5 * first.height
    assert run(scans, "-o", out, "--line-images").stdout.startswith("0 done, 1 skipped")
    pictures[0].with_suffix(".gt.txt").write_text("a transcription")
    run(scans, "-o", out, "--overwrite")
    assert [path.suffix for path in (out / "a.lines").iterdir()] == [".txt"]


def test_two_jobs_give_the_same_pages_as_one(scans, tmp_path):
    for seed in range(3):
        generate_page(seed, size=(500, 500)).image.save(scans / f"{seed}.png")
    pages = []
    for jobs in ("1", "2"):
        run(scans, "-o", tmp_path / jobs, "--jobs", jobs, "--method", "ga")
        pages.append([etree.tostring(read(path).find("{*}Page")) for path in sorted((tmp_path / jobs).iterdir())])
    assert len(pages[0]) == 3
    assert pages[0] == pages[1]


@dataclass(frozen=True)
class Mortal:
    """A job whose worker is killed the first so many times."""

    tally: Path
    deaths: int

    def __call__(self):
        with self.tally.open("a") as tally:
            tally.write("x")
        if len(self.tally.read_text()) <= self.deaths:
            os.kill(os.getpid(), signal.SIGKILL)
        return True


@pytest.mark.parametrize("workers", [1, 2])
def test_killed_worker_costs_only_a_page_that_kills_it_again(workers, tmp_path):
    jobs = [Mortal(tmp_path / str(index), deaths) for index, deaths in enumerate([0, 1, 9, 0])]
    outcomes = {outcome.job: outcome for outcome in run_jobs(jobs, workers, threading.Event())}
    assert [outcomes[job].value for job in jobs] == [True, True, None, True]
    assert [len(job.tally.read_text()) for job in jobs] == [1, 2, 2, 1]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_interrupt_ends_cleanly_and_a_rerun_goes_on(stop, plain_page, scans, out):
    (scans / "0.png").touch()  # its message tells that the work has begun
    plain_page.image.save(scans / "1.png")
    for index in range(2, 200):
        (scans / f"{index}.png").hardlink_to(scans / "1.png")
    command = [Path(sys.executable).with_name("manulines"), "segment", scans, "-o", out, "--jobs", "2"]
    with subprocess.Popen(command, stdout=-1, stderr=-1, text=True, start_new_session=True) as process:
        assert any("0.png: the file is empty" in line for line in process.stderr)
        os.killpg(process.pid, stop)
        stdout, stderr = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "Interrupted" in stderr
    assert "Traceback" not in stderr
    done = [read(path) for path in out.iterdir()]
    assert len(done) < 199
    assert stdout.endswith(" done, 0 skipped, 1 failed\n")
    assert run(scans / "1.png", scans / "199.png", "-o", out).stdout.endswith("skipped, 0 failed\n")


def test_line_images_of_a_corrected_result_follow_its_order_and_fit_the_image(scans, out):
    def line(name, top):
        outline = f'<Coords points="100,{top} 1000,{top} 1000,{top + 60} 100,{top + 60}"/>'
        return f'<TextLine id="{name}">{outline}<Baseline points="100,{top + 50} 1000,{top + 50}"/></TextLine>'

    Image.new("L", (600, 400), 230).save(scans / "a.png")
    out.mkdir(exist_ok=True)
    order = '<RegionRefIndexed index="0" regionRef="table"/><RegionRefIndexed index="1" regionRef="text"/>'
    body = (
        f'<ReadingOrder><OrderedGroup id="g">{order}</OrderedGroup></ReadingOrder>'
        f'<TextRegion id="text">{line("below", 600)}</TextRegion>'
        f'<TableRegion id="table"><TextRegion id="cell">{line("above", 100)}</TextRegion></TableRegion>'
    )
    (out / "a.xml").write_text(page_xml((1200, 800), body, image=scans / "a.png"))  # drawn on a copy twice the size
    assert run(scans, "-o", out, "--line-images").exit_code == 0
    pictures = sorted((out / "a.lines").iterdir())
    assert [path.name for path in pictures] == ["0001_above.png", "0002_below.png"]
    for path in pictures:
        with Image.open(path) as picture:
            assert picture.size == (451, 31)


def test_a_file_name_cannot_steer_the_terminal(scans, out):
    (scans / "a\x1b[2J.png").touch()
    assert "a\ufffd[2J.png: the file is empty" in run(scans, "-o", out).stderr


def test_a_limit_that_is_no_number_is_refused(scans, out):
    assert run(scans, "-o", out, "--max-megapixels", "nan").exit_code == 2
