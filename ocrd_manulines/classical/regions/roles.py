"""What a block of writing outside the columns is for, as far as its place tells."""

from __future__ import annotations

from functools import reduce

from ...imaging.geometry import Box
from ...imaging.image import PITCH
from .notes import LEVEL, Note

ONE_LINE = 1.8 * PITCH  # with ascenders and descenders
NUMBER_WIDTH, NUMBER_HEIGHT, NUMBER_PEN = 2 * PITCH, 0.25 * PITCH, 1.3  # what is wider, lower or heavier is no number
WORD, HEAD = 0.4, 0.7  # the widest catchword and running head, as shares of a column and of the text
CATCHWORD_BELOW = (-0.3 * PITCH, 5 * PITCH)  # from among the last line's descenders to the foot of the leaf
SIGNATURE = 3 * PITCH  # under ragged lines, a longer word is the close of a letter
WITHIN = 0.75  # share of a block's width that lies over or under the text if it is in line with it
SAME_HAND = 0.87  # share of the main text's stroke width and pitch


def role_of(note: Note, pen: float, columns: list[Box], justified: bool) -> str | None:
    """PAGE's region type, or None for a lone mark that is no text.

    `pen` is the note's stroke width over the main text's. Running heads and catchwords belong to books, whose
    lines are `justified`; in a letter, a line in those places is the date, the address or the signature.
    """
    area, text = note.box, reduce(Box.union, columns)
    one_line = abs(note.turn) < LEVEL and area.height < ONE_LINE
    above, below = text.top - area.bottom, area.top - text.bottom
    in_line = abs(note.turn) < LEVEL and text.shared_width(area) > WITHIN * area.width
    outward = abs((area.left + area.right) - (text.left + text.right)) > text.width / 2
    if one_line and area.width < NUMBER_WIDTH and above > (0 if outward else PITCH):
        return "page-number" if area.height > NUMBER_HEIGHT and pen < NUMBER_PEN else None
    one_word = one_line and area.height < area.width < WORD * columns[0].width
    if one_word and in_line and outward and CATCHWORD_BELOW[0] < below < CATCHWORD_BELOW[1]:
        return "catch-word" if justified or area.width < SIGNATURE else "paragraph"
    if not note.in_rows:
        return None
    # Several lines of the text's hand would show its pitch. If they show none, only a heading's full pen saves them.
    is_uneven = not note.pitch.value and area.height > 2 * ONE_LINE and pen < 1
    continues = in_line and not is_uneven and min(pen, (note.pitch.value or PITCH) / PITCH) > SAME_HAND
    is_head = in_line and one_line and above > PITCH / 2 and area.width < HEAD * text.width
    if is_head and (justified or not continues):
        return "header"
    return "paragraph" if continues else "marginalia"
