import numpy as np
import pytest
from scipy.signal import find_peaks

from ocrd_manulines.imaging.image import minima


@pytest.mark.parametrize("seed", range(20))
def test_minima_and_their_prominence_are_those_of_scipy(seed):
    profile = np.random.default_rng(seed).integers(5, size=3 * seed + 1).astype(float)
    places, facts = find_peaks(-profile, prominence=0)
    assert list(minima(profile)) == list(zip(places, facts["prominences"], strict=True))
