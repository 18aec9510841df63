import shutil

import numpy as np
import pytest

from found import SMALL, page_of
from ocrd_manulines import ModelError, segment
from ocrd_manulines.neural.model import inference as model
from ocrd_manulines.neural.model.normalization import Normalization
from result_files import manulines

WEIGHTS = model.SHIPPED.read_bytes()
BAD_FILES = {
    "empty": b"",
    "text": b"these are no weights",
    "cut": WEIGHTS[: len(WEIGHTS) // 2],
    "renamed": WEIGHTS.replace(b"planes", b"pixels"),
    "uncalibrated": WEIGHTS.replace(b"calibration", b"celebration"),
    "miscalibrated": WEIGHTS.replace(b'{"constant"', b'["constant"'),
    "felled": WEIGHTS.replace(b'"roots"', b'"stump"'),
    "zeroed": WEIGHTS[:100_000] + bytes(len(WEIGHTS) - 100_000),
    "garbled": WEIGHTS[:500_000] + b"\xff" * 4000 + WEIGHTS[504_000:],
}


def test_the_shipped_weights_are_small_and_credited():
    assert len(WEIGHTS) <= 8_000_000
    assert "CC-BY-4.0" in model.SHIPPED.with_name("CREDITS.md").read_text("utf-8")


@pytest.mark.parametrize("length", [32, 128, 768, 800, 1408, 1440, 5024])
@pytest.mark.parametrize("other_side", [32, 640, 4000])
def test_the_shares_of_the_tiles_add_up_to_one(length, other_side):
    total = np.zeros(length)
    for tile in model._tiles(length, other_side):
        total[tile] += model._shares(tile, length, 1)
        assert (tile.stop - tile.start) * min(other_side, model.TILE_SIDE) <= model.TILE_SIDE**2
    assert total == pytest.approx(1, abs=1e-5)


def test_tiles_give_the_maps_of_the_whole_image_without_a_seam(monkeypatch):
    rgb = np.array(page_of(size=(768, 704), pitch=18).image)
    arguments = rgb, np.ones(rgb.shape[:2], np.uint8), Normalization.of(rgb)
    whole = model.load_model()(*arguments)
    monkeypatch.setattr(model, "TILE_SIDE", 512)
    assert len(model._tiles(768, 704)) == 2
    for tiled, expected in zip(model.load_model()(*arguments), whole, strict=True):
        difference = np.abs(tiled - expected)
        assert difference.mean() < 0.01 and np.abs(np.diff(difference.mean(axis=(0, 1)))).max() < 0.003


@pytest.mark.parametrize("name", [*BAD_FILES, "missing", "folder"])
def test_a_bad_file_is_named_before_any_page_is_touched(tmp_path, plain_page, name):
    path = tmp_path / f"{name}.onnx"
    if name == "folder":
        path.mkdir()
    elif name in BAD_FILES:
        path.write_bytes(BAD_FILES[name])
    with pytest.raises(ModelError, match=f"{name}.onnx"):
        segment(tmp_path / "no such image.png", model=path)
    plain_page.image.save(tmp_path / "a.png")
    done = manulines("segment", tmp_path / "a.png", "-o", tmp_path / "out", "--model", path)
    assert done.exit_code == 1 and f"{name}.onnx" in done.stderr
    assert not (tmp_path / "out").exists()


def test_a_file_that_changes_is_read_again(tmp_path):
    path = shutil.copy(model.SHIPPED, tmp_path / "mine.onnx")
    assert segment(page_of(size=SMALL, lines=3).image, model=path).lines
    path.write_bytes(b"overwritten")
    with pytest.raises(ModelError):
        segment(page_of(size=SMALL, lines=3).image, model=path)


def test_the_papers_read_no_weights(plain_page, monkeypatch, caplog):
    monkeypatch.setattr(model, "SHIPPED", model.SHIPPED.with_name("gone.onnx"))
    for _ in range(2):
        assert len(segment(plain_page.image, method="seam", model="unused.onnx").lines) == 8
    assert caplog.text.count("unused.onnx is not read") == 1
    with pytest.raises(ModelError):
        segment(plain_page.image)


def test_the_processor_finds_its_model_as_a_resource(bench, plain_page, tmp_path, monkeypatch):
    monkeypatch.setenv("OCRD_MANULINES_SEGMENT_PATH", str(tmp_path))
    shutil.copy(model.SHIPPED, tmp_path / "good.onnx")
    (tmp_path / "bad.onnx").write_bytes(b"damaged")
    bench.add_image(plain_page.image)
    with pytest.raises(ModelError, match=r"bad\.onnx"):
        bench.run("segment", model="bad.onnx")
    assert bench.workspace.mets.file_groups == ["IMG"]
    assert len(bench.run("segment", model="good.onnx").findall(".//{*}TextLine")) == 8
