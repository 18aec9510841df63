"""The outline of a region, made to fit its lines."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np
from shapely import get_coordinates
from shapely.geometry.base import BaseGeometry

from ..records import Points
from .frame import Frame
from .geometry import as_polygon, largest_part

CELLS_PER_LINE_HEIGHT = 10
MIN_NOTCH_WIDTH = 2.5  # line heights; an outline passes over narrower notches


def region_polygon(polygons: Sequence[Points], height: float, angle: float, taken: BaseGeometry) -> Points:
    """One outline close around the polygons of lines of that height and angle, clear of what is `taken`."""
    notch = int(MIN_NOTCH_WIDTH * CELLS_PER_LINE_HEIGHT)
    frame = Frame.around(np.vstack(polygons), CELLS_PER_LINE_HEIGHT / height, angle, notch)
    area = cv2.morphologyEx(frame.mask(*polygons), cv2.MORPH_CLOSE, np.ones((notch, notch), np.uint8))
    contours = _contours(area)
    if len(contours) > 1:
        contours = _contours(cv2.fillConvexPoly(area, cv2.convexHull(cv2.findNonZero(area)), 1))
    outline = frame.to_page(cv2.approxPolyDP(contours[0], 1, True)[:, 0])
    shape = as_polygon(outline)
    if not shape.intersects(taken):
        return outline
    rest = shape.difference(taken)
    clear = largest_part(rest)
    # A region that fell apart would lose lines, so it overlaps instead.
    return get_coordinates(clear) if rest.area - clear.area < 0.3 * height**2 and not clear.is_empty else outline


def _contours(area: np.ndarray) -> Sequence[Points]:
    return cv2.findContours(cv2.dilate(area, np.ones((5, 5), np.uint8)), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
