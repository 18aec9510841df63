"""What a block of writing outside the columns is for, as far as its place tells."""

from __future__ import annotations

from functools import reduce

from ..image import PITCH
from .coarse import Box
from .notes import Note

ONE_LINE = 1.8 * PITCH  # with ascenders and descenders
NUMBER = 2.0 * PITCH  # the widest page number
SAME_HAND = 0.85  # share of the main text's stroke width and pitch


def role_of(note: Note, pen: float, columns: list[Box], justified: bool) -> str | None:
    """PAGE's region type, or None for a lone mark that is no text.

    `pen` is the note's stroke width over the main text's. Running heads and notes at the foot belong to books,
    whose lines are `justified`; in a letter, a line in those places is the date, the address or the signature.
    """
    area, text = note.box, reduce(Box.union, columns)
    level = abs(note.turn) < 12
    one_line = level and area.height < ONE_LINE
    above, below = text.top - area.bottom, area.top - text.bottom
    in_line = text.shared_width(area) > 0.75 * area.width
    outward = abs((area.left + area.right) - (text.left + text.right)) > 0.5 * text.width
    if one_line and area.width < NUMBER and above > 0 and (outward or above > PITCH):
        return "page-number"
    if one_line and area.width < 0.4 * columns[0].width and -0.3 * PITCH < below < 5 * PITCH and in_line and outward:
        return "catch-word" if justified or area.width < 1.5 * NUMBER else "paragraph"
    if not note.in_rows:
        return "marginalia" if area.area > 6 * PITCH**2 else None
    if not (level and in_line):
        return "marginalia"
    same_hand = pen > SAME_HAND and (note.pitch.value or PITCH) > 0.88 * PITCH
    if one_line and above > 0.5 * PITCH and area.width < 0.7 * text.width and (justified or not same_hand):
        return "header"
    between_columns = not any(column.shared_width(area) > 0.5 * min(area.width, column.width) for column in columns)
    at_foot = justified and below > -0.3 * PITCH and (below > PITCH or pen < 0.95)
    return "paragraph" if same_hand and not between_columns and not at_foot else "marginalia"
