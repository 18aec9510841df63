"""Putting recognized text into the lines that it was read from."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, PageError
from ...formats.alto.reading import AltoDocument
from ...formats.alto.writing import alto_bytes
from ...formats.annotations import as_document, read_document
from ...formats.content import content_of, lines_checksum
from ...formats.finding import NOT_IN_XML, as_path, folded, link_to
from ...formats.line_index import INDEX, LINES_FOLDER, TRUTH, IndexRow, read_index, read_text
from ...formats.pagexml.document import Document
from ...formats.pagexml.elements import tag
from ...formats.pagexml.parsing import parse_bytes
from ...formats.pagexml.text import restate_region_text, set_line_text
from ...records import Line
from ..linked_images import relink_derived_images
from ..run import say
from .results import ResultFile, fit_to_its_image
from .run import Exported
from .writing import refuse_input, write_export

LOG = logging.getLogger("ocrd.manulines.batch")

TEXT_SUFFIXES = (".txt", ".pred.txt", ".png.txt")  # the second is Calamari's
CONFIDENCE_ROUNDING = 0.005  # by which a spreadsheet may change an exported confidence


class LineText(NamedTuple):
    """The text for a line. `origin` is for messages."""

    line_id: str
    text: str
    confidence: float | None
    origin: str


@dataclass(frozen=True)
class ImportJob:
    """Writes a page with the texts of its `rows`. If `texts` is a folder, they are in the files beside the images."""

    result: ResultFile
    folder: Path
    texts: Path
    rows: Sequence[IndexRow]
    overwrite: bool

    def __call__(self) -> Exported:
        target = self.folder / f"{self.result.stem}.xml"
        refuse_input(target, self.result.path)
        document = read_document(self.result.path)
        lines = {line.id: line for line in content_of(document).lines}
        if {row.checksum for row in self.rows} - {"", lines_checksum(lines.values())}:
            raise PageError(
                f"{self.result.path}: its lines have changed since they were exported, so the text is refused; "
                "export its lines and have them read again"
            )
        readings, errors = self._readings(lines)
        self._put(readings, lines, document)
        if image := fit_to_its_image(document):
            document.name_image(link_to(image, self.folder))
        relink_derived_images(document, self.result.path.parent, self.folder)
        content = alto_bytes(document) if isinstance(document, AltoDocument) else document.to_bytes()
        if target.exists() and not self.overwrite and not _only_adds_to(target, content):
            raise PageError(f"{target}: exists with other lines or text; choose another folder, or use --overwrite")
        return Exported(write_export(target, content, overwrite=True), errors=errors)

    def _readings(self, lines: dict[str, Line]) -> tuple[dict[str, LineText], list[str]]:
        """The usable texts by the ids of their lines, and why the others are not."""
        readings: dict[str, LineText] = {}
        errors = []
        for row in self.rows:
            try:
                for reading in filter(lambda reading: reading.text, self._readings_in(row, lines.get(row.id))):
                    _check(reading, lines, self.result.path)
                    if (first := readings.setdefault(reading.line_id, reading)).text != reading.text:
                        readings[reading.line_id] = reading._replace(text="")
                        raise InputError(f"{reading.origin}: differs from {first.origin} for the same line; keep one")
            except InputError as error:
                errors.append(str(error))
        return {line_id: reading for line_id, reading in readings.items() if reading.text}, errors

    def _readings_in(self, row: IndexRow, line: Line | None) -> Iterator[LineText]:
        confidence = row.text_confidence
        if confidence is None and line and not _is_same(row.confidence, line.confidence):
            confidence = row.confidence  # the recognizer has written over the exported one
        if not self.texts.is_dir():
            yield LineText(row.id, row.text, confidence, f"{self.texts}, the row of {row.file or row.id}")
            return
        for path in _text_files(self.texts, row):
            if path.exists():
                yield LineText(row.id, read_text(path), row.text_confidence, str(path))

    def _put(self, readings: dict[str, LineText], lines: dict[str, Line], document: Document) -> None:
        new, kept = {}, []
        for line_id, reading in readings.items():
            earlier = lines[line_id].text
            if not earlier or (self.overwrite and (earlier != reading.text or reading.confidence is not None)):
                new[line_id] = reading
            elif earlier != reading.text:
                kept.append(line_id)
        elements = [line for line in document.page.iter(tag("TextLine")) if line.get("id") in new]
        for element in elements:
            set_line_text(element, new[element.get("id")].text, new[element.get("id")].confidence)
        for region in dict.fromkeys(element.getparent() for element in elements):
            restate_region_text(region)
        if kept:
            LOG.warning(
                "%d lines keep the text that they have (--overwrite replaces it): %s", len(kept), ", ".join(kept)
            )
        if empty := [line_id for line_id, line in lines.items() if not line.text and line_id not in new]:
            LOG.warning("no text for %d of its %d lines: %s", len(empty), len(lines), ", ".join(empty))


def rows_by_page(texts: Path, results: Sequence[ResultFile]) -> tuple[dict[ResultFile, list[IndexRow]], list[str]]:
    """The rows of a CSV file or of a folder's index for each page, and messages for the texts that have no page."""
    pages = {folded(result.stem): result for result in results}
    rows: dict[ResultFile, list[IndexRow]] = {result: [] for result in results}
    strays: dict[str, list[str]] = {}
    listed: set[str] = set()
    is_folder = texts.is_dir()
    for row in _rows(texts):
        files = [path for path in _text_files(texts, row) if path.exists()] if is_folder else []
        listed.update(folded(str(path)) for path in files)
        if result := pages.get(folded(_page_of(row))):
            rows[result].append(row)
        elif files or (row.text and not is_folder):
            strays.setdefault(_page_of(row), []).append(row.file or row.id)
    if is_folder and not listed and any(rows.values()):
        raise InputError(f"{texts}: has no .txt beside any image; if the text is in {INDEX}, name that file instead")
    errors = [
        f"{texts}: there is no page {page!r} for the text of {', '.join(names)}" for page, names in strays.items()
    ]
    for path in sorted(texts.glob(f"*{LINES_FOLDER}/[!.]*.txt")) if is_folder else ():
        if folded(str(path)) not in listed and not path.name.endswith(TRUTH):
            errors.append(f"{path}: text without a line, since {INDEX} lists no such image")
    return rows, errors


