"""Main text and side notes after Asi, Cohen, Kedem, El-Sana and Dinstein.

"A Coarse-to-Fine Approach for Layout Analysis of Ancient Manuscripts": the paper's steps are in `coarse` and
`cut`. The other modules of this package deal with what it leaves out: columns, small text, dirt and outlines.
"""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ..image import PITCH, box, nearest_label, px, weighted_quantile
from ..model import Array
from . import coarse
from .blocks import group_blocks
from .body import column_areas
from .coarse import Box
from .columns import find_columns, longest_half_line
from .components import Components
from .cut import label_main_text, position_cost
from .dirt import could_be_letters, is_one_figure, is_speckle
from .notes import Note, asymmetry, examine
from .roles import role_of
from .rows import PageRows
from .sheet import Sheet

SMALLEST_NOTE = 0.06 * PITCH**2  # of ink
MOST_NOTES = 150  # a page with more blocks than this is speckled; the largest are examined
ANNOTATED = 8
HUGGING = 1.1 * PITCH  # a block that stays this close to a column is the loose end of its lines


@dataclass(frozen=True, eq=False)
class Layout:
    """`labels` numbers the text from 1: first the columns, then the `notes`, each with its PAGE type."""

    labels: Array
    columns: list[Box]
    notes: list[tuple[Note, str]]


@dataclass(frozen=True)
class MainSide:
    """`smoothness` weighs equation 2 and `size_weight` is w of equation 6; without `graph_cut`, position decides."""

    split_columns: bool = True
    smoothness: float = 1.0
    size_weight: float = 0.2
    graph_cut: bool = True

    def __call__(self, sheet: Sheet, from_right: bool) -> Layout:
        plain = sheet.ink * (1 - sheet.ornament)
        rows = PageRows.of(plain)
        rectangles = coarse.rectangles(sheet.text[:: coarse.CELL, :: coarse.CELL])
        half_line = longest_half_line(plain * sheet.text, from_right)
        columns = find_columns(rectangles, rows, half_line, self.split_columns)
        areas, justified = column_areas(columns, rows, plain)
        if not areas.any():
            return Layout(areas, [], [])
        components = Components.of(sheet.ink)
        position = position_cost(components, (areas > 0).view(np.uint8))
        main = position > 0.5
        if self.graph_cut:
            main = label_main_text(components, position, self.smoothness, self.size_weight)
        if not main.any():
            return Layout(areas, columns, [])
        numbers, notes = _number_blocks(sheet, components, main, areas, columns, justified)
        labels = components.paint(numbers, areas.shape)
        # The middle of each line holds its column together across wide gaps between words.
        return Layout(np.where(labels > 0, labels, cv2.erode(areas, box(1, px(0.6)))), columns, notes)


def _number_blocks(
    sheet: Sheet, components: Components, main: Array, areas: Array, columns: list[Box], justified: bool
) -> tuple[Array, list[tuple[Note, str]]]:
    """For each component the number of its column or note, or 0 where it is no text; and the notes."""
    cells = np.ascontiguousarray(areas[::4, ::4])
    at = tuple((components.centres // 4).astype(int).T[::-1])
    column, distance = (
        nearest_label(cells)[at],
        4 * cv2.distanceTransform((cells == 0).view(np.uint8), cv2.DIST_L2, 3)[at],
    )
    numbers = np.where(main, column, 0).astype(np.uint16)
    letters = ~main & could_be_letters(sheet, components)
    blocks = group_blocks(components, letters, sheet.ink)
    litter = components.paint(~main & (blocks == 0), areas.shape)
    foot = asymmetry(sheet.ink * (areas > 0))
    notes: list[tuple[Note, str]] = []
    sizes = np.bincount(blocks, components.areas * (blocks > 0))
    pixels = np.flatnonzero(blocks[components.owner])
    pixel_blocks = blocks[components.owner[pixels]]
    doubtful, sure_ink = [], 0
    for block in np.argsort(-sizes)[: min(MOST_NOTES, np.count_nonzero(sizes > SMALLEST_NOTE))]:
        members, own = blocks == block, pixels[pixel_blocks == block]
        if is_speckle(components, members):
            continue
        note = examine(sheet, components.x[own], components.y[own], litter, foot, is_one_figure(components, members))
        pen = components.pen(members) / components.pen(main)
        role = note and role_of(note, pen, columns, justified)
        continues = distance[members].min() < 1.5 * PITCH and np.ptp(column[members]) == 0
        if continues and role == "paragraph":
            numbers[members] = column[members]
        elif role in (None, "marginalia") and _are_loose_ends(note, pen, distance[members], components.areas[members]):
            close = members & (distance < 1.5 * PITCH)
            numbers[close] = column[close]
        elif note and role:
            notes.append((note, role))
            numbers[members] = len(columns) + len(notes)
            sure_ink += sizes[block]
        elif note and not note.in_rows and pen < 1 and sizes[block] > 0.3 * PITCH**2:
            doubtful.append((note, members))
    if sure_ink > ANNOTATED * PITCH**2:
        for note, members in doubtful:
            notes.append((note, "marginalia"))
            numbers[members] = len(columns) + len(notes)
    return numbers, notes


def _are_loose_ends(note: Note | None, pen: float, distances: Array, areas: Array) -> bool:
    """Whether a block that hugs a column is the initials or the last letters of its lines, or words between them."""
    if note and (abs(note.turn) > 20 or abs((note.pitch.value or PITCH) / PITCH - 1) > 0.13):
        return False
    if pen > 0.94:
        return weighted_quantile(distances, areas, 0.6) < 0.8 * HUGGING
    return bool(distances.max() < HUGGING * (1 if pen > 0.8 else 0.5))
