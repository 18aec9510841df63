"""What goes into the network and what comes out."""

from __future__ import annotations

from enum import IntEnum

LINE_HEIGHT = 15.0  # pixels that a line, with ascenders and descenders, should have for the network
CELL_SIZE = 4  # pixels on each side of a cell
SIDE_MULTIPLE = 32  # the sides of the network's input are multiples of this
INPUT_CHANNELS = 4  # red, green, blue, and 1 beyond the edge of the image
INPUT_NAME, OUTPUT_NAMES = "planes", ("fine", "coarse")  # their names in a file of weights
CALIBRATION = "calibration"  # the entry of its metadata that has the factors of the confidence, as JSON
# The same for the decision trees. The number rises when a feature goes, so that older trees are not fed zeros for it.
CLASSIFIERS = "classifiers 2"


class PixelMap(IntEnum):
    """The maps with a logit for each pixel."""

    CENTRE = 0  # the middle of the letter bodies; in weights of format 1, the baseline
    END = 1
    GLOSS = 2  # on a centre line: it stands between the lines


class CellMap(IntEnum):
    """The maps with a value for each cell. From NOTE on they hold only on writing."""

    WRITING = 0  # in any direction and size
    INITIAL = 1
    PICTURE = 2
    STAMP = 3
    MUSIC = 4
    NOTE = 5
    LABEL = 6  # a page number or running head
    TABLE = 7
    VERTICAL = 8  # vertical script
    MIRRORED = 9  # as writing is that shows through the leaf
    ABOVE = 10  # the logarithm of the line's reach above its baseline, over LINE_HEIGHT
    BELOW = 11
    ALONG_X = 12  # the baseline's direction, as logits of (1 + x) / 2; it is short where the way up is unsure
    ALONG_Y = 13
    AXIS_X = 14  # the same at twice the angle, which is alike for writing that is upside down
    AXIS_Y = 15
    # Weights of format 1 end here.
    LIFT = 16  # from the baseline up to the centre line, in line heights and times LIFT_GAIN
    NEGATIVE = 17  # light writing on a dark ground
    LATIN = 18  # or Cyrillic. An unknown script is none of these three, and not VERTICAL
    ARABIC = 19  # or Syriac
    HEBREW = 20


FORMAT_1_MAPS = CellMap.AXIS_Y + 1
LIFT_GAIN = 4.0
PROBABILITY_MAPS = [*range(CellMap.ABOVE), *range(CellMap.NEGATIVE, len(CellMap))]  # the maps that are probabilities
