"""The pages of the editor. Files are read only when they are asked for, so that thousands open at once."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from threading import Lock

from ... import pipeline
from ...errors import ImageError, PageError
from ...evaluation.files import find_image, read_annotation
from ...formats.annotations import annotation_files, stored_status
from ...formats.images.loading import open_image, read_header
from ...formats.images.tones import to_eight_bits
from ...formats.pagexml.status import CHECKED
from ..cards import Card, quarter_turn
from ..doubts import doubts_among_others, usual_pitch
from ..pictures import MAX_THUMBNAIL_SIDE, jpeg, thumbnail
from .pages import EditorPage
from .saving import VersionedFile

MAX_OPEN_PAGES = 8  # whose content stays in memory
MAX_THUMBNAILS = 2000

FileVersion = tuple[int, int, int]


class ResultFolder:
    """The result files, numbered from 1."""

    def __init__(self, results: Path, method: pipeline.Method) -> None:
        self.results, self.title = results, results.resolve().name
        self.pages = {
            number: EditorPage(number, VersionedFile(path), method)
            for number, path in enumerate(annotation_files(results), 1)
        }
        # A page keeps the rank that it had when it was first read, or the order would shift under the user's work.
        self.ranks = dict.fromkeys(self.pages, 0.0)
        self._cards: dict[int, tuple[FileVersion, Card]] = {}
        self._thumbnails: dict[int, tuple[FileVersion, bytes]] = {}
        self._open: list[EditorPage] = []
        self._opening, self._shrinking = Lock(), Lock()

    def open(self, number: int) -> EditorPage:
        """A page to show or change."""
        with self._opening:
            self._open = [*(page for page in self._open if page.number != number), self.pages[number]]
            if len(self._open) > MAX_OPEN_PAGES:
                self._open.pop(0).forget()
        return self.pages[number]

    def cards(self, numbers: Iterable[int], seconds: float = math.inf) -> list[Card]:
        """The cards of these pages. Those that there is no time to read have only their file's name."""
        end = time.monotonic() + seconds
        cards = [self._card(number, may_read=time.monotonic() < end) for number in numbers]
        usual = usual_pitch([card.pitch for _, card in list(self._cards.values())])
        return [
            replace(card, doubts=[*card.doubts, *doubts_among_others(card.pitch, card.confidence, usual)])
            for card in cards
        ]

    def by_doubt(self) -> list[int]:
        """The pages' numbers, with the doubtful ones first as far as they are known."""
        return sorted(self.pages, key=self.ranks.__getitem__)

    def next_unchecked(self, number: int, doubtful_first: bool) -> int | None:
        """The next page that is not checked, starting again at the first. Pages without a status go first."""
        order = self.by_doubt() if doubtful_first else list(self.pages)
        at, marked = order.index(number), []
        for other in (*order[at + 1 :], *order[:at]):
            if (status := stored_status(self.pages[other].file.path)) is None:
                return other
            marked += [other] * (status != CHECKED)
        return marked[0] if marked else None

    def statuses(self) -> dict[Path, str | None]:
        """The status of each file."""
        paths = [page.file.path for page in self.pages.values()]
        return {path: stored_status(path) for path in paths}

    def thumbnail(self, number: int) -> bytes:
        """A page's small picture. One scan is decoded at a time, which bounds the memory."""
        path = self.pages[number].file.path
        with self._shrinking:
            version, kept = _file_version(path), self._thumbnails.pop(number, None)
            self._thumbnails[number] = kept = kept if kept and kept[0] == version else (version, _thumbnail(path))
            if len(self._thumbnails) > MAX_THUMBNAILS:
                del self._thumbnails[next(iter(self._thumbnails))]
        return kept[1]

    def _card(self, number: int, may_read: bool) -> Card:
        path, kept = self.pages[number].file.path, self._cards.get(number)
        if kept and kept[0] == _file_version(path):
            return kept[1]
        if not may_read:
            return Card(number, path, path.name)
        self._cards[number] = _file_version(path), (card := _read_card(number, path))
        if not kept:
            self.ranks[number] = -round(card.need, 4)
        return card


def _file_version(path: Path) -> FileVersion:
    try:
        facts = path.stat()
    except OSError:
        return 0, 0, 0
    return facts.st_mtime_ns, facts.st_size, facts.st_ino


def _read_card(number: int, path: Path) -> Card:
    try:
        annotation, file = read_annotation(path), None
    except PageError as error:
        return Card.broken(number, path, error)
    try:
        return replace(Card.of(number, annotation, read_header(file := find_image(annotation)).turn), has_image=True)
    except ImageError as error:
        card = Card.of(number, annotation)
        card.lose_image(error, annotation.image, file)
        return card


def _thumbnail(path: Path) -> bytes:
    annotation = read_annotation(path)
    with open_image(file := find_image(annotation)) as image:
        image.draft(None, (MAX_THUMBNAIL_SIDE, MAX_THUMBNAIL_SIDE))  # a JPEG is decoded at a fraction of its size
        small = to_eight_bits(image)
        return jpeg(thumbnail(small, annotation.page, quarter_turn(annotation.page, read_header(file).turn)))
