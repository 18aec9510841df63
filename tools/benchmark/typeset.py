"""Seeded pages of print, which a recognizer can read, with the true polygon, baseline and text of each line."""

from __future__ import annotations

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocrd_manulines.imaging.geometry import transform
from ocrd_manulines.records import Line, Pitch, Points, Region, Segmentation
from ocrd_manulines.synthetic import SyntheticPage
from ocrd_manulines.synthetic.canvas import PARCHMENT, turning

WORDS = (
    "the abbey kept its books in a press beside door and every spring brothers carried them outside to air leaves "
    "count what had gone missing, one year psalter came back with gnawed corner. Long note about weather margin; "
    "Nobody would admit knowing handwriting although cook was seen ink on his thumb Prior page copied again new "
    "skin but he put old away among own papers where it found three hundred winters later: 1487 Quire July (gap)"
)
FONT_SIZE, PITCH, TEXT_WIDTH, MARGIN = 36, 46, 900, 220  # pixels
ABOVE, BELOW, BESIDE = 33, 12, 8  # pixels that a true polygon reaches beyond its baseline
INK = (40, 30, 20)


def typeset_page(seed: int, lines: int = 20, skew: float = 0, curvature: float = 0) -> SyntheticPage:
    """One column of random words. `skew` and `curvature` are as for `generate_page`."""
    rng, font = np.random.default_rng(seed), ImageFont.load_default(FONT_SIZE)
    size = TEXT_WIDTH + 2 * MARGIN, lines * PITCH + 2 * MARGIN
    leaf, turn = Image.new("RGB", size, PARCHMENT), turning(skew, np.divide(size, 2), np.divide(size, 2))

    def drop(x: Points) -> Points:
        return curvature * PITCH / 2 * np.sin(2 * np.pi * x / TEXT_WIDTH + seed)

    def curve(right: float, y: float, beside: float = 0) -> Points:
        x = np.linspace(MARGIN - beside, right + beside, 25)
        return transform(np.c_[x, y + drop(x)], turn).round()

    def band(right: float, top: float, bottom: float) -> Points:
        return np.vstack([curve(right, top - ABOVE, BESIDE), curve(right, bottom + BELOW, BESIDE)[::-1]])

    truth = []
    for foot in MARGIN + PITCH * np.arange(1, lines + 1):
        words = list(rng.choice(WORDS.split(), 20))
        while font.getlength(text := " ".join(words)) > TEXT_WIDTH:
            words.pop()
        ImageDraw.Draw(leaf).text((MARGIN, int(foot)), text, INK, font, anchor="ls")
        right = MARGIN + font.getlength(text)
        truth.append(Line(band(right, foot, foot), curve(right, foot), text=text))
    x, y = transform(np.dstack(np.indices(size[::-1])[::-1]), cv2.invertAffineTransform(turn)).astype("f").T
    bent = cv2.remap(np.asarray(leaf), x.T, (y - drop(x)).astype("f").T, cv2.INTER_CUBIC, borderValue=PARCHMENT)
    scanned = cv2.subtract(cv2.GaussianBlur(bent, (0, 0), 0.8), rng.integers(0, 16, bent.shape, np.uint8))
    column = band(MARGIN + TEXT_WIDTH, MARGIN + PITCH - 4, MARGIN + lines * PITCH + 4)
    page = Segmentation(*size, Pitch(PITCH, 1), (Region(column, orientation=skew, lines=tuple(truth)),))
    return SyntheticPage(Image.fromarray(scanned), page, ())
