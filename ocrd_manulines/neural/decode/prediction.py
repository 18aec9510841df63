"""One look of the network at a part of a page, at one scale and in one turn."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...imaging.frame import Frame
from ...imaging.geometry import image_outline
from ...imaging.image import weighted_quantile
from ...imaging.scan import Scan
from ...records import Array, Points
from ..model.channels import BLOCK, CELL, HEIGHT, Coarse, Fine, Normalization
from ..model.inference import Model

PLAIN = 0.8  # chance of writing, which the grain of a blank leaf seldom reaches
MOST_ZOOM = 3.0  # enlarging a scan further shows nothing more
GAIN = 1.5  # the network errs towards the height that it expects, so its word is taken this much further
LEVEL = 10.0  # degrees of slope that need no other look
MARGIN = 8  # pixels around what is looked at, which show the network where the image ends


@dataclass(frozen=True)
class Impression:
    """What the network makes of the writing in some cells.

    `height` is that of a line in pixels of the page, and `angle` the clockwise turn that makes it upright.
    `upright` runs from 0, where the opposite angle is as likely, to 1. `amount` is the area of what is plainly
    writing, in squares of that height.
    """

    height: float
    angle: float
    upright: float
    amount: float


@dataclass(frozen=True, eq=False)
class Look:
    """The network's maps in a frame that is turned clockwise by `angle`, and `zoom` times as fine as its text needs."""

    frame: Frame
    angle: float
    levels: Normalization
    rgb: Array
    fine: Array
    coarse: Array
    zoom: float = 1.0

    @classmethod
    def at(
        cls, model: Model, scan: Scan, outline: Points, height: float, angle: float, levels: Normalization | None = None
    ) -> Look:
        """Look for lines of a height in pixels. A small part of a page should get the `levels` of the whole."""
        tight = Frame.around(outline, HEIGHT / height, angle, MARGIN)
        rows, columns = (side + -side % BLOCK for side in tight.shape)
        frame = Frame(tight.matrix, (rows, columns))
        rgb = scan.view(frame, "RGB")
        levels = levels or Normalization.of(rgb)
        maps = model(rgb, frame.mask(image_outline(scan.width, scan.height)), levels)
        return cls(frame, angle, levels, rgb, *maps)

    @property
    def height(self) -> float:
        """The line height that this look suits best, in pixels of the page."""
        return HEIGHT / self.frame.scale

    @property
    def line_height(self) -> float:
        """That of the main text, in pixels of the page."""
        return self.zoom * self.height

    @property
    def square(self) -> float:
        """The number of cells in a square of that height."""
        return (self.zoom * HEIGHT / CELL) ** 2

    @cached_property
    def cells(self) -> Frame:
        """The grid of the Coarse maps."""
        shift = 0.5 / CELL - 0.5
        reduction = np.array([(1 / CELL, 0, shift), (0, 1 / CELL, shift), (0, 0, 1)])
        return Frame(reduction @ self.frame.matrix, self.coarse.shape[1:])

    @cached_property
    def written(self) -> Array:
        """Whether each cell holds writing."""
        return self.coarse[Coarse.WRITING] > 0.5

    @cached_property
    def heights(self) -> Array:
        """The height of the line in each cell, over that which this look suits."""
        return np.exp(self.coarse[Coarse.ABOVE : Coarse.BELOW + 1].clip(-3, 3)).sum(axis=0)

    @property
    def glossed(self) -> float:
        """The share of the baselines that stands between the lines."""
        glosses = self.fine[Fine.GLOSS][self.fine[Fine.BASELINE] > 0.6]
        return float(np.mean(glosses > 0.5)) if glosses.size else 0.0

    def better_height(self, seen: Impression) -> float:
        """The height for a look that suits the writing that was seen."""
        ratio = seen.height / self.height
        return max(HEIGHT / MOST_ZOOM, self.height * (max(ratio**GAIN, 0.3) if ratio < 1 else ratio))

    def uprightness(self, seen: Impression | None) -> float:
        """From -1, for writing that is plainly upside down in this look, to 1."""
        return seen.upright * float(np.cos(np.radians(seen.angle - self.angle))) if seen else -1

    def share_lined(self, outline: Points, lined: Array) -> float:
        """The share of the writing within an outline that lies in the cells of a mask; 1 if there is none."""
        written = self.written & (self.cells.mask(outline) > 0)
        return float(lined[written].mean()) if written.any() else 1.0

    def impression(self, where: Array) -> Impression | None:
        """Of the written ones among some cells. Where they run in several directions, the most common one counts."""
        where = where & self.written
        if not where.any():
            return None
        values, heights = self.coarse[:, where], self.heights[where]
        along, axis = (values[x] + 1j * values[x + 1] for x in (Coarse.ALONG_X, Coarse.AXIS_X))
        weights = values[Coarse.WRITING] * (1.1 - values[Coarse.NOTE])  # the main text decides how a page stands
        candidates = np.exp(2j * np.pi * np.arange(12) / 12)
        directions = np.array([candidates.real, candidates.imag], np.float32)
        agreement = np.square(np.square(np.maximum(values[Coarse.AXIS_X :].T @ directions, 0)))
        weights = weights * (agreement[:, (weights @ agreement).argmax()] + 1e-6)
        direction = np.exp(0.5j * np.angle(weights @ axis))
        sense = float((weights @ along / direction).real / weights.sum())
        # Some scripts pass for mirrored writing when they are upside down, which tells nothing of their way up.
        trust = min(1, 2 * float(np.average(1 - values[Coarse.MIRRORED], weights=weights)))
        height = weighted_quantile(heights, weights)
        angle = self.angle - float(np.angle(direction if sense >= 0 else -direction, deg=True))
        amount = np.count_nonzero(values[Coarse.WRITING] > PLAIN) * (CELL / HEIGHT / max(height, 0.7)) ** 2
        return Impression(height * self.height, angle, trust * min(abs(sense), 1), amount)
