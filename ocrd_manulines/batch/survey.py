"""A whole book at a glance: which pages hold text, which only pictures, and which nothing.

After section 8.1 of R. Pintus, Y. Yang and H. Rushmeier, "ATHENA: Automatic Text Height Extraction for the
Analysis of Text Lines in Old Handwritten Manuscripts". They tell text by a pitch that agrees across the book; we ask
the default for lines and pictures. As in the paper, the mean and variance of the colours tell the rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np
from PIL import Image

from .. import pipeline
from ..imaging.geometry import united
from ..imaging.scan import Scan
from ..records import Array, Direction, Pitch

Kind = Literal["text", "picture", "blank"]

MIN_PITCH_CONFIDENCE = 0.3  # from which a page has a say in the book's pitch
MAX_CAPTION_LINES = 2  # a picture with no more than these is still a page of pictures
MIN_PICTURE_SHARE = 0.02  # share of the image
BORDER_SHARE = 0.15  # the share of each side that is left out of the colours, since bed and page edges lie there
SAMPLE_SIDE = 400  # pixels along each side of what is left
MAX_BLANK_DEVIATION_RATIO = 0.75  # a blank page's colours vary by less than this share of a text page's
USUAL_DEVIATION = 12.0  # of a text page, for a book that has none
MAX_COLOUR_DISTANCE = 25.0  # a mean this far from the text pages' is not their parchment


@dataclass(frozen=True, eq=False)
class PageFacts:
    """What one page shows by itself.

    `lines` leaves out page numbers and running heads. The shares are those of the image's area. `colour` and
    `deviation` are its mean and spread in CIELAB.
    """

    pitch: Pitch
    skew: float | None
    lines: int
    text_share: float
    picture_share: float
    colour: Array
    deviation: float

    @property
    def has_picture(self) -> bool:
        return self.picture_share > MIN_PICTURE_SHARE

    @property
    def is_text(self) -> bool:
        return self.lines > (MAX_CAPTION_LINES if self.has_picture else 0)


def examine(image: Image.Image, direction: Direction | None = None, orientation: float | None = None) -> PageFacts:
    """Measure an RGB page."""
    page = pipeline.segment_page(Scan(image, orientation=orientation), pipeline.Options(direction=direction))
    texts = [region for region in page.regions if region.type in ("paragraph", "marginalia")]
    skew = max(texts, key=lambda region: len(region.lines)).orientation if texts else None
    pictures = [figure.polygon for figure in page.figures if figure.type != "stamp"]
    shares = (united(shapes).area / (page.width * page.height) for shapes in ([r.polygon for r in texts], pictures))
    colours = _inner_colours(image)
    lines, deviation = sum(len(region.lines) for region in texts), float(np.sqrt(colours.var(axis=0).sum()))
    return PageFacts(page.pitch, skew, lines, next(shares), next(shares), colours.mean(axis=0), deviation)


def book_pitch(pages: Sequence[PageFacts]) -> float | None:
    """The median pitch of the text pages."""
    pitches = [
        page.pitch.value
        for page in pages
        if page.is_text and page.pitch.value and page.pitch.confidence >= MIN_PITCH_CONFIDENCE
    ]
    return float(np.median(pitches)) if pitches else None


def classify(pages: Sequence[PageFacts]) -> list[Kind]:
    """The kind of each page of one book. A cover has no picture, but it is not of the book's parchment either."""
    written = [page for page in pages if page.is_text]
    deviation = float(np.median([page.deviation for page in written])) if written else USUAL_DEVIATION
    colour = np.median([page.colour for page in written], axis=0) if written else None

    def kind(page: PageFacts) -> Kind:
        if page.is_text:
            return "text"
        is_parchment = colour is None or np.linalg.norm(page.colour - colour) < MAX_COLOUR_DISTANCE
        return (
            "blank"
            if is_parchment and page.deviation < MAX_BLANK_DEVIATION_RATIO * deviation and not page.has_picture
            else "picture"
        )

    return [kind(page) for page in pages]


def _inner_colours(image: Image.Image) -> Array:
    """A sample of the page's colours. Averaging instead would wash thin strokes out."""
    inner = (
        BORDER_SHARE * image.width,
        BORDER_SHARE * image.height,
        (1 - BORDER_SHARE) * image.width,
        (1 - BORDER_SHARE) * image.height,
    )
    sample = image.resize((SAMPLE_SIDE, SAMPLE_SIDE), Image.Resampling.NEAREST, inner)
    return cv2.cvtColor(np.asarray(sample, np.float32) / 255, cv2.COLOR_RGB2Lab).reshape(-1, 3).astype(float)
