"""What a generated page can be asked to show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class PageOptions:
    """The keywords of `generate_page`. Angles are in degrees.

    Attributes
    ----------
    size : width and height of the image in pixels.
    pitch : pixels from line to line in the main text.
    lines : lines in each column; None fills the column. More than fit is a ValueError.
    script : "latin", "arabic" (right to left), "bengali" (hangs from a head stroke; the baseline is at the foot)
        or "vertical" (top to bottom, columns from the right; the baseline is the centre line).
    short_last_line : each column ends with a line of a quarter of its width.
    uneven : the share of the pitch, 0 to 0.5, by which a step from line to line may be shorter or longer.
    skew : the clockwise turn that would make the page upright. The leaf shrinks to keep its text in the image.
    slant : how far the letters lean to the right.
    curvature : the height in pitches of the wave that the lines follow.
    fan : the angle between the first and the last line of a column, which open towards their right ends.
    touching : the letters are so large that descenders run into the next line.
    columns : columns on each leaf.
    verse : each line is two half-lines with a gap between them, and counts as one line.
    spread : two leaves side by side, with the shadow of the binding between them.
    notes : for each side note, in a hand of 0.6 times the size, the clockwise turn that makes it upright on its leaf.
    page_number, header, catch_word : small text in its usual place, each a region of that type.
    initial : a red capital three lines high, which belongs to no line.
    picture : a painting above the text of the first column.
    border : a painted frame around the text.
    stamp : a library stamp in the lower margin.
    show_through : the faint, mirrored writing of the other side.
    scanner_bed : a dark surround.
    interlinear : a small word above the third line, inside that line's polygon.
    gap : a hole of three pitches in the middle of the fourth line.
    red_ink : the middle of the second line is in pale red.
    bitonal : the image holds only black and white, though its mode is still RGB.
    """

    size: tuple[int, int] = (900, 1200)
    pitch: float = 40
    lines: int | None = None
    script: str = "latin"
    short_last_line: bool = False
    uneven: float = 0
    skew: float = 0
    slant: float = 0
    curvature: float = 0
    fan: float = 0
    touching: bool = False
    columns: int = 1
    verse: bool = False
    spread: bool = False
    notes: Sequence[float] = ()
    page_number: bool = False
    header: bool = False
    catch_word: bool = False
    initial: bool = False
    picture: bool = False
    border: bool = False
    stamp: bool = False
    show_through: bool = False
    scanner_bed: bool = False
    interlinear: bool = False
    gap: bool = False
    red_ink: bool = False
    bitonal: bool = False
