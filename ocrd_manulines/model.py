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
    """A text line: its outline, and its baseline, which runs left to right when the line is upright."""

    polygon: Points
    baseline: Points


@dataclass(frozen=True, eq=False)
class Region:
    """A block of text, with its lines in reading order.

    `type` is PAGE's: paragraph, marginalia, header, page-number or catch-word. `orientation` is the
    clockwise turn in degrees that makes the text upright. What is None is not known.
    """

    polygon: Points
    type: str | None = "paragraph"
    orientation: float | None = None
    pitch: Pitch | None = None
    direction: Direction | None = None
    lines: tuple[Line, ...] = ()
    id: str = ""


@dataclass(frozen=True, eq=False)
class Segmentation:
    """All that was found on a page, with the regions in reading order."""

    width: int
    height: int
    pitch: Pitch
    regions: tuple[Region, ...] = field(default=())

    @property
    def lines(self) -> tuple[Line, ...]:
        """All lines in reading order."""
        return tuple(line for region in self.regions for line in region.lines)
