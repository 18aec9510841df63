"""The overview and the view of a page, as HTML. The report and the editor differ only in what they hand in."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from ..formats.tables import as_csv, printable
from ..records import Cell, Points, Region, Segmentation
from .cards import Card
from .overlay import CONFIDENCE_BANDS, confidence_band, pitch_squares, reading_path

FILES = "report-files"  # the folder of all but the overview
STATUS_LIST = "status.csv"
UNCHECKED = "unchecked"


def overview_html(title: str, cards: Sequence[Card], ranks: Mapping[int, float], **options: Any) -> str:
    """The overview. `ranks` orders the pages' numbers by doubt. The options are `doubtful_first` and `editable`."""
    return _render("index.html", title=title, cards=cards, ranks=ranks, **options)


def cards_html(cards: Sequence[Card], ranks: Mapping[int, float]) -> str:
    """Some of the overview's entries."""
    return _render("cards.html", cards=cards, ranks=ranks)


def page_html(card: Card, page: Segmentation, count: int, by_doubt: Sequence[int], editor: object = None) -> str:
    """The view of one of `count` pages, whose numbers `by_doubt` has with the doubtful ones first."""
    types = [*(_type_name(region) for region in page.regions), *(figure.type for figure in page.figures)]
    return _render(
        "page.html",
        card=card,
        page=page,
        count=count,
        by_name=_place(range(1, count + 1), card.number),
        by_doubt=_place(by_doubt, card.number),
        region_types=Counter([*types, *("table" for _ in page.tables)]),
        line_types=Counter(line.type for line in page.lines if line.type),
        lines_by_band=Counter(filter(None, map(confidence_band, page.lines))),
        stops=reading_path(page),
        squares=pitch_squares(page),
        editor=editor,
        editable=editor is not None,
    )


def status_csv(results: Path, statuses: Mapping[Path, str | None]) -> bytes:
    """The list of the files and their status. Its byte-order mark tells a spreadsheet the encoding."""
    top = results if results.is_dir() else results.parent
    rows = [[path.relative_to(top).as_posix(), status or UNCHECKED] for path, status in statuses.items()]
    return as_csv(["file", "status"], rows).encode("utf-8-sig")


def static_file(name: str) -> str | None:
    """The content of a script or style sheet, if there is one of that name."""
    return _static_files().get(name)


def with_size(page: Segmentation) -> Segmentation:
    """A page that states no size, and has no image, has that of its content."""
    if page.width and page.height:
        return page
    outlines = [*(region.polygon for region in page.regions), *(line.polygon for line in page.lines)]
    width, height = np.concatenate([[(1, 1)], *outlines]).max(axis=0).astype(int).tolist()
    return replace(page, width=width + 1, height=height + 1)


@cache
def _static_files() -> dict[str, str]:
    return {file.name: file.read_text("utf-8") for file in (resources.files(__package__) / "static").iterdir()}


def _place(numbers: Sequence[int], number: int) -> dict[str, Any]:
    index = numbers.index(number)
    others = {"previous": index - 1, "next": index + 1}
    links = {key: f"page-{numbers[at]:04}.html" if 0 <= at < len(numbers) else "" for key, at in others.items()}
    return {"place": index + 1, **links}


def _render(name: str, **values: Any) -> str:
    return _templates().get_template(name).render(**values)


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {
        "files": FILES,
        "status_list": STATUS_LIST,
        "confidence_bands": CONFIDENCE_BANDS,
        "editable": False,
    }
    templates.filters |= {
        "cell": _cell_name,
        "confidence_band": confidence_band,
        "counted": lambda count, noun: f"{count:,} {noun}{'' if count == 1 else 's'}",
        "pitch": lambda pitch: f"pitch {pitch.value:.1f} px" if pitch.value else "no pitch",
        "points": _points,
        "printable": printable,
        "share": _share,
        "type": _type_name,
    }
    return templates


def _points(points: Points) -> str:
    values = np.asarray(points).ravel().tolist()
    return ("%.6g,%.6g " * (len(values) // 2) % tuple(values))[:-1]


def _share(value: float) -> str:
    """Rounded down, so that a value under a threshold is never shown as that threshold."""
    return f"{math.floor(value * 100 + 1e-9) / 100:.2f}"


def _type_name(region: Region) -> str:
    if region.cell:
        return "header cell" if region.cell.header else "cell"
    return region.type or "text"


def _cell_name(cell: Cell) -> str:
    spans = (("row", cell.row, cell.row_span), ("column", cell.column, cell.column_span))
    return ", ".join(
        f"{noun} {at + 1}" if span == 1 else f"{noun}s {at + 1} to {at + span}" for noun, at, span in spans
    )
