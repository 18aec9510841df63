"""All that the graph cut leaves outside the main text, sorted into notes, loose ends of lines, and dirt."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from ..imaging.geometry import Box
from ..imaging.image import PITCH, nearest_label, weighted_quantile
from ..measure.way_up import asymmetry
from ..records import Array
from .blocks import group_blocks
from .components import Components
from .dirt import could_be_letters, is_ornament
from .notes import LEVEL, Note, examine
from .roles import role_of
from .sheet import Sheet

CELL = 4  # pixels; distances to the columns are taken this coarsely
SMALLEST = 0.06 * PITCH**2  # ink of a block
MOST_BLOCKS = 150  # a page with more is speckled; the largest are examined
HUGGING = 0.9 * PITCH  # a block most of whose ink is this close to a column is the loose ends of its lines
NEXT_TO = 1.5 * PITCH  # and what is further away than this never is
SAME_PITCH = 0.13 * PITCH  # a block whose pitch differs by more is a note, however close it stands
ANNOTATED, KNOT = 8 * PITCH**2, 0.3 * PITCH**2  # beside so much ink in notes, a fine block without rows is one too


@dataclass(frozen=True, eq=False)
class Margins:
    """`main` flags the main text's components, and `areas` numbers the columns."""

    sheet: Sheet
    components: Components
    main: Array
    areas: Array

    def number(self, columns: list[Box], justified: bool) -> tuple[Array, list[tuple[Note, str]]]:
        """For each component the number of its column or note, or 0 where it is no text; and the typed notes."""
        column, distance = self._nearest_columns()
        numbers = np.where(self.main, column, 0).astype(np.uint16)
        sizes = self.components.areas
        found, knots = [], []
        for members, pen, note in self._blocks():
            role = role_of(note, pen, columns, justified) if note else None
            if role == "paragraph" and distance[members].min() < NEXT_TO and np.ptp(column[members]) == 0:
                numbers[members] = column[members]
            elif role in (None, "marginalia") and _are_loose_ends(note, distance[members], sizes[members]):
                close = members & (distance < NEXT_TO)
                numbers[close] = column[close]
            elif note and role:
                found.append((members, note, role))
            elif note and not note.in_rows and pen < 1 and sizes[members].sum() > KNOT:
                knots.append((members, note, "marginalia"))
        if sum(sizes[members].sum() for members, _, _ in found) > ANNOTATED:
            found += knots
        for number, (members, _, _) in enumerate(found, len(columns) + 1):
            numbers[members] = number
        return numbers, [(note, role) for _, note, role in found]

    def _nearest_columns(self) -> tuple[Array, Array]:
        """For each component, the nearest column's number and how far that is."""
        cells = np.ascontiguousarray(self.areas[::CELL, ::CELL])
        x, y = (self.components.centres // CELL).astype(int).T
        distances = cv2.distanceTransform((cells == 0).view(np.uint8), cv2.DIST_L2, 3)
        return nearest_label(cells)[y, x], CELL * distances[y, x]

    def _blocks(self) -> Iterator[tuple[Array, float, Note | None]]:
        """Each block's components, its pen over the main text's, and the note that it is, if any; largest first."""
        sheet, components = self.sheet, self.components
        blocks = group_blocks(components, ~self.main & could_be_letters(sheet, components), self.areas.shape)
        litter = components.paint(~self.main & (blocks == 0), self.areas.shape)
        foot = asymmetry(cv2.copyTo(sheet.ink, self.areas))
        adorned = components.mean_of(sheet.ornament[components.y, components.x])
        sizes = np.bincount(blocks, components.areas * (blocks > 0))
        pixels = np.flatnonzero(blocks[components.owner])
        owners = blocks[components.owner[pixels]]
        for block in np.argsort(-sizes)[: min(MOST_BLOCKS, int(np.sum(sizes > SMALLEST)))]:
            members, own = blocks == block, pixels[owners == block]
            x, y = components.x[own], components.y[own]
            pen = components.pen(members) / components.pen(self.main)
            is_text = not is_ornament(components, members, pen, adorned)
            yield members, pen, examine(sheet.ink, x, y, litter, foot) if is_text else None


def _are_loose_ends(note: Note | None, distances: Array, areas: Array) -> bool:
    """Whether a block that hugs a column is the first or the last letters of its lines, or words between them."""
    is_apart = note and (abs(note.turn) > LEVEL or abs((note.pitch.value or PITCH) - PITCH) > SAME_PITCH)
    return not is_apart and weighted_quantile(distances, areas, 0.6) < HUGGING
