"""What is drawn over a page besides its own outlines, and pictures with the result painted on."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from PIL import Image, ImageColor

from ..imaging.image import FRACTION_BITS
from ..records import Line, Points, Segmentation

REGION_COLOURS = {  # report.css has the same
    None: "#d97706",
    "paragraph": "#d97706",
    "marginalia": "#9333ea",
    "header": "#0d9488",
    "heading": "#0d9488",
    "page-number": "#db2777",
    "catch-word": "#4d7c0f",
    "drop-capital": "#be123c",
}
FIGURE_COLOUR = "#0891b2"
CONFIDENCE_BANDS = {"sure": 0.9, "likely": 0.7, "unsure": 0.0}  # the least confidence of a line of each name
BAND_COLOURS = {"likely": "#eab308", "unsure": "#dc2626"}
OTHER_REGION_COLOUR, BASELINE_COLOUR, LINE_COLOURS = "#6b7280", "#dc2626", ("#2563eb", "#059669")
LINE_OPACITY = 0.2
MAX_FIXED_POINT = 2**24  # far beyond any picture; a stray coordinate would overflow


@dataclass(frozen=True, eq=False)
class OrderLabel:
    """A line's number in the reading order, with the place and size of its label."""

    number: int
    centre: Points
    size: float


def confidence_band(line: Line) -> str:
    """The name for a line's confidence, if it has one."""
    return (
        ""
        if line.confidence is None
        else next(name for name, least in CONFIDENCE_BANDS.items() if line.confidence >= least)
    )


def is_doubtful(line: Line) -> bool:
    """Whether a line has a confidence, and is not sure."""
    return confidence_band(line) not in ("", "sure")


def reading_path(page: Segmentation) -> list[OrderLabel]:
    """A stop in the middle of each line."""
    usual = page.pitch.value or max(page.width, page.height) / 50
    sized = [(line, (region.pitch and region.pitch.value) or usual) for region in page.regions for line in region.lines]
    return [
        OrderLabel(number, _middle(line), 0.9 * pitch)
        for number, (line, pitch) in enumerate(sized, 1)
        if len(line.baseline) > 1 or len(line.polygon)
    ]


def pitch_squares(page: Segmentation) -> list[Points]:
    """Nine squares with the pitch as their edge, by which Pintus et al. (section 8.1) check it by eye.

    Where there are lines, each square stands on the nearest baseline, so a right one just reaches the line above.
    """
    if page.pitch.value is None:
        return []
    outlines = [region.polygon for region in page.regions if region.type != "marginalia" and len(region.polygon)]
    text = np.concatenate(outlines or [np.array([(0, 0), (page.width, page.height)])])
    spots = [text.min(axis=0) + np.ptp(text, axis=0) * (x, y) for y in (0.2, 0.5, 0.8) for x in (0.2, 0.5, 0.8)]
    baselines = [shapely.linestrings(line.baseline) for line in page.lines if len(line.baseline) > 1]
    return [_square(spot, page.pitch.value, baselines) for spot in spots]


def paint(image: Image.Image, page: Segmentation, baselines: bool = False) -> Image.Image:
    """An RGB picture of the page, at any scale, with its lines tinted and its regions and figures outlined."""
    scale = np.divide(image.size, (page.width, page.height)) * 2**FRACTION_BITS

    def fixed(points: Points) -> list[Points]:
        return (
            [np.round(points * scale).clip(-MAX_FIXED_POINT, MAX_FIXED_POINT).astype(np.int32)] if len(points) else []
        )

    tinted, thickness = np.array(image), max(1, round(max(image.size) / 600))
    for index, line in enumerate(page.lines):
        colour = ImageColor.getrgb(BAND_COLOURS.get(confidence_band(line), LINE_COLOURS[index % 2]))
        cv2.fillPoly(tinted, fixed(line.polygon), colour, cv2.LINE_AA, FRACTION_BITS)
    picture = cv2.addWeighted(tinted, LINE_OPACITY, np.asarray(image), 1 - LINE_OPACITY, 0)
    outlines = [(region.polygon, REGION_COLOURS.get(region.type, OTHER_REGION_COLOUR)) for region in page.regions]
    for outline, name in outlines + [(figure.polygon, FIGURE_COLOUR) for figure in page.figures]:
        cv2.polylines(picture, fixed(outline), True, ImageColor.getrgb(name), thickness, cv2.LINE_AA, FRACTION_BITS)
    for line in page.lines if baselines else ():
        cv2.polylines(
            picture, fixed(line.baseline), False, ImageColor.getrgb(BASELINE_COLOUR), 1, cv2.LINE_AA, FRACTION_BITS
        )
    return Image.fromarray(picture)


def _middle(line: Line) -> Points:
    if len(line.baseline) < 2:
        return line.polygon.mean(axis=0)
    return shapely.get_coordinates(shapely.linestrings(line.baseline).interpolate(0.5, normalized=True))[0]


def _square(spot: Points, edge: float, baselines: list[shapely.LineString]) -> Points:
    along = np.array([1.0, 0.0])
    if baselines:
        nearest = baselines[shapely.distance(shapely.points(spot), baselines).argmin()]
        start = max(0, min(nearest.project(shapely.points(spot)), nearest.length - edge))
        spot, end = shapely.get_coordinates(shapely.line_interpolate_point(nearest, [start, start + edge]))
        along = (end - spot) / np.linalg.norm(end - spot) if (end != spot).any() else along
    up = np.array([along[1], -along[0]])
    return spot + edge * np.array([(0, 0), along, along + up, up])
