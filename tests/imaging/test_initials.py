import numpy as np
import pytest

from found import rectangle
from ocrd_manulines.imaging.initials import line_of_initial
from ocrd_manulines.imaging.scan import Scan


def test_the_baseline_of_an_initial_is_as_wide_as_its_letter():
    page = np.full((300, 300, 3), 230, np.uint8)
    page[100:200, 130:190] = 30
    baseline = line_of_initial(Scan(page), rectangle(60, 80, 220, 220), 0).baseline
    assert baseline == pytest.approx(np.array([(130, 198), (190, 198)]), abs=5)


def test_the_baseline_of_an_initial_is_not_drawn_down_by_its_flourish():
    page = np.full((300, 300, 3), 230, np.uint8)
    page[50:150, 100:200] = page[150:250:4, 100:160] = 30
    outline = np.array([(95, 45), (205, 45), (205, 153), (165, 153), (165, 255), (95, 255)])
    assert line_of_initial(Scan(page), outline, 0).baseline[:, 1] == pytest.approx(150, abs=6)
