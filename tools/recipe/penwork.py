"""Marks that are no writing, although they stand in a row or alone as letters do: flourishing, dots and blots."""

from __future__ import annotations

from itertools import cycle

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Array, Points
from ocrd_manulines.training.augmentation import clouds

from .hands import LINE_SIZE
from .leaf import BLUE, RED, Leaf, ink_colour
from .ornaments import PAINTS

SUPERSAMPLING = 3
TURN = np.linspace(0, 2 * np.pi, 25)


def flourished_band(leaf: Leaf, box: Box) -> None:
    """Rows of beads, teeth, curls or hooks along some rules, as on the bar of an initial or in the rest of a line."""
    random = leaf.random
    high, long = sorted((int(box.height), int(box.width)))
    ink = np.zeros((SUPERSAMPLING * high, SUPERSAMPLING * long), np.uint8)
    rows = np.linspace(2, len(ink) - 2, 1 + max(1, round(high / LINE_SIZE / random.uniform(0.4, 0.9))))
    for foot in rows[1:]:
        motif, size = _motif(random), (rows[1] - rows[0]) * np.array([random.uniform(0.5, 1.6), -1])
        starts = np.arange(2, ink.shape[1] - size[0], size[0] * random.choice([1, 1, random.uniform(1, 1.8)]))
        strokes = [motif * size * random.normal(1, 0.07, 2) + (x, foot) for x in starts]
        strokes += [np.array([(0, foot - 5 * n), (ink.shape[1], foot - 5 * n)]) for n in range(random.integers(3))]
        drawn = [stroke.astype(np.int32) for stroke in strokes]
        cv2.polylines(ink, drawn, False, 255, int(random.integers(2, 6)))
        cv2.fillPoly(ink, drawn[: len(starts) * (random.random() < 0.25)], 255)
    small = cv2.resize(ink, (long, high), interpolation=cv2.INTER_AREA) / np.float32(255)
    small = small[:: random.choice([1, 1, -1])] * np.clip(0.9 + 0.15 * clouds(random, small.shape, 12), 0, 1)
    colour = np.array([RED, RED, BLUE, ink_colour(random)][random.integers(4)], np.float32)
    _put_band(leaf, box, small, colour)


def painted_band(leaf: Leaf, box: Box) -> None:
    """A strip of colour with a row of light dots and dashes, as around a headpiece. They pass for white letters."""
    random = leaf.random
    high, long = sorted((int(box.height), int(box.width)))
    marks = np.zeros((SUPERSAMPLING * high, SUPERSAMPLING * long), np.uint8)
    size, x = len(marks) * random.uniform(0.12, 0.3), 0.0
    for width in cycle(size * random.choice([0.7, 1, 1, 3], 3)):
        if (x := x + width + size * random.uniform(1, 1.6)) > marks.shape[1]:
            break
        cv2.ellipse(marks, ((x, len(marks) / 2 + random.normal(0, 1)), (2 * width, 2 * size), 0), (255,), -1)
        x += width
    light = cv2.resize(marks, (long, high), interpolation=cv2.INTER_AREA) / np.float32(255)
    paint = (1 - light * random.uniform(0.6, 1)) * np.clip(0.9 + 0.1 * clouds(random, light.shape, 5), 0, 1)
    colour = 1 - np.array(PAINTS[random.integers(len(PAINTS))], np.float32) / 240
    _put_band(leaf, box, paint, colour)
    leaf.frame(box, ink_colour(random))


def _put_band(leaf: Leaf, box: Box, ink: Array, colour: Array) -> None:
    """The ink is drawn lying, and stands up in a tall box."""
    leaf.stain(np.ascontiguousarray(ink.T if box.height > box.width else ink), np.c_[np.eye(2), box[:2]], colour)
    leaf.figures.append((CellMap.PICTURE, box.corners))


def _motif(random: Generator) -> Points:
    """Within the unit square, with y upwards."""
    share = TURN / TURN[-1]
    motifs = (
        np.c_[0.5 + 0.45 * np.sin(TURN), 0.3 - 0.3 * np.cos(TURN)],  # a bead
        np.vstack([np.c_[0.5 + 0.45 * np.sin(TURN), 0.75 - 0.25 * np.cos(TURN)] - (0, 0.5), (0.5, 1)]),  # with a spike
        np.array([(0, 0), (random.random(), 0.9), (1, 0)]),  # a tooth
        0.5 + 0.5 * (1 - 0.8 * share[:, None]) * np.c_[np.sin(2 * TURN), -np.cos(2 * TURN)],  # a curl
        np.c_[share, 0.5 + 0.35 * np.sin(TURN)],  # a wave
        np.c_[
            0.25 + 0.25 * np.sin(1.5 * TURN) * share + 0.5 * (1 - share), 0.8 * np.sin(0.6 * np.pi * share)
        ],  # a hook
    )
    return motifs[random.integers(len(motifs))]


def blot(leaf: Leaf, centre: Points, radius: float) -> None:
    """A drop of ink or a smear, with splashes."""
    random, side = leaf.random, 2 * int(2 * radius) + 5
    y, x = np.indices((side, side), np.float32) - side // 2
    distance = np.hypot(x * random.uniform(0.6, 1), (y + random.normal(0, 0.3) * x) * random.uniform(1, 2.5)) / radius
    depth = 0.7 - distance + random.uniform(0.1, 0.45) * clouds(random, x.shape, random.uniform(2, 7))
    ink = np.clip(depth * random.uniform(1, 8), 0, 1).astype(np.float32)
    leaf.stain(ink, np.c_[np.eye(2), centre - side // 2], ink_colour(random))
