"""A result states what made it, and the end of a batch tells what the user may not expect."""

import hashlib
import threading
from dataclasses import replace

import pytest
from PIL import Image

from image_formats import with_rotation_tag
from ocrd_manulines.batch.page import PageJob, Settings
from ocrd_manulines.batch.run import run_batch
from ocrd_manulines.batch.sources import ImageInput
from ocrd_manulines.formats.annotations import read_document
from ocrd_manulines.formats.pagexml.provenance import ProcessingStep, read_steps
from ocrd_manulines.neural.model.inference import SHIPPED
from ocrd_manulines.version import VERSION
from page_checks import assert_valid
from result_files import manulines, page_xml, write, write_image

WEIGHTS = hashlib.sha256(SHIPPED.read_bytes()).hexdigest()
BLANK = Image.new("L", (60, 80), 230)


@pytest.fixture
def segment(tmp_path):
    BLANK.save(tmp_path / "a.png")
    return lambda *options: manulines("segment", tmp_path / "a.png", "-o", tmp_path / "out", "-j", "1", *options)


def steps(root):
    return [(step.program, step.version, step.weights) for step in read_steps(root)]


@pytest.mark.parametrize(("first", "second"), [("page", "alto"), ("alto", "page"), ("alto", "alto")])
def test_version_and_weights_are_stated_and_outlive_a_further_step(first, second, segment, tmp_path):
    segment("--format", first)
    manulines("outline", tmp_path / "out", "-o", tmp_path / "outlined", "--format", second, "-j", "1")
    root = read_document(tmp_path / "outlined/a.xml").finished()
    assert steps(root) == [("manulines segment", VERSION, WEIGHTS), ("manulines outline", VERSION, None)]
    assert_valid(root)
    assert manulines("--version").stdout.split()[-1] == VERSION


def test_processors_state_weights_only_if_they_use_them(bench):
    bench.add_image(BLANK)
    bench.run("segment")
    expected = [("ocrd-manulines-segment", VERSION, WEIGHTS), ("ocrd-manulines-segment", VERSION, None)]
    assert steps(bench.run("segment", method="seam")) == expected


@pytest.mark.parametrize("form", ["page", "alto"])
def test_a_rerun_says_that_it_skipped_pages_made_with_other_options(form, segment):
    segment("--format", form, "--method", "seam")
    assert segment("--format", form, "--method", "seam", "--max-megapixels", "9").stderr == ""
    done = segment("--format", form, "--method", "lpp", "--direction", "right-to-left")
    assert (done.exit_code, done.stdout) == (0, "0 done, 1 skipped, 0 failed\n")
    assert "different options (direction: not given; method: seam). --overwrite" in done.stderr


def test_other_weights_and_another_version_count_as_differences():
    step = ProcessingStep("manulines segment", weights="a")
    assert step.differences(replace(step, weights="b", version="0.2.9")) == ["other weights", "version 0.2.9"]


def turn_as_named(document, scan):
    if "_" in (name := document.name.rpartition("/")[2]):
        document.state_turn(float(name[:-4].partition("_")[2]))


def test_the_end_names_the_pages_that_this_run_turned(tmp_path, capsys):
    sources = [ImageInput(write_image(tmp_path / f"a_{angle}.png")) for angle in (2.5, -88.5, 180)]
    given = page_xml("b.png").replace("<Page ", '<Page orientation="90" ')
    sources.append(ImageInput(write_image(tmp_path / "b.png"), write(tmp_path / "given.xml", given)))
    BLANK.save(tmp_path / "c.jpg", **with_rotation_tag(6))
    sources.append(ImageInput(tmp_path / "c.jpg"))
    jobs = [PageJob(source, source.path.with_suffix(".xml"), turn_as_named, Settings()) for source in sources]
    assert run_batch(jobs, 1, stop=threading.Event()) == 0
    *_, first, second, third, hint = capsys.readouterr().err.replace(f"{tmp_path}/", "").splitlines()
    assert [first, second, third] == ["  270  a_-88.5.xml", "  180  a_180.xml", "   90  c.xml (by its rotation tag)"]
    assert "--upright" in hint
    run_batch(jobs, 1)
    assert capsys.readouterr().err == ""
