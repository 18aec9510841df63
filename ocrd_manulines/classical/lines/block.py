"""What a line method is given, and what it answers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np

from ...imaging.image import sample_rows
from ...imaging.ink import darkness, ground_of, ink_map, without_rules
from ...imaging.ornament import find_ornament
from ...imaging.seams import MAX_NEIGHBOUR_DISTANCE
from ...records import Array, Direction, Points


@dataclass(frozen=True, eq=False)
class Block:
    """A region, upright and at PITCH pixels a line.

    `grey` is its image and `inside` its mask. `ink` runs from 0 to 1, holds no rules, and is 0 outside the region.
    `middles` are those of its lines, as in `Rows`, if the layout has already followed them.
    """

    grey: Array
    inside: Array
    ink: Array
    ornament: Array
    direction: Direction = "left-to-right"
    name: str = ""
    middles: Array | None = None

    @classmethod
    def of(
        cls,
        grey: Array,
        inside: Array,
        direction: Direction = "left-to-right",
        name: str = "",
        sample: Array | None = None,
    ) -> Block:
        """The block within a mask of a working image. The writing's darkness is measured in `sample`, if given."""
        ground = ground_of(grey)
        ink = without_rules(ink_map(darkness(grey, ground), inside, sample))
        return cls(grey, inside, ink, find_ornament(ink, ground, inside), direction, name)


@dataclass(frozen=True, eq=False)
class Rows:
    """For each line (first axis) and pixel column, the y of its middle and of its two borders.

    `middle` is NaN where the line does not run.
    """

    middle: Array
    top: Array
    bottom: Array

    @classmethod
    def none(cls, block: Block) -> Rows:
        empty = np.empty((0, block.ink.shape[1]), np.float32)
        return cls(empty, empty, empty)


class LineMethod(Protocol):
    """Says where the lines of a block are, and where the borders between them run."""

    def __call__(self, block: Block) -> Rows: ...


@runtime_checkable
class AdaptiveMethod(Protocol):
    """A line method that looks at the whole page before it is given the blocks."""

    def trained_on(self, page: Block) -> LineMethod: ...


def cut_out(middles: Array, corner: Points, inside: Array) -> Array:
    """The middles of a larger image's lines within a mask, whose top left corner lies at (x, y) of that image."""
    columns = np.round(corner[0] + np.arange(inside.shape[1])).astype(int).clip(0, middles.shape[1] - 1)
    moved = middles[:, columns] - np.float32(corner[1])
    if not len(moved):
        return moved
    within = sample_rows(inside, np.nan_to_num(moved, nan=-1), nearest=True) > 0
    return np.where(within, moved, np.nan)[within.any(axis=1)]


def neighbours(middle: Array) -> tuple[Array, Array]:
    """The y of the line above and below each line; where there is none, one is assumed, so the pitch bounds it."""
    order = np.argsort(middle, axis=0)
    steps = np.fmin(np.diff(np.take_along_axis(middle, order, axis=0), axis=0), MAX_NEIGHBOUR_DISTANCE)
    edge = np.full((1, middle.shape[1]), MAX_NEIGHBOUR_DISTANCE, np.float32)
    up, down = np.empty_like(middle), np.empty_like(middle)
    np.put_along_axis(up, order, np.vstack([edge, steps]), axis=0)
    np.put_along_axis(down, order, np.vstack([steps, edge]), axis=0)
    return middle - up, middle + down


def continued(curves: Array) -> Array:
    """Curves with their gaps bridged and their ends carried on level."""
    columns = np.arange(curves.shape[1])
    known = np.isfinite(curves)
    filled = [np.interp(columns, columns[at], curve[at]) for curve, at in zip(curves, known, strict=True)]
    return np.array(filled, np.float32).reshape(curves.shape)
