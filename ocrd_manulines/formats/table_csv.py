"""The text of a page's tables as CSV for a spreadsheet."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..errors import PageError
from .content import content_of
from .pagexml.document import Document
from .pagexml.elements import tag, text_of
from .tables import csv_rows

BOM = codecs.BOM_UTF8  # without it, Excel reads the file in the system's old encoding
MAX_ROWS, MAX_COLUMNS, MAX_CELLS = 1_000_000, 16_000, 10_000_000  # about what a spreadsheet opens


@dataclass(frozen=True)
class TableText:
    """The text at each place of a table, and for each row whether it is of the header."""

    rows: list[list[str]]
    is_header: list[bool]


def table_texts(document: Document) -> list[TableText]:
    """The tables that have cells, in reading order. A cell that spans several places has its text in the first."""
    page = content_of(document)
    elements = {region.get("id"): region for region in document.page.iter(tag("TextRegion"))}
    texts: dict[int, TableText] = {}
    for region in page.regions:
        if (cell := region.cell) is None:
            continue
        if cell.table not in texts:
            table = page.tables[cell.table]
            if table.rows > MAX_ROWS or table.columns > MAX_COLUMNS or table.rows * table.columns > MAX_CELLS:
                raise PageError(
                    f"{document.name}: TableRegion {table.id} has {table.rows} rows and {table.columns} columns, "
                    "which no spreadsheet opens; correct its size, or the row and column of its cells"
                )
            texts[cell.table] = TableText([[""] * table.columns for _ in range(table.rows)], [False] * table.rows)
        element, row = elements[region.id], texts[cell.table].rows[cell.row]
        is_repeated = any(map(text_of, element.iterdescendants(tag("TextRegion"), tag("TextLine"), tag("Word"))))
        parts = [row[cell.column], *(line.text or "" for line in region.lines), "" if is_repeated else text_of(element)]
        row[cell.column] = " ".join(" ".join(parts).split())
        texts[cell.table].is_header[cell.row] |= cell.header
    return [texts[index] for index in sorted(texts)]


def csv_bytes(rows: Iterable[Sequence[str | int]]) -> bytes:
    """Rows in UTF-8, in which no text can be taken for a formula."""
    return csv_rows(rows).encode()