def _rows(texts: Path) -> Iterator[IndexRow]:
    """A CSV of one's own needs only `file` and `text`, since the index beside it has the rest."""
    index = texts / INDEX if texts.is_dir() else texts.with_name(INDEX)
    if texts.is_dir() and not index.exists():
        raise InputError(f"{texts}: has no {INDEX}; name the folder that `manulines export --format lines` wrote")
    exported: dict[tuple[str, str], IndexRow] | None = None
    for row in read_index(index if texts.is_dir() else texts):
        if not row.checksum:
            if exported is None:
                exported = _by_image_and_id(index)
            match = exported.get((_page_of(row), row.id or as_path(row.file).name))
            row = row._replace(id=match.id, checksum=match.checksum) if match else row
        yield row


def _by_image_and_id(index: Path) -> dict[tuple[str, str], IndexRow]:
    rows = [row for row in read_index(index) if row.checksum] if index.exists() else []
    if not rows:
        say(f"Warning: {index} is missing or has no checksums, so it is not checked whether lines have changed")
    return {(_page_of(row), key): row for row in rows for key in (row.id, as_path(row.file).name)}


def _page_of(row: IndexRow) -> str:
    """The folder of the image tells it best, since a spreadsheet turns a page 0012 into 12."""
    folder = as_path(row.file).parent.name
    is_exact = row.file.startswith(f"{row.page}{LINES_FOLDER}/")
    return folder.removesuffix(LINES_FOLDER) if folder.endswith(LINES_FOLDER) and not is_exact else row.page


def _text_files(folder: Path, row: IndexRow) -> list[Path]:
    return [folder / (row.file.removesuffix(".png") + suffix) for suffix in TEXT_SUFFIXES]


def _is_same(given: float | None, exported: float | None) -> bool:
    return given is not None and exported is not None and abs(given - exported) <= CONFIDENCE_ROUNDING + 1e-9


def _check(reading: LineText, lines: dict[str, Line], page: Path) -> None:
    if not reading.line_id:
        raise InputError(f"{reading.origin}: text without a line, since no {INDEX} beside the file lists that image")
    if reading.line_id not in lines:
        raise InputError(f"{reading.origin}: text without a line, since {page} has no line {reading.line_id!r}")
    if forbidden := re.search(NOT_IN_XML, reading.text):
        raise InputError(f"{reading.origin}: XML cannot hold the character U+{ord(forbidden[0]):04X}; remove it")


def _only_adds_to(target: Path, content: bytes) -> bool:
    """Whether an earlier output has the same lines, and no text that the new content lacks."""
    try:
        earlier = content_of(read_document(target)).lines
    except PageError:
        return False
    new = content_of(as_document(parse_bytes(content, str(target)), target)).lines
    texts = {line.id: line.text for line in new}
    return lines_checksum(earlier) == lines_checksum(new) and all(
        line.text in (None, texts[line.id]) for line in earlier
    )
