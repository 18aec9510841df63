"""What the overview says of a page."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import InputError
from ..evaluation.files import image_name
from ..formats.finding import as_path
from ..formats.pagexml.annotation import Annotation
from ..formats.pagexml.status import CHECKED
from ..imaging.geometry import nearest_quarter_turn
from ..records import Pitch, Segmentation
from .doubts import BROKEN_WEIGHT, LIKELY_WEIGHT, Doubt, doubts_about, review_priority


@dataclass
class Card:
    """One page. Its addresses are made of its number, so no name from the results becomes a path.

    `line_count` is None until the file has been read. `turn` is the clockwise quarter turn under which it is shown.
    """

    number: int
    path: Path
    name: str
    line_count: int | None = None
    pitch: Pitch = field(default_factory=lambda: Pitch(None, 0))
    confidence: float | None = None
    status: str | None = None
    doubts: list[Doubt] = field(default_factory=list)
    turn: int = 0
    has_image: bool = False

    @classmethod
    def of(cls, number: int, source: Annotation, camera_turn: float | None = None) -> Card:
        """The card of a file that could be read."""
        page, name = source.page, image_name(source)
        facts = len(page.lines), page.pitch, page.confidence, source.status, doubts_about(page)
        card = cls(number, source.path, name, *facts, quarter_turn(page, camera_turn))
        if source.size_warning:
            card.doubts.append(Doubt(without_folders(source.size_warning, source.path), LIKELY_WEIGHT))
        return card

    @classmethod
    def broken(cls, number: int, path: Path, error: InputError) -> Card:
        """The card of a file that could not."""
        return cls(number, path, path.name, 0, doubts=[Doubt(without_folders(str(error), path), BROKEN_WEIGHT)])

    @property
    def slug(self) -> str:
        return f"page-{self.number:04}"

    @property
    def warnings(self) -> list[Doubt]:
        """Once a person has checked the page, only a fault of its files is left."""
        return [doubt for doubt in self.doubts if self.status != CHECKED or doubt.weight == BROKEN_WEIGHT]

    @property
    def need(self) -> float:
        """The number by which doubtful pages come first."""
        return review_priority(None if self.status == CHECKED else self.confidence, self.warnings)

    def lose_image(self, error: InputError, stated: str, image: Path | None) -> None:
        """Say why the image cannot be shown. `stated` is its name in the file, and `image` where that led."""
        message = str(error).replace(repr(stated), repr(as_path(stated).name))
        self.doubts.insert(0, Doubt(without_folders(message, self.path, image), BROKEN_WEIGHT))
        self.has_image = False


def without_folders(message: str, *paths: Path | None) -> str:
    """A message with bare names for these paths, since a report may be sent to others."""
    for path in sorted(filter(None, paths), key=lambda path: -len(str(path))):
        message = message.replace(str(path), path.name)
    return message


def quarter_turn(page: Segmentation, camera_turn: float | None = None) -> int:
    """The turn that shows a page upright: its own, or else that of most of its lines, or else the camera's."""
    stated: list[float | None] = [page.orientation] if page.orientation is not None else []
    angles = stated or [region.orientation for region in page.regions for _ in region.lines]
    quarters = Counter(None if angle is None else nearest_quarter_turn(angle) for angle in angles).most_common(1)
    quarter = quarters[0][0] if quarters else None
    return nearest_quarter_turn(camera_turn) if quarter is None else quarter
