"""The export of lines: how well Tesseract reads them, what they cost, and how the memory grows."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from rapidfuzz.distance import Levenshtein

from ocrd_manulines import write
from ocrd_manulines.errors import InputError
from ocrd_manulines.formats.tables import PrintedValue, as_table
from ocrd_manulines.synthetic import generate_page

from .runs import MANULINES, Run, run_command
from .size import SMALL, USUAL
from .typeset import typeset_page

SHAPES = {
    "straight": {},
    "skewed": {"skew": 7},
    "curved": {"curvature": 1.0},
    "curved and skewed": {"curvature": 1.0, "skew": -7},
}
PAGES_OF_A_SHAPE, USUAL_PAGES = 3, 10
BATCHES = (10, 1000)


def recognition_table(pages: int = PAGES_OF_A_SHAPE, lines: int = 20) -> str:
    """The character error rate of whole pages, so that a line that is missed, split or out of order counts too."""
    if not shutil.which("tesseract"):
        raise InputError("tesseract is not installed; on Debian, install tesseract-ocr")
    with TemporaryDirectory() as name:
        folder, texts = Path(name), {}
        for shape, options in SHAPES.items():
            for seed in range(pages):
                page = typeset_page(seed, lines, **options)
                page.image.save(image := folder / f"{shape}{seed}.jpg", quality=90)
                texts[shape, seed] = "".join(f"{line.text}\n" for line in page.truth.lines)
                (region,) = page.truth.regions
                bare = replace(region, lines=tuple(replace(line, text=None) for line in region.lines))
                write(replace(page.truth, regions=(bare,)), folder / "true" / f"{image.stem}.xml", image)
        _manulines("segment", folder, "-o", folder / "ours")
        read = [_recognized(folder / source) for source in ("true", "ours")]
        rows: list[list[PrintedValue]] = []
        for shape in SHAPES:
            truths = {f"{shape}{seed}.txt": texts[shape, seed] for seed in range(pages)}
            count = sum(map(len, truths.values()))
            true, ours = (100 * _errors(truths, place) / count for place in read)
            rows.append([shape, count, true, ours, ours - true])
    return as_table(["pages", "characters", "CER % true polygons", "CER % our lines", "difference"], rows, 2)


def export_cost_table(images: Sequence[Path] = ()) -> str:
    """Segmenting these images, or generated ones, and exporting their lines.

    The commands run at the same time, since other work on the machine can double a CPU time.
    """
    with TemporaryDirectory() as name:
        folder, given = Path(name), list(images)
        for seed in range(0 if images else USUAL_PAGES):
            given.append(folder / f"{seed}.jpg")
            generate_page(seed, **USUAL).image.save(given[-1], quality=90)
        _manulines("segment", *given, "-o", folder / "results")
        commands: dict[str, list[str | Path]] = {
            "segment": ["segment", *given],
            "export --format lines": ["export", folder / "results", "--format", "lines"],
            "the same with --height 64": ["export", folder / "results", "--format", "lines", "--height", "64"],
        }
        with ThreadPoolExecutor(len(commands)) as pool:
            started = {name: pool.submit(_manulines, *words, "-o", folder / name) for name, words in commands.items()}
        runs = {name: run.result() for name, run in started.items()}
    rows: list[list[PrintedValue]] = [
        [command, run.seconds / len(given), run.seconds / runs["segment"].seconds, run.megabytes]
        for command, run in runs.items()
    ]
    return as_table(["whole command", "CPU s/page", "x segment", "peak MB"], rows, (0, 3, 2, 0))


def export_batch_table(counts: Sequence[int] = BATCHES) -> str:
    """Exporting the lines of more and more copies of a small page."""
    page = generate_page(0, **SMALL)
    rows: list[list[PrintedValue]] = []
    for count in counts:
        with TemporaryDirectory() as name:
            folder = Path(name)
            page.image.save(folder / "page.jpg")
            write(page.truth, folder / "0.xml", folder / "page.jpg")
            for number in range(1, count):
                os.link(folder / "0.xml", folder / f"{number}.xml")
            run = _manulines("export", folder, "-o", folder / "lines", "--format", "lines")
        rows.append([count, count * len(page.truth.lines), run.seconds / count, run.megabytes])
    return as_table(["pages", "lines", "CPU s/page", "peak MB"], rows, (0, 0, 3, 0))


def _recognized(results: Path) -> Path:
    """The folder with the text of each page, by way of the commands that a user would run."""
    lines, read, text = (results.with_name(f"{results.name}-{step}") for step in ("lines", "read", "text"))
    _manulines("export", results, "-o", lines, "--format", "lines")
    pictures = sorted(lines.glob("*/*.png"))
    # One run for all lines, which come back with a form feed between them.
    done = subprocess.run(
        ["tesseract", "stdin", "stdout", "--psm", "7"],
        input="".join(f"{picture}\n" for picture in pictures),
        env=os.environ | {"OMP_THREAD_LIMIT": "1"},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    for picture, reading in zip(pictures, done.stdout.split("\f"), strict=False):
        picture.with_suffix(".txt").write_text(reading, "utf-8")
    _manulines("import-text", results, lines, "-o", read)
    _manulines("export", read, "-o", text, "--format", "text")
    return text


def _errors(truths: dict[str, str], folder: Path) -> int:
    return sum(Levenshtein.distance(text, (folder / name).read_text("utf-8")) for name, text in truths.items())


def _manulines(*arguments: str | Path) -> Run:
    return run_command([*MANULINES, *arguments, "--jobs", "1"], [])
