"""Finding the scale of a page: a coarse pass says where writing is and how high, and a fine pass covers it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...imaging.geometry import Box, wrapped
from ...imaging.scan import Scan
from ...records import Points
from ..model.channels import LINE_HEIGHT, CellMap, PixelMap
from ..model.inference import Model
from ..model.normalization import Normalization
from .orientation import SURE_UPRIGHTNESS, first_angle, should_turn_over
from .prediction import MAX_ZOOM, Prediction, WritingEstimate, predict
from .ridges import MIN_SCORE

COARSE_PIXELS = (0.25e6, 2.5e6)  # of the coarse pass, and of a second one if that shows next to no writing
MIN_WRITTEN_AREA = 6.0  # squares of a line's height; less writing may be a trace of more at another scale
MAX_WHOLE_PIXELS = 5e6  # up to this size a fine pass takes the whole page, for what the coarse one has overlooked
MAX_PIXELS = 24e6  # of a fine pass
MIN_WRITING_PROBABILITY = 0.2  # the probability from which a part belongs to it
WRITING_PADDING = 10.0  # line heights around the writing, where a fine pass takes only a part of the page
HEIGHT_RANGE = (0.88, 1.3)  # of the page's lines, over the best, in which a pass is good enough
LEGIBLE_HEIGHT = 0.35  # over the best, from which lines get a centre line
MAX_SLOPE = 6.0  # degrees; the same for their angle
OUTSHONE_CONTRAST = 0.65  # of the writing, over that of the image
MIN_GLOSS_SHARE = 0.01  # of glosses among the lines, from which a page gets a finer scale
SURE_SCORE, MAX_DOUBTED_SHARE = 0.7, 0.1  # of the centre-line map, and the share of its ridges that may be weaker
CLEARED_SHARE = 0.67  # of that share, which may remain at a finer scale that is to replace the first
DETAIL_ZOOM = 1.4  # for glosses, doubtful lines and the cramped entries of tables; more finds no more


@dataclass(frozen=True, eq=False)
class PagePredictor:
    """Predicts a scan's area. With `keeps_way_up`, it stays as near to the expected angle as its lines allow."""

    model: Model
    scan: Scan
    expected_angle: float
    keeps_way_up: bool = False
    normalization: Normalization | None = None

    def __call__(self, height: float = 0, is_fixed: bool = False) -> tuple[Prediction, WritingEstimate | None]:
        """The prediction at the scale and in the turn of the main text. A `height` is a first guess, or is fixed."""
        prediction, found = self._whole(height, self.expected_angle) if height else self._coarse()
        if not self.normalization and (own := _for_the_middle(prediction, found)):
            again = replace(self, normalization=own)(height, is_fixed)
            if _written_area(again) > MIN_WRITTEN_AREA:
                return again
        if found is None or min(self.scan.width, self.scan.height) < LINE_HEIGHT / MAX_ZOOM:  # no room for a letter
            return prediction, None
        for _ in range(3):
            zoom = DETAIL_ZOOM if found.table > 0.5 else 1
            wanted = prediction.height if is_fixed else min(found.height / zoom, self.scan.width, self.scan.height)
            angle = first_angle(found, self.expected_angle, self.keeps_way_up)
            is_level = abs(wrapped(2 * (angle - prediction.angle))) < 2 * MAX_SLOPE
            outline = self._written_part(prediction, wanted)
            wanted = _affordable(outline, wanted)
            suits = HEIGHT_RANGE[0] < wanted / prediction.height < HEIGHT_RANGE[1]
            # Lines of this size would show, so a costly pass would only magnify a texture.
            is_costly = _affordable(outline, wanted, COARSE_PIXELS[1]) > wanted > LEGIBLE_HEIGHT * prediction.height
            if (suits and is_level) or (is_costly and not prediction.shows_lines):
                break
            other, found_there = self._at(outline, wanted, prediction.angle if is_level else angle, self.normalization)
            if found_there is None:
                break
            # On its side, vertical script can pass for another one, so the view as scanned keeps a say.
            vertical = max(found_there.vertical, (found.vertical + found_there.vertical) / 2)
            prediction, found = other, replace(found_there, vertical=vertical)
        if not prediction.shows_lines:
            return prediction, found
        if not self.normalization and (own := _for_the_writing(prediction, found)):
            other, found_there = self._again(
                replace(prediction, normalization=own), prediction.height, prediction.angle
            )
            prediction, found = (other, found_there) if found_there else (prediction, found)
        if not self.keeps_way_up and found.uprightness(prediction.angle) < SURE_UPRIGHTNESS:
            other, found_there = self._again(prediction, prediction.height, prediction.angle + 180)
            if found_there and should_turn_over(found, found_there, other.angle, self.expected_angle):
                prediction, found = other, found_there
        if is_fixed:
            return prediction, found
        finer = prediction if zoom > 1 else self._closer(prediction, found.height)
        return replace(finer, zoom=found.height / finer.height) if finer else prediction, found

    def as_scanned(self, height: float) -> Prediction:
        """The prediction for lines of that height, at the expected angle."""
        return self._whole(height, self.expected_angle)[0]

    def _closer(self, prediction: Prediction, height: float) -> Prediction | None:
        """At a finer scale, if the page has many glosses, or if that clears up doubt about its lines."""
        if _glossed_share(prediction) > MIN_GLOSS_SHARE:
            return self._again(prediction, height / DETAIL_ZOOM, prediction.angle)[0]
        doubt = _doubted_share(prediction)
        if doubt > MAX_DOUBTED_SHARE and height / prediction.height < np.sqrt(DETAIL_ZOOM):
            finer = self._again(prediction, height / DETAIL_ZOOM, prediction.angle)[0]
            return finer if _doubted_share(finer) < CLEARED_SHARE * doubt else None
        return None

    def _coarse(self) -> tuple[Prediction, WritingEstimate | None]:
        tried: list[tuple[Prediction, WritingEstimate | None]] = []
        for pixels in COARSE_PIXELS:
            # Writing that is too small for a pass at the scan's own resolution is too small to read.
            height = _affordable(self.scan.area, LINE_HEIGHT / (1 if tried else MAX_ZOOM), pixels)
            if not tried or (_written_area(tried[0]) < MIN_WRITTEN_AREA and height < tried[0][0].height / 1.5):
                tried.append(self._at(self.scan.area, height, self.expected_angle, self.normalization))
        return max(tried, key=_written_area)

    def _written_part(self, prediction: Prediction, height: float) -> Points:
        """The scan's area; or, if that is large at this scale, the box around its writing."""
        area = self.scan.area
        if _affordable(area, height, MAX_WHOLE_PIXELS) <= height:
            return area
        may_be_written = prediction.cell_maps[CellMap.WRITING] > MIN_WRITING_PROBABILITY
        points = prediction.cells.to_page(cv2.findNonZero(may_be_written.view(np.uint8)).reshape(-1, 2))
        room = WRITING_PADDING * max(height, prediction.height)
        corners = Box(*points.min(axis=0) - room, *points.max(axis=0) + room).corners
        return corners.clip(area.min(axis=0), area.max(axis=0))

    def _whole(self, height: float, angle: float) -> tuple[Prediction, WritingEstimate | None]:
        return self._at(self.scan.area, _affordable(self.scan.area, height), angle, self.normalization)

    def _again(self, before: Prediction, height: float, angle: float) -> tuple[Prediction, WritingEstimate | None]:
        outline = self._written_part(before, height)
        return self._at(outline, _affordable(outline, height), angle, before.normalization)

    def _at(
        self, outline: Points, height: float, angle: float, normalization: Normalization | None
    ) -> tuple[Prediction, WritingEstimate | None]:
        prediction = predict(self.model, self.scan, outline, height, angle, normalization)
        return prediction, prediction.estimate(prediction.cells.mask(self.scan.area) > 0)


