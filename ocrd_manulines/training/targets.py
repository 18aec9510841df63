"""The maps that the network should give for a crop, and how much each of their values counts."""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from ..imaging.geometry import transform
from ..neural.model.channels import CELL_SIZE, LIFT_GAIN, LINE_HEIGHT, CellMap, PixelMap
from ..records import Array, Points
from .pages import ScriptClass, TrainingPage, TrueLine

MIN_LEVEL_COSINE = np.cos(np.radians(55))  # steeper writing is predicted again in a turned frame
STEEP_WEIGHT = 0.4
# Writing of other heights is predicted again, so any centre line will do.
LEGIBLE_HEIGHTS = (0.33 * LINE_HEIGHT, 3.2 * LINE_HEIGHT)
UNLABELLED_WEIGHT = 0.15  # weight of a map's empty cells where the truth may be incomplete
TURNED_WEIGHT = 1.8  # of the direction of turned or mirrored writing, which is rare
SCRIPT_MAPS = {ScriptClass.LATIN: CellMap.LATIN, ScriptClass.ARABIC: CellMap.ARABIC, ScriptClass.HEBREW: CellMap.HEBREW}
FIGURE_SURROUND_SIDE = 11  # cells across the surroundings of a figure
SUBPIXEL_BITS = 3  # bits of a pixel with which OpenCV draws


class Targets(NamedTuple):
    """Arrays of shape (map, y, x). One weight serves CENTRE and END; GLOSS counts on the centre lines."""

    pixel_maps: Array
    pixel_weights: Array
    cell_maps: Array
    cell_weights: Array


def targets_for(page: TrainingPage, warp: Array, side: int) -> Targets:
    """The truth of the square crop into which the affine `warp` leads from the page."""
    scale, cells = float(np.hypot(*warp[:, 1])), side // CELL_SIZE
    pixel_maps = np.zeros((len(PixelMap), side, side), np.uint8)
    owner = np.zeros((cells, cells), np.uint16)
    values, weights, emphasis = [np.zeros(len(CellMap))], [_figure_weights(page, on_writing=False)], [1.0]
    on_writing, is_mirrored = _figure_weights(page, on_writing=True), np.linalg.det(warp[:, :2]) < 0
    for line in sorted(_lines_in(page, warp, side), key=lambda line: line.is_gloss):
        path, height = transform(line.baseline, warp), scale * (line.above + line.below)
        path = path[::-1] if is_mirrored else path
        length = max(float(np.hypot(*(path[-1] - path[0]))), 1e-3)
        along = (path[-1] - path[0]) / length
        up = scale * np.array([along[1], -along[0]])
        cv2.fillPoly(owner, [_in_cells(transform(line.band(0.75, 0.6), warp))], len(values), shift=SUBPIXEL_BITS)
        values.append(_values(line, scale, along, is_mirrored))
        weights.append(on_writing * _line_weights(line, along, is_mirrored))
        is_legible = LEGIBLE_HEIGHTS[0] < height < LEGIBLE_HEIGHTS[1]
        # Each line counts alike for a reader, so the few pixels of a short one count more.
        shortness = float(np.clip(np.sqrt(8 * LINE_HEIGHT / length), 1, 2.5))
        emphasis.append(is_legible * shortness * (1 if abs(along[0]) > MIN_LEVEL_COSINE else STEEP_WEIGHT))
        if is_legible:
            _draw(pixel_maps, path + line.lift * up, along, line.is_gloss)
    cell_maps, cell_weights = (np.array(rows, np.float32).T.copy().take(owner, axis=1) for rows in (values, weights))
    for kind, outline in page.figures:
        shape = cv2.fillPoly(np.zeros_like(owner), [_in_cells(transform(outline, warp))], 1, shift=SUBPIXEL_BITS) > 0
        cell_maps[kind][shape] = 1
        # Where one figure is marked, its rim is known for all kinds. Doubted, they would grow beyond it.
        near = cv2.dilate(shape.view(np.uint8), np.ones((FIGURE_SURROUND_SIDE, FIGURE_SURROUND_SIDE), np.uint8)) > 0
        cell_weights[CellMap.INITIAL : CellMap.NOTE, near] = 1
    pixel_weights = np.array(emphasis, np.float32)[owner]
    pixel_weights *= cv2.erode((pixel_weights > 0).view(np.uint8), np.ones((3, 3), np.uint8))
    if page.doubted_margin:
        outline = _in_cells(transform(page.doubted_margin.corners, warp))
        is_doubted = cv2.fillPoly(np.zeros_like(owner), [outline], 1, shift=SUBPIXEL_BITS) > owner
        pixel_weights[is_doubted] *= UNLABELLED_WEIGHT
        cell_weights[CellMap.WRITING, is_doubted] = UNLABELLED_WEIGHT
    if page.annotated:
        known = np.zeros_like(owner)
        for outline in page.annotated:
            cv2.fillPoly(known, [_in_cells(transform(outline, warp))], 1, shift=SUBPIXEL_BITS)
        pixel_weights *= known
        cell_weights *= known
    for_pixels = cv2.resize(pixel_weights, (side, side), interpolation=cv2.INTER_NEAREST)
    return Targets(pixel_maps * np.float32(1 / 255), for_pixels, cell_maps, cell_weights)


