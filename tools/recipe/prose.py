"""Running text on a generated page: columns, glosses, notes, and what interrupts them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Points
from ocrd_manulines.training.pages import TrainingPage

from . import ornaments, penwork
from .digits import penned_numbers
from .hands import LINE_SIZE
from .leaf import RED, Leaf, Pen, ink_colour

Cutouts = Sequence[tuple[TrainingPage, tuple[CellMap, Points]]]


@dataclass(frozen=True)
class WritingStyle:
    """How a page is written. `pitch` is in line heights; the other numbers are chances for each line."""

    pitch: float
    from_right: bool = False
    glossed: float = 0.0
    interrupted: float = 0.0  # by a picture or an initial
    holed: Box | None = None  # by a hole, which the lines pass
    ragged: float = 0.1
    caesura: float = 0.0  # line heights between the two halves of a verse, which count as one line
    is_sung: bool = False
    is_ruled: bool = False
    has_fillers: bool = False  # painted bars in the rest of short lines


def column(leaf: Leaf, box: Box, pen: Pen, small: Pen, manner: WritingStyle, cutouts: Cutouts = ()) -> None:
    """Fill a box with lines. `small` writes the glosses."""
    random, pitch = leaf.random, manner.pitch * pen.height
    y, indent, indent_ends = box.top + 0.7 * pen.height, 0.0, 0.0
    slope, ruling = random.normal(0, 0.4), ink_colour(random) * np.float32(random.uniform(0.15, 0.5))
    while y < box.bottom:
        if y > indent_ends:
            indent = 0
            if manner.is_sung and random.random() < 0.85:
                height = random.uniform(1.4, 1.8) * pitch
                ornaments.stave(leaf, Box(box.left, y - 0.6 * pitch, box.right, y - 0.6 * pitch + height), ruling * 1.8)
                y += height
            elif random.random() < manner.interrupted and (
                figure := _interrupt(leaf, box, y - 0.7 * pitch, pitch, cutouts)
            ):
                indent, indent_ends = figure.width + 0.2 * pitch, figure.bottom + 0.3 * pitch
        length = (box.width - indent) * (random.uniform(0.25, 1) if random.random() < manner.ragged else 1)
        if length > pen.height:
            x = box.right - length if manner.from_right else box.left + indent
            if manner.is_ruled:
                leaf.rule(np.array([(box.left, y + 1), (box.right, y + 1 - np.radians(slope) * box.width)]), ruling)
            _line(leaf, pen, (x, y), length, slope + random.normal(0, 0.15), manner)
            if manner.has_fillers and box.right - x - length > 2 * pen.height:
                filler = ornaments.pattern if random.random() < 0.5 else penwork.flourished_band
                filler(leaf, Box(x + length + 4, y - pitch * random.uniform(0.3, 0.6), box.right, y + 2))
            if random.random() < manner.glossed:
                _glosses(leaf, small, (x, y - random.uniform(0.42, 0.56) * pitch), length, slope)
        y += pitch * random.normal(1, 0.025) * (1 + (random.random() < 0.03))


def _line(leaf: Leaf, pen: Pen, start: tuple[float, float], length: float, slope: float, manner: WritingStyle) -> None:
    random, (x, y) = leaf.random, start
    if manner.caesura and length > 8 * pen.height:
        half = (length - manner.caesura * pen.height) / 2
        leaf.write(pen, start, half)
        leaf.write(pen, (x + length - half, y), half, anchor=1)
        _join_last(leaf)
    elif (
        (hole := manner.holed)
        and hole.top < y < hole.bottom
        and x + LINE_SIZE < hole.left < hole.right < x + length - LINE_SIZE
    ):
        leaf.write(pen, start, hole.left - x - random.uniform(0, 0.6 * LINE_SIZE))
        leaf.write(pen, (hole.right + random.uniform(0, 0.6 * LINE_SIZE), y), x + length - hole.right)
        _join_last(leaf)
    elif manner.from_right and length > 8 * pen.height and random.random() < 0.05:
        drawn_out(leaf, pen, start, length)
    else:
        length = leaf.write(pen, start, length, slope, manner.from_right)
    if random.random() < 0.07:  # overlined, struck out or underlined
        ends = x + np.sort(random.uniform(0, length, 2))
        height = y - np.radians(slope) * (ends - x) + pen.height * random.choice([-0.55, -0.18, 0.15])
        leaf.rule(np.c_[ends, height], pen.colour if random.random() < 0.6 else np.array(RED, np.float32))


def drawn_out(leaf: Leaf, pen: Pen, start: tuple[float, float], length: float) -> None:
    """A line whose first word has one long, thin stroke, as a text's opening formula often has."""
    random, (x, y) = leaf.random, start
    left = x + leaf.write(pen, start, length * random.uniform(0.3, 0.7))
    teeth, room = replace(pen, zoom=pen.zoom * random.uniform(0.5, 1)), pen.height * random.uniform(0.35, 1)
    right = x + length - leaf.write(teeth, (x + length - room, y), room, anchor=1)
    _join_last(leaf)
    share = np.linspace(0, 1, 12)
    sag = pen.height * (random.random() ** 2 * 0.2 * np.sin(np.pi * share) - random.uniform(0, 0.12) * share)
    leaf.rule(np.c_[left + share * (right - left), y + sag], pen.colour, int(random.integers(1, 3)))


