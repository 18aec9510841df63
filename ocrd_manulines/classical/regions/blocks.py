"""The ink outside the main text, grouped into blocks by nearness and by the direction of its lines."""

from __future__ import annotations

import cv2
import numpy as np

from ...imaging.image import PITCH, blur, box, nearest_label, pool, px
from ...records import Array
from .components import Components

CELL_SIDE = 2
MIN_LETTER_AREA = 0.012 * PITCH**2  # smaller marks join a block, but do not hold it together
MAX_WORD_GAP, MAX_LINE_GAP = px(1.0), px(0.45)  # marks closer than this, along and across the lines, are of one block
MIN_MIXED_AREA = 12  # square pitches; only a larger block can hold writing in two directions
MIN_DIRECTION_SHARE = 0.04  # of the commonest direction
MIN_ANGLE_BETWEEN = 25  # degrees between two directions


def group_blocks(components: Components, chosen: Array, shape: tuple[int, ...]) -> Array:
    """A block number from 1 for each chosen component, and 0 for the others and for stray specks."""
    letters = chosen & (components.areas >= MIN_LETTER_AREA)
    marks = pool(components.paint(letters.astype(np.float32), shape), CELL_SIDE, CELL_SIDE)
    near = cv2.dilate((marks > 0).astype(np.uint8), box(MAX_WORD_GAP // CELL_SIDE, MAX_LINE_GAP // CELL_SIDE))
    count, labels, stats, _ = cv2.connectedComponentsWithStats(near)
    for label in 1 + np.flatnonzero(stats[1:, cv2.CC_STAT_AREA] > MIN_MIXED_AREA * (PITCH / CELL_SIDE) ** 2):
        x, y, width, height, _ = stats[label]
        window = np.s_[y : y + height, x : x + width]
        inside = labels[window] == label
        parts = _by_direction(marks[window] * inside, inside)
        labels[window][inside] = count + parts[inside]
        count += parts.max() + 1
    found = np.zeros(len(chosen), int)
    found[components.owner] = labels[components.y // CELL_SIDE, components.x // CELL_SIDE]
    return np.unique(np.r_[0, found * chosen], return_inverse=True)[1][1:]


def _by_direction(marks: Array, inside: Array) -> Array:
    """Numbers for the parts of a blob, each with lines in one direction."""
    pitch = PITCH / CELL_SIDE
    lines = blur(marks, 0.16 * pitch, 0.16 * pitch) - blur(marks, 0.35 * pitch, 0.35 * pitch)
    dx, dy = (cv2.Sobel(lines, cv2.CV_32F, order, 1 - order) for order in (1, 0))
    # Doubling the angle makes the two sides of a line agree.
    cosine, sine = (blur(pool(part, 2, 2), 0.5 * pitch, 0.5 * pitch) for part in (dy * dy - dx * dx, 2 * dx * dy))
    doubled = cv2.resize(cosine, marks.shape[::-1]) + 1j * cv2.resize(sine, marks.shape[::-1])
    angles = np.degrees(np.angle(doubled)) / 2 % 180
    counts = np.bincount(angles[inside].astype(int) % 180, np.abs(doubled[inside]), 180)
    votes = np.convolve(np.tile(counts, 3), np.hanning(21), "same")[180:360]
    directions: list[int] = []
    for angle in np.argsort(-votes):
        if votes[angle] > MIN_DIRECTION_SHARE * votes.max() and all(
            MIN_ANGLE_BETWEEN <= (angle - other) % 180 <= 180 - MIN_ANGLE_BETWEEN for other in directions
        ):
            directions.append(int(angle))
    if len(directions) < 2:
        return np.zeros(marks.shape, int)
    kinds = np.argmax([(doubled * np.exp(-2j * np.radians(angle))).real for angle in directions], axis=0)
    parts = np.zeros(marks.shape, np.int32)
    for kind in range(len(directions)):
        _, labels, stats, _ = cv2.connectedComponentsWithStats(((kinds == kind) & inside).astype(np.uint8))
        for label in 1 + np.flatnonzero(stats[1:, cv2.CC_STAT_AREA] > 0.5 * MIN_MIXED_AREA * pitch**2):
            parts[labels == label] = parts.max() + 1
    return nearest_label(parts) if parts.any() else parts
