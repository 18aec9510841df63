"""What a block outside the main text is: writing or not, at which angle and pitch, and which way up."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...imaging.frame import Frame
from ...imaging.geometry import Box, image_outline
from ...imaging.image import PITCH, abs_gradient, blur, box, pool, px
from ...imaging.ink import vertical_edges
from ...records import Array, Pitch
from ..measure.pitch import estimate_pitch
from ..measure.skew import ANGLES, periodicity
from ..measure.way_up import is_upside_down

LEVEL = 20  # degrees within which a block runs with the main text
LAYERED = 1.65  # how much more a block must vary across its lines than along them
PLAINLY_LAYERED = 2.5  # the same, for a block to be taken as turned
TURNED_GAIN = 1.5  # and how many times more layered than when level it must be
OWN_PITCH = 0.3  # confidence from which a note's pitch is believed
PITCHES = (0.3 * PITCH, 2.5 * PITCH)  # the finest gloss and the largest heading
TWO_LINES, TWO_FINE_LINES = 1.4, 0.8 * PITCH  # the least depth that shows a pitch: in that pitch, and at all
LETTER, WORD, LONG_WORD = 0.7, 2.5, 4  # upright strokes in each
STEMS = (0.33, 0.66)  # share of the edges of letters that cross their line
CLEAN, LITTERED = 0.08, 0.45  # ink around a block that is no writing, as a share of its own


@dataclass(frozen=True)
class Note:
    """A block of writing. `turn` makes it upright on the sheet; `pitch`, in working pixels, is None for one line."""

    box: Box
    turn: float
    pitch: Pitch
    in_rows: bool


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """A block's ink under one guess at its direction."""

    turn: float
    ink: Array
    layering: float
    strokes: float
    stem_share: float

    @classmethod
    def at(cls, ink: Array, turn: float) -> Hypothesis:
        if turn:
            ink = Frame.around(image_outline(*ink.shape[::-1]), 1, turn).resample(ink, np.eye(3))
        upright, level = vertical_edges(ink), abs_gradient(ink, axis=0)
        edges = pool(upright + level, 2, 2)
        long, short = 0.25 * PITCH, 0.045 * PITCH
        across, along = np.diff(blur(edges, long, short), axis=0), np.diff(blur(edges, short, long), axis=1)
        return cls(
            turn,
            ink,
            layering=_energy(across) / _energy(along),
            strokes=float(upright.sum()) / (2 * PITCH),
            stem_share=_energy(upright) / (_energy(upright) + _energy(level)),
        )


def examine(ink: Array, x: Array, y: Array, litter: Array, foot: float) -> Note | None:
    """The note that these pixels of the ink make, or None if they are no writing.

    `litter` marks the ink that is neither main text nor letter-like, and `foot` is the main text's asymmetry.
    """
    left, top = max(0, x.min() - px(0.7)), max(0, y.min() - px(0.7))
    window = np.s_[top : y.max() + px(0.7), left : x.max() + px(0.7)]
    own = np.zeros(ink[window].shape, np.uint8)
    own[y - top, x - left] = 1
    littered = np.count_nonzero(litter[window] & cv2.dilate(own, box(px(0.9), px(0.9)))) / len(x)
    reading = _best_reading(ink[window] * cv2.dilate(own, box(3, 3)))
    in_rows = reading.layering > LAYERED and reading.strokes > WORD
    if littered > (LITTERED if in_rows else CLEAN) or not _has_letter_strokes(reading, littered):
        return None
    pitch = _own_pitch(reading, depth=np.ptp(y) if abs(reading.turn) < 45 else np.ptp(x))
    turn = reading.turn + 180 * is_upside_down(reading.ink, reading.turn, foot)
    return Note(Box(x.min(), y.min(), x.max(), y.max()), turn, pitch, in_rows)


def _best_reading(ink: Array) -> Hypothesis:
    level = Hypothesis.at(ink, 0.0)
    if level.strokes < WORD:
        return level
    turned = Hypothesis.at(ink, float(ANGLES[periodicity(pool(ink, 2, 2), 0.7 * PITCH).argmax()]))
    return turned if turned.layering > max(PLAINLY_LAYERED, TURNED_GAIN * level.layering) else level


def _has_letter_strokes(reading: Hypothesis, littered: float) -> bool:
    """Letters have about as many strokes across their line as along it."""
    # Folds, edges and flourishes run at any angle, so a turned note must be longer and on cleaner ground.
    is_doubtful = abs(reading.turn) >= LEVEL and (reading.strokes <= LONG_WORD or littered >= 2 * CLEAN)
    return STEMS[0] < reading.stem_share < STEMS[1] and reading.strokes > LETTER and not is_doubtful


def _own_pitch(reading: Hypothesis, depth: float) -> Pitch:
    """The pitch of a block so many pixels deep, if it has two lines or more."""
    if depth > TWO_FINE_LINES and reading.strokes > WORD:
        pitch = estimate_pitch(reading.ink)
        if pitch.confidence > OWN_PITCH and PITCHES[0] < (pitch.value or 0) < min(PITCHES[1], depth / TWO_LINES):
            return pitch
    return Pitch(None, 0.0)


def _energy(image: Array) -> float:
    return float(cv2.norm(image, cv2.NORM_L2SQR)) + 1e-9
