"""Images of single lines, as a recognizer wants them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np
import shapely
from PIL import Image

from ..formats.pagexml.shapes import line_outline
from ..imaging.geometry import arc_lengths, as_polygon, points_at, turn_for, wrapped
from ..imaging.image import MAX_REMAP_SIDE, fill
from ..imaging.polygons import outlines
from ..imaging.scan import Scan
from ..records import Array, Line, Points, Region, Segmentation

GROUND_QUANTILE = 0.7  # ink covers under half of a line, so this rank of tone is its ground
GROUND_SAMPLES = 2000  # pixels of a line, at least, from which its ground is judged
RIM_STEP = 8  # pixels between the points of a polygon that are measured against the baseline
MIN_LINE_ASPECT = 4  # length over height, from which a polygon shows which way its line runs


def lines_to_cut(page: Segmentation) -> list[Line | None]:
    """Each of `page.lines` on the image and with a baseline to straighten it along, or None if it has no place there.

    A line that has only a baseline keeps a polygon without points.
    """
    turned = ((region, _turn_of(region, page)) for region in page.regions)
    return [_line_to_cut(line, turn, page) for region, turn in turned for line in region.lines]


def cut_lines(image: Image.Image, lines: Sequence[Line], height: int | None = None) -> Iterator[Array]:
    """The pixels of each line from `lines_to_cut`, upright and with a straight baseline.

    They have the page's resolution, unless a height is given, and are grey for a grey or bitonal page and else RGB.
    What lies outside the polygon takes the colour of the line's ground. A column of vertical script comes out lying on
    its side, with its start on the left.
    """
    polygons = [line.polygon for line in lines]
    if not all(map(len, polygons)):
        from ..classical.lines.courses import courses_along  # it needs SciPy, which takes long to load

        scan = Scan(image)
        carved = outlines(scan, courses_along(scan, [line.baseline for line in lines]))
        polygons = [own if len(own) else new for own, new in zip(polygons, carved, strict=True)]
    # All grids first: between the pixels of two lines, with the processor's cache emptied, each takes twice as long.
    grids = [_grid(replace(line, polygon=polygon)) for line, polygon in zip(lines, polygons, strict=True)]
    for polygon, grid in zip(polygons, grids, strict=True):
        picture = _straightened(image, polygon, *grid)
        yield picture if height is None else _with_height(picture, height)


def _turn_of(region: Region, page: Segmentation) -> float:
    """The clockwise turn that makes a region's lines run to the right. Files of vertical script often state none."""
    turn = next((angle for angle in (region.orientation, page.orientation) if angle is not None), 0)
    turn += turn_for(region.direction)
    width, height = sum((np.ptp(line.polygon, axis=0) for line in region.lines if len(line.polygon)), np.zeros(2))
    return turn_for("top-to-bottom") if abs(turn) < 45 and height > MIN_LINE_ASPECT * width else turn


def _line_to_cut(line: Line, turn: float, page: Segmentation) -> Line | None:
    polygon = line_outline(line.polygon, line.baseline, page.width, page.height)
    baseline = np.clip(line.baseline, 0, (page.width, page.height)) if len(line.baseline) else line.baseline
    has_baseline = np.diff(baseline, axis=0).any()
    if polygon is None:
        return replace(line, polygon=np.empty((0, 2)), baseline=baseline) if has_baseline else None
    if not has_baseline:
        baseline = _middle_line(polygon, turn)
    elif abs(wrapped(turn)) < 45 and _is_drawn_backwards(baseline, polygon):
        baseline = baseline[::-1]
    return replace(line, polygon=polygon, baseline=baseline)


def _middle_line(polygon: Points, turn: float) -> Points:
    """Through a polygon along the region's direction of writing, or along its own slope where that is near."""
    ahead, shape = np.array([np.cos(np.radians(turn)), -np.sin(np.radians(turn))]), as_polygon(polygon)
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(shape))[:3], axis=0)
    short, long = sorted(sides, key=np.linalg.norm)
    slope = long / np.linalg.norm(long)
    if np.linalg.norm(long) > MIN_LINE_ASPECT * np.linalg.norm(short) and abs(slope @ ahead) > np.sqrt(0.5):
        ahead = slope * np.sign(slope @ ahead)
    middle = shapely.get_coordinates(shape.centroid)
    reach = (polygon - middle) @ ahead
    return middle + np.outer([reach.min(), reach.max()], ahead)


def _is_drawn_backwards(baseline: Points, polygon: Points) -> bool:
    """Some draw a baseline from the right in Arabic or Hebrew. Unlike an upside-down line, its writing is above it."""
    right, down = baseline[-1] - baseline[0]
    if right >= -abs(down):
        return False
    middle = shapely.get_coordinates(as_polygon(polygon).centroid)[0]
    return bool(middle[1] < shapely.linestrings(baseline).centroid.y)


