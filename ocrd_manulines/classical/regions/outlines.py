"""Outlines around labelled text that leave room for its marks and do not overlap."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...imaging.geometry import polygons_in
from ...imaging.image import PITCH, box, nearest_label, px
from ...records import Array, Points

CELL_SIDE = 2  # outlines are traced at half the working size
PADDING = 0.3  # pitches around the ink
MIN_NOTCH_WIDTH = 2.0  # pitches; an outline passes over narrower notches


def trace(labels: Array) -> Iterator[tuple[int, Points]]:
    """Each label, from 1, with each of its outlines. Ground between two labels goes to the nearer."""
    small = np.ascontiguousarray(
        cv2.dilate(labels, np.ones((CELL_SIDE, CELL_SIDE), np.uint8), anchor=(0, 0))[::CELL_SIDE, ::CELL_SIDE]
    )
    if not small.any():
        return
    nearest = nearest_label(small)
    rows, columns = np.nonzero(small)
    owners = small[rows, columns]
    margin = px(MIN_NOTCH_WIDTH) // CELL_SIDE
    for label in np.flatnonzero(np.bincount(owners)):
        y, x = rows[owners == label], columns[owners == label]
        top, left = max(0, y.min() - margin), max(0, x.min() - margin)
        window = np.s_[top : y.max() + margin, left : x.max() + margin]
        area = cv2.dilate((small[window] == label).astype(np.uint8), box(*[2 * px(PADDING) // CELL_SIDE] * 2))
        closed = cv2.morphologyEx(np.pad(area, margin), cv2.MORPH_CLOSE, box(margin, margin))
        area = closed[margin:-margin, margin:-margin] & (nearest[window] == label)
        for contour in cv2.findContours(area, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE, offset=(left, top))[0]:
            yield int(label), cv2.approxPolyDP(contour, 0.07 * PITCH / CELL_SIDE, True)[:, 0] * CELL_SIDE + 0.5


def without(shape: BaseGeometry, taken: BaseGeometry) -> list[Polygon]:
    """What is left of a shape, in parts without holes, which PAGE cannot express."""
    parts = []
    for part in polygons_in(shape.difference(taken)):
        if not part.interiors:
            parts.append(part)
            continue
        left, top, right, bottom = part.bounds
        cut = Polygon(part.interiors[0]).representative_point().y
        for half in (shapely.box(left, top, right, cut), shapely.box(left, cut, right, bottom)):
            parts += without(part.intersection(half), Polygon())
    return parts
