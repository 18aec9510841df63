"""The index of exported lines, a CSV file, and the text files that recognizers put beside the images."""

from __future__ import annotations

import codecs
import csv
import io
import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TextIO

from ..errors import InputError, cannot_open
from .pagexml.properties import as_share

INDEX, LINES_FOLDER, TRUTH = "lines.csv", ".lines", ".gt.txt"
SEPARATORS = ",;\t|"
MAX_TITLE_ROWS = 20  # above the header
LINE_ENDS = "\r\n\f"  # Tesseract ends its text with a form feed


class IndexRow(NamedTuple):
    """A line's image, by its path from the index. `checksum` is that of all lines of its page when it was exported.

    `confidence` is the segmenter's, and `text_confidence` is for the recognizer to fill in.
    """

    file: str = ""
    page: str = ""
    id: str = ""
    type: str = ""
    confidence: float | None = None
    text: str = ""
    text_confidence: float | None = None
    region: str = ""
    region_type: str = ""
    checksum: str = ""


def index_header() -> bytes:
    """The first row of an index."""
    return index_bytes([IndexRow._fields])


def index_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """Rows of an index. Programs read it, so a text stays as it is, also if it looks like a formula."""
    output = io.StringIO()
    csv.writer(output).writerows(rows)
    return output.getvalue().encode(errors="surrogateescape")  # under an ASCII locale a name is its UTF-8 bytes


def read_index(path: Path) -> Iterator[IndexRow]:
    """The rows of an index, also as a spreadsheet saves it. It needs `text`, and `file` or else `page` and `id`."""
    try:
        with _opened(path) as stream:
            names, separator, start = _header(stream, path)
            reader = csv.reader(stream, delimiter=separator, strict=True)
            for cells in reader:
                if any(cell.strip() for cell in cells) and _names(cells) != names:
                    yield _row(names, cells, f"{path}, line {start + reader.line_num}")
    except OSError as error:
        raise InputError(cannot_open(path, error)) from error
    except UnicodeError as error:
        raise InputError(f"{path}: is not in UTF-8 ({error}); save it as CSV in UTF-8") from error
    except csv.Error as error:
        raise InputError(f"{path}, line {start + reader.line_num}: no valid CSV ({error}); check its quotes") from error


def read_text(path: Path) -> str:
    """What a recognizer wrote for one line, without the line ends after it."""
    try:
        with _opened(path) as stream:
            return stream.read().rstrip(LINE_ENDS)
    except OSError as error:
        raise InputError(cannot_open(path, error)) from error
    except UnicodeError as error:
        raise InputError(f"{path}: is not in UTF-8 ({error}); have the recognizer write UTF-8") from error


def _opened(path: Path) -> TextIO:
    with path.open("rb") as stream:
        start = stream.read(2)
    is_wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return path.open(encoding="utf-16" if is_wide else "utf-8-sig", newline="")


def _header(stream: TextIO, path: Path) -> tuple[list[str], str, int]:
    """The names of the columns, the sign between them, and the number of their line."""
    for number, line in enumerate(islice(stream, MAX_TITLE_ROWS + 1), 1):
        for separator in SEPARATORS:
            names = _names(line.split(separator))
            if "text" in names and ("file" in names or {"page", "id"} <= set(names)):
                if twice := [name for name in IndexRow._fields if names.count(name) > 1]:
                    raise InputError(f"{path}: has more than one column {twice[0]!r}; keep one")
                return names, separator, number
    raise InputError(f"{path}: has no row that names the columns `file` and `text`, as {INDEX} does")


def _names(cells: Sequence[str]) -> list[str]:
    return ["_".join(cell.strip().strip('"').casefold().replace("-", " ").split()) for cell in cells]


def _row(names: Sequence[str], cells: Sequence[str], place: str) -> IndexRow:
    if any(cells[len(names) :]):
        raise InputError(f"{place}: has more cells than there are columns; put its text in double quotes")
    given = dict(zip(names, cells, strict=False))
    file, page, line_id, checksum = (given.get(key, "").strip() for key in ("file", "page", "id", "checksum"))
    return IndexRow(
        os.fsdecode(file.encode()),
        os.fsdecode(page.encode()),
        line_id,
        confidence=_confidence(given.get("confidence", ""), place),
        text=given.get("text", ""),
        text_confidence=_confidence(given.get("text_confidence", ""), place),
        checksum=checksum,
    )


def _confidence(cell: str, place: str) -> float | None:
    text = cell.strip().replace(",", ".")
    if text.casefold() in ("", "nan", "na", "n/a", "none", "null"):
        return None
    if (share := as_share(text)) is None:
        raise InputError(f"{place}: the confidence {cell!r} is no number from 0 to 1; divide a percentage by 100")
    return share
