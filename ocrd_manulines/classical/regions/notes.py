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

MAX_PARALLEL_ANGLE = 20  # degrees within which a block runs with the main text
MIN_LAYERING = 1.65  # how much more a block must vary across its lines than along them
MIN_TURNED_LAYERING = 2.5  # the same, for a block to be taken as turned
MIN_TURNED_GAIN = 1.5  # and how many times more layered than when level it must be
MIN_OWN_PITCH_CONFIDENCE = 0.3  # confidence from which a note's pitch is believed
PITCH_RANGE = (0.3 * PITCH, 2.5 * PITCH)  # the finest gloss and the largest heading
MIN_DEPTH_IN_PITCHES, MIN_DEPTH = 1.4, 0.8 * PITCH  # the least depth that shows a pitch: in that pitch, and at all
LETTER_STROKES, WORD_STROKES, LONG_WORD_STROKES = 0.7, 2.5, 4  # upright strokes in each
STEM_SHARE_RANGE = (0.33, 0.66)  # share of the edges of letters that cross their line
MAX_LITTER, MAX_LITTER_IN_ROWS = 0.08, 0.45  # ink around a block that is no writing, as a share of its own


@dataclass(frozen=True)
class Note:
    """A block of writing. `turn` makes it upright on the sheet; `pitch`, in working pixels, is None for one line."""

    box: Box
    turn: float
    pitch: Pitch
    in_rows: bool


@dataclass(frozen=True, eq=False)
class OrientedInk:
    """A block's ink under one guess at its direction."""

    turn: float
    ink: Array
    layering: float
    strokes: float
    stem_share: float

    @classmethod
    def at(cls, ink: Array, turn: float) -> OrientedInk:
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
    oriented = _best_orientation(ink[window] * cv2.dilate(own, box(3, 3)))
    in_rows = oriented.layering > MIN_LAYERING and oriented.strokes > WORD_STROKES
    if littered > (MAX_LITTER_IN_ROWS if in_rows else MAX_LITTER) or not _has_letter_strokes(oriented, littered):
        return None
    pitch = _own_pitch(oriented, depth=np.ptp(y) if abs(oriented.turn) < 45 else np.ptp(x))
    turn = oriented.turn + 180 * is_upside_down(oriented.ink, oriented.turn, foot)
    return Note(Box(x.min(), y.min(), x.max(), y.max()), turn, pitch, in_rows)


def _best_orientation(ink: Array) -> OrientedInk:
    level = OrientedInk.at(ink, 0.0)
    if level.strokes < WORD_STROKES:
        return level
    turned = OrientedInk.at(ink, float(ANGLES[periodicity(pool(ink, 2, 2), 0.7 * PITCH).argmax()]))
    return turned if turned.layering > max(MIN_TURNED_LAYERING, MIN_TURNED_GAIN * level.layering) else level


def _has_letter_strokes(oriented: OrientedInk, littered: float) -> bool:
    """Letters have about as many strokes across their line as along it."""
    # Folds, edges and flourishes run at any angle, so a turned note must be longer and on cleaner ground.
    is_doubtful = abs(oriented.turn) >= MAX_PARALLEL_ANGLE and (
        oriented.strokes <= LONG_WORD_STROKES or littered >= 2 * MAX_LITTER
    )
    return (
        STEM_SHARE_RANGE[0] < oriented.stem_share < STEM_SHARE_RANGE[1]
        and oriented.strokes > LETTER_STROKES
        and not is_doubtful
    )


def _own_pitch(oriented: OrientedInk, depth: float) -> Pitch:
    """The pitch of a block so many pixels deep, if it has two lines or more."""
    if depth > MIN_DEPTH and oriented.strokes > WORD_STROKES:
        pitch = estimate_pitch(oriented.ink)
        if pitch.confidence > MIN_OWN_PITCH_CONFIDENCE and PITCH_RANGE[0] < (pitch.value or 0) < min(
            PITCH_RANGE[1], depth / MIN_DEPTH_IN_PITCHES
        ):
            return pitch
    return Pitch(None, 0.0)


def _energy(image: Array) -> float:
    return float(cv2.norm(image, cv2.NORM_L2SQR)) + 1e-9
