"""The export of tables: a CSV file for each, and one for the whole volume."""

from __future__ import annotations

import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from ...formats.annotations import read_document
from ...formats.files import write_atomically
from ...formats.table_csv import BOM, csv_bytes, table_texts
from ..run import INTERRUPTED, say
from .results import ResultFile, write_export
from .run import Exported, run_export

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
            did_work |= write_export(self._path(number), BOM + csv_bytes(table.rows), self.result.path, self.overwrite)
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
        volume.seek(0)
        if not overwrite and _may_be_edited(folder / VOLUME, jobs, volume):
            say(f"Error: {folder / VOLUME}: exists with other content, and is newer than all pages; use --overwrite")
            return 1
        volume.seek(0)
        write_atomically(folder / VOLUME, volume)
    return status


def _may_be_edited(path: Path, jobs: Sequence[TablesJob], content: IO[bytes]) -> bool:
    if not path.is_file() or path.stat().st_mtime_ns <= max(job.result.path.stat().st_mtime_ns for job in jobs):
        return False
    with path.open("rb") as earlier:
        return any(old != new for old, new in zip_longest(earlier, content))
