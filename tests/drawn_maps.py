"""Maps and line candidates that are drawn by hand, so that the network has no say in a test."""

import numpy as np

from ocrd_manulines.imaging.frame import Frame
from ocrd_manulines.neural.decode.candidates import Candidate
from ocrd_manulines.neural.decode.prediction import Prediction
from ocrd_manulines.neural.model.channels import CELL_SIZE, CellMap, PixelMap
from ocrd_manulines.neural.model.normalization import Normalization

SIDE = 320
BLANK = np.full((SIDE, SIDE, 3), 200, np.uint8)
NO_LINES = np.zeros((SIDE // CELL_SIZE,) * 2, bool)
NORMALIZATION = Normalization(np.full(3, 200), 8)


def blank_prediction(angle=0.0, height=15.0):
    """Of a page without writing. Where a test adds some, it is upright Latin of the best size."""
    pixel_maps, cell_maps = np.zeros((len(PixelMap), SIDE, SIDE), "f"), np.zeros((len(CellMap), *NO_LINES.shape), "f")
    cell_maps[CellMap.ABOVE], cell_maps[CellMap.BELOW] = np.log(0.7), np.log(0.3)
    cell_maps[[CellMap.ALONG_X, CellMap.AXIS_X, CellMap.LATIN]] = 1
    frame = Frame(np.diag([15 / height, 15 / height, 1]), (SIDE, SIDE))
    return Prediction(frame, angle, NORMALIZATION, BLANK, pixel_maps, cell_maps)


def line(left, right, y, height=1.0, gloss=0.0, rise=0.0, ends=(0.9, 0.9), score=0.9, **said):
    maps = np.zeros(len(CellMap))
    for name, value in {"WRITING": 1, "ALONG_X": 1, **said}.items():
        maps[CellMap[name]] = value
    baseline = np.array([(left, y), (right, y + rise)], float)
    return Candidate(baseline, 0.7 * height, 0.3 * height, score, gloss, ends, maps, 1, 100)


def column(left, right, top, count, **options):
    return [line(left, right, top + 1.1 * row * options.get("height", 1), **options) for row in range(count)]
