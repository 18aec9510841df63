"""The network's maps for a part of a page, at one scale and in one turn, and what they say of its writing."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ...imaging.frame import Frame
from ...imaging.geometry import image_outline
from ...imaging.halftone import screened_tiles
from ...imaging.image import weighted_quantile
from ...imaging.scan import Scan
from ...records import Array, Points
from ..model.channels import CELL_SIZE, LINE_HEIGHT, SIDE_MULTIPLE, CellMap, PixelMap
from ..model.inference import Model
from ..model.normalization import Normalization

SURE_PROBABILITY = 0.8  # which the grain of a blank leaf seldom reaches
MAX_ZOOM = 3.0  # enlarging a scan further shows nothing more
PADDING = 8  # pixels around the outline, which show the network where the image ends
MAX_STRIP_HEIGHT = 6.0  # line heights
MIN_RIDGE_WIDTH = 0.7  # pixels of sure centre line for each line of writing; text has two or three
MIN_SCREEN_SCALE = 0.7  # in a smaller copy of a scan, the dots of a halftone screen blend
AXES = np.exp(2j * np.pi * np.arange(12) / 12)  # doubled angles among which the most common one is sought


@dataclass(frozen=True)
class WritingEstimate:
    """The scale and orientation of some writing.

    `height` is that of a line in pixels of the page, and `angle` the clockwise turn that makes it upright.
    `certainty` runs from 0, where the opposite angle is as likely, to 1. `latin`, `right_to_left` and `vertical` are
    the probabilities of those scripts. `area` is the area of what is surely writing, in squares of a line's height.
    `table` is the probability that it stands in one.
    """

    height: float
    angle: float
    certainty: float
    latin: float
    right_to_left: float
    vertical: float
    area: float
    table: float = 0.0

    def uprightness(self, angle: float) -> float:
        """From -1, if the writing is surely upside down after a turn by that angle, to 1."""
        return self.certainty * float(np.cos(np.radians(self.angle - angle)))


@dataclass(frozen=True, eq=False)
class Prediction:
    """The maps in a frame that is turned clockwise by `angle`, and is `zoom` times as fine as its text needs."""

    frame: Frame
    angle: float
    normalization: Normalization
    rgb: Array
    pixel_maps: Array
    cell_maps: Array
    zoom: float = 1.0

    @property
    def height(self) -> float:
        """The line height that this scale suits best, in pixels of the page."""
        return LINE_HEIGHT / self.frame.scale

    @property
    def line_height(self) -> float:
        """That of the main text, in pixels of the page."""
        return self.zoom * self.height

    @property
    def cells_per_square(self) -> float:
        """The number of cells in a square of that height."""
        return (self.zoom * LINE_HEIGHT / CELL_SIZE) ** 2

    @cached_property
    def cells(self) -> Frame:
        """The grid of the cell maps."""
        shift = 0.5 / CELL_SIZE - 0.5
        reduction = np.array([(1 / CELL_SIZE, 0, shift), (0, 1 / CELL_SIZE, shift), (0, 0, 1)])
        return Frame(reduction @ self.frame.matrix, self.cell_maps.shape[1:])

    @cached_property
    def written(self) -> Array:
        """Whether each cell holds writing."""
        return self.cell_maps[CellMap.WRITING] > 0.5

    @cached_property
    def heights(self) -> Array:
        """The height of the line in each cell, over that which this scale suits."""
        return np.exp(self.cell_maps[CellMap.ABOVE : CellMap.BELOW + 1].clip(-3, 3)).sum(axis=0)

    @property
    def shows_lines(self) -> bool:
        """Whether its writing has centre lines, which a texture such as a halftone screen lacks."""
        sure = np.count_nonzero(self.pixel_maps[PixelMap.CENTRE] > SURE_PROBABILITY)
        return bool(sure > MIN_RIDGE_WIDTH * CELL_SIZE**2 / LINE_HEIGHT * np.sum(1 / self.heights[self.written]))

    def cell_at(self, points: Points) -> tuple[Array, Array]:
        """The row and the column of the cell that is nearest to a point of the page, or to each of several."""
        x, y = np.round(self.cells.from_page(points)).astype(int).clip(0, np.subtract(self.cells.shape[::-1], 1)).T
        return y, x

    def mean_on_writing(self, values: Array, outline: Points, default: float) -> float:
        """The mean of a value for each cell, over the writing within an outline."""
        written = self.written & (self.cells.mask(outline) > 0)
        return float(values[written].mean()) if written.any() else default

    def estimate(self, where: Array) -> WritingEstimate | None:
        """Of the written ones among some cells. Where they run in several directions, the most common one counts."""
        where = where & self.written
        if not where.any():
            return None
        values, heights = self.cell_maps[:, where], self.heights[where]
        along, axis = (values[x] + 1j * values[x + 1] for x in (CellMap.ALONG_X, CellMap.AXIS_X))
        weights = values[CellMap.WRITING] * (1.1 - values[CellMap.NOTE])  # the main text decides how a page stands
        agreement = values[[CellMap.AXIS_X, CellMap.AXIS_Y]].T @ np.array([AXES.real, AXES.imag], np.float32)
        agreement = np.square(np.square(np.maximum(agreement, 0)))
        weights = weights * (agreement[:, (weights @ agreement).argmax()] + 1e-6)
        weights /= weights.sum()
        direction = np.exp(0.5j * np.angle(weights @ axis))
        sense, means = float((weights @ along / direction).real), values @ weights
        height = weighted_quantile(heights, weights)
        return WritingEstimate(
            height * self.height,
            self.angle - float(np.angle(direction if sense >= 0 else -direction, deg=True)),
            min(abs(sense), 1),
            float(means[CellMap.LATIN]),
            float(means[CellMap.ARABIC] + means[CellMap.HEBREW]),
            float(means[CellMap.VERTICAL]),
            int(np.count_nonzero(values[CellMap.WRITING] > SURE_PROBABILITY)) * (CELL_SIZE / LINE_HEIGHT / height) ** 2,
            float(means[CellMap.TABLE]),
        )


def predict(
    model: Model, scan: Scan, outline: Points, height: float, angle: float, normalization: Normalization | None = None
) -> Prediction:
    """Run the network for lines of a height in pixels. A small part of a page needs the whole page's normalization."""
    # Writing at the edge of an image is mostly the facing page's, but not where the image is a cut-out line or two.
    is_strip = min(scan.width, scan.height) < MAX_STRIP_HEIGHT * height
    tight = Frame.around(outline, LINE_HEIGHT / height, angle, SIDE_MULTIPLE if is_strip else PADDING)
    rows, columns = (side + -side % SIDE_MULTIPLE for side in tight.shape)
    frame = Frame(tight.matrix, (rows, columns))
    rgb = scan.view(frame, "RGB", positive=model.is_format_1)  # those weights know dark writing only
    inside = frame.mask(image_outline(scan.width, scan.height))
    if is_strip and inside.any():
        rgb[inside == 0], inside = np.median(rgb[inside > 0], axis=0), np.ones_like(inside)
    normalization = normalization or Normalization.of(rgb)
    pixel_maps, cell_maps = model(rgb, inside, normalization)
    if frame.scale > MIN_SCREEN_SCALE:
        # Here and there a tile of writing is as regular, but not most of those around it.
        tiles = cv2.medianBlur(screened_tiles(rgb[..., 1]).view(np.uint8), 5)
        is_clear = cv2.dilate(tiles, np.ones((5, 5), np.uint8)) == 0
        for plane in (pixel_maps[PixelMap.CENTRE], cell_maps[CellMap.WRITING]) if tiles.any() else ():
            plane *= cv2.resize(is_clear.view(np.uint8), plane.shape[::-1], interpolation=cv2.INTER_NEAREST)
    return Prediction(frame, angle, normalization, rgb, pixel_maps, cell_maps)
