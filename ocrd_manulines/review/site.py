"""The files of a report: an overview, and for each page a view, a picture and a thumbnail."""

from __future__ import annotations

import json
import re
from pathlib import Path

from ..errors import ImageError, InputError
from ..evaluation.files import find_image, read_annotations
from ..formats.files import write_atomically
from ..formats.images.loading import load_image, natural_order, read_header
from ..formats.pagexml.annotation import Annotation
from ..progress import with_progress
from ..records import Pitch, Segmentation
from .cards import Card
from .doubts import doubts_among_others, usual_pitch
from .pictures import jpeg, reduced, thumbnail
from .views import FILES, STATUS_LIST, overview_html, page_html, static_file, status_csv, with_size

PAGE_FILE = re.compile(r"page-\d+(\.html|\.jpg|-small\.jpg)")
SIGNATURE = b'<meta name="generator" content="manulines report">'
MAX_PICTURE_SIDE = 3600  # pixels
SCRIPTS = ("overview.js", "viewer.js")
IMPORTED = re.compile(r'from "\./([\w.-]+)"')


def write_report(results: Path, folder: Path, doubtful_first: bool = False) -> tuple[Path, list[str]]:
    """Write the report, and return its first page and a message for each file that could not be read."""
    annotations, errors = read_annotations(results)
    sources: dict[Path, Annotation | InputError] = {**errors, **{item.path: item for item in annotations}}
    problems: list[str] = []
    try:
        files = _prepare(folder)
        ordered = with_progress(sorted(sources, key=natural_order))
        pages = [_page(number, path, sources[path], files, problems) for number, path in enumerate(ordered, 1)]
        _write_views(pages, results, folder, doubtful_first)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write the report ({error.strerror}); check space and permissions"
        ) from error
    return folder / "index.html", problems


def check_folder(folder: Path) -> None:
    """Refuse a folder in which a report would replace something else."""
    index = folder / "index.html"
    if index.exists() and SIGNATURE not in index.read_bytes():
        raise InputError(f"{index}: exists, and is no manulines report; move it away or choose another folder")


def _prepare(folder: Path) -> Path:
    """Clear an earlier report away, and nothing else. Returns the folder for the new one's files."""
    check_folder(folder)
    files = folder / FILES
    files.mkdir(parents=True, exist_ok=True)
    (folder / "index.html").unlink(missing_ok=True)
    for path in files.iterdir():
        if PAGE_FILE.fullmatch(path.name):
            path.unlink()
    _write_text(files / "report.css", static_file("report.css") or "")
    for name in SCRIPTS:  # browsers import no module from a file on disk, so each script brings its modules as text
        call = f"runModule({json.dumps(name)}, {json.dumps(_with_imports(name), indent=1)});\n"
        _write_text(files / name, f"{static_file('from-disk.js')}\n{call}")
    return files


def _with_imports(name: str) -> dict[str, str]:
    modules = {name: static_file(name) or ""}
    for other in IMPORTED.findall(modules[name]):
        modules |= _with_imports(other)
    return modules


def _page(
    number: int, path: Path, source: Annotation | InputError, files: Path, problems: list[str]
) -> tuple[Card, Segmentation]:
    """Write a page's pictures, or add to `problems` why there are none."""
    if isinstance(source, InputError):
        problems.append(str(source))
        return Card.broken(number, path, source), with_size(Segmentation(0, 0, Pitch(None, 0)))
    file = None
    try:
        image = reduced(load_image(file := find_image(source)), MAX_PICTURE_SIDE)
    except ImageError as error:
        problems.append(str(error))
        card = Card.of(number, source)
        card.lose_image(error, source.image, file)
        return card, with_size(source.page)
    card = Card.of(number, source, read_header(file).turn)
    card.has_image = True
    write_atomically(files / f"{card.slug}.jpg", jpeg(image))
    write_atomically(files / f"{card.slug}-small.jpg", jpeg(thumbnail(image, source.page, card.turn)))
    return card, source.page


def _write_views(pages: list[tuple[Card, Segmentation]], results: Path, folder: Path, doubtful_first: bool) -> None:
    cards = [card for card, _ in pages]
    usual = usual_pitch([card.pitch for card in cards])
    for card in cards:
        card.doubts += doubts_among_others(card.pitch, card.confidence, usual)
    by_doubt = [card.number for card in sorted(cards, key=lambda card: -card.need)]
    for card, page in pages:
        _write_text(folder / FILES / f"{card.slug}.html", page_html(card, page, len(cards), by_doubt))
    write_atomically(folder / FILES / STATUS_LIST, status_csv(results, {card.path: card.status for card in cards}))
    ranks = {number: rank for rank, number in enumerate(by_doubt)}
    _write_text(
        folder / "index.html", overview_html(results.resolve().name, cards, ranks, doubtful_first=doubtful_first)
    )


def _write_text(path: Path, text: str) -> None:
    write_atomically(path, text.encode(errors="replace"))  # a file's name may hold stray bytes
