"""Pages with their truth, in the form that the network learns from."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np
from PIL import Image

from ..imaging.geometry import Box, as_polygon, transform
from ..neural.model.channels import CellMap
from ..neural.model.normalization import Normalization
from ..records import Array, Line, Points, Region, Segmentation

STORED_HEIGHT = 24.0  # pixels a line; more is never shown to the network
MIN_HEIGHT_SHARE = 0.25  # share of the distance between lines, under which their polygons do not hold the letters
FIGURE_MAPS = {"image": CellMap.PICTURE, "stamp": CellMap.STAMP, "music": CellMap.MUSIC}
ROLE_MAPS = {"marginalia": CellMap.NOTE, "header": CellMap.LABEL, "page-number": CellMap.LABEL}


class ScriptClass(Enum):
    """What the network should say of a line's script. An INVENTED one stands for the unknown, and has no way up."""

    LATIN = auto()
    ARABIC = auto()
    HEBREW = auto()
    OTHER = auto()
    INVENTED = auto()


@dataclass(frozen=True, eq=False)
class TrueLine:
    """A baseline, how many pixels its writing reaches `above` and `below` it, and the cell maps that it is in.

    Its centre line lies `lift` pixels above the baseline. The `script` is None where nobody has said it,
    and so is `block`, the number of its region.
    """

    baseline: Points
    above: float
    below: float
    is_gloss: bool = False
    roles: tuple[CellMap, ...] = ()
    script: ScriptClass | None = None
    lift: float = 0.0
    block: int | None = None

    @property
    def height(self) -> float:
        return self.above + self.below

    @cached_property
    def length(self) -> float:
        return max(float(np.hypot(*(self.baseline[-1] - self.baseline[0]))), 1e-3)

    @cached_property
    def up(self) -> Points:
        """The unit vector from its baseline to its letters."""
        x, y = (self.baseline[-1] - self.baseline[0]) / self.length
        return np.array([y, -x])

    def band(self, above: float = 1.0, below: float = 1.0) -> Points:
        """The outline of those shares of its reach."""
        top, foot = (self.baseline + reach * self.up for reach in (above * self.above, -below * self.below))
        return np.vstack([top, foot[::-1]])


@dataclass(frozen=True, eq=False)
class TrainingPage:
    """An RGB array and its truth.

    Where `annotated` has outlines, only what lies inside them is known. `doubted` names the cell maps for which the
    truth may be incomplete; WRITING stands for the head margin alone, where many editors leave out the leaf's number.
    `weight` is how often the page is drawn, relative to others. `turn` makes it upright. Some crops are aimed at the
    `hard_places`.
    """

    rgb: Array
    lines: tuple[TrueLine, ...]
    figures: tuple[tuple[CellMap, Points], ...] = ()
    annotated: tuple[Points, ...] = ()
    doubted: tuple[CellMap, ...] = ()
    weight: float = 1.0
    turn: float = 0.0
    hard_places: tuple[Points, ...] = ()

    @cached_property
    def normalization(self) -> Normalization:
        return Normalization.of(self.rgb)

    @cached_property
    def line_height(self) -> float:
        """That of the main text, whose lines are the long ones."""
        if not self.lines:
            return STORED_HEIGHT
        heights = np.array([line.above + line.below for line in self.lines])
        lengths = [int(np.hypot(*np.ptp(line.baseline, axis=0))) + 1 for line in self.lines]
        return float(np.median(np.repeat(heights, lengths)))

    @cached_property
    def has_glosses(self) -> bool:
        return any(line.is_gloss for line in self.lines)

    @cached_property
    def is_table(self) -> bool:
        return 2 * sum(CellMap.TABLE in line.roles for line in self.lines) > len(self.lines)

    @cached_property
    def doubted_margin(self) -> Box | None:
        """The part above the text, if a number may stand there that the truth lacks."""
        tops = [line.baseline[:, 1].min() - line.height for line in self.lines if not line.roles]
        is_doubted = CellMap.WRITING in self.doubted and tops and not self.turn
        return Box(0, 0, self.rgb.shape[1], min(tops)) if is_doubted else None

    @cached_property
    def boxes(self) -> Array:
        """The least and the greatest corner of each baseline."""
        return np.array([(line.baseline.min(axis=0), line.baseline.max(axis=0)) for line in self.lines]).reshape(
            -1, 2, 2
        )

    def mirrored(self) -> TrainingPage:
        """With left and right exchanged. Its baselines still run to the right."""
        mirror = np.array([(-1, 0, self.rgb.shape[1] - 1), (0, 1, 0)])
        return replace(
            self,
            rgb=np.ascontiguousarray(self.rgb[:, ::-1]),
            lines=tuple(replace(line, baseline=transform(line.baseline, mirror)[::-1]) for line in self.lines),
            figures=tuple((kind, transform(outline, mirror)) for kind, outline in self.figures),
            annotated=tuple(transform(outline, mirror) for outline in self.annotated),
            hard_places=tuple(transform(place, mirror) for place in self.hard_places),
        )


