import cv2
import numpy as np
import pytest

from ocrd_manulines.imaging import frame
from ocrd_manulines.imaging.geometry import image_outline


@pytest.mark.parametrize("angle", [0, 7, 90])
@pytest.mark.parametrize("border", [cv2.BORDER_CONSTANT, cv2.BORDER_REPLICATE])
def test_a_scroll_is_resampled_in_pieces_that_opencv_4_takes(monkeypatch, angle, border):
    scroll = cv2.blur(np.random.default_rng(0).integers(0, 256, (40, 900), np.uint8), (5, 5))
    grid = frame.Frame.around(image_outline(900, 40), 0.8, angle, margin=5)
    whole = grid.resample(scroll, np.eye(3), border)
    warp, sides = cv2.warpAffine, []
    monkeypatch.setattr(frame, "MAX_REMAP_SIDE", 200)
    monkeypatch.setattr(
        cv2, "warpAffine", lambda image, *a, **k: sides.append(max(image.shape)) or warp(image, *a, **k)
    )
    assert cv2.absdiff(grid.resample(scroll, np.eye(3), border), whole).max() <= 5
    assert max(sides) <= 200
