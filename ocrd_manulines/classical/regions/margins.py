"""All that the graph cut leaves outside the main text, sorted into notes and dirt."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import cv2
import numpy as np

from ...imaging.geometry import Box
from ...imaging.image import PITCH
from ...records import Array
from ..measure.way_up import asymmetry
from .blocks import group_blocks
from .components import Components
from .dirt import could_be_letters, is_ornament
from .notes import Note, examine
from .roles import role_of
from .sheet import Sheet

MIN_BLOCK_INK = 0.06 * PITCH**2
MAX_BLOCKS = 150  # a page with more is speckled; the largest are examined
MIN_KNOT_INK = PITCH**2  # ink of a few fine words, which show no rows if they run at all angles
MIN_NOTES_INK = 16 * PITCH**2  # beside so much ink in notes, a knot is one too; elsewhere it is a stamp or a scribble


def find_notes(
    blocks: Iterable[tuple[Array, float, Note]], sizes: Array, columns: list[Box], justified: bool
) -> list[tuple[Array, Note, str]]:
    """Those of the blocks that are text, each with its PAGE type. `sizes` holds each component's ink."""
    found, knots = [], []
    for members, pen, note in blocks:
        if role := role_of(note, pen, columns, justified):
            found.append((members, note, role))
        elif not note.in_rows and pen < 1 and sizes[members].sum() > MIN_KNOT_INK:
            knots.append((members, note, "marginalia"))
    return found + knots if sum(sizes[members].sum() for members, _, _ in found) > MIN_NOTES_INK else found


def written_blocks(
    sheet: Sheet, components: Components, main: Array, areas: Array
) -> Iterator[tuple[Array, float, Note]]:
    """Each block of writing, largest first: flags for its components, its pen over the main text's, and the note.

    `main` flags the main text's components, and `areas` marks the columns.
    """
    blocks = group_blocks(components, ~main & could_be_letters(sheet, components), areas.shape)
    litter = components.paint(~main & (blocks == 0), areas.shape)
    foot = asymmetry(cv2.copyTo(sheet.ink, areas))
    adorned = components.mean_of(sheet.ornament[components.y, components.x])
    sizes = np.bincount(blocks, components.areas * (blocks > 0))
    pixels = np.flatnonzero(blocks[components.owner])
    owners = blocks[components.owner[pixels]]
    for block in np.argsort(-sizes)[: min(MAX_BLOCKS, int(np.sum(sizes > MIN_BLOCK_INK)))]:
        members, own = blocks == block, pixels[owners == block]
        pen = components.pen(members) / components.pen(main)
        if is_ornament(components, members, pen, adorned):
            continue
        if note := examine(sheet.ink, components.x[own], components.y[own], litter, foot):
            yield members, pen, note
