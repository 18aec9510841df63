"""One page of the editor: its present state, and changes to it."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
import shapely

from ... import pipeline
from ...errors import ImageError, PageError
from ...evaluation.files import find_image
from ...formats.alto.editing import EditableAlto
from ...formats.images.loading import ImageHeader, read_header
from ...formats.images.turns import OPPOSITE_TAG, UPRIGHT
from ...formats.pagexml.annotation import read_page
from ...formats.pagexml.editing import EditablePage
from ...formats.pagexml.elements import name_of
from ...formats.pagexml.parsing import parse_bytes
from ...formats.pagexml.repair import other_view
from ...imaging.geometry import as_polygon
from ...imaging.scan import Scan
from ...records import Direction, Line, Pitch, Segmentation
from ..cards import Card
from ..views import with_size
from . import changes
from .draft import Draft, EditError
from .saving import VersionedFile, version_of
from .scans import ImageSource, page_image

MAX_COVERED_SHARE = 0.5  # share of a suggested baseline that lies on present lines, from which it is not offered


@dataclass(frozen=True, eq=False)
class PageState:
    """What a version of a file holds, in the file's own frame. `image` is an error where there is none."""

    version: str
    card: Card
    page: Segmentation
    image: ImageSource | str
    scan_size: tuple[int, int] = (0, 0)
    region_types: tuple[str, ...] = ()
    is_readable: bool = True

    def source(self) -> ImageSource:
        """The image, or the error that says why there is none."""
        if isinstance(self.image, str):
            raise ImageError(self.image)
        return self.image

    def scan(self) -> Scan:
        """The image for finding lines."""
        return page_image(self.source()).scan


@dataclass
class EditorPage:
    """One file. Changes to it take turns."""

    number: int
    file: VersionedFile
    method: pipeline.Method
    _lock: Lock = field(default_factory=Lock)
    _state: PageState | None = None
    _unchanged: dict[str, EditablePage] = field(default_factory=dict)  # by version, ready for the next change
    _candidates: dict[tuple[ImageSource, int, Direction | None], tuple[Line, ...]] = field(default_factory=dict)

    def state(self) -> PageState:
        """The state of the file on disk."""
        with self._lock:
            try:
                return self._state_of(self.file.read())
            except PageError as error:
                return _broken(self.number, self.file.path, error, "")

    def forget(self) -> None:
        """Free the memory of what can be read again."""
        self._state, self._unchanged = None, {}

    def change(self, version: str, action: object, values: Mapping[str, Any]) -> dict[str, Any]:
        """Make and save a change to that version. The answer does not wait for the whole page to be read again."""
        with self._lock:
            if action in ("undo", "redo"):
                note = "" if self.file.step(version, action == "undo") else f"There is nothing to {action}."
                return {"version": self.file.version, "chosen": [], "polygons": [], "note": note}
            draft = self._draft(self.file.read(version))
            self._unchanged = {}
            changes.apply(draft, action, values)
            self.file.save(draft.document.to_bytes(), version)
            polygons = [polygon.tolist() for polygon in draft.polygons]
            return {"version": self.file.version, "chosen": draft.chosen, "polygons": polygons, "note": draft.note}

    def candidates(self) -> list[Line]:
        """The lines that the default nearly kept, where the page has none. Changes need not wait for the search."""
        with self._lock:
            direction, state = self._draft(content := self.file.read()).direction(), self._state_of(content)
        key = state.source(), state.card.turn, direction
        if (found := self._candidates.get(key)) is None:
            pitch, scan = state.page.pitch.value or 0, state.scan()
            options = pipeline.Options(self.method, page_pitch=pitch, direction=direction, upright=True)
            found = pipeline.near_misses(scan.within(scan.area, state.card.turn), options)
            self._candidates = {key: found}
        return _uncovered(found, self.state().page)

    def _draft(self, content: bytes) -> Draft:
        state = self._state_of(content)
        if not state.is_readable:
            raise EditError(state.card.doubts[0].message)
        document = self._unchanged.get(state.version) or _document(content, self.file.path)
        document.state_size(state.page.width, state.page.height)
        return Draft(document, state.page, state.card.turn, state.scan, self.method)

    def _state_of(self, content: bytes) -> PageState:
        state, version = self._state, version_of(content)
        if state is None or state.version != version or isinstance(state.image, str):
            try:
                document = _document(content, self.file.path)
                state, self._unchanged = _read(self.number, self.file.path, document, version), {version: document}
            except PageError as error:
                state = _broken(self.number, self.file.path, error, version)
        self._state = state
        return state


def _document(content: bytes, path: Path) -> EditablePage:
    root = parse_bytes(content, str(path))
    return (EditableAlto if name_of(root) == "alto" else EditablePage)(root, str(path))


def _read(number: int, path: Path, document: EditablePage, version: str) -> PageState:
    file = None
    annotation = read_page(deepcopy(document.root), path)  # which takes the tree apart
    try:
        header = read_header(file := find_image(annotation))
    except ImageError as error:
        card = Card.of(number, annotation)
        card.lose_image(error, annotation.image, file)
        return PageState(
            version, card, with_size(annotation.page), card.doubts[0].message, (0, 0), document.region_types
        )
    stated = np.array([annotation.page.width, annotation.page.height])
    tag = UPRIGHT if other_view(stated, header, annotation.is_upright_view) is None else _tag_to_other_view(header)
    width, height = size = document.size_of_frame(header)
    annotation = replace(annotation, page=replace(annotation.page, width=width, height=height))
    card = Card.of(number, annotation, header.turn if tag == UPRIGHT else None)
    card.has_image = True
    source = ImageSource(file, file.stat().st_mtime_ns, size, tag)
    scan_size = (header.width, header.height) if tag == UPRIGHT else size
    return PageState(version, card, annotation.page, source, scan_size, document.region_types)


def _tag_to_other_view(header: ImageHeader) -> int:
    return OPPOSITE_TAG.get(header.tag, header.tag) if header.is_turned else header.tag


def _broken(number: int, path: Path, error: PageError, version: str) -> PageState:
    card, page = Card.broken(number, path, error), with_size(Segmentation(0, 0, Pitch(None, 0)))
    return PageState(version, card, page, card.doubts[0].message, is_readable=False)


def _uncovered(candidates: tuple[Line, ...], page: Segmentation) -> list[Line]:
    """A gloss lies within the polygon of the line under it, so only what is close to a baseline counts as covered."""
    if not candidates:
        return []
    present = [line.baseline if len(line.baseline) > 1 else line.polygon for line in page.lines]
    curves = shapely.STRtree([shapely.linestrings(points) for points in present if len(points) > 1])
    free = []
    for line in candidates:
        curve = shapely.linestrings(line.baseline)
        reach = as_polygon(line.polygon).area / curve.length / 4
        near = curves.geometries[curves.query(curve, "dwithin", reach)]
        if curve.intersection(shapely.union_all(shapely.buffer(near, reach))).length < MAX_COVERED_SHARE * curve.length:
            free.append(line)
    return free
