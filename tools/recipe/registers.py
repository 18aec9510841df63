"""Tables on a generated page, ruled or not."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.training.pages import TrueLine

from .dittos import Dittos
from .hands import LINE_SIZE, Hand, font_hand
from .leaf import Leaf, Pen, ink_colour
from .scripts import NUMBERS, PRINT


def register(leaf: Leaf, pen: Pen, numerals: Hand) -> None:
    """A printed head, and rows of entries of up to several lines, with columns of numbers among them."""
    random, area = leaf.random, leaf.area
    pen = replace(pen, roles=(CellMap.TABLE,))
    numbers = replace(
        pen, hand=numerals if numerals.words and random.random() < 0.4 else font_hand(random, NUMBERS, 20)
    )
    head = Pen(font_hand(random, PRINT, 14), ink_colour(random), random.uniform(0.4, 0.95), (CellMap.TABLE,))
    is_ruled, has_row_rules, rule = random.random() < 0.82, random.random() < 0.55, ink_colour(random)
    rule *= np.float32(random.uniform(0.3, 1))
    edges = _steps(
        area.left,
        area.right,
        lambda: LINE_SIZE * (random.uniform(0.8, 2.2) if random.random() < 0.4 else random.uniform(2.4, 7)),
    )
    most = int(random.choice([1, 1, 2, 3, 4, 5]))
    pitch, slack = LINE_SIZE * random.uniform(0.62, 1.3), 2.2 * random.random() ** 1.5
    body = area.top + LINE_SIZE * random.uniform(1.5, 4.5)
    rows = _steps(body, area.bottom, lambda: pitch * (most + slack) * random.uniform(0.9, 1.1))
    if random.random() < 0.2:  # the faint lines of a copybook, which part nothing
        for y in np.arange(body, area.bottom, pitch):
            leaf.rule(np.array([(leaf.sheet.left, y), (leaf.sheet.right, y)]), rule * np.float32(0.3))
    if is_ruled:
        for x in edges:
            for offset in (0, 3)[: 1 + (random.random() < 0.15)]:
                path = np.array([(x + offset, area.top - 4), (x + offset + random.normal(0, 1), area.bottom)])
                leaf.rule(path, rule, 1 + (random.random() < 0.25))
    for y in [area.top - 4, body, *rows[1:] * has_row_rules]:
        leaf.rule(np.array([(area.left, y), (area.right, y + random.normal(0, 1))]), rule, 1 + (y <= body))
    slope, flourished = random.normal(1, 2), random.choice([0, 0.3, 0.8])
    # A remark runs on over the rules, in a row that is otherwise empty.
    remarks = {top for top in rows[:-1] if is_ruled and len(edges) > 3 and random.random() < 0.08}
    for top in sorted(remarks):
        start = edges[random.integers(len(edges) - 3)] + random.uniform(0, LINE_SIZE)
        length = (edges[-1] - start) * random.uniform(0.4, 1)
        leaf.write(pen, (start, top + 0.75 * pitch), length, random.normal(0, 0.3))
    # Without rules, only a gap wider than any between words parts two entries.
    padding = LINE_SIZE * (random.uniform(0.03, 0.3) if is_ruled else random.uniform(0.7, 1.1))
    for left, right in pairwise(edges):
        left, right = left + padding, right - padding
        if right - left < 0.5 * LINE_SIZE:
            continue
        _heading(leaf, Box(left, area.top, right, body), head)
        writer = numbers if right - left < 2 * LINE_SIZE or random.random() < 0.1 else pen
        filled, anchor = random.choice([1, 1, 1, 0.9, 0.9, 0.5, 0.15]), random.choice([0, 0, 0.5])
        repeated = random.choice([0, 0, 0.95 if writer is numbers else 0, 0.15, 0.5, 0.85])
        dittos = Dittos(leaf, pen.colour)
        if is_ruled and writer is pen and random.random() < 0.4:  # its writer takes no care of the rule
            right += LINE_SIZE * random.uniform(0, 0.5)
        for top, bottom in pairwise(rows):
            if top in remarks:
                continue
            if random.random() < repeated:
                dittos.in_cell(Box(left, top, right, bottom))
            elif random.random() < filled:
                count = 1 if writer is numbers and random.random() < 0.8 else int(random.integers(1, most + 1))
                below = _entry(leaf, Box(left, top, right, bottom), writer, count, pitch, anchor, slope)
                if writer is pen and random.random() < flourished:
                    _flourish(leaf, leaf.lines[-random.integers(1, 3)], pen)
                elif bottom - below > 0.8 * LINE_SIZE and random.random() < repeated / 2:
                    Dittos(leaf, pen.colour, 0).in_cell(Box(left, below, right, min(bottom, below + 1.3 * LINE_SIZE)))


def _heading(leaf: Leaf, cell: Box, pen: Pen) -> None:
    """That of a narrow column often runs upwards."""
    random = leaf.random
    if cell.width < min(2 * LINE_SIZE, 0.7 * cell.height) and random.random() < 0.5:
        pen = replace(pen, zoom=min(pen.zoom, cell.width / LINE_SIZE))
        leaf.write(pen, (cell.left + cell.width / 2 + 0.2 * pen.height, cell.bottom - 3), cell.height - 4, 90, 0.5)
    else:
        _entry(leaf, cell, pen, int(random.integers(1, 7)), pen.height, 0.5, 0)


def _flourish(leaf: Leaf, line: TrueLine, pen: Pen) -> None:
    """A stroke that leaves a letter and ends in loops over or under the word. It is no line of its own."""
    random, side = leaf.random, leaf.random.choice([-1, 1])
    foot = line.baseline[0] + random.beta(0.5, 0.5) * (line.baseline[-1] - line.baseline[0]) - (0, 0.2 * LINE_SIZE)
    start = foot + LINE_SIZE * np.array([-0.3 * side + random.normal(0, 0.2), side * random.uniform(0.55, 1.1)])
    angles = random.uniform(0, 2 * np.pi) + np.linspace(0, 2 * np.pi * random.uniform(0.6, 2.5), 40)
    loops = LINE_SIZE * np.c_[np.cos(angles) * random.uniform(0.1, 0.6), np.sin(angles) * random.uniform(0.05, 0.22)]
    path = (
        start + loops + np.linspace((0, 0), LINE_SIZE * np.array([random.uniform(-1, 1.6), random.normal(0, 0.1)]), 40)
    )
    leaf.rule(np.vstack([foot, path]), pen.colour * np.float32(random.uniform(0.5, 1)), random.choice([1, 1, 2]))


def _steps(start: float, stop: float, step: Callable[[], float]) -> list[float]:
    edges = [start]
    while edges[-1] < stop:
        edges.append(edges[-1] + step())
    return edges[:-1]


def _entry(leaf: Leaf, cell: Box, pen: Pen, count: int, pitch: float, anchor: float, slope: float) -> float:
    """Write up to `count` lines, and return the y of the last."""
    random = leaf.random
    count = max(1, min(count, int(cell.height / pitch)))
    top = cell.top + random.uniform(0.1, 0.6) * max(0, cell.height - count * pitch) + 0.75 * pitch
    for y in top + pitch * np.arange(count):
        length = cell.width * min(1.0, random.uniform(0.45, 1.4))
        sized = replace(pen, zoom=pen.zoom * np.exp(random.normal(-0.05, 0.15)))
        if random.random() < 0.05:  # as short as a sign for "the same"
            length = min(length, 0.5 * pen.height)
        start = cell.left + anchor * (cell.width - length), y + random.normal(0, 1)
        written = leaf.write(sized, start, length, random.normal(slope, 1.3), anchor)
        if random.random() < 0.05:
            leaf.rule(np.array([(0, 3), (written, 3)]) + start, pen.colour)
    return top + pitch * (count - 1)
