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
