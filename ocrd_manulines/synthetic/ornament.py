"""What is on a page besides its text. Each function draws one thing, and returns the boxes that it covers."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator

from ..imaging.geometry import Box
from ..records import Points
from .canvas import Canvas, Colour
from .scripts import SCRIPTS

RED, BLUE, GREEN, GOLD, VIOLET = (190, 52, 44), (58, 84, 168), (74, 128, 92), (222, 178, 84), (132, 104, 190)
OUTLINE_COLOUR = (70, 52, 44)
PAINTS: tuple[Colour, ...] = (RED, BLUE, GREEN, GOLD)


def _rosette(centre: Points | tuple[float, float], radius: float, petals: int = 0) -> Points:
    """A closed flower shape; without petals, a circle."""
    angles = np.linspace(0, 2 * np.pi, 61)
    reach = radius * (0.78 + 0.22 * np.cos(petals * angles))
    return np.add(centre, reach[:, None] * np.c_[np.cos(angles), np.sin(angles)])


def _panel(canvas: Canvas, box: Box, colour: Colour, pitch: float) -> None:
    canvas.paint(box.corners, colour)
    canvas.stroke(box.corners[None, [0, 1, 2, 3, 0]], OUTLINE_COLOUR, 0.03 * pitch)


def draw_initial(canvas: Canvas, box: Box) -> list[Box]:
    """A round capital E in red, with a blue flourish."""
    left, top, right, bottom = box
    size = bottom - top
    centre = np.array([left + 0.55 * (right - left), (top + bottom) / 2])
    canvas.stroke(np.array([_rosette(centre, share * size, 7) for share in (0.16, 0.28)]), BLUE, 0.008 * size)
    bow = _rosette(centre, 0.42 * size)[7:54]
    for stroke in (bow, bow[[0, -1]], np.array([bow[23], centre + np.array([0.3 * size, 0])])):
        canvas.stroke(stroke[None], RED, 0.12 * size)
    return [box]


def draw_picture(canvas: Canvas, rng: Generator, box: Box, pitch: float) -> list[Box]:
    """A framed landscape of hills and flowering trees."""
    _panel(canvas, box, GOLD, pitch)
    rim = 0.06 * min(box.width, box.height)
    left, top, right, bottom = inner = box.grown(-rim)
    _panel(canvas, inner, BLUE, pitch)
    across, height = np.linspace(left, right, 40), bottom - top
    for level, colour in ((0.55, (128, 156, 110)), (0.78, GREEN)):
        ridge = top + height * (level + 0.1 * np.sin(across / height * rng.uniform(2, 5) + rng.uniform(0, 6)))
        canvas.paint(np.r_[np.c_[across, ridge], [(right, bottom), (left, bottom)]], colour)
    for x in np.linspace(left, right, 2 + max(1, round(4 * (right - left) / height)))[1:-1]:
        y = top + height * rng.uniform(0.2, 0.7)
        crown = _rosette((x, y), min(height, right - left) * rng.uniform(0.07, 0.16), int(rng.integers(5, 9)))
        canvas.stroke(np.array([[(x, y), (x, y + 0.25 * height)]]), OUTLINE_COLOUR, 0.015 * height)
        canvas.paint(crown, (RED, GOLD, (240, 232, 220))[rng.integers(3)])
        canvas.stroke(crown[None], OUTLINE_COLOUR, 0.02 * pitch)
    return [box]


def draw_border(canvas: Canvas, rng: Generator, inner: Box, pitch: float) -> list[Box]:
    """Four bars of flowers, a pitch wide, around a box."""
    left, top, right, bottom = inner
    bars = [Box(left - pitch, y, right + pitch, y + pitch) for y in (top - pitch, bottom)]
    bars += [Box(x, top, x + pitch, bottom) for x in (left - pitch, right)]
    for bar in bars:
        _panel(canvas, bar, (244, 226, 170), pitch)
        first, last = np.add(bar[:2], pitch / 2), np.subtract(bar[2:], pitch / 2)
        for centre in np.linspace(first, last, 1 + round(np.hypot(*(last - first)) / pitch)):
            canvas.paint(_rosette(centre, 0.42 * pitch, int(rng.integers(4, 8))), PAINTS[rng.integers(3)])
            canvas.paint(_rosette(centre, 0.1 * pitch), GOLD)
    return bars


def draw_stamp(canvas: Canvas, rng: Generator, centre: tuple[float, float], radius: float) -> list[Box]:
    """Two violet rings with letters between them."""
    shapes = [_rosette(centre, radius), _rosette(centre, 0.6 * radius), _rosette(centre, 0.4 * radius, 5)]
    canvas.stroke(np.array(shapes), VIOLET, 0.04 * radius)
    length = 28  # body heights around the ring
    along, up = SCRIPTS["latin"].write(rng, length).T
    angle, reach = 2 * np.pi * along / length, radius * (0.72 - 0.13 * up)
    canvas.stroke(np.array([reach * np.cos(angle), reach * np.sin(angle)]).T + centre, VIOLET, 0.01 * radius)
    return [Box(*centre, *centre).grown(radius)]


def draw_binding(canvas: Canvas) -> list[Box]:
    """The shadow between the leaves of a spread."""
    middle, reach = canvas.width / 2, 0.025 * canvas.width
    for nearness in np.linspace(0, 0.96, 14):
        tone, half = round(250 - 150 * nearness**3), reach * (1 - nearness)
        canvas.paint(Box(middle - half, 0, middle + half, canvas.height).corners, (tone, tone, tone))
    return [Box(middle - reach, 0, middle + reach, canvas.height)]
