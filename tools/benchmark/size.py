"""How cost grows with the page, and memory with the number of pages. It needs no corpus."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ocrd_manulines.formats.pagexml.annotation import Annotation
from ocrd_manulines.formats.tables import PrintedValue, as_table
from ocrd_manulines.progress import with_progress
from ocrd_manulines.synthetic import generate_page

from .runs import MANULINES, Run, Step, run_command, run_step

USUAL = {"size": (2000, 2800), "pitch": 70, "lines": 28}
TENFOLD = {"size": (6000, 9333), "pitch": 70, "lines": 93, "columns": 3}
REPEATS = 5  # of the usual page, whose time is too short to measure once
SMALL = {"size": (450, 600), "pitch": 28}
BATCHES = (100, 1000)
DISTINCT_PAGES = 100


def growth_table(steps: Sequence[Step]) -> str:
    """Each step on a usual page, and on one with ten times its pixels and lines."""
    rows: list[list[PrintedValue]] = []
    with TemporaryDirectory() as folder:
        usual, tenfold = _saved(Path(folder, "usual.jpg"), 0, USUAL), _saved(Path(folder, "tenfold.jpg"), 0, TENFOLD)
        for step in with_progress(steps, unit="run"):
            small, large = run_step(step, [usual] * REPEATS), run_step(step, [tenfold])
            seconds = small.seconds / REPEATS, large.seconds, large.seconds * REPEATS / small.seconds
            rows.append([str(step), *seconds, small.megabytes, large.megabytes, _lines(small), _lines(large)])
    heads = ["run", "CPU s", "tenfold", "ratio", "peak MB", "tenfold"]
    heads += [f"lines of {len(page.page.lines)}" for page in (usual, tenfold)]
    return as_table(heads, rows, (0, 3, 3, 1, 0, 0, 0, 0))


def batch_table(counts: Sequence[int] = BATCHES) -> str:
    """`manulines segment --jobs 1` on folders of more and more small pages."""
    rows: list[list[PrintedValue]] = []
    for count in counts:
        with TemporaryDirectory() as folder:
            images = [Path(folder, f"{number}.jpg") for number in range(count)]
            for seed, image in enumerate(images):
                if seed < DISTINCT_PAGES:
                    _saved(image, seed, SMALL)
                else:
                    os.link(images[seed % DISTINCT_PAGES], image)
            run = run_command([*MANULINES, "segment", "--jobs", "1", "-o", f"{folder}/results", folder], [])
        rows.append([count, run.seconds / count, run.megabytes])
    return as_table(["pages", "CPU s/page", "peak MB"], rows, (0, 3, 0))


def _saved(image: Path, seed: int, options: dict[str, Any]) -> Annotation:
    page = generate_page(seed, **options)
    page.image.save(image, quality=90)
    return Annotation(image, image.name, page.truth)


def _lines(run: Run) -> int | None:
    return (len(run.results[0].lines) or None) if run.results[0] else None
