"""Random crops of the training pages, moved and worn, in batches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.random import Generator

from ..neural.model.channels import CELL_SIZE, LINE_HEIGHT, CellMap, PixelMap
from ..neural.model.normalization import Normalization
from ..records import Array
from . import augmentation
from .pages import TrainingPage
from .targets import Targets, targets_for

CROP_SIDE = 256
BATCH_PIXELS = 6 * CROP_SIDE**2  # pixels
HARD_SHARE = 0.4  # of the crops of a page that has hard places
MAX_SHORT_LENGTH = 3.5  # line heights, as a catchword or a correction has


@dataclass(frozen=True, eq=False)
class _Crop:
    """The square into which the affine `warp` leads from a page."""

    page: TrainingPage
    warp: Array
    side: int

    @classmethod
    def anywhere(cls, page: TrainingPage, random: Generator, side: int, angle: float, scale: Array) -> _Crop:
        """`scale` is a matrix, and applies to the page once its lines have the network's height."""
        linear = cv2.getRotationMatrix2D((0, 0), angle - page.turn, LINE_HEIGHT / page.line_height)[:, :2] @ scale
        return cls(page, np.c_[linear, side / 2 - linear @ _random_place(page, random, side)], side)

    def mirrored(self) -> _Crop:
        return replace(self, warp=self.warp * [[-1], [1]] + np.array([(0, 0, self.side - 1), (0, 0, 0)]))

    def rgb(self, zoom: int = 1) -> Array:
        """At `zoom` times its size. Interpolation alone would skip thin strokes where it reduces much."""
        finer = max(zoom, int(np.ceil(0.6 / np.hypot(*self.warp[:, 1]))))
        matrix = finer * self.warp + np.array([(0, 0, 1), (0, 0, 1)]) * (finer - 1) / 2
        rgb = cv2.warpAffine(self.page.rgb, matrix, (finer * self.side,) * 2, borderMode=cv2.BORDER_REPLICATE)
        return rgb if finer == zoom else cv2.resize(rgb, (zoom * self.side,) * 2, interpolation=cv2.INTER_AREA)

    def inside(self) -> Array:
        whole = np.ones(self.page.rgb.shape[:2], np.uint8)
        return cv2.warpAffine(whole, self.warp, (self.side, self.side), flags=cv2.INTER_NEAREST)

    def targets(self) -> Targets:
        return targets_for(self.page, self.warp, self.side)


