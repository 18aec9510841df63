"""Main text and side notes. The paper's steps are in `coarse` and `cut`; the other modules do what it leaves out."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...imaging.geometry import Box
from ...imaging.image import box, nearest_label, px
from ...records import Array
from . import coarse
from .column_area import column_areas
from .columns import find_columns, longest_half_line
from .components import Components
from .cut import label_main_text, position_cost
from .margins import find_notes, written_blocks
from .notes import Note
from .rows import PageRows
from .sheet import Sheet


@dataclass(frozen=True, eq=False)
class LayoutLabels:
    """`labels` numbers the text from 1: first the columns, then the `notes`, each with its PAGE type.

    `is_main` is the paper's own result: a flag for each of the `components`.
    """

    labels: Array
    columns: list[Box]
    notes: list[tuple[Note, str]]
    components: Components
    is_main: Array
    rows: PageRows


@dataclass(frozen=True)
class MainSide:
    """Asi, Cohen, Kedem, El-Sana and Dinstein, "A Coarse-to-Fine Approach for Layout Analysis of Ancient Manuscripts".


    `smoothness` weighs equation 2 and `size_weight` is w of equation 6. Without `graph_cut`, the coarse rectangles
    decide. Departures: there may be several rectangles, and before the cut each gives way to the area of its lines.
    """

    split_columns: bool = True
    smoothness: float = 1.0
    size_weight: float = 0.2
    graph_cut: bool = True

    def __call__(self, sheet: Sheet, from_right: bool) -> LayoutLabels:
        """The layout of a sheet, in its working pixels. `from_right` says that the script runs leftwards."""
        plain = sheet.ink * (1 - sheet.ornament)
        rows, components = PageRows.of(plain), Components.of(sheet.ink)
        rectangles = coarse.rectangles(sheet.text[:: coarse.CELL_SIDE, :: coarse.CELL_SIDE])
        columns = find_columns(rectangles, rows, longest_half_line(plain * sheet.text, from_right), self.split_columns)
        areas, justified = column_areas(columns, rows, plain)
        if not self.graph_cut:
            areas[:] = 0
            for number, column in enumerate(columns, 1):
                areas[int(column.top) : int(column.bottom), int(column.left) : int(column.right)] = number
        position = position_cost(components, (areas > 0).view(np.uint8))
        main = position > 0.5
        if self.graph_cut:
            main = label_main_text(components, position, self.smoothness, self.size_weight)
        if not main.any():
            return LayoutLabels(areas, columns, [], components, main, rows)
        notes = find_notes(written_blocks(sheet, components, main, areas), components.areas, columns, justified)
        numbers = _nearest_column(components, areas) * main
        for number, (members, _, _) in enumerate(notes, len(columns) + 1):
            numbers[members] = number
        labels = components.paint(numbers, areas.shape)
        # Bare ground along the lines counts as their column's, or its outline would fall apart at each wide gap.
        labels = np.where(labels > 0, labels, cv2.erode(areas, box(1, px(0.6))))
        return LayoutLabels(labels, columns, [(note, role) for _, note, role in notes], components, main, rows)


def _nearest_column(components: Components, areas: Array) -> Array:
    x, y = (components.centres // coarse.CELL_SIDE).astype(int).T
    return nearest_label(np.ascontiguousarray(areas[:: coarse.CELL_SIDE, :: coarse.CELL_SIDE]))[y, x].astype(np.uint16)