def _join_last(leaf: Leaf) -> None:
    right, left = leaf.lines.pop(), leaf.lines.pop()
    leaf.lines.append(replace(left, baseline=np.vstack([left.baseline, right.baseline])))


def _glosses(leaf: Leaf, pen: Pen, start: tuple[float, float], length: float, slope: float) -> None:
    x = leaf.random.uniform(0, 0.7 * length)
    while x < length - pen.height:
        wanted = min(pen.height * np.exp(leaf.random.uniform(0.3, 2.8)), length - x)
        place = start[0] + x, start[1] - np.radians(slope) * x
        x += leaf.write(replace(pen, is_gloss=True), place, wanted, slope + leaf.random.normal(0, 0.6))
        x += LINE_SIZE * leaf.random.uniform(1.5, 12)


def _interrupt(leaf: Leaf, box: Box, top: float, pitch: float, cutouts: Cutouts) -> Box | None:
    """Put a figure at the column's left edge, and say where it is."""
    random = leaf.random
    if not cutouts or random.random() < 0.2:
        figure = Box(
            box.left, top, box.left + pitch * random.uniform(1.4, 2.4), top + pitch * (random.integers(2, 4) - 0.2)
        )
        ornaments.capital(leaf, figure)
        return figure
    source, (kind, outline) = cutouts[random.integers(len(cutouts))]
    size = np.ptp(outline, axis=0) * random.uniform(0.8, 1.3) * LINE_SIZE / source.line_height
    size *= min(1, box.width / max(size[0], 1))
    if size.min() < 0.8 * LINE_SIZE or top + size[1] > leaf.sheet.bottom:
        return None
    figure = Box(box.left, top, box.left + size[0], top + size[1])
    ornaments.paste(leaf, source, (kind, outline), figure)
    return figure


def notes(leaf: Leaf, margin: Box, pen: Pen, turned: float, dense: bool) -> None:
    """Blocks of small writing down a side margin, each turned with the chance `turned`."""
    random, pen = leaf.random, replace(pen, roles=(CellMap.NOTE,))
    y = margin.top + random.uniform(0, 0.3 if dense else 8) * LINE_SIZE
    while margin.width > 2 * pen.height and y < margin.bottom - LINE_SIZE:
        angle = random.normal(0, 1.5)
        if random.random() < turned:
            angle = random.choice([random.uniform(-60, 60), random.uniform(-180, 180), random.choice([-90, 90, 180])])
        box = Box(
            margin.left, y, margin.right, min(margin.bottom, y + pen.height * random.uniform(1, 14 if dense else 7))
        )
        _turned_block(leaf, box, pen, angle)
        y = box.bottom + LINE_SIZE * (random.uniform(0, 0.8) if dense else random.uniform(0.4, 9))


