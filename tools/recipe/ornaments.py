"""What is no writing on a generated page: stamps, staves, borders, and figures cut from real pages."""

from __future__ import annotations

import cv2
import numpy as np

from ocrd_manulines.imaging.geometry import Box, transform
from ocrd_manulines.imaging.image import fill
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Points
from ocrd_manulines.training.augmentation import clouds
from ocrd_manulines.training.pages import TrainingPage

from .hands import BASELINE_ROW, LINE_SIZE, font_hand
from .leaf import BLACK, BLUE, RED, Leaf, ink_colour
from .scripts import CAPITALS, NASKH, VERTICAL

WAXES = ((150, 40, 30), (60, 55, 50), (80, 35, 25), (110, 70, 40), (60, 70, 45), (170, 135, 85), (110, 110, 110))
PAINTS = ((40, 60, 150), (190, 150, 60), (180, 50, 40), (60, 120, 70), (230, 220, 200), (50, 40, 35), (200, 130, 140))


def paste(leaf: Leaf, source: TrainingPage, figure: tuple[CellMap, Points], box: Box) -> None:
    """Put a real figure into a box, as if it were painted on this paper."""
    kind, outline = figure
    low, size = outline.min(axis=0), np.maximum(np.ptp(outline, axis=0), 1)
    scale = np.array([box.width, box.height]) / size
    cut = np.c_[np.diag(scale), -scale * low]
    shape = max(2, int(box.height)), max(2, int(box.width))
    picture = cv2.warpAffine(source.rgb, cut, shape[::-1], borderMode=cv2.BORDER_REPLICATE).astype(np.float32)
    paper = np.maximum(np.quantile(source.rgb[::8, ::8], 0.7, axis=(0, 1)), 60).astype(np.float32)
    inside = cv2.blur(fill(shape, transform(outline, cut)).astype(np.float32), (3, 3))
    leaf.stain(np.clip(1 - picture / paper, 0, 1) * inside[..., None], np.c_[np.eye(2), box[:2]], 1.0)
    leaf.figures.append((kind, transform(outline, cut) + box[:2]))


