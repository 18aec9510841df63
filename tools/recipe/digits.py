"""Numbers drawn stroke by stroke. Fonts lack the thin, hasty forms that leaves are counted in."""

from __future__ import annotations

import cv2
import numpy as np
from numpy.random import Generator
from scipy.interpolate import make_interp_spline

from ocrd_manulines.records import Array, Points
from ocrd_manulines.training.augmentation import clouds
from ocrd_manulines.training.pages import ScriptClass

from .hands import BASELINE_ROW, LINE_SIZE, WORD_ROWS, Hand

SUPERSAMPLING = 4
# The forms of each sign. A point is two figures, x and then y from the top (0) to the baseline (9), and a comma
# begins a new stroke.
FORMS = {
    "0": ("30 03 18 39 56 41 20", "32 05 29 56 32"),
    "1": ("10 19", "03 30,30 29", "13 19,10 11", "02 20,20 29,09 49"),
    "2": ("02 30 52 36 09,09 59", "12 30 51 45 19 08 27 49 68", "02 52,52 09,09 69"),
    "3": ("01 30 42 24,24 56 39 08", "00 50,50 23,23 55 48 09"),
    "4": ("40 06,06 66,42 49", "10 05,05 55,52 39", "20 04 35 52,52 39"),
    "5": ("10 04,04 33 56 39 08,10 60", "60 31 23 36 28 09"),
    "6": ("50 21 06 29 57 35 07", "60 22 07 29 47 25"),
    "7": ("00 60,60 29", "01 10 31 60,60 29,15 65", "02 00,00 50,50 34 39"),
    "8": ("41 20 12 46 39 07 33 60", "30 12 34 57 39 07 24 42 30"),
    "9": ("51 20 02 24 51,51 46 29 08", "51 20 03 24 51,51 39"),
    "N": ("09 20,20 49,49 70", "03 09,05 33 45 49"),
    "°": ("10 02 13 22 10",),
    "f": ("60 41 25 09,04 54",),
    ".": ("08 09",),
    " ": ("",),
}
DESCENDING = "34579"  # in the older manner


def penned_numbers(random: Generator, count: int = 4) -> Hand:
    """One writer's numbers, some after "N°" or "f."."""
    forms = {sign: _strokes(random, choices[random.integers(len(choices))]) for sign, choices in FORMS.items()}
    if random.random() < 0.35:
        drop = random.uniform(0.2, 0.45)
        forms |= {sign: [stroke + np.array([0, drop]) for stroke in forms[sign]] for sign in DESCENDING}
    height, width, slant = LINE_SIZE * random.uniform(0.48, 0.72), random.uniform(0.6, 1.2), random.uniform(-0.1, 0.6)
    shape = SUPERSAMPLING * height * np.array([(width, -slant), (0, 1)])
    gap, thickness = 0.1 + 0.5 * random.random() ** 2, int(random.integers(2, 6))
    texts = (
        random.choice(["", "N° ", "f."], p=(0.85, 0.1, 0.05))
        + str(random.integers(1, 10 ** random.choice([1, 1, 2, 2, 3, 3, 4, 5])))
        + random.choice(["", "", "."])
        for _ in range(count)
    )
    words = [_inked(random, [n @ shape.T for n in _in_a_row(random, text, forms, gap)], thickness) for text in texts]
    return Hand(words, 0.3 * LINE_SIZE, 0.72, ScriptClass.LATIN)


def _strokes(random: Generator, form: str) -> list[Points]:
    """One unit high, standing on y = 0."""
    strokes = (np.array([[int(x), int(y) - 9] for x, y in stroke.split()]) for stroke in form.split(",") if stroke)
    return [stroke / 9 + random.normal(0, 0.035, stroke.shape) for stroke in strokes]


def _in_a_row(random: Generator, text: str, forms: dict[str, list[Points]], gap: float) -> list[Points]:
    row: list[Points] = []
    left = 0.0
    for sign in text:
        size, start = np.exp(random.normal(0, 0.1)), (left, random.normal(0, 0.05))
        for stroke in forms[sign]:
            points = size * (stroke + random.normal(0, 0.02, stroke.shape)) + start
            curve = make_interp_spline(np.linspace(0, 1, len(points)), points, min(2, len(points) - 1))
            row.append(curve(np.linspace(0, 1, 30)))
            left = max(left, row[-1][:, 0].max())
        left += gap * random.uniform(0.5, 1.5)
    return row


def _inked(random: Generator, strokes: list[Points], thickness: int) -> Array:
    x = np.vstack(strokes)[:, 0]
    columns = int((np.ptp(x) + 2 * thickness) / SUPERSAMPLING) + 2
    ink = np.zeros((SUPERSAMPLING * WORD_ROWS, SUPERSAMPLING * columns), np.uint8)
    origin = np.array([thickness - x.min(), SUPERSAMPLING * BASELINE_ROW])
    for nib in range(random.integers(1, 4)):  # a broad nib thickens the downstrokes
        cv2.polylines(ink, [(n + origin + (nib, 0)).astype(np.int32) for n in strokes], False, 255, thickness)
    word = cv2.resize(ink, (columns, WORD_ROWS), interpolation=cv2.INTER_AREA) / np.float32(255)
    return np.clip(word * (1 + random.uniform(0.05, 0.3) * clouds(random, word.shape, random.uniform(1.5, 6))), 0, 1)