def _affordable(outline: Points, height: float, pixels: float = MAX_PIXELS) -> float:
    """The nearest line height at which a pass over the outline has at most so many pixels."""
    return max(
        height, LINE_HEIGHT / MAX_ZOOM, LINE_HEIGHT * float(np.sqrt(np.prod(np.ptp(outline, axis=0) + 1.0) / pixels))
    )


def _written_area(result: tuple[Prediction, WritingEstimate | None]) -> float:
    return result[1].area if result[1] else 0


def _for_the_middle(prediction: Prediction, found: WritingEstimate | None) -> Normalization | None:
    """That of the middle of a page that seems blank, if the edges of the leaf outshine it. It may hold faint ink."""
    if _written_area((prediction, found)) > MIN_WRITTEN_AREA:
        return None
    rows, columns = (slice(side // 5, side - side // 5) for side in prediction.rgb.shape[:2])
    own = Normalization.of(prediction.rgb[rows, columns])
    return own if own.contrast < OUTSHONE_CONTRAST * prediction.normalization.contrast else None


def _for_the_writing(prediction: Prediction, found: WritingEstimate) -> Normalization | None:
    """That of the writing alone, if a colour chart or a painting outshines it. It would pass for show-through."""
    own = Normalization.of(prediction.rgb, prediction.written)
    if found.area < MIN_WRITTEN_AREA or own.contrast > OUTSHONE_CONTRAST * prediction.normalization.contrast:
        return None
    return own


def _doubted_share(prediction: Prediction) -> float:
    """Of the ridges of the centre-line map. Tiny letters and lines that reach into each other leave them weak."""
    centres = prediction.pixel_maps[PixelMap.CENTRE, :, ::4]
    peaks = centres[1:-1][(centres[1:-1] >= centres[2:]) & (centres[1:-1] > np.maximum(centres[:-2], MIN_SCORE))]
    return float(np.mean(peaks < SURE_SCORE)) if peaks.size else 0.0


def _glossed_share(prediction: Prediction) -> float:
    glosses = prediction.pixel_maps[PixelMap.GLOSS][prediction.pixel_maps[PixelMap.CENTRE] > 0.6]
    return float(np.mean(glosses > 0.5)) if glosses.size else 0.0
