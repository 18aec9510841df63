"""Rows of values as text, for a terminal or for a spreadsheet."""

from __future__ import annotations

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence

PrintedValue = str | float | None

FORMULA_STARTS = ("=", "+", "-", "@")


def printable(text: str) -> str:
    """A text without what would steer a terminal or cannot be encoded, such as stray bytes in a file name."""
    return "".join("\ufffd" if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text)


def as_table(heads: Sequence[str], rows: Sequence[Sequence[PrintedValue]], decimals: int | Sequence[int] = 3) -> str:
    """Aligned columns, text to the left and numbers to the right. `decimals` may be given for each column."""
    places = [decimals] * len(heads) if isinstance(decimals, int) else decimals
    columns = []
    for head, place, *cells in zip(heads, places, *rows, strict=True):
        texts = [head, *(_text(cell, place) for cell in cells)]
        align = str.ljust if any(isinstance(cell, str) for cell in cells) else str.rjust
        width = max(map(len, texts))
        columns.append([align(text, width) for text in texts])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def as_csv(heads: Sequence[str], rows: Sequence[Sequence[PrintedValue]]) -> str:
    """CSV in which no text can be taken for a formula."""
    return csv_rows([heads, *rows])


def csv_rows(rows: Iterable[Sequence[PrintedValue]]) -> str:
    """The same without a row of heads."""
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return output.getvalue()


def _text(cell: PrintedValue, decimals: int) -> str:
    if isinstance(cell, float):
        return f"{round(cell, decimals) + 0.0:.{decimals}f}"  # the sum turns -0.0 into 0.0
    return "-" if cell is None else printable(str(cell))


def _inert(text: str) -> str:
    """An apostrophe makes a cell text. Spreadsheets of many countries also start a new cell after a semicolon."""
    parts = printable(text).split(";")
    starts = (unicodedata.normalize("NFKC", part).lstrip().lstrip('"') for part in parts)
    return ";".join("'" * start.startswith(FORMULA_STARTS) + part for start, part in zip(starts, parts, strict=True))
