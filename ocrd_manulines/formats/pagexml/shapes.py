"""Outlines and baselines as the schema wants them: present, of whole numbers, and on the image."""

from __future__ import annotations

import numpy as np
import shapely

from ...imaging.geometry import BAND_HALF_HEIGHT, clip_outline, hull_of, image_outline, largest_part
from ...records import Points
from .elements import (
    WHOLE_POINTS,
    Element,
    as_outline,
    find_or_add,
    format_points,
    is_region,
    name_of,
    parse_points,
    points_of,
    remove,
    tag,
)

MIN_MAIN_LOOP_SHARE = 0.9  # a loop with this share of the area is the outline, and the rest a slip of the mouse
OUTLINED = ("TextLine", "Word", "Glyph", "Grapheme", "Border", "PrintSpace")  # besides the regions
PLACEHOLDER_POINTS = np.zeros((2, 2))  # what eScriptorium and kraken write for want of an outline


def usable_outline(points: Points, width: int, height: int) -> Points | None:
    """The same points if they are a valid outline within the image, else the outline they mean, or None."""
    points = as_outline(points)
    if len(points) < 3:
        return None
    polygon = shapely.Polygon(points)
    if polygon.is_valid and _is_on_image(points, (width, height)) and len(points) > 3:
        return points
    loops = shapely.make_valid(polygon)
    largest = largest_part(loops)
    meant = largest if largest.area >= MIN_MAIN_LOOP_SHARE * loops.area else polygon.convex_hull
    return clip_outline(shapely.get_coordinates(meant), image_outline(width, height))


def line_outline(polygon: Points, baseline: Points, width: int, height: int) -> Points | None:
    """The same for a line. For want of a polygon, some programs repeat the baseline or give the box round it."""
    if len(polygon) and len(baseline):
        (low, high), (first, last) = ((points.min(axis=0), points.max(axis=0)) for points in (polygon, baseline))
        if max(np.abs(low - first).max(), np.abs(high - last).max()) <= 1:
            return None
    return usable_outline(polygon, width, height)


def size_of(page: Element) -> tuple[int, int]:
    """The width and height of a page that was fitted to its image."""
    return int(page.get("imageWidth")), int(page.get("imageHeight"))


def mend_shapes(page: Element) -> int:
    """Mend what the schema or a line extractor would refuse, and count it. Other faults are their author's affair."""
    size = size_of(page)
    mended = sum(_mend_polyline(element, size) for element in list(page.iter(tag("Baseline"), tag("GridPoints"))))
    outlined = [element for element in page.iter() if is_region(element) or name_of(element) in OUTLINED]
    return mended + sum(_mend_outline(element, size) for element in reversed(outlined))  # children first


def _mend_polyline(element: Element, size: tuple[int, int]) -> bool:
    points = parse_points(element.get("points", ""))
    if _is_sound(element, points, size):
        return False
    if len(points):
        element.set("points", format_points(_clamped(points, size)))
    else:
        remove(element)
    return True


def _mend_outline(element: Element, size: tuple[int, int]) -> bool:
    coords, points = find_or_add(element, "Coords"), points_of(element)
    is_placeholder = len(points) < 2 or not np.ptp(points, axis=0).any()
    outline = _around_content(element, size) if is_placeholder else None
    if outline is None and _is_sound(coords, points, size):
        return False
    if not len(points) and name_of(element) in ("Border", "PrintSpace"):
        remove(element)
        return True
    outline = usable_outline(points, *size) if outline is None else outline
    coords.set(
        "points",
        format_points(_clamped(points if len(points) else PLACEHOLDER_POINTS, size) if outline is None else outline),
    )
    return True


def _around_content(element: Element, size: tuple[int, int]) -> Points | None:
    parts = [points_of(element, "Baseline"), *(points_of(child) for child in element.iterchildren(tag("*")))]
    points = [part for part in parts if part.any()]
    if not points:
        return None
    room = BAND_HALF_HEIGHT if name_of(element) == "TextLine" else 1
    return clip_outline(hull_of(points, room), image_outline(*size))


def _is_sound(element: Element, points: Points, size: tuple[int, int]) -> bool:
    return bool(WHOLE_POINTS.fullmatch(element.get("points", ""))) and len(points) > 1 and _is_on_image(points, size)


def _is_on_image(points: Points, size: tuple[int, int]) -> bool:
    return bool(((points >= 0) & (points <= size) & (points % 1 == 0)).all())


def _clamped(points: Points, size: tuple[int, int]) -> Points:
    """The schema wants two points at least."""
    return np.clip(points if len(points) > 1 else points[[0, 0]], 0, np.subtract(size, 1))