def _grid(line: Line) -> tuple[Points, Points, Array]:
    """For each column of the picture a place on the baseline and the way down, and for each row how far it is down."""
    path, heading = _guide(line)
    rim = shapely.get_coordinates(shapely.segmentize(shapely.linearrings(line.polygon), RIM_STEP))
    extra = int(shapely.distance(shapely.points(line.polygon), shapely.linestrings(line.baseline)).max()) + 1
    beyond = np.arange(1, extra + 1)[:, None]
    path = np.r_[path[0] - beyond[::-1] * heading[0], path, path[-1] + beyond * heading[-1]]
    normals = np.pad(heading, ((extra, extra), (0, 0)), mode="edge")[:, ::-1] * (-1, 1)
    prolonged = shapely.linestrings(np.vstack([path[0], line.baseline, path[-1]]))
    shares = shapely.line_locate_point(prolonged, shapely.points(rim), normalized=True)
    nearest = np.round(shares * (len(path) - 1)).astype(int)
    below = np.sum((rim - path[nearest]) * normals[nearest], axis=1).round(3)
    along = slice(nearest.min(), nearest.max() + 1)
    return path[along], normals[along], np.arange(np.floor(below.min()), np.ceil(below.max()) + 1, dtype=np.float32)


def _guide(line: Line) -> tuple[Points, Points]:
    """The baseline in steps of a pixel, and the direction of writing at each step."""
    if (length := arc_lengths(line.baseline)[-1]) == 0:
        raise ValueError("a line cannot be straightened along a baseline without length")
    steps = np.linspace(0, length, max(2, round(length) + 1))
    path = np.ascontiguousarray(points_at(line.baseline, steps).T)
    # Turning no faster than the line is high keeps the letters whole at the baseline's corners.
    height = int(np.clip(as_polygon(line.polygon).area / length, 1, len(steps)))
    heading = np.gradient(path, axis=1)
    for _ in range(3):  # which comes close to a Gaussian with the height as its deviation
        heading = cv2.blur(heading, (2 * height + 1, 1), borderType=cv2.BORDER_REPLICATE)
    return path.T, (heading / np.maximum(np.hypot(*heading), 1e-9)).T


def _straightened(image: Image.Image, polygon: Points, path: Points, normals: Points, across: Array) -> Array:
    corner = np.maximum(np.floor(polygon.min(axis=0)), 0).astype(int)
    far = np.maximum(np.minimum(np.ceil(polygon.max(axis=0)) + 1, image.size).astype(int), corner + 1)
    is_grey = image.mode in ("1", "L")
    # OpenCV resamples four channels twice as fast as three.
    crop = image.crop((*corner.tolist(), *far.tolist())).convert("L" if is_grey else "RGBX")
    pixels, ground = _masked(np.asarray(crop), polygon - corner)
    # Each place is its column's start, plus its row's distance times the way down.
    x, y = np.c_[np.ones_like(across), across] @ np.stack([(path - corner).T, normals.T], axis=1).astype(np.float32)
    straight = _resampled(pixels, x, y, ground)
    return straight if is_grey else cv2.cvtColor(straight, cv2.COLOR_RGBA2RGB)


def _masked(pixels: Array, polygon: Points) -> tuple[Array, list[float]]:
    """The pixels with the ground's colour outside the polygon, and that colour."""
    inside = fill(pixels.shape[:2], polygon)
    step = max(1, int(np.sqrt(cv2.countNonZero(inside) / GROUND_SAMPLES)))
    tones = np.atleast_3d(pixels)[::step, ::step][inside[::step, ::step] > 0]
    tones = tones if len(tones) else np.full((1, tones.shape[1]), 255)
    ranked = np.sort(tones, axis=0, kind="stable")
    is_negative = tones.mean() > ranked[len(tones) // 2].mean()
    ground = ranked[int(len(tones) * (1 - GROUND_QUANTILE if is_negative else GROUND_QUANTILE))]
    masked = np.empty_like(pixels)
    masked[:] = np.full(pixels.shape[1:], ground, np.uint8)  # row by row is much quicker than pixel by pixel
    return cv2.copyTo(pixels, inside, masked), ground.tolist()


def _resampled(pixels: Array, x: Array, y: Array, ground: list[float]) -> Array:
    """The pixels at these places. OpenCV takes no image with a longer side than MAX_REMAP_SIDE, hence the pieces."""
    if max(pixels.shape) > MAX_REMAP_SIDE:
        last = np.array(pixels.shape[1::-1]) - 1
        left, top = np.clip(np.floor([x.min(), y.min()]), 0, last).astype(int).tolist()
        right, bottom = np.clip(np.ceil([x.max(), y.max()]), 0, last).astype(int).tolist()
        pixels, x, y = pixels[top : bottom + 1, left : right + 1], x - left, y - top
    if max(*pixels.shape, *x.shape) <= MAX_REMAP_SIDE:
        return cv2.remap(pixels, x, y, cv2.INTER_LINEAR, borderValue=ground)
    axis = int(np.argmax(x.shape))
    halves = zip(np.array_split(x, 2, axis), np.array_split(y, 2, axis), strict=True)
    return np.concatenate([_resampled(pixels, *half, ground) for half in halves], axis)


def _with_height(picture: Array, height: int) -> Array:
    width = max(1, round(picture.shape[1] * height / len(picture)))
    if height >= len(picture):
        return cv2.resize(picture, (width, height), interpolation=cv2.INTER_CUBIC)
    # Averaging over areas is quick only by a whole factor. What is left is under 2, so that no pixel is skipped.
    factor = len(picture) // height
    picture = cv2.resize(picture, (width * factor, height * factor), interpolation=cv2.INTER_LINEAR)
    return cv2.resize(picture, (width, height), interpolation=cv2.INTER_AREA)
