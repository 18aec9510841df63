"""The real pages: the sets `train` and `unlabelled` of a corpus, with what its table says about each."""

from __future__ import annotations

import csv
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ocrd_manulines.evaluation.files import find_image, read_annotation
from ocrd_manulines.formats.images.loading import load_image
from ocrd_manulines.formats.pagexml.annotation import Annotation
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Line, Points, Region
from ocrd_manulines.training.bodies import with_lifts
from ocrd_manulines.training.pages import ScriptClass, TrainingPage, TrueLine, in_script, training_page

SPLIT = Path(__file__).with_name("split.tsv")  # the books that the network does not learn from, and their use
LABELS = Path(__file__).with_name("unlabelled.tsv")  # model-labelled baselines; docs/model.md says how they were made
OVERLOOKED = Path(__file__).with_name("overlooked.tsv")  # the same for lines that the truth of `train` leaves out
ROLES = {"note": (CellMap.NOTE,), "label": (CellMap.LABEL,)}  # of its kinds of lines
TABLES = ("lectaurep-repertoires", "Tables_decennales")  # sources that are all tables, but do not mark them
UNLABELLED_WEIGHT = 3.5  # these few pages are the only real ones in their scripts


def read_table(path: Path) -> list[dict[str, str]]:
    with open(path, encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def rows_of(corpus: Path, name: str) -> list[dict[str, str]]:
    """The rows of one set in pages.tsv."""
    return [row for row in read_table(corpus / "pages.tsv") if row["set"] == name]


def real_pages(corpus: Path, use: str = "network") -> list[TrainingPage]:
    """The labelled pages for one use: "network", "checkpoint" or "classifiers"."""
    sizes = Counter(map(_book, rows_of(corpus, "train")))
    return [_page(_annotation(corpus, row), row, sizes[_book(row)]) for row in _rows_for(corpus, use)]


def annotations(corpus: Path, use: str) -> list[Annotation]:
    """The truth of the same pages."""
    return [_annotation(corpus, row) for row in _rows_for(corpus, use)]


def model_labelled_pages(corpus: Path) -> list[TrainingPage]:
    """The pages in Hebrew and Arabic script. They count only along the lines that LABELS has."""
    lines = {page: [Line(_band(n, 1, 0), n.baseline) for n in found] for page, found in _lines_in(LABELS).items()}
    rows = [row for row in rows_of(corpus, "unlabelled") if row["page"] in lines]
    sizes, pages = Counter(map(_book, rows)), []
    for row in rows:
        annotation = _annotation(corpus, row)
        truth = replace(annotation.page, regions=(Region(np.empty((0, 2)), None, lines=tuple(lines[row["page"]])),))
        page = in_script(training_page(load_image(find_image(annotation)), truth), ScriptClass[row["script"].upper()])
        known = tuple(_band(line, 1.25, 0.8) for line in page.lines)
        pages.append(with_lifts(replace(page, annotated=known, weight=UNLABELLED_WEIGHT * sizes[_book(row)] ** -0.5)))
    return pages


@cache
def _lines_in(table: Path) -> dict[str, list[TrueLine]]:
    """The model-labelled lines of each page, in pixels of its image."""
    lines = defaultdict(list)
    for row in read_table(table):
        baseline = np.array([point.split(",") for point in row["baseline"].split()], float)
        height, kind = float(row["height"]), row.get("kind", "text")
        line = TrueLine(baseline, 0.66 * height, 0.34 * height, kind == "gloss", ROLES.get(kind, ()))
        lines[row["page"]].append(line)
    return dict(lines)


def _band(line: TrueLine, reach: float, room: float) -> Points:
    """The outline of so many times a line's reach, and of `room` line heights beyond its ends."""
    step = np.array([room * line.height, 0])
    path = np.vstack([line.baseline[0] - step, line.baseline[1:-1], line.baseline[-1] + step])
    return replace(line, baseline=path).band(reach, reach)


def _rows_for(corpus: Path, use: str) -> list[dict[str, str]]:
    uses = {row["book"]: row["use"] for row in read_table(SPLIT)}
    return [row for row in rows_of(corpus, "train") if uses.get(_book(row), "network") == use]


def _annotation(corpus: Path, row: dict[str, str]) -> Annotation:
    return read_annotation(corpus / row["set"] / f"{row['page']}.xml")


def _book(row: dict[str, str]) -> str:
    return row["page"].rpartition("-")[0]


def _page(annotation: Annotation, row: dict[str, str], pages_in_book: int) -> TrainingPage:
    image = load_image(find_image(annotation))
    page = training_page(image, annotation.page)
    scale = page.rgb.shape[1] / image.width
    overlooked = (
        replace(line, baseline=scale * line.baseline, above=scale * line.above, below=scale * line.below)
        for line in _lines_in(OVERLOOKED).get(row["page"], ())
    )
    page = with_lifts(in_script(replace(page, lines=(*page.lines, *overlooked)), ScriptClass.LATIN))
    weight = pages_in_book**-0.3 * (3 if sum(line.is_gloss for line in page.lines) > 1 else 1)
    if row["kind"] == "partial":
        outlines = tuple(scale * region.polygon for region in annotation.page.regions if region.lines)
        page, weight = replace(page, annotated=outlines), 0.6 * weight
    doubted = tuple(kind for kind in page.doubted if kind != CellMap.TABLE)
    if any(source in row["image"] for source in TABLES):
        page = replace(page, lines=tuple(replace(line, roles=(CellMap.TABLE,)) for line in page.lines))
        weight *= 2
    return replace(page, weight=weight, doubted=doubted)
