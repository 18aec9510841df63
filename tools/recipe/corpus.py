"""The real pages: the set `train` of a corpus, with what its table says about each."""

from __future__ import annotations

import csv
import zlib
from collections import Counter
from dataclasses import replace
from pathlib import Path

from ocrd_manulines.evaluation.files import find_image, read_annotation
from ocrd_manulines.formats.images.loading import load_image
from ocrd_manulines.formats.pagexml.annotation import Annotation
from ocrd_manulines.neural.model.channels import Coarse
from ocrd_manulines.training.pages import TrainingPage, training_page

ASIDE = 16  # one book in so many is not learnt from, and judges the checkpoints
TABLES = ("lectaurep-repertoires", "Tables_decennales")  # sources that are all tables, but do not mark them


def rows_of(corpus: Path) -> list[dict[str, str]]:
    """The training pages' rows in pages.tsv."""
    with open(corpus / "pages.tsv", encoding="utf-8") as table:
        return [row for row in csv.DictReader(table, delimiter="\t") if row["set"] == "train"]


def real_pages(corpus: Path) -> tuple[list[TrainingPage], list[Annotation]]:
    """The pages to learn from, and those of the books that are set aside."""
    rows = rows_of(corpus)
    sizes = Counter(map(_book, rows))
    learnt: list[TrainingPage] = []
    aside: list[Annotation] = []
    for row in rows:
        book = _book(row)
        # Large books are those with glosses and tables, which are too rare to set aside.
        is_aside = zlib.crc32(book.encode()) % ASIDE == 0 and sizes[book] < 10 and row["kind"] != "partial"
        annotation = read_annotation(corpus / "train" / f"{row['page']}.xml")
        if is_aside:
            aside.append(annotation)
        else:
            learnt.append(_page(annotation, row, sizes[book]))
    return learnt, aside


def _book(row: dict[str, str]) -> str:
    return row["page"].rpartition("-")[0]


def _page(annotation: Annotation, row: dict[str, str], pages_in_book: int) -> TrainingPage:
    image = load_image(find_image(annotation))
    page = training_page(image, annotation.page)
    scale = page.rgb.shape[1] / image.width
    weight = pages_in_book**-0.3 * (3 if sum(line.is_gloss for line in page.lines) > 1 else 1)
    if row["kind"] == "partial":
        outlines = tuple(scale * region.polygon for region in annotation.page.regions if region.lines)
        page, weight = replace(page, annotated=outlines), 0.6 * weight
    doubted = tuple(kind for kind in page.doubted if kind != Coarse.TABLE)
    if any(source in row["image"] for source in TABLES):
        page = replace(page, lines=tuple(replace(line, roles=(Coarse.TABLE,)) for line in page.lines))
        weight *= 2
    return replace(page, weight=weight, doubted=doubted)
