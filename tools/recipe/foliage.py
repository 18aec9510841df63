"""Tendrils with leaves in a margin, whose rows of small marks look much like writing."""

from __future__ import annotations

import cv2
import numpy as np
from numpy.random import Generator

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Array, Points
from ocrd_manulines.training.augmentation import clouds

from .hands import LINE_SIZE
from .leaf import Leaf
from .ornaments import PAINTS

SUPERSAMPLING = 2  # they are drawn so many times larger, and then reduced
TARNISH = (95, 85, 70)  # towards which gold and silver darken


def foliage(leaf: Leaf, box: Box) -> None:
    """Fill a box with sprays of ivy, or with flowers on hairlines."""
    random, size = leaf.random, SUPERSAMPLING * np.array([box.width, box.height])
    paint = np.full((int(size[1]), int(size[0]), 3), 255, np.uint8)
    paints = random.permutation(np.array(PAINTS))[: random.integers(1, 4)]
    colours = (paints + random.random() * (np.array(TARNISH) - paints)).tolist()
    radius, lobes = SUPERSAMPLING * LINE_SIZE * random.uniform(0.13, 0.6), int(random.choice([1, 3, 3, 5]))
    radius, stoutness = min(radius, size.min() / 6), int(random.choice([2, 2, 4, 7]))
    lengthwise, curl = np.pi / 2 * (box.height > box.width), 0.25 * random.random() ** 2
    for _ in range(2 + int(size.prod() / radius**2 / random.uniform(70, 200))):
        root = random.uniform(2 * radius, size - 2 * radius)
        turns = (
            lengthwise
            + np.pi * (root > size / 2)[size.argmax()]
            + np.cumsum(random.normal(random.normal(0, curl), 0.07, 20))
        )
        stem = root + random.uniform(0.9, 1.5) * radius * np.cumsum(np.c_[np.cos(turns), np.sin(turns)], axis=0)
        is_inside = ((stem > 1.5 * radius) & (stem < size - 1.5 * radius)).all(axis=1)
        count = int(np.r_[is_inside, False].argmin())
        cv2.polylines(paint, [stem[:count].astype(np.int32)] * (count > 1), False, (70, 55, 45), stoutness, cv2.LINE_AA)
        for place in range(count):
            turn = turns[place] + (-1) ** place * random.uniform(0.6, 1.4)
            _blade(random, paint, stem[place], turn, radius, lobes, colours[random.integers(len(colours))])
    ink = 1 - cv2.resize(
        paint, None, fx=1 / SUPERSAMPLING, fy=1 / SUPERSAMPLING, interpolation=cv2.INTER_AREA
    ) / np.float32(255)
    ink *= (1 - random.uniform(0, 0.3) * np.abs(clouds(random, ink.shape, 2.5))).clip(0)[..., None]  # it flakes
    leaf.stain(ink, np.c_[np.eye(2), box[:2]], random.uniform(0.7, 1))
    sprays = cv2.morphologyEx(
        (ink.max(axis=2) > 0.1).view(np.uint8), cv2.MORPH_CLOSE, np.ones((2 * LINE_SIZE,) * 2, np.uint8)
    )
    for outline in cv2.findContours(sprays, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        if len(outline) > 2:
            leaf.figures.append((CellMap.PICTURE, outline[:, 0] + np.array(box[:2])))


def _blade(
    random: Generator, paint: Array, root: Points, turn: float, radius: float, lobes: int, colour: list[int]
) -> None:
    around = np.linspace(0, 2 * np.pi, 30, endpoint=False)
    reach = (
        radius * random.uniform(0.6, 1.1) * (1 - 0.65 * np.abs(np.sin(lobes * around / 2)) ** random.uniform(0.6, 2))
    )
    centre = root + 1.4 * radius * np.array([np.cos(turn), np.sin(turn)])
    outline = (centre + reach[:, None] * np.c_[np.cos(around + turn), np.sin(around + turn)]).astype(np.int32)
    cv2.line(paint, root.astype(int).tolist(), centre.astype(int).tolist(), (70, 55, 45), 1, cv2.LINE_AA)
    cv2.fillPoly(paint, [outline], colour, cv2.LINE_AA)
    cv2.polylines(paint, [outline], True, (50, 40, 35), 1, cv2.LINE_AA)
