"""What time and copying do to a page, applied at random to a crop."""

from __future__ import annotations

import cv2
import numpy as np
from numpy.random import Generator

from ..records import Array


def clouds(random: Generator, shape: tuple[int, ...], size: float) -> Array:
    """Smooth noise with a deviation of about 1, in patches of about `size` pixels."""
    grid = random.standard_normal((int(shape[0] / size) + 2, int(shape[1] / size) + 2), np.float32)
    return cv2.resize(grid, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def paper_of(rgb: Array, stroke: int = 7) -> Array:
    """The image with the strokes up to that width filled in from the paper around them."""
    return cv2.blur(cv2.morphologyEx(rgb, cv2.MORPH_CLOSE, np.ones((stroke, stroke), np.uint8)), (3, 3))


def ink_of(rgb: Array, stroke: int = 7) -> Array:
    """The share of the paper's light that the strokes take, for each channel."""
    paper = paper_of(rgb, stroke)
    return cv2.divide(cv2.subtract(paper, rgb), np.maximum(paper, 60), dtype=cv2.CV_32F)


def faded(random: Generator, rgb: Array) -> Array:
    """With the ink paler in places, and at times of another colour."""
    paper = paper_of(rgb)
    ink = cv2.subtract(paper, rgb).astype(np.float32)
    if random.random() < 0.4:
        ink *= random.permutation([1, random.uniform(0.5, 1), random.uniform(0.15, 0.8)]).astype(np.float32)
    kept = np.clip(0.75 + 0.4 * clouds(random, rgb.shape, random.uniform(25, 120)), random.uniform(0.2, 0.6), 1)
    return cv2.subtract(paper, cv2.convertScaleAbs(ink * kept[..., None]))


def rubbed(random: Generator, rgb: Array) -> Array:
    """With a patch in which damp or thumbs have left little of the ink."""
    paper = paper_of(rgb)
    patch = np.clip(3 * (clouds(random, rgb.shape, random.uniform(50, 130)) - random.uniform(0.2, 1)), 0, 1)
    lost = patch * np.clip(random.uniform(0.55, 0.9) + 0.15 * clouds(random, rgb.shape, 4), 0, 1)
    return cv2.add(rgb, cv2.convertScaleAbs(cv2.subtract(paper, rgb) * lost[..., None]))


def dimmed(random: Generator, rgb: Array) -> Array:
    """With little contrast on one side, which lies in shadow or in glare, or was written in a paler ink."""
    y, x = np.indices(rgb.shape[:2], np.float32) / np.array(rgb.shape[:2], np.float32)[:, None, None] - 0.5
    angle, steepness = float(np.pi / 2 * random.integers(4) + random.normal(0, 0.2)), random.uniform(2, 25)
    side = np.clip(steepness * (x * np.cos(angle) + y * np.sin(angle) + random.uniform(-0.2, 0.6)), 0, 1)
    lost = (random.uniform(0.45, 0.82) * side).astype(np.float32)[..., None]
    veil = (0, 0, 255, paper_of(rgb, 9))[random.integers(4)]
    return cv2.convertScaleAbs(rgb * (1 - lost) + veil * lost)


def folded(random: Generator, rgb: Array) -> Array:
    """With a crease down it, along which ink is lost. Unlike a rule, it ends no line."""
    y, x = np.indices(rgb.shape[:2], np.float32)
    across = x - random.uniform(0, rgb.shape[1]) + random.normal(0, 0.04) * y + clouds(random, rgb.shape, 30)
    lost = random.uniform(0, 0.9) * np.exp(-((across / random.uniform(2, 9)) ** 2))
    shade = random.uniform(-0.1, 0.3) * np.exp(-np.abs(across) / np.where(across > 0, 1.5, random.uniform(1, 15)))
    return cv2.convertScaleAbs((rgb + cv2.subtract(paper_of(rgb), rgb) * lost[..., None]) * (1 - shade[..., None]))


def rubricated(random: Generator, rgb: Array) -> Array:
    """With a few lines in a pale red or another colour, which must not pass for show-through."""
    paper, top = paper_of(rgb), random.integers(len(rgb))
    band = np.s_[top : top + random.integers(15, 70)]
    colour = random.uniform(0.35, 1) * np.array([random.uniform(0.1, 0.5), 0.85, 1])
    ink = cv2.subtract(paper[band], rgb[band]).max(axis=2, keepdims=True)
    changed = rgb.copy()
    changed[band] = np.maximum(paper[band] - ink * (colour if random.random() < 0.7 else random.permutation(colour)), 0)
    return changed


def shown_through(random: Generator, rgb: Array, back: Array, softest: float = 1.2) -> Array:
    """With the writing of another crop behind it, mirrored, soft and patchy."""
    ink = cv2.GaussianBlur(ink_of(cv2.flip(back, 1)), (0, 0), random.uniform(0.25, 1) * softest)
    if random.random() < 0.2:  # ink soaks through where a broad stroke has left most of it
        ink *= 0.5 + 1.2 * (thick := cv2.blur(ink, (3, 3))) * thick / (thick.max() ** 2 + 0.01)
    strength = random.uniform(0.12, 0.55) * np.clip(1 + 0.35 * clouds(random, rgb.shape, random.uniform(5, 60)), 0, 1.5)
    return cv2.convertScaleAbs(rgb * (1 - ink * strength[..., None]))


def stained(random: Generator, rgb: Array) -> Array:
    """With shadows, or with damp stains that have a dark rim."""
    field = clouds(random, rgb.shape, random.uniform(40, 160)) + 0.1 * clouds(random, rgb.shape, 8)
    depth = np.clip((field - random.uniform(0, 1)) * random.choice([0.5, 2, 15]), 0, 1)
    depth += random.uniform(0, 2) * depth * (1 - depth)
    tint = random.uniform(0.1, 0.45) * np.array([random.uniform(0.5, 1), 1, random.uniform(1, 1.4)], np.float32)
    return cv2.convertScaleAbs(rgb * (1 - depth[..., None] * tint))


def darkened(random: Generator, rgb: Array) -> Array:
    """As old leather is: hardly lighter than its ink, with bright scratches and a sheen in places."""
    scratches = np.zeros(rgb.shape[:2], np.uint8)
    for _ in range(random.integers(2, 25)):
        steps = random.normal(0, 1.5, (12, 2)) + random.normal(0, 3, 2)
        path = random.uniform(0, len(rgb), 2) + steps.cumsum(axis=0)
        cv2.polylines(scratches, [path.astype(np.int32)], False, int(random.integers(10, 50)), 1, cv2.LINE_AA)
    sheen = 25 * np.maximum(clouds(random, rgb.shape, 50) - 0.6, 0) * (1 + 0.6 * clouds(random, rgb.shape, 2))
    tint = random.uniform(0.3, 0.6) * np.array([1, random.uniform(0.55, 0.9), random.uniform(0.2, 0.6)], np.float32)
    return cv2.convertScaleAbs(rgb * tint + (scratches + sheen + random.uniform(5, 30))[..., None])


def squared(random: Generator, rgb: Array, is_black: bool) -> Array:
    """On squared or ruled paper, whose grid ends no line."""
    step, width = random.uniform(6, 17), random.uniform(0.3, 0.7)
    y, x = np.indices(rgb.shape[:2], np.float32)
    slope = random.normal(0, 0.015)
    axes = (y + slope * x, x - slope * y)[: 1 + (random.random() < 0.8)]
    grid = np.max([np.exp(-0.5 * ((axis % step - step / 2) / width) ** 2) for axis in axes], axis=0)
    colour = np.ones(3) if is_black else np.array([1, random.uniform(0.7, 1), random.uniform(0.4, 1)])
    return cv2.convertScaleAbs(rgb * (1 - random.uniform(0.2, 0.85) * grid[..., None] * colour))


def holed(random: Generator, rgb: Array, centre: Array, radii: Array) -> Array:
    """With a hole that has a dark rim, and through which the scanner's bed or the next leaf shows."""
    y, x = np.indices(rgb.shape[:2], np.float32)
    reach = np.hypot((x - centre[0]) / radii[0], (y - centre[1]) / radii[1]) + 0.08 * clouds(random, rgb.shape, 12)
    rim = random.uniform(0.1, 0.6) * np.exp(-(((reach - 1) * radii.min() / random.uniform(1, 3)) ** 2))
    behind = random.choice([20, 245, float(np.quantile(rgb[::8, ::8], 0.7))])
    return cv2.convertScaleAbs(np.where(reach[..., None] < 1, behind, rgb) * (1 - rim[..., None]))


def bitonal(random: Generator, rgb: Array) -> Array:
    """In black and white, by one threshold or by a local one. The crop should be larger than it is shown."""
    grey = cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY)
    paper = paper_of(grey, 15)
    depth = max(float(np.quantile(cv2.subtract(paper, grey)[::4, ::4], 0.98)), 40)
    ground = paper.astype(np.float32) if random.random() < 0.65 else np.quantile(paper[::4, ::4], 0.6)
    threshold = ground - depth * (random.uniform(0.3, 0.6) + 0.06 * clouds(random, grey.shape, 3))
    return cv2.cvtColor((grey > threshold).view(np.uint8) * np.uint8(255), cv2.COLOR_GRAY2RGB)


def copied(random: Generator, rgb: Array) -> Array:
    """In other colours or in grey, with the blur or sharpening and the tone curve of some camera or film."""
    chance = random.random()
    if chance < 0.2:
        rgb = cv2.cvtColor(cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
    elif chance < 0.5:
        saturation = random.uniform(0.3, 1.6)
        mixture = saturation * np.eye(3) + (1 - saturation) / 3
        rgb = cv2.transform(rgb, random.permutation(mixture) if chance < 0.3 else mixture)
    chance = random.random()
    if chance < 0.15:
        rgb = cv2.GaussianBlur(rgb, (0, 0), random.uniform(0.4, 0.9))
    elif chance < 0.45:
        amount = random.uniform(0.3, 1.2)
        rgb = cv2.addWeighted(rgb, 1 + amount, cv2.GaussianBlur(rgb, (3, 3), 0), -amount, 0)
    return rgb
