"""Letter shapes, and words made of them. They imitate the look of four kinds of script and spell nothing.

Lengths are in heights of a letter's body. The baseline is y = 0, y grows downwards, and x grows in the
direction of writing. Strokes are an array of shape (strokes, STROKE_POINTS, 2).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.interpolate import make_interp_spline

from ..records import Array, Direction

STROKE_POINTS = 10
Glyph = tuple[Array, float]  # its strokes, and how far it advances the pen


def _curve(*coordinates: float) -> Array:
    """A smooth stroke through x1, y1, x2, y2 and so on."""
    points = np.reshape(coordinates, (-1, 2))
    spline = make_interp_spline(np.linspace(0, 1, len(points)), points, k=min(2, len(points) - 1))
    return spline(np.linspace(0, 1, STROKE_POINTS))


def _letter(advance: float, *strokes: Array) -> Glyph:
    return np.array(strokes), advance


def _stem(x: float, top: float = -1.0) -> Array:
    return _curve(x - 0.14, top + 0.1, x - 0.02, top + 0.04, x, top / 2, x + 0.02, -0.06, x + 0.2, -0.14)


def _bowl(x: float) -> Array:
    return _curve(x + 0.55, -0.85, x + 0.25, -0.96, x, -0.5, x + 0.2, -0.05, x + 0.6, -0.2)


def _belly(x: float) -> Array:
    return _curve(x + 0.05, -0.8, x + 0.35, -0.97, x + 0.58, -0.55, x + 0.35, -0.08, x, -0.1)


def _arch(x: float) -> Array:
    return _curve(x, -0.7, x + 0.25, -0.93, x + 0.45, -0.9)


def _dot(x: float, y: float) -> Array:
    return _curve(x - 0.06, y - 0.06, x + 0.06, y + 0.06)


_LATIN_BODIES = (
    _letter(0.55, _stem(0.15), _curve(0.15, -1.35, 0.3, -1.55)),  # i
    _letter(1.0, _stem(0.15), _arch(0.15), _stem(0.62)),  # n
    _letter(1.0, _stem(0.15), _stem(0.62)),  # u
    _letter(1.45, _stem(0.15), _arch(0.15), _stem(0.62), _arch(0.62), _stem(1.08)),  # m
    _letter(0.95, _bowl(0.1), _belly(0.18)),  # o
    _letter(0.8, _bowl(0.1), _curve(0.65, -0.85, 0.15, -0.5)),  # e
    _letter(1.0, _bowl(0.08), _stem(0.65)),  # a
    _letter(0.75, _stem(0.15), _arch(0.2)),  # r
    _letter(0.8, _stem(0.25, -1.2), _curve(0, -0.92, 0.7, -0.95)),  # t
)
_LATIN_REACHING = (
    _letter(0.55, _stem(0.15, -1.9)),  # l
    _letter(0.95, _stem(0.15, -1.9), _belly(0.15)),  # b
    _letter(0.95, _bowl(0.1), _curve(0.1, -1.7, 0.6, -1.1, 0.75, -0.5, 0.45, -0.05)),  # d
    _letter(0.6, _curve(0.15, 0, 0.15, -0.9, 0.25, -1.75, 0.7, -1.75)),  # long s
    _letter(0.95, _curve(0.15, -1, 0.15, 0.85), _belly(0.15)),  # p
    _letter(0.95, _bowl(0.08), _curve(0.65, -1, 0.66, 0.1, 0.45, 0.75, 0, 0.55)),  # g
    _letter(0.95, _bowl(0.08), _curve(0.65, -1, 0.65, 0.85)),  # q
)
_LATIN = 2 * _LATIN_BODIES + _LATIN_REACHING

_TOOTH = _curve(0, -0.08, 0.25, -0.15, 0.4, -0.65), _curve(0.4, -0.6, 0.5, -0.12, 0.95, -0.08)
_JOIN = _curve(0, -0.08, 0.6, -0.04, 1.2, -0.08)
_ARABIC = (
    _letter(0.95, *_TOOTH, _dot(0.45, 0.55)),
    _letter(0.95, *_TOOTH, _dot(0.25, -1.2), _dot(0.6, -1.2)),
    _letter(0.95, *_TOOTH),
    _letter(1.2, _JOIN, _curve(0.5, -2.1, 0.55, -0.1)),
    _letter(1.2, _JOIN, _curve(0.5, -0.1, 0.25, -0.5, 0.6, -0.85, 0.85, -0.45, 0.5, -0.1), _dot(0.55, -1.4)),
    _letter(1.2, _JOIN, _curve(1.1, -0.7, 0.7, -0.75, 0.1, -0.3, 0.9, -0.1)),
    _letter(1.2, _JOIN, _curve(0, -1.9, 0.9, -1.3, 0.3, -0.5, 0.6, -0.08)),
)
_ARABIC_FINALS = (
    _letter(0.5, _curve(0, -0.08, 0.35, -0.3, 0.42, -1.1, 0.45, -2.1)),
    _letter(1.5, _curve(0.1, -0.5, 0.05, 0.3, 0.7, 0.85, 1.4, 0.5, 1.4, -0.15), _dot(0.75, -0.5)),
    _letter(1.0, _curve(0.1, -0.5, 0.1, 0.15, 0.5, 0.7, 1.0, 0.85)),
    _letter(2.0, _curve(0, -0.5, 0.2, -0.1, 1.0, 0, 1.8, -0.1, 1.9, -0.6), _dot(1.0, 0.6)),
)

_HEAD, _POST = _curve(0, -1, 1.0, -1), _curve(0.8, -1, 0.8, 0)
_BENGALI = (
    _letter(1.0, _HEAD, _POST, _curve(0.8, -0.8, 0.15, -0.5), _curve(0.15, -0.5, 0.55, -0.3, 0.8, 0)),
    _letter(1.0, _HEAD, _POST, _curve(0.35, -0.3, 0.15, -0.45, 0.4, -0.65, 0.8, -0.3)),
    _letter(1.0, _HEAD, _curve(0.1, -0.7, 0.3, -0.1, 0.75, -0.1, 0.8, -0.6, 0.45, -0.6)),
    _letter(1.0, _HEAD, _POST, _curve(0.15, -0.9, 0.45, -0.6, 0.15, -0.35, 0.8, -0.05), _dot(0.3, 0.2)),
    _letter(1.0, _HEAD, _curve(0.25, -1, 0.25, -0.1, 0.7, -0.25, 0.7, -0.6), _curve(0.7, -1, 0.3, -1.3, 0.2, -1.55)),
    _letter(1.0, _HEAD, _POST, _curve(0.2, -1, 0.25, -0.3, 0.8, -0.6), _curve(0.8, 0, 0.45, 0.3, 0.95, 0.45)),
    _letter(0.4, _curve(0, -1, 0.4, -1), _curve(0.2, -1, 0.2, 0)),
)

# A square character is centred on the line. Its strokes are any few of these.
_SQUARE_STROKES = np.array(
    [_curve(x, -reach, x - 0.04, reach) for x, reach in ((0.12, 0.4), (0.38, 0.5), (0.62, 0.35), (0.92, 0.5))]
    + [_curve(start, y, stop, y) for start, stop, y in ((0, 1, 0), (0.15, 0.7, -0.36), (0.1, 0.95, 0.36))]
    + [_curve(0.35, 0, 0.7, 0.2 * side, 1, 0.5 * side) for side in (-1, 1)]
    + [_dot(0.08, -0.25), _dot(0.75, 0.2)]
)


def _pick(rng: Generator, letters: tuple[Glyph, ...], count: int) -> list[Glyph]:
    return [letters[index] for index in rng.integers(len(letters), size=count)]


def _arabic_word(rng: Generator) -> list[Glyph]:
    return _pick(rng, _ARABIC, int(rng.integers(1, 5))) + _pick(rng, _ARABIC_FINALS, 1)


def _square_character(rng: Generator) -> list[Glyph]:
    return [(_SQUARE_STROKES[rng.permutation(len(_SQUARE_STROKES))[: rng.integers(4, 8)]], 1.0)]


@dataclass(frozen=True)
class Alphabet:
    """How a kind of script looks. `body` and `nib` are in pitches, `space` and `band` in body heights."""

    word: Callable[[Generator], list[Glyph]]
    direction: Direction
    body: float
    nib: float
    space: float
    band: tuple[float, float] = (-1, 0)  # the rows that the letters' bodies fill

    def write(self, rng: Generator, length: float) -> Array:
        """The strokes of words that fill a length; the last word is broken off, as scribes did."""
        strokes: list[Array] = []
        starts, pen = [], 0.0
        while pen < length or not strokes:
            for letter, advance in self.word(rng):
                if pen + advance <= length or not strokes:
                    strokes.append(letter)
                    starts.append(pen)
                pen += advance
            pen += self.space * rng.uniform(0.7, 1.3)
        places = np.c_[starts, rng.normal(0, 0.035, len(starts))]
        sizes = np.c_[np.ones(len(starts)), rng.normal(1, 0.05, len(starts))]
        owner = np.repeat(np.arange(len(strokes)), [len(letter) for letter in strokes])
        return np.concatenate(strokes) * sizes[owner, None] + places[owner, None]


SCRIPTS = {
    "latin": Alphabet(lambda rng: _pick(rng, _LATIN, int(rng.integers(2, 9))), "left-to-right", 0.31, 0.07, 0.7),
    "arabic": Alphabet(_arabic_word, "right-to-left", 0.27, 0.06, 0.5),
    "bengali": Alphabet(lambda rng: _pick(rng, _BENGALI, int(rng.integers(2, 7))), "left-to-right", 0.4, 0.045, 0.6),
    "vertical": Alphabet(_square_character, "top-to-bottom", 0.62, 0.045, 0.2, (-0.5, 0.5)),
}
