"""Tables: their accuracy and cost on real pages, and how the cost grows with the number of cells."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ocrd_manulines import pipeline
from ocrd_manulines.evaluation.cells import score_cells
from ocrd_manulines.evaluation.faults import faults
from ocrd_manulines.evaluation.files import find_image, read_annotations
from ocrd_manulines.evaluation.scores import Metrics, total
from ocrd_manulines.formats.images.loading import load_image
from ocrd_manulines.formats.pagexml.building import document_of
from ocrd_manulines.formats.tables import PrintedValue, as_table
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.progress import with_progress
from ocrd_manulines.synthetic.registers import generate_register
from ocrd_manulines.tables.finding import TableSearch
from ocrd_manulines.tables.layout import with_tables

SIZES = ((25, 10), (50, 20), (200, 50))  # rows and columns


def measure_tables(folder: Path) -> Metrics:
    """The means over the pages of a folder, from the bare images. The step for tables is run once more, to time it."""
    pages, options = [], pipeline.Options(tables=True)
    for truth in with_progress(read_annotations(folder)[0]):
        start = time.process_time()
        scan = Scan(load_image(find_image(truth)))
        found = pipeline.segment_page(scan, options)
        middle = time.process_time()
        with_tables(found, scan, TableSearch(), as_cells=True)
        seconds = {"page_seconds": middle - start, "table_seconds": time.process_time() - middle}
        pages.append(
            score_cells(truth.page, found) | seconds | {"tabled": bool(found.tables), "faults": len(faults(found))}
        )
    figures = total(pages)
    return figures | {"added": figures["table_seconds"] / (figures["page_seconds"] - figures["table_seconds"])}


def tables_report(folder: Path) -> str:
    """Those figures, as text."""
    figures = measure_tables(folder)
    return as_table(list(figures), [list(figures.values())])


def cells_growth(sizes: Sequence[tuple[int, int]] = SIZES) -> str:
    """Finding the cells of generated registers from their true lines, and writing them as PAGE."""
    results: list[list[PrintedValue]] = []
    for rows, columns in sizes:
        widths = [(2.4, 3.5, 4.5)[column % 3] for column in range(columns)]
        page = generate_register(widths=widths, rows=rows - 1, lines=1, row_gap=0.4, pitch=16)
        start = time.process_time()
        found = with_tables(replace(page.truth, tables=()), Scan(page.image), TableSearch(), as_cells=True)
        document_of(found, "register").to_bytes()
        seconds, lines = time.process_time() - start, len(page.truth.lines)
        results.append(
            [rows * columns, lines, seconds, 1000 * seconds / lines, *score_cells(page.truth, found).values()]
        )
    return as_table(["cells", "lines", "CPU s", "ms/line", "row_f", "column_f"], results, (0, 0, 2, 2, 3, 3))
