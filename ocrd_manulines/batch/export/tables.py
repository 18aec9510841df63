"""The export of tables: a CSV file for each, and one for the whole volume."""

from __future__ import annotations

import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

from ...errors import PageError
from ...formats.annotations import read_document
from ...formats.table_csv import BOM, csv_bytes, table_texts
from ..run import INTERRUPTED, say
from .results import ResultFile
from .run import Exported, run_export
from .writing import refuse_input, write_export

LOG = logging.getLogger("ocrd.manulines.batch")

VOLUME = "tables.csv"
HEADS = ("page", "table", "row", "header")


@dataclass(frozen=True)
class TablesJob:
    """Writes the tables of a page, and returns their rows of the volume's file."""

    result: ResultFile
    folder: Path
    overwrite: bool

    def __call__(self) -> Exported:
        tables = table_texts(read_document(self.result.path))
        if not tables:
            LOG.warning("has no table with cells; `manulines segment --tables` finds them")
        elif not any(text for table in tables for row in table.rows for text in row):
            LOG.warning("its cells have no text yet; a recognizer must read the lines first")
        did_work, rows = not tables, []
        for number, table in enumerate(tables, 1):
            refuse_input(self._path(number), self.result.path)
            did_work |= write_export(self._path(number), BOM + csv_bytes(table.rows), self.overwrite)
            marked = enumerate(zip(table.is_header, table.rows, strict=True), 1)
            rows += [(self.result.stem, number, row, int(is_header), *texts) for row, (is_header, texts) in marked]
        if self._path(len(tables) + 1).exists():
            LOG.warning("%s is of an earlier export; the page no longer has that table", self._path(len(tables) + 1))
        return Exported(did_work, rows)

    def _path(self, number: int) -> Path:
        return self.folder / f"{self.result.stem}.table-{number}.csv"


def export_tables(jobs: Sequence[TablesJob], folder: Path, workers: int, overwrite: bool) -> int:
    """Do the jobs, write the file of all their rows, and return the exit status."""
    width = len(HEADS)
    # The widest table is known only at the end, and a large collection would fill the memory.
    with TemporaryFile(dir=folder) as kept, TemporaryFile(dir=folder) as volume:

        def keep(rows: Sequence[Sequence[str | int]]) -> None:
            nonlocal width
            width = max([width, *map(len, rows)])
            kept.writelines(json.dumps(row).encode() + b"\n" for row in rows)

        status = run_export(jobs, workers, keep)
        if status == INTERRUPTED:
            return status
        kept.seek(0)
        volume.write(BOM + csv_bytes([[*HEADS, *(f"column {n}" for n in range(1, width - len(HEADS) + 1))]]))
        volume.writelines(csv_bytes([row + [""] * (width - len(row))]) for row in map(json.loads, kept))
        try:
            write_export(folder / VOLUME, volume, overwrite)
        except PageError as error:
            say(f"Error: {error}")
            return 1
    return status