def stamp(leaf: Leaf, centre: Points) -> None:
    """A round or square seal with letters in it."""
    random = leaf.random
    radius = int(LINE_SIZE * random.uniform(1.1, 2.4))
    is_round = random.random() < 0.7
    hand = font_hand(random, CAPITALS if is_round else (VERTICAL[1], NASKH, CAPITALS)[random.integers(3)], 8)
    rows = [
        cv2.resize(hand.line(random, 2.2 * radius)[BASELINE_ROW - 18 : BASELINE_ROW + 8], (2 * radius, 20))
        for _ in range(radius // 12)
    ]
    ink = cv2.resize(np.vstack(rows), (2 * radius, 2 * radius))
    y, x = np.indices(ink.shape, np.float32) - radius
    distance = (np.hypot(x, y) if is_round else np.maximum(np.abs(x), np.abs(y))) / radius
    if is_round:
        ring = hand.line(random, 6 * radius)
        around = ((np.arctan2(y, x) / np.pi + 1) / 2 * ring.shape[1]).astype(np.float32)
        legend = cv2.remap(ring, around, (BASELINE_ROW - (distance - 0.65) * 65).astype(np.float32), cv2.INTER_LINEAR)
        ink = np.where(distance > 0.58, legend, ink) + (np.abs(distance - 0.58) < 0.02)
    ink = np.minimum(ink * (distance < 0.92) + (np.abs(distance - 0.95) < random.uniform(0.02, 0.05)), 1)
    ink = (ink * np.clip(0.75 + 0.3 * clouds(random, ink.shape, 15), 0, 1)).astype(np.float32)
    turn = cv2.getRotationMatrix2D((0, 0), random.normal(0, 30 if is_round else 4), 1)[:, :2] * (
        1,
        random.uniform(0.65, 1),
    )
    matrix = np.c_[turn, centre - turn @ (radius, radius)]
    leaf.stain(ink, matrix, np.array([RED, RED, BLUE, BLACK, (0.45, 0.7, 0.25)][random.integers(5)], np.float32))
    leaf.figures.append(
        (CellMap.STAMP, transform(cv2.convexHull(cv2.findNonZero((distance < 1).view(np.uint8)))[:, 0], matrix))
    )


def seal(leaf: Leaf, centre: Points) -> None:
    """A lump of wax with a relief, on a strip that hangs from the sheet."""
    random, radius = leaf.random, LINE_SIZE * leaf.random.uniform(1.5, 4)
    shape = leaf.rgb.shape[:2]
    slit = np.array([centre[0] + random.normal(0, LINE_SIZE), leaf.sheet.bottom - 1.5 * LINE_SIZE])
    _strap(leaf, slit, centre + (centre - slit) * random.uniform(0, 0.8), radius * random.uniform(0.15, 0.7))
    y, x = np.indices(shape, np.float32)
    distance = np.hypot((x - centre[0]) * random.uniform(1, 1.4), y - centre[1]) / radius
    is_wax = distance + random.uniform(0.01, 0.1) * clouds(random, shape, radius / 2) < 1
    relief = clouds(random, shape, random.uniform(4, 10)) + 2 * clouds(random, shape, 25) + np.sin(20 * distance)
    light = 1 + random.uniform(0.1, 0.4) * np.gradient(relief, axis=0) + 0.08 * clouds(random, shape, 30)
    leaf.rgb[is_wax] = light[is_wax, None] * np.array(WAXES[random.integers(len(WAXES))]) * random.uniform(0.7, 1.2)
    leaf.figures.append((CellMap.STAMP, cv2.convexHull(cv2.findNonZero(is_wax.view(np.uint8)))[:, 0].astype(float)))


def _strap(leaf: Leaf, slit: Points, end: Points, width: float) -> None:
    """Strips of the sheet's own parchment, creased and with their shadows, which are no picture."""
    random, shape = leaf.random, leaf.rgb.shape[:2]
    tone = leaf.rgb[int(slit[1]), int(slit[0])] * random.uniform(0.7, 1.05)
    creases = cv2.resize(clouds(random, (shape[0] // 4, shape[1]), random.uniform(4, 12)), shape[::-1])
    for _ in range(random.integers(1, 4)):
        middle = np.linspace(slit, end, 5) + random.normal(0, (0.15 * width, 2), (5, 2))
        half = np.outer(random.uniform(0.3, 0.6, 5), (width, 0))
        strip = fill(shape, np.vstack([middle - half, (middle + half)[::-1]])) > 0
        shadow = cv2.GaussianBlur(np.roll(strip, 2, axis=(0, 1)).astype(np.float32), (0, 0), random.uniform(1, 4))
        leaf.rgb *= 1 - random.uniform(0.2, 0.7) * shadow[..., None]
        leaf.rgb[strip] = tone * (1 + random.uniform(0.02, 0.12) * creases[strip, None])


def stave(leaf: Leaf, box: Box, colour: Points) -> None:
    """Four or five lines with square or round notes."""
    random = leaf.random
    count = int(random.integers(4, 6))
    step = box.height / count
    for y in box.top + step * (np.arange(count) + 0.5):
        leaf.rule(np.array([(box.left, y), (box.right, y + random.normal(0, 0.5))]), colour)
    ink = np.zeros((int(box.height), int(box.width)), np.float32)
    half, x, y = max(2, round(0.4 * step)), 4, box.height / 2
    while (x := x + int(random.uniform(2, 10) * half)) < box.width:
        y = int(np.clip(y + step / 2 * random.integers(-2, 3), half, box.height - half))
        if count == 4:
            cv2.rectangle(ink, (x - half, y - half), (x + half, y + half - 1), 1, -1)
        else:
            cv2.ellipse(ink, (x, y), (half + 1, half), -20, 0, 360, 1, int(random.choice([-1, -1, 1])))
        if random.random() < 0.6:
            cv2.line(ink, (x + half, y), (x + half, y + int(step * random.choice([-2.5, 2]))), 1)
    leaf.stain(cv2.GaussianBlur(ink, (3, 3), 0.6), np.c_[np.eye(2), box[:2]], ink_colour(random))
    leaf.figures.append((CellMap.MUSIC, box.corners))


def pattern(leaf: Leaf, box: Box) -> None:
    """A headpiece or border: a mirrored motif, repeated, in paint or with the pen."""
    random = leaf.random
    side = int(LINE_SIZE * random.uniform(0.6, 2))
    motif = clouds(random, (side, side), random.uniform(4, 12))
    field = np.pad(motif, ((0, int(box.height)), (0, int(box.width))), "symmetric")[: int(box.height), : int(box.width)]
    field = field + 0.12 * clouds(random, field.shape, 8)
    if random.random() < 0.6:
        paints = random.permutation(np.array(PAINTS, np.float32))
        ink = 1 - paints[np.digitize(field, (-0.7, 0, 0.8))] / 240
    else:
        ink = np.exp(-((5 * field) ** 2))[..., None] * ink_colour(random)
    leaf.stain(ink.astype(np.float32), np.c_[np.eye(2), box[:2]], 1.0)
    leaf.frame(box, ink_colour(random))
    leaf.figures.append((CellMap.PICTURE, box.corners))


def border(leaf: Leaf, box: Box, source: TrainingPage, outline: Points) -> None:
    """A strip that repeats a piece of a real picture."""
    x, y = np.maximum(outline.mean(axis=0) - 2 * LINE_SIZE, 0).astype(int)
    piece = np.pad(
        source.rgb[y : y + 4 * LINE_SIZE, x : x + 4 * LINE_SIZE],
        ((0, int(box.height)), (0, int(box.width)), (0, 0)),
        "symmetric",
    )
    ink = np.clip(1 - piece[: int(box.height), : int(box.width)] / np.float32(225), 0, 1)
    leaf.stain(ink, np.c_[np.eye(2), box[:2]], 1.0)
    leaf.figures.append((CellMap.PICTURE, box.corners))


def capital(leaf: Leaf, box: Box) -> None:
    """A plain large initial in red or blue."""
    random = leaf.random
    word = font_hand(random, CAPITALS, 3).words[0]
    gaps = np.flatnonzero(word.max(axis=0)[6:] < 0.2)
    letter = word[:, : 6 + gaps[0] if len(gaps) else LINE_SIZE // 2]
    rows = np.flatnonzero(letter.max(axis=1) > 0.1)
    ink = cv2.resize(letter[rows[0] : rows[-1] + 1], (int(box.width), int(box.height)), interpolation=cv2.INTER_CUBIC)
    colour = np.array([RED, BLUE, BLACK][random.choice(3, p=(0.5, 0.35, 0.15))], np.float32)
    leaf.stain(np.clip(4 * ink - 1, 0, 1), np.c_[np.eye(2), box[:2]], colour)
    leaf.figures.append((CellMap.INITIAL, box.corners))
