"""The records that all steps exchange. Points are (x, y) in pixels of the image that was given."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import NDArray

Array = NDArray[Any]
Points = NDArray[Any]  # shape (n, 2)
Direction = Literal["left-to-right", "right-to-left", "top-to-bottom"]


@dataclass(frozen=True)
class Pitch:
    """The distance from line to line in pixels, or None without text, and a confidence from 0 to 1."""

    value: float | None
    confidence: float


@dataclass(frozen=True, eq=False)
class Line:
    """A text line: its outline, and its baseline, which runs left to right when the line is upright.

    `confidence` is the chance, from 0 to 1, that it lies on a true line; only the default method gives one.
    `type` is None, InterlinearLine or DropCapitalLine. `id` and `text` are those of a line that was read from a file.
    """

    polygon: Points
    baseline: Points
    confidence: float | None = None
    type: str | None = None
    id: str = ""
    text: str | None = None

    def __repr__(self) -> str:
        ends = " to ".join(f"({x:.0f}, {y:.0f})" for x, y in [*self.baseline[:1], *self.baseline[-1:]])
        confidence = None if self.confidence is None else f"confidence {self.confidence:.2f}"
        return _summary("Line", self.id, self.type, ends, confidence, self.text and repr(self.text))


@dataclass(frozen=True, eq=False)
class Table:
    """The outline of a table, and how many rows and columns it has. `fits_template` is None without a template."""

    polygon: Points
    rows: int
    columns: int
    id: str = ""
    fits_template: bool | None = None


@dataclass(frozen=True)
class Cell:
    """The place of a region in a table. `table` is an index into `Segmentation.tables`; all three count from 0."""

    table: int
    row: int
    column: int
    row_span: int = 1
    column_span: int = 1
    header: bool = False


@dataclass(frozen=True, eq=False)
class Region:
    """A block of text, with its lines in reading order.

    `type` is PAGE's: paragraph, marginalia, header, page-number, catch-word or drop-capital. `orientation` is the
    clockwise turn in degrees that makes the text upright. What is None is not known. Only the cells of a table have
    a `cell`.
    """

    polygon: Points
    type: str | None = "paragraph"
    orientation: float | None = None
    pitch: Pitch | None = None
    direction: Direction | None = None
    lines: tuple[Line, ...] = ()
    id: str = ""
    cell: Cell | None = None

    def __repr__(self) -> str:
        place = f"row {self.cell.row}, column {self.cell.column}" if self.cell else None
        return _summary("Region", self.id, self.type, place, _count(self.lines, "line"))


@dataclass(frozen=True, eq=False)
class Figure:
    """Something on the page that is no writing. `type` is image, stamp or music."""

    polygon: Points
    type: str = "image"


@dataclass(frozen=True, eq=False)
class Segmentation:
    """All that was found on a page, with the text regions in reading order.

    Only the default method gives the rest: `figures`, the `confidence` (the share of the lines that are expected to be
    right), and for a page that lies on its side or upside down the `orientation` (the clockwise turn in degrees that
    makes it upright).
    """

    width: int
    height: int
    pitch: Pitch
    regions: tuple[Region, ...] = field(default=())
    figures: tuple[Figure, ...] = ()
    confidence: float | None = None
    orientation: float | None = None
    tables: tuple[Table, ...] = ()

    @property
    def lines(self) -> tuple[Line, ...]:
        """All lines in reading order."""
        return tuple(line for region in self.regions for line in region.lines)

    def __repr__(self) -> str:
        return _summary(
            "Segmentation",
            f"{self.width} x {self.height} px",
            _count(self.regions, "region"),
            _count(self.lines, "line"),
            *(_count(parts, noun) for parts, noun in ((self.tables, "table"), (self.figures, "figure")) if parts),
            f"pitch {self.pitch.value:.1f} px" if self.pitch.value else None,
            None if self.confidence is None else f"confidence {self.confidence:.2f}",
        )


def _summary(kind: str, *facts: str | None) -> str:
    """What a record prints as, since its points would fill the screen."""
    return f"<{kind}: {', '.join(filter(None, facts))}>"


def _count(parts: tuple[object, ...], noun: str) -> str:
    return f"{len(parts)} {noun}{'s' * (len(parts) != 1)}"
