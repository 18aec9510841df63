import csv
import errno
import io
import json
import os
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from ocrd_manulines.batch.survey import PageFacts, classify
from ocrd_manulines.records import Pitch
from ocrd_manulines.synthetic import generate_page
from result_files import manulines, write

BOOK = [
    ("text", {}),
    ("text", {"skew": 6, "scanner_bed": True}),
    ("text", {"picture": True, "lines": 5}),
    ("picture", {"picture": True, "lines": 0}),
    ("picture", {"picture": True, "border": True, "lines": 0}),
    ("blank", {"lines": 0}),
    ("blank", {"lines": 0, "scanner_bed": True, "stamp": True}),
    ("blank", {"lines": 0, "show_through": True}),
]


def test_a_book_is_sorted_into_text_pictures_and_blanks(tmp_path):
    for number, (_, options) in enumerate(BOOK):
        generate_page(number, size=(600, 800), pitch=30, **options).image.save(tmp_path / f"{number}.jpg")
    book = json.loads(manulines("survey", tmp_path, "--json").stdout)
    full, skewed, few, *others = book["pages"]
    assert [page["kind"] for page in book["pages"]] == [kind for kind, _ in BOOK]
    assert [book["book_pitch"], full["pitch"], skewed["pitch"]] == pytest.approx([30] * 3, rel=0.03)
    assert skewed["skew"] == pytest.approx(6, abs=1)
    assert 0.5 < full["text_share"] < 0.7 and 0.1 < few["text_share"] < 0.3
    assert {(page["pitch"], page["text_share"]) for page in others} == {(None, 0)}


def test_a_caption_and_a_cover_make_no_text_page():
    text = PageFacts(Pitch(40, 0.9), 0, 20, 0.5, 0, np.array([80, 0, 15]), 15)
    signed, captioned = replace(text, lines=1), replace(text, lines=2, picture_share=0.4)
    bare = replace(text, lines=0, deviation=3)
    cover = replace(bare, colour=np.array([25, 15, 15]))
    assert classify([text, signed, captioned, bare, cover]) == ["text", "text", "picture", "blank", "picture"]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@a", " =1", "\t=1", "\r=1", "\uff1d1", "a;=1", 'a",=1', "a\n=1"])
def test_no_file_name_becomes_a_formula(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    Image.new("L", (3, 3), "white").save(f"{name}.png")
    output = manulines("survey", ".", "--csv").stdout
    assert len(list(csv.reader(io.StringIO(output)))) == 2
    for delimiter in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(output), delimiter=delimiter) for cell in row]
        assert not any(cell.lstrip().startswith(tuple("=+-@\uff1d")) for cell in cells)


@pytest.mark.parametrize("form", [[], ["--csv"], ["--json"]])
def test_an_unreadable_image_is_listed_among_the_others(tmp_path, form):
    Image.new("L", (30, 30), "white").save(tmp_path / os.fsdecode(b"stray\xff.png"))
    write(tmp_path / "cut.png", "")
    done = manulines("survey", tmp_path, *form)
    assert done.exit_code == 1 and "cut.png: the file is empty" in done.stderr
    assert "unreadable" in done.stdout and "blank" in done.stdout


def test_a_full_disk_is_named_for_the_page_of_a_book(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    page = Image.new("L", (30, 30), "white")
    page.save(tmp_path / "book.tif", save_all=True, append_images=[page])
    monkeypatch.setattr(os, "fsync", full)
    done = manulines("survey", tmp_path / "book.tif")
    assert done.exit_code == 1 and "book.tif" in done.stderr and "No space left on device" in done.stderr


def test_a_folder_without_images_is_refused(tmp_path):
    done = manulines("survey", tmp_path)
    assert done.exit_code == 1 and "no images" in done.stderr
