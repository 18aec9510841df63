"""What is on a page besides its text. Each function draws one thing, and returns the boxes that it covers."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator

from ..records import Points
from .canvas import Box, Canvas, Colour, corners
from .scripts import SCRIPTS

RED, BLUE, GREEN, GOLD, VIOLET = (190, 52, 44), (58, 84, 168), (74, 128, 92), (222, 178, 84), (132, 104, 190)
OUTLINE = (70, 52, 44)
PAINTS: tuple[Colour, ...] = (RED, BLUE, GREEN, GOLD)


def _rosette(centre: Points | tuple[float, float], radius: float, petals: int = 0) -> Points:
    """A closed flower shape; without petals, a circle."""
    angles = np.linspace(0, 2 * np.pi, 61)
    reach = radius * (0.78 + 0.22 * np.cos(petals * angles))
    return np.add(centre, reach[:, None] * np.c_[np.cos(angles), np.sin(angles)])


def _panel(sheet: Canvas, box: Box, colour: Colour, pitch: float) -> None:
    sheet.paint(corners(box), colour)
    sheet.stroke(corners(box)[None, [0, 1, 2, 3, 0]], OUTLINE, 0.03 * pitch)


def draw_initial(sheet: Canvas, box: Box) -> list[Box]:
    """A round capital E in red, with a blue flourish."""
    left, top, right, bottom = box
    size = bottom - top
    centre = np.array([left + 0.55 * (right - left), (top + bottom) / 2])
    sheet.stroke(np.array([_rosette(centre, share * size, 7) for share in (0.16, 0.28)]), BLUE, 0.008 * size)
    bow = _rosette(centre, 0.42 * size)[7:54]
    for stroke in (bow, bow[[0, -1]], np.array([bow[23], centre + np.array([0.3 * size, 0])])):
        sheet.stroke(stroke[None], RED, 0.12 * size)
    return [box]


def draw_picture(sheet: Canvas, rng: Generator, box: Box, pitch: float) -> list[Box]:
    """A framed landscape of hills and flowering trees."""
    _panel(sheet, box, GOLD, pitch)
    rim = 0.06 * min(box[2] - box[0], box[3] - box[1])
    left, top, right, bottom = box[0] + rim, box[1] + rim, box[2] - rim, box[3] - rim
    _panel(sheet, (left, top, right, bottom), BLUE, pitch)
    across, height = np.linspace(left, right, 40), bottom - top
    for level, colour in ((0.55, (128, 156, 110)), (0.78, GREEN)):
        ridge = top + height * (level + 0.1 * np.sin(across / height * rng.uniform(2, 5) + rng.uniform(0, 6)))
        sheet.paint(np.r_[np.c_[across, ridge], [(right, bottom), (left, bottom)]], colour)
    for x in np.linspace(left, right, 2 + max(1, round(4 * (right - left) / height)))[1:-1]:
        y = top + height * rng.uniform(0.2, 0.7)
        crown = _rosette((x, y), min(height, right - left) * rng.uniform(0.07, 0.16), int(rng.integers(5, 9)))
        sheet.stroke(np.array([[(x, y), (x, y + 0.25 * height)]]), OUTLINE, 0.015 * height)
        sheet.paint(crown, (RED, GOLD, (240, 232, 220))[rng.integers(3)])
        sheet.stroke(crown[None], OUTLINE, 0.02 * pitch)
    return [box]


def draw_border(sheet: Canvas, rng: Generator, inner: Box, pitch: float) -> list[Box]:
    """Four bars of flowers, a pitch wide, around a box."""
    left, top, right, bottom = inner
    bars = [(left - pitch, y, right + pitch, y + pitch) for y in (top - pitch, bottom)]
    bars += [(x, top, x + pitch, bottom) for x in (left - pitch, right)]
    for bar in bars:
        _panel(sheet, bar, (244, 226, 170), pitch)
        first, last = np.add(bar[:2], pitch / 2), np.subtract(bar[2:], pitch / 2)
        for centre in np.linspace(first, last, 1 + round(np.hypot(*(last - first)) / pitch)):
            sheet.paint(_rosette(centre, 0.42 * pitch, int(rng.integers(4, 8))), PAINTS[rng.integers(3)])
            sheet.paint(_rosette(centre, 0.1 * pitch), GOLD)
    return bars


def draw_stamp(sheet: Canvas, rng: Generator, centre: tuple[float, float], radius: float) -> list[Box]:
    """Two violet rings with letters between them."""
    shapes = [_rosette(centre, radius), _rosette(centre, 0.6 * radius), _rosette(centre, 0.4 * radius, 5)]
    sheet.stroke(np.array(shapes), VIOLET, 0.04 * radius)
    length = 28  # body heights around the ring
    along, up = SCRIPTS["latin"].write(rng, length).T
    angle, reach = 2 * np.pi * along / length, radius * (0.72 - 0.13 * up)
    sheet.stroke(np.array([reach * np.cos(angle), reach * np.sin(angle)]).T + centre, VIOLET, 0.01 * radius)
    return [(centre[0] - radius, centre[1] - radius, centre[0] + radius, centre[1] + radius)]


def draw_binding(sheet: Canvas) -> list[Box]:
    """The shadow between the leaves of a spread."""
    middle, reach = sheet.width / 2, 0.025 * sheet.width
    for nearness in np.linspace(0, 0.96, 14):
        tone, half = round(250 - 150 * nearness**3), reach * (1 - nearness)
        sheet.paint(corners((middle - half, 0, middle + half, sheet.height)), (tone, tone, tone))
    return [(middle - reach, 0, middle + reach, sheet.height)]
