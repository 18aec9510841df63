"""What a block of writing outside the columns is for, as far as its place tells."""

from __future__ import annotations

from functools import reduce

from ...imaging.geometry import Box
from ...imaging.image import PITCH
from .notes import MAX_PARALLEL_ANGLE, Note

MAX_LINE_HEIGHT = 1.8 * PITCH  # with ascenders and descenders
# What is wider, lower or heavier is no number.
MAX_NUMBER_WIDTH, MIN_NUMBER_HEIGHT, MAX_NUMBER_PEN = 2 * PITCH, 0.25 * PITCH, 1.3
# The widest catchword and running head, as shares of a column and of the text.
MAX_CATCHWORD_SHARE, MAX_HEADER_SHARE = 0.4, 0.7
CATCHWORD_DROP_RANGE = (-0.3 * PITCH, 5 * PITCH)  # from among the last line's descenders to the foot of the leaf
MIN_SIGNATURE_WIDTH = 3 * PITCH  # under ragged lines, a longer word is the close of a letter
MIN_SHARED_WIDTH = 0.75  # share of a block's width that lies over or under the text if it is in line with it
MIN_SAME_HAND_RATIO = 0.87  # share of the main text's stroke width and pitch


def role_of(note: Note, pen: float, columns: list[Box], justified: bool) -> str | None:
    """PAGE's region type, or None for a lone mark that is no text.

    `pen` is the note's stroke width over the main text's. Running heads and catchwords belong to books, whose
    lines are `justified`; in a letter, a line in those places is the date, the address or the signature.
    """
    area, text = note.box, reduce(Box.union, columns)
    one_line = abs(note.turn) < MAX_PARALLEL_ANGLE and area.height < MAX_LINE_HEIGHT
    above, below = text.top - area.bottom, area.top - text.bottom
    in_line = abs(note.turn) < MAX_PARALLEL_ANGLE and text.shared_width(area) > MIN_SHARED_WIDTH * area.width
    outward = abs((area.left + area.right) - (text.left + text.right)) > text.width / 2
    if one_line and area.width < MAX_NUMBER_WIDTH and above > (0 if outward else PITCH):
        return "page-number" if area.height > MIN_NUMBER_HEIGHT and pen < MAX_NUMBER_PEN else None
    one_word = one_line and area.height < area.width < MAX_CATCHWORD_SHARE * columns[0].width
    if one_word and in_line and outward and CATCHWORD_DROP_RANGE[0] < below < CATCHWORD_DROP_RANGE[1]:
        return "catch-word" if justified or area.width < MIN_SIGNATURE_WIDTH else "paragraph"
    if not note.in_rows:
        return None
    # Several lines of the text's hand would show its pitch. If they show none, only a heading's full pen saves them.
    is_uneven = not note.pitch.value and area.height > 2 * MAX_LINE_HEIGHT and pen < 1
    continues = in_line and not is_uneven and min(pen, (note.pitch.value or PITCH) / PITCH) > MIN_SAME_HAND_RATIO
    is_head = in_line and one_line and above > PITCH / 2 and area.width < MAX_HEADER_SHARE * text.width
    if is_head and (justified or not continues):
        return "header"
    return "paragraph" if continues else "marginalia"
