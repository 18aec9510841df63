"""Pictures made with the pen, whose pale strokes leave most of their ground bare."""

from __future__ import annotations

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Points
from ocrd_manulines.training.augmentation import clouds
from ocrd_manulines.training.pages import TrainingPage

from .hands import LINE_SIZE
from .leaf import Leaf, ink_colour


def drawing(leaf: Leaf, box: Box, source: TrainingPage, outline: Points) -> None:
    """The contours of a real picture, a diagram, buildings, or free curves."""
    random = leaf.random
    ink = np.zeros((max(8, int(box.height)), max(8, int(box.width))), np.uint8)
    if random.random() < 0.25:
        x, y, width, height = cv2.boundingRect(outline.clip(0, np.array(source.rgb.shape[1::-1]) - 2).astype(np.int32))
        grey = cv2.resize(source.rgb[y : y + height, x : x + width, 1], ink.shape[::-1])
        ink = cv2.Canny(cv2.GaussianBlur(grey, (0, 0), 2), 20, random.uniform(40, 90))
    else:
        for index in random.choice(3, random.integers(1, 3)):
            strokes = (_diagram, _buildings, _curves)[index](random, np.array(ink.shape[::-1]))
            cv2.polylines(ink, [(8 * stroke).astype(np.int32) for stroke in strokes], False, 255, 1, cv2.LINE_AA, 3)
    if (marked := cv2.findNonZero(ink)) is not None:
        pressure = np.exp(random.uniform(-1.4, 0.7) + 0.25 * clouds(random, ink.shape, 25)) / np.float32(255)
        leaf.stain(
            np.minimum(cv2.GaussianBlur(ink * pressure, (0, 0), 0.5), 1), np.c_[np.eye(2), box[:2]], ink_colour(random)
        )
        hull = cv2.convexHull(marked)
        x, y, width, height = cv2.boundingRect(hull)
        # Editors draw a box where the picture nearly fills one.
        shape = Box(x, y, x + width, y + height).corners if cv2.contourArea(hull) > 0.6 * width * height else hull[:, 0]
        leaf.figures.append((CellMap.PICTURE, shape + np.array(box[:2])))


def _diagram(random: Generator, size: Points) -> list[Points]:
    """Straight lines, many of them level or upright, and wheels."""
    points = random.uniform(0.03, 0.97, (random.integers(4, 12), 2)) * size
    strokes = list(points[random.integers(len(points), size=(random.integers(3, 2 * len(points)), 2))])
    strokes += [np.array([a, (a[0], b[1]), b]) for a, b in strokes[: random.integers(4)]]
    centre = size / 2 if random.random() < 0.5 else points[0]
    room = np.minimum(centre, size - centre).min()
    strokes += [centre + share * room * _arc(2) for share in random.uniform(0.2, 1, random.integers(5))]
    return strokes + [np.array([centre, centre + room * spoke]) for spoke in _arc(2)[:: random.choice([4, 8, 99])]]


def _buildings(random: Generator, size: Points) -> list[Points]:
    """Walls with a roof, and rows of arches or of hatching, which look much like lines of letters."""
    strokes = []
    for _ in range(random.integers(2, 7)):
        extent = size * random.uniform(0.1, 0.6, 2)
        low = random.uniform((0, 0.25 * extent[1]), size - extent)
        wall = Box(*low, *(low + extent))
        roof = low + extent * (random.uniform(0.2, 0.8), -0.25)
        strokes.append(np.vstack([wall.corners, wall.corners[0], roof, (wall.right, wall.top)]))
        step = LINE_SIZE * random.uniform(0.15, 0.9)
        mark = np.vstack([(1, 1.5), _arc(-1), (-1, 1.5)]) * 0.3 * step
        mark = mark if step > 0.4 * LINE_SIZE else np.array([(0, 0), random.uniform((-6, 3), (6, 14))])
        for y in np.arange(wall.top + step, wall.bottom - step, LINE_SIZE * random.uniform(0.8, 3)):
            row = np.arange(wall.left + step, wall.right - step / 2, step)
            strokes += [mark + random.normal((x, y), 0.6) for x in row]
    return strokes


def _curves(random: Generator, size: Points) -> list[Points]:
    """As the outlines and folds of a figure."""
    strokes = []
    for _ in range(4 + int(size.prod() / LINE_SIZE**2 * random.uniform(0.1, 0.7))):
        turns = np.cumsum(np.cumsum(random.normal(0, 0.04, random.integers(8, 45)))) + random.normal(np.pi / 2, 1)
        stroke = size * random.beta(2, 2, 2) + 3 * np.cumsum(np.c_[np.cos(turns), np.sin(turns)], axis=0)
        strokes += [stroke + fold * random.normal(0, 3, 2) for fold in range(random.integers(1, 4))]
    return strokes


def _arc(half_turns: float) -> Points:
    angles = np.linspace(0, half_turns * np.pi, 49)
    return np.c_[np.cos(angles), np.sin(angles)]