def _turned_block(leaf: Leaf, box: Box, pen: Pen, angle: float) -> None:
    along = np.array([np.cos(np.radians(angle)), -np.sin(np.radians(angle))])
    down, centre, half = (
        np.array([-along[1], along[0]]),
        box.corners.mean(axis=0),
        np.array([box.width, box.height]) / 2,
    )
    steps, pitch = np.arange(-half.sum(), half.sum()), pen.height * leaf.random.uniform(0.75, 1.2)
    for offset in np.arange(-half.sum(), half.sum(), pitch):
        points = centre + offset * down + steps[:, None] * along
        inside = points[(np.abs(points - 0.2 * pen.height * down - centre) < half - 0.3 * pen.height).all(axis=1)]
        if len(inside) > 1.2 * pen.height:
            leaf.write(pen, tuple(inside[0]), len(inside) * leaf.random.uniform(0.75, 1), angle)


def commentary(leaf: Leaf, pen: Pen, turned: float) -> None:
    """Small writing close around the text on all sides."""
    random, area, sheet = leaf.random, leaf.area, leaf.sheet
    left, top, right, bottom = area + LINE_SIZE * random.uniform(0.05, 0.7, 4) * (-1, -1, 1, 1)
    for margin in (sheet._replace(bottom=top), sheet._replace(top=bottom + 0.2 * LINE_SIZE)):
        if random.random() < 0.85:
            angle = random.choice([0, 0, 180, random.uniform(-180, 180)]) if random.random() < turned else 0
            _turned_block(leaf, margin, replace(pen, roles=(CellMap.NOTE,)), angle + random.normal(0, 2))
    for margin in (Box(sheet.left, top, left, bottom), Box(right, top, sheet.right, bottom)):
        notes(leaf, margin, pen, turned, dense=random.random() < 0.8)


def labels(leaf: Leaf, pen: Pen) -> None:
    """A page number, a running head and a catchword, where there is room."""
    random, area, sheet = leaf.random, leaf.area, leaf.sheet
    if area.top - sheet.top > 1.8 * LINE_SIZE:
        y = area.top - random.uniform(0.8 * LINE_SIZE, area.top - sheet.top - 0.8 * LINE_SIZE)
        if random.random() < 0.5:
            number = Pen(penned_numbers(random), ink_colour(random), random.uniform(0.7, 1.2), (CellMap.LABEL,))
            leaf.write(
                number,
                (random.choice([area.left - LINE_SIZE / 2, area.right - LINE_SIZE / 2]), y),
                random.uniform(8, 30),
            )
        if random.random() < 0.2:
            leaf.write(replace(pen, roles=(CellMap.LABEL,)), (area.left + 0.35 * area.width, y), 0.3 * area.width)
    if sheet.bottom - area.bottom > 2.2 * LINE_SIZE and random.random() < 0.7:
        x = random.choice([area.left, area.right - 2 * LINE_SIZE])
        slant = random.choice([0, random.uniform(10, 60)])
        leaf.write(
            pen, (x, area.bottom + LINE_SIZE * random.uniform(1.3, 2)), LINE_SIZE * random.uniform(0.7, 2.5), slant
        )


def facing_strip(leaf: Leaf, pen: Pen, pitch: float, on_left: bool) -> None:
    """The ends of the facing page's lines, beyond the fold and cut by the edge of the image."""
    random, width = leaf.random, leaf.rgb.shape[1]
    room = leaf.area.left if on_left else width - leaf.area.right
    if room < 3.2 * LINE_SIZE:
        return
    shown = random.uniform(0.2, 0.55) * room
    fold = shown + random.uniform(0.15, 0.5) * (room - shown)
    shadow = np.exp(-np.abs(np.arange(width) - (fold if on_left else width - fold)) / random.uniform(2, 14))
    leaf.rgb *= (1 - random.uniform(0.15, 0.7) * shadow).astype(np.float32)[:, None]
    slope = random.normal(0, 5)
    for y in np.arange(leaf.area.top + random.uniform(0, 2 * pitch), leaf.area.bottom, pitch):
        leaf.write(
            replace(pen, is_truth=False), (-LINE_SIZE if on_left else width - shown, y), shown + LINE_SIZE, slope
        )