def _lines_in(page: TrainingPage, warp: Array, side: int) -> list[TrueLine]:
    corners = transform(np.array([(0, 0), (side, 0), (0, side), (side, side)]), cv2.invertAffineTransform(warp))
    low, high = corners.min(axis=0) - page.line_height, corners.max(axis=0) + page.line_height
    inside = ((page.boxes[:, 1] > low) & (page.boxes[:, 0] < high)).all(axis=1)
    return [page.lines[index] for index in np.flatnonzero(inside)]


def _figure_weights(page: TrainingPage, on_writing: bool) -> Array:
    weights = np.ones(len(CellMap))
    if on_writing:
        weights[[kind for kind in page.doubted if kind >= CellMap.NOTE]] = 0
    else:
        weights[[kind for kind in page.doubted if kind != CellMap.WRITING]] = UNLABELLED_WEIGHT
        weights[CellMap.NOTE :] = 0
    return weights


def _values(line: TrueLine, scale: float, along: Array, is_mirrored: bool) -> Array:
    values = np.zeros(len(CellMap))
    values[[CellMap.WRITING, *line.roles]] = 1
    values[CellMap.MIRRORED] = is_mirrored
    x, y = along
    reach = np.log(np.maximum([line.above, line.below], 0.5) * scale / LINE_HEIGHT)
    way_up = along * (line.script != ScriptClass.INVENTED)
    lift = LIFT_GAIN * line.lift / line.height
    values[CellMap.ABOVE : CellMap.NEGATIVE] = (*reach, *way_up, x * x - y * y, 2 * x * y, lift)
    if line.script in SCRIPT_MAPS and not is_mirrored:  # a mirror image is a real hand in a script that nobody knows
        values[SCRIPT_MAPS[line.script]] = 1
    return values


def _line_weights(line: TrueLine, along: Array, is_mirrored: bool) -> Array:
    weights = np.ones(len(CellMap))
    weights[CellMap.MIRRORED] = 0 if line.script == ScriptClass.INVENTED else TURNED_WEIGHT if is_mirrored else 1
    weights[CellMap.NOTE : CellMap.TABLE] = 2 if line.roles else 1  # notes and labels are rare
    weights[CellMap.ALONG_X : CellMap.LIFT] = 1 if along[0] > MIN_LEVEL_COSINE else TURNED_WEIGHT
    weights[CellMap.WRITING] = 1 if abs(along[0]) > MIN_LEVEL_COSINE else TURNED_WEIGHT  # all that finds a steep line
    weights[CellMap.LATIN :] = line.script is not None
    return weights


def _draw(pixel_maps: Array, path: Points, along: Array, is_gloss: bool) -> None:
    # The pen's round ends would close the narrow gap between two cells.
    points = _fixed(np.vstack([path[0] + along, path[1:-1], path[-1] - along]))
    cv2.polylines(pixel_maps[PixelMap.CENTRE], [points], False, 255, 2, cv2.LINE_AA, SUBPIXEL_BITS)
    for end in _fixed(path[[0, -1]]).tolist():
        cv2.circle(pixel_maps[PixelMap.END], end, 3 << SUBPIXEL_BITS, 255, -1, cv2.LINE_8, SUBPIXEL_BITS)
    if is_gloss:
        cv2.polylines(pixel_maps[PixelMap.GLOSS], [points], False, 255, 4, cv2.LINE_8, SUBPIXEL_BITS)


def _fixed(points: Points) -> Points:
    return np.round(points * (1 << SUBPIXEL_BITS)).astype(np.int32)


def _in_cells(points: Points) -> Points:
    return _fixed((points + 0.5) / CELL_SIZE - 0.5)
