"""The files of a report: an overview, and for each page a view, a picture and a thumbnail."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass, replace
from importlib import resources
from pathlib import Path

import jinja2
import numpy as np
from PIL import Image
from tqdm import tqdm

from ..errors import ImageError, InputError
from ..evaluation.files import find_image, image_name, read_annotations
from ..formats.images.loading import load_rgb, natural_order
from ..formats.pagexml.annotation import Annotation
from ..formats.tables import printable
from ..records import Pitch, Points, Region, Segmentation
from .doubts import BROKEN, LIKELY, Doubt, doubts_about, doubts_among_others, need_of_a_look, usual_pitch
from .overlay import CHANCES, chance_name, paint, pitch_squares, reading_path

FILES = "report-files"
PAGE_FILE = re.compile(r"page-\d+(\.html|\.jpg|-small\.jpg)")
SIGNATURE = b'<meta name="generator" content="manulines report">'
PICTURE_SIDE, THUMBNAIL_SIDE = 3600, 420  # pixels at most


@dataclass
class Card:
    """One page of the report. Its files are named by number, so no name from the results becomes a path."""

    number: int
    name: str
    page: Segmentation
    doubts: list[Doubt]
    has_image: bool = False

    @property
    def slug(self) -> str:
        return f"page-{self.number:04}"

    @property
    def region_types(self) -> Counter[str]:
        return Counter([*map(_type_name, self.page.regions), *(figure.type for figure in self.page.figures)])

    @property
    def line_types(self) -> Counter[str]:
        return Counter(line.type for line in self.page.lines if line.type)

    @property
    def chances(self) -> Counter[str]:
        return Counter(filter(None, map(chance_name, self.page.lines)))


def write_report(results: Path, folder: Path, doubtful_first: bool = False) -> tuple[Path, list[str]]:
    """Write the report, and return its first page and a message for each file that could not be read."""
    annotations, errors = read_annotations(results)
    sources: dict[Path, Annotation | InputError] = {**errors, **{item.path: item for item in annotations}}
    try:
        files = _prepare(folder)
        ordered = tqdm(sorted(sources, key=natural_order), unit="page", disable=None, leave=False)
        cards = [_card(number, path, sources[path], files) for number, path in enumerate(ordered, 1)]
        usual = usual_pitch([card.page.pitch for card in cards])
        for card in cards:
            card.doubts += doubts_among_others(card.page, usual)
        _write_pages(cards, results.resolve().name, folder, doubtful_first)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write the report ({error.strerror}); check space and permissions"
        ) from error
    return folder / "index.html", [doubt.message for card in cards for doubt in card.doubts if doubt.weight == BROKEN]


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
    for asset in (resources.files(__package__) / "static").iterdir():
        (files / asset.name).write_bytes(asset.read_bytes())
    return files


def _card(number: int, path: Path, source: Annotation | InputError, files: Path) -> Card:
    if isinstance(source, InputError):
        return Card(number, path.name, _sized(Segmentation(0, 0, Pitch(None, 0))), [Doubt(str(source), BROKEN)])
    card = Card(number, image_name(source), _sized(source.page), doubts_about(source.page))
    try:
        image = load_rgb(find_image(source))
    except ImageError as error:
        card.doubts.insert(0, Doubt(str(error), BROKEN))
        return card
    card.page, card.has_image = _sized(source.page, image.size), True
    if source.size_warning:
        card.doubts.append(Doubt(source.size_warning, LIKELY))
    image = image.reduce(math.ceil(max(image.size) / PICTURE_SIDE))  # whole factors are several times quicker
    image.save(files / f"{card.slug}.jpg", quality=80)
    image.thumbnail((THUMBNAIL_SIDE, THUMBNAIL_SIDE), Image.Resampling.BILINEAR)
    paint(image, card.page).save(files / f"{card.slug}-small.jpg", quality=80)
    return card


def _sized(page: Segmentation, image_size: tuple[int, int] | None = None) -> Segmentation:
    """A page that states no size has its image's, or else that of its content."""
    if page.width and page.height:
        return page
    reach = np.concatenate([[(1, 1)], *(region.polygon for region in page.regions)]).max(axis=0)
    width, height = image_size or reach.astype(int).tolist()
    return replace(page, width=width, height=height)


def _write_pages(cards: list[Card], title: str, folder: Path, doubtful_first: bool) -> None:
    templates = _templates()
    by_doubt = sorted(cards, key=lambda card: -need_of_a_look(card.page, card.doubts))
    ranks = {card.slug: rank for rank, card in enumerate(by_doubt)}
    for place, card in enumerate(cards):
        view = templates.get_template("page.html").render(
            card=card,
            count=len(cards),
            chances=CHANCES,
            stops=reading_path(card.page),
            squares=pitch_squares(card.page),
            neighbours=_neighbours(cards, place),
            doubtful_neighbours=_neighbours(by_doubt, ranks[card.slug]),
        )
        (folder / FILES / f"{card.slug}.html").write_text(view, "utf-8")
    overview = templates.get_template("index.html").render(
        title=title,
        cards=cards,
        ranks=ranks,
        files=FILES,
        line_count=sum(len(card.page.lines) for card in cards),
        doubtful_first=doubtful_first,
    )
    (folder / "index.html").write_text(overview, "utf-8")


def _neighbours(cards: list[Card], place: int) -> dict[str, str | None]:
    places = {"previous": place - 1, "next": place + 1}
    return {key: cards[index].slug if 0 <= index < len(cards) else None for key, index in places.items()}


def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "chance": chance_name,
        "counted": lambda count, noun: f"{count:,} {noun}{'' if count == 1 else 's'}",
        "pitch": lambda pitch: f"pitch {pitch.value:.1f} px" if pitch.value else "no pitch",
        "points": _points,
        "printable": printable,
        "type": _type_name,
    }
    return templates


def _points(points: Points) -> str:
    return " ".join(f"{x:.6g},{y:.6g}" for x, y in np.asarray(points).tolist())


def _type_name(region: Region) -> str:
    return region.type or "text"