def training_page(image: Image.Image, truth: Segmentation) -> TrainingPage:
    """A page from its image and its segmentation, reduced so that many fit into memory."""
    lines = [
        replace(_true_line(line, region), block=number)
        for number, region in enumerate(truth.regions)
        for line in region.lines
        if region.type != "drop-capital" and line.type != "DropCapitalLine" and has_length(line.baseline)
    ]
    figures = [(FIGURE_MAPS[figure.type], figure.polygon) for figure in truth.figures]
    figures += [(CellMap.INITIAL, region.polygon) for region in truth.regions if region.type == "drop-capital"]
    figures = [(kind, outline) for kind, outline in figures if len(outline) > 2]
    # Many projects mark no stamps or initials at all, so a page without one proves little.
    doubted = {CellMap.INITIAL, CellMap.TABLE, *FIGURE_MAPS.values()} - {kind for kind, _ in figures}
    if not any(CellMap.LABEL in line.roles for line in lines):
        doubted.add(CellMap.WRITING)
    if not any(region.type for region in truth.regions):
        doubted |= set(ROLE_MAPS.values())
    page = TrainingPage(np.empty(0), tuple(_with_heights(lines)), tuple(figures), doubted=tuple(sorted(doubted)))
    x, y = sum((line.baseline[-1] - line.baseline[0] for line in lines), np.zeros(2))
    page = replace(page, turn=-90.0 * round(np.arctan2(y, x) / (np.pi / 2)))
    scale = STORED_HEIGHT / page.line_height if page.lines else 1000 / max(image.size)
    return _scaled(page, image, scale if scale < 0.8 else 1.0)


def in_script(page: TrainingPage, script: ScriptClass) -> TrainingPage:
    return replace(page, lines=tuple(replace(line, script=script) for line in page.lines))


def has_length(baseline: Points) -> bool:
    return len(baseline) > 1 and bool(np.any(baseline[0] != baseline[-1]))


def _true_line(line: Line, region: Region) -> TrueLine:
    """Its reach is 0 where the line has no polygon."""
    baseline = np.asarray(line.baseline, float)
    run = baseline[-1] - baseline[0]
    if run[0] < -abs(run[1]) and not abs(region.orientation or 0) > 90:  # some draw it in the direction of reading
        baseline, run = baseline[::-1], -run
    outline, above, below = as_polygon(line.polygon), 0.0, 0.0
    if outline.area:
        height = outline.area / np.hypot(*np.diff(baseline, axis=0).T).sum()
        middle = np.average((baseline[1:] + baseline[:-1]) / 2, axis=0, weights=np.hypot(*np.diff(baseline, axis=0).T))
        lift = (outline.centroid.coords[0] - middle) @ (run[1], -run[0]) / np.hypot(*run)
        above = float(np.clip(height / 2 + lift, 0.4 * height, 0.85 * height))
        below = height - above
    roles: tuple[CellMap, ...] = (ROLE_MAPS[region.type],) if region.type in ROLE_MAPS else ()
    roles += (CellMap.VERTICAL,) if region.direction == "top-to-bottom" else ()
    return TrueLine(baseline, above, below, line.type == "InterlinearLine", roles)


def _with_heights(lines: list[TrueLine]) -> list[TrueLine]:
    """Lines without a polygon, or with mere strips, get the others' height or else their distance from one another."""
    if len(lines) > 3 and np.median([line.above + line.below for line in lines]) < MIN_HEIGHT_SHARE * _spacing(lines):
        lines = [replace(line, above=0, below=0) for line in lines]
    known = [line.above + line.below for line in lines if line.above]
    if len(known) == len(lines):
        return lines
    usual = float(np.median(known)) if known else _spacing(lines)
    return [line if line.above else replace(line, above=0.68 * usual, below=0.32 * usual) for line in lines]


def _spacing(lines: list[TrueLine]) -> float:
    middles = np.array([line.baseline.mean(axis=0) for line in lines])
    if len(lines) < 2:
        return float(np.hypot(*np.ptp(lines[0].baseline, axis=0))) / 10
    offsets = np.abs(middles[:, None] - middles)
    nearest = np.argsort(offsets @ (0.2, 1), axis=1)[:, 1]
    return max(4.0, float(np.median(offsets[np.arange(len(lines)), nearest, 1])))


def _scaled(page: TrainingPage, image: Image.Image, scale: float) -> TrainingPage:
    size = (max(1, round(image.width * scale)), max(1, round(image.height * scale)))
    rgb = np.asarray(image.convert("RGB").resize(size, Image.Resampling.BICUBIC))

    def moved(points: Points) -> Points:
        return (points + 0.5) * np.divide(size, image.size) - 0.5

    lines = (replace(n, baseline=moved(n.baseline), above=n.above * scale, below=n.below * scale) for n in page.lines)
    figures = ((kind, moved(outline)) for kind, outline in page.figures)
    return replace(page, rgb=rgb, lines=tuple(lines), figures=tuple(figures))
