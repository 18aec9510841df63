"""Which way up turned writing stands: most scripts end more abruptly at the foot of a line than at its head."""

from __future__ import annotations

import numpy as np

from ...imaging.image import PITCH, blur, pool, px
from ...imaging.ink import vertical_edges
from ...records import Array

MIN_ASYMMETRY = 0.25  # asymmetry from which the foot of a script can be told from its head
MIN_STROKES = 8  # a word or two shows nothing
MIN_SIDEWAYS_ANGLE = 60  # degrees from which neither way up is the nearer


def asymmetry(ink: Array) -> float:
    """The skewness of the change from row to row, -1 to 1, in a working image of level lines."""
    step = np.diff(blur(pool(ink, px(0.5)), 2, 0.04 * PITCH), axis=0)
    cubes = step * step * step
    return float(cubes.sum() / (np.abs(cubes).sum() + 1e-9))


def is_upside_down(ink: Array, turn: float, usual: float) -> bool:
    """Whether ink that a turn has made level is lopsided against the main text, whose asymmetry is `usual`."""
    if abs(usual) < MIN_ASYMMETRY or vertical_edges(ink).sum() / (2 * PITCH) < MIN_STROKES:
        return False
    return asymmetry(ink) * np.sign(usual) < (0 if abs(turn) > MIN_SIDEWAYS_ANGLE else -MIN_ASYMMETRY)
