"""`ocrd_manulines.segment`, and what importing the package costs."""

import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import ocrd_manulines
from image_formats import FORMS, with_rotation_tag
from ocrd_manulines import segment
from ocrd_manulines.defaults import METHOD_NAMES
from page_checks import assert_same_lines


def baselines(result):
    return [line.baseline for line in result.lines]


def loaded_after(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    return set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )


def test_path_image_and_array_give_the_same_lines(plain_page, tmp_path):
    plain_page.image.save(path := tmp_path / "page.png")
    expected = segment(path)
    assert isinstance(expected, ocrd_manulines.Segmentation)
    assert (expected.width, expected.height) == plain_page.image.size
    assert_same_lines(baselines(expected), baselines(plain_page.truth), 10)
    for image in (str(path), plain_page.image, np.asarray(plain_page.image), np.asarray(plain_page.image) / 255):
        assert_same_lines(baselines(segment(image)), baselines(expected), 0.01)


@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_a_page_gives_its_lines(name, plain_page, tmp_path):
    suffix, form, options = FORMS[name]
    form(plain_page.image).save(path := tmp_path / f"page.{suffix}", **options)
    pixels = 4 if name == "negative" else 3  # the network sees a negative as it is
    assert_same_lines(baselines(segment(path)), baselines(segment(plain_page.image)), pixels)


@pytest.mark.parametrize("scale", [1 / 3, 2])
def test_size_does_not_matter(scale, plain_page):
    resized = plain_page.image.resize([round(side * scale) for side in plain_page.image.size], Image.Resampling.LANCZOS)
    assert_same_lines([line / scale for line in baselines(segment(resized))], baselines(plain_page.truth), 10)


@pytest.mark.parametrize(("tag", "turn"), [(3, 180), (6, 90), (8, -90)])
def test_rotation_tag_gives_upright_lines_in_the_stored_frame(tag, turn, plain_page, tmp_path):
    stored = plain_page.image.rotate(turn, expand=True)
    stored.save(path := tmp_path / "photo.jpg", quality=90, **with_rotation_tag(tag))
    found = segment(path)
    assert (found.width, found.height) == stored.size
    cosine, sine = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    middles = np.array(stored.size) / 2, np.array(plain_page.image.size) / 2
    upright = [(line - middles[0]) @ [(cosine, sine), (-sine, cosine)] + middles[1] for line in baselines(found)]
    assert_same_lines(upright, baselines(plain_page.truth), 10)
    assert all(line[0, 0] < line[-1, 0] for line in upright)


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_each_method_finds_the_lines(method, plain_page):
    assert_same_lines(baselines(segment(plain_page.image, method=method)), baselines(plain_page.truth), 10)


@pytest.mark.parametrize("options", [{"method": "x"}, {"direction": "rtl"}, {"line_pitch": -3}, {"line_pitch": np.nan}])
def test_wrong_option_is_named(options, plain_page):
    with pytest.raises(ValueError, match=next(iter(options))):
        segment(plain_page.image, **options)


def test_public_names_exist_and_no_others():
    assert all(getattr(ocrd_manulines, name).__name__ == name for name in ocrd_manulines.__all__)
    assert not hasattr(ocrd_manulines, "segments")


def test_help_loads_neither_ocrd_nor_numeric_libraries():
    loaded = loaded_after("from ocrd_manulines.cli import main\nmain(['--help'], standalone_mode=False)")
    assert "click" in loaded
    assert not loaded & {"ocrd", "ocrd_utils", "numpy", "scipy", "cv2", "PIL", "shapely", "sklearn", "lxml"}


def test_segmenting_without_a_workspace_does_not_load_ocrd():
    loaded = loaded_after("from ocrd_manulines import segment\nimport ocrd_manulines.batch.run")
    assert "cv2" in loaded
    assert not loaded & {"ocrd", "ocrd_utils", "ocrd_models"}
