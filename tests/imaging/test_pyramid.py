import numpy as np
import pytest
from PIL import Image

from found import rectangle
from ocrd_manulines.imaging import pyramid
from ocrd_manulines.imaging.frame import Frame


@pytest.mark.parametrize("corner", [(-20, -20), (200, 150), (560, 370), (900, 900)])
@pytest.mark.parametrize(("scale", "angle"), [(1.5, 0), (0.4, 33)])
def test_a_small_part_is_seen_as_it_is_in_the_whole_page(monkeypatch, corner, scale, angle):
    image = Image.fromarray(np.random.default_rng(0).integers(0, 255, (40, 60, 3), np.uint8)).resize((600, 400))
    frame = Frame.around(rectangle(*corner, *np.add(corner, 60)), scale, angle)
    part = pyramid.Pyramid(image).view(frame, "RGB")
    monkeypatch.setattr(pyramid, "MAX_CROP_SHARE", 0)
    assert np.abs(part.astype(int) - pyramid.Pyramid(image).view(frame, "RGB")).max() <= 1