def batch_of(
    pages: Sequence[TrainingPage], random: Generator, side: int = CROP_SIDE, plain: float = 0, negatives: bool = True
) -> list[Array]:
    """The stacked input planes, and the stacked fields of their Targets. The share `plain` is hardly altered."""
    weights = np.array([page.weight for page in pages])
    pairs = random.choice(len(pages), (BATCH_PIXELS // side**2, 2), p=weights / weights.sum())
    examples = [
        _plain_example(pages[front], random, side)
        if plain and random.random() < plain
        else _example(_random_crop(pages[front], random, side), pages[back], random, negatives)
        for front, back in pairs
    ]
    return [np.stack(field) for field in zip(*examples, strict=True)]


def _example(crop: _Crop, back: TrainingPage, random: Generator, negatives: bool) -> tuple[Array, ...]:
    if random.random() < 0.035:
        return _bare_back(crop, random)
    crop = crop.mirrored() if random.random() < 0.06 else crop
    targets, is_bitonal = crop.targets(), random.random() < 0.11
    if is_bitonal:
        rgb = cv2.resize(
            augmentation.bitonal(random, crop.rgb(2)), (crop.side, crop.side), interpolation=cv2.INTER_AREA
        )
    else:
        rgb = _augmented(crop.rgb(), targets, back, random)
    if random.random() < 0.025:
        rgb = augmentation.squared(random, rgb, is_bitonal)
    if random.random() < 0.05 and (hole := _room_for_a_hole(targets, random)):
        rgb = augmentation.holed(random, rgb, *hole)
    if negatives and random.random() < 0.09:
        rgb = _inverted(rgb, targets, random)
    levels = Normalization.of(rgb)
    # A blank crop's own contrast is that of its grain, which no page with writing would be stretched to.
    if not is_bitonal and random.random() < 0.85:
        levels = Normalization(levels.tone, max(levels.contrast, 0.8 * crop.page.normalization.contrast))
    contrast = max(levels.contrast, 60 * is_bitonal) * np.exp(random.normal(0, 0.25))
    tone = levels.tone + contrast * (random.normal(0, 0.2) + random.normal(0, 0.03, 3) * random.integers(2))
    if not is_bitonal and random.random() < 0.07:  # only now, since the rest of a page sets its levels
        rgb = augmentation.dimmed(random, rgb)
    return Normalization(tone, contrast).planes(rgb, crop.inside()), *targets


def _room_for_a_hole(targets: Targets, random: Generator) -> tuple[Array, Array] | None:
    """The centre and the half axes of a hole at which no line ends, if a random one is such."""
    radii = LINE_HEIGHT * random.uniform(0.5, 2.6) * np.array([1, random.uniform(0.7, 1.5)])
    side = targets.pixel_maps.shape[1]
    centre = random.uniform(0.25 * side, 0.75 * side, 2)
    (left, top), (right, bottom) = ((centre + sign * np.add(radii, (12, 0))).astype(int).clip(0) for sign in (-1, 1))
    return None if targets.pixel_maps[PixelMap.END, top:bottom, left:right].any() else (centre, radii)


def _inverted(rgb: Array, targets: Targets, random: Generator) -> Array:
    """As a negative, or with a band in which the writing is light on dark. The targets are changed to say so."""
    cells = len(rgb) // CELL_SIZE
    is_bare = targets.cell_maps[CellMap.WRITING].mean(axis=1) + 0.2 * random.random(cells)
    top = random.integers(cells - 20)
    top += is_bare[top : top + 5].argmin()
    bottom = top + 4 + is_bare[top + 4 : top + 4 + random.choice([4, 10])].argmin()
    rows = np.s_[:] if random.random() < 0.65 else np.s_[top : bottom + 1]
    targets.cell_maps[CellMap.NEGATIVE, rows] = 1 - targets.cell_maps[CellMap.NEGATIVE, rows]
    is_inverted = np.isin(np.arange(len(rgb)) // CELL_SIZE, np.arange(cells)[rows])[:, None, None]
    light, dark = np.quantile(rgb[::4, ::4], (0.9, 0.02))
    return np.where(is_inverted, np.clip(light + dark * random.random() - rgb, 0, 255).astype(np.uint8), rgb)


def _plain_example(page: TrainingPage, random: Generator, side: int) -> tuple[Array, ...]:
    zoom = np.exp(random.normal(_usual_zoom(page), 0.17))
    crop = _Crop.anywhere(page, random, side, random.normal(0, 1), zoom * np.eye(2))
    levels = Normalization(page.normalization.tone, page.normalization.contrast * np.exp(random.normal(0, 0.15)))
    return levels.planes(crop.rgb(), crop.inside()), *crop.targets()


def _bare_back(crop: _Crop, random: Generator) -> tuple[Array, ...]:
    """The blank other side of the leaf, on which the writing only shows through."""
    front = crop.rgb()
    rgb = augmentation.shown_through(
        random, cv2.blur(augmentation.paper_of(cv2.flip(front, 1), 11), (9, 9)), front, softest=1.8
    )
    grain = random.uniform(0.5, 3) * random.standard_normal((crop.side, crop.side, 1), np.float32)
    rgb = np.clip(rgb + grain, 0, 255).astype(np.uint8)
    levels = Normalization.of(rgb)
    planes = Normalization(levels.tone, levels.contrast * random.uniform(0.9, 2)).planes(rgb, np.ones_like(rgb[..., 0]))
    blank = TrainingPage(rgb, (), doubted=(CellMap.INITIAL, CellMap.PICTURE, CellMap.STAMP))
    targets, behind = replace(crop, page=blank).targets(), crop.mirrored().targets()
    targets.cell_maps[CellMap.MIRRORED] = targets.cell_weights[CellMap.MIRRORED] = behind.cell_maps[CellMap.MIRRORED]
    return planes, *targets


def _shown_through(rgb: Array, targets: Targets, back: TrainingPage, random: Generator) -> Array:
    """The targets are changed to call it mirrored. Else the network takes that for a property of whole pages."""
    behind = _Crop.anywhere(back, random, len(rgb), random.normal(0, 1.5), np.eye(2))
    is_bare = cv2.dilate(targets.cell_maps[CellMap.WRITING], np.ones((3, 3), np.uint8)) == 0
    shows = is_bare & (behind.mirrored().targets().cell_maps[CellMap.MIRRORED] > 0)
    targets.cell_maps[CellMap.MIRRORED, shows] = targets.cell_weights[CellMap.MIRRORED, shows] = 1
    return augmentation.shown_through(random, rgb, behind.rgb())


def _augmented(rgb: Array, targets: Targets, back: TrainingPage, random: Generator) -> Array:
    if random.random() < 0.2:
        rgb = augmentation.faded(random, rgb)
    elif random.random() < 0.11:
        rgb = augmentation.rubbed(random, rgb)
    elif random.random() < 0.12:
        rgb = augmentation.rubricated(random, rgb)
    if random.random() < 0.22:
        rgb = _shown_through(rgb, targets, back, random)
    if random.random() < 0.04:
        rgb = augmentation.darkened(random, rgb)
    if random.random() < 0.05:
        rgb = augmentation.folded(random, rgb)
    if random.random() < 0.1:
        rgb = augmentation.stained(random, rgb)
    if random.random() < 0.15:
        grain = random.uniform(1, 7) * augmentation.clouds(random, rgb.shape, random.uniform(1, 3))
        rgb = np.clip(rgb + grain[..., None], 0, 255).astype(np.uint8)
    return augmentation.copied(random, rgb)


def _random_crop(page: TrainingPage, random: Generator, side: int) -> _Crop:
    """Mostly upright and at the right size; the rest teaches the network to tell turn and size."""
    square = random.choice([0, 180, 90, -90], p=(0.74, 0.16, 0.05, 0.05)) + random.normal(0, 2)
    angle = random.choice([square, random.uniform(-40, 40), random.uniform(-180, 180)], p=(0.89, 0.07, 0.04))
    zoom = np.exp(random.normal(_usual_zoom(page), 0.22) if random.random() < 0.84 else random.uniform(-1.6, 1.15))
    slanted = np.array([(np.exp(random.normal(0, 0.15)), random.normal(0, 0.08)), (0, 1)])
    return _Crop.anywhere(page, random, side, float(angle), zoom * slanted)


def _usual_zoom(page: TrainingPage) -> float:
    """As a logarithm. The default predicts glossed pages and tables at a finer scale."""
    return 0.46 if page.has_glosses else 0.2 if page.is_table else 0.06


def _random_place(page: TrainingPage, random: Generator, side: int) -> Array:
    """Near a line, by preference a short one or one of a rare kind; near a figure or a hard place; or anywhere."""
    size, chance = np.array(page.rgb.shape[1::-1]), random.random()
    if page.hard_places and random.random() < HARD_SHARE:
        place = page.hard_places[random.integers(len(page.hard_places))]
    elif chance < 0.18 and page.figures:
        outline = page.figures[random.integers(len(page.figures))][1]
        place = random.uniform(outline.min(axis=0), outline.max(axis=0))
    elif (chance < 0.76 or page.annotated) and page.lines:
        is_short = np.ptp(page.boxes, axis=1).max(axis=1) < MAX_SHORT_LENGTH * page.line_height
        rarity = 1 + 8 * (is_short | [line.is_gloss or bool(line.roles) for line in page.lines])
        low, high = page.boxes[random.choice(len(rarity), p=rarity / rarity.sum())]
        # Most errors are made at the ends of lines.
        place = low + (high - low) * random.beta(0.4, 0.4, 2)
    else:
        place = random.uniform(0, size)
    margin = np.minimum(0.4 * side * page.line_height / LINE_HEIGHT, size / 2)
    return np.clip(place + random.normal(0, 3 * page.line_height, 2), margin, size - margin)
