import numpy as np
import pytest
from PIL import Image

from found import page_of
from ocrd_manulines import segment
from ocrd_manulines.imaging.halftone import screened_tiles


def screen(period, angle, shape=(320, 320)):
    y, x = np.indices(shape)
    place = (x + 1j * y) * np.exp(1j * np.radians(angle)) * 2 * np.pi / period
    return (np.cos(place.real) + np.cos(place.imag) + 0.8 * np.sin(x / 90) > 0).astype(np.uint8) * 255


@pytest.mark.parametrize(("period", "angle"), [(8, 45), (5, 15), (6, 0)])
def test_a_screen_is_found(period, angle):
    assert screened_tiles(screen(period, angle)).mean() > 0.9


@pytest.mark.parametrize("reduction", [2, 5, 8])
def test_writing_of_any_size_is_no_screen(reduction):
    image = page_of(size=(1280, 1280)).image.convert("L").resize((1280 // reduction,) * 2, Image.Resampling.BOX)
    assert screened_tiles(np.array(image)).mean() < 0.03


def test_a_faint_pattern_is_no_screen():
    assert not screened_tiles(200 + screen(8, 45) // 20).any()


def test_a_screen_gets_no_lines():
    assert not segment(screen(8, 45, (1200, 900))).lines
