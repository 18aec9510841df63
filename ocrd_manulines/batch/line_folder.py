"""The folder that holds the images of a page's lines. Each image states in its PNG tags what it was cut from."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping
from pathlib import Path

from PIL import Image

from ..formats.content import checksum, lines_checksum
from ..formats.files import id_as_name, write_atomically
from ..formats.images.loading import DECODING_ERRORS, load_image
from ..formats.png import png_bytes
from ..records import Line, Segmentation
from .line_images import cut_lines, lines_to_cut

LOG = logging.getLogger("ocrd.manulines.batch")

LINE_NAME = re.compile(r"\d{4,}_[\w-]*")
SHAPE_TAG, TEXT_TAG, SOURCE_TAG = "manulines:shape", "manulines:text", "manulines:source"


def named_lines(page: Segmentation) -> dict[str, Line]:
    """The lines that can be cut out, each under the stem of its files: its place in the reading order, and its id."""
    lines = lines_to_cut(page)
    if lost := [given.id for given, line in zip(page.lines, lines, strict=True) if line is None]:
        LOG.warning("no image for the lines that have neither polygon nor baseline on the page: %s", ", ".join(lost))
    return {f"{place:04}_{id_as_name(line.id)}": line for place, line in enumerate(filter(None, lines), 1)}


def update_line_images(
    folder: Path, lines: Mapping[str, Line], image: Path, max_megapixels: float, height: int | None = None
) -> bool:
    """Make the folder hold the images of these lines and of no others, and say whether it did not."""
    source = f"{image.stat().st_size} bytes, height {height}"
    tags = {
        name: {SHAPE_TAG: lines_checksum([line]), TEXT_TAG: checksum(line.text or ""), SOURCE_TAG: source}
        for name, line in lines.items()
    }
    stale = [path for path in _line_images(folder) if tags_of(path) != tags.get(path.stem) or not _is_whole(path)]
    for path in stale:
        path.unlink()
    missing = [name for name in lines if not (folder / f"{name}.png").exists()]
    if missing:
        pictures = cut_lines(load_image(image, max_megapixels), [lines[name] for name in missing], height)
        folder.mkdir(exist_ok=True)
        for name, picture in zip(missing, pictures, strict=True):
            write_atomically(folder / f"{name}.png", png_bytes(picture, tags[name]), sync=False)
    return bool(stale or missing)


def is_of_another_page(folder: Path, lines: Mapping[str, Line], image: Path) -> bool:
    """Whether the folder's images are of other lines on another image, as those of a namesake in another volume are."""
    shapes, size = {lines_checksum([line]) for line in lines.values()}, str(image.stat().st_size)
    tagged = list(filter(None, map(tags_of, _line_images(folder))))
    return bool(tagged) and not any(tags[SHAPE_TAG] in shapes or tags[SOURCE_TAG].split()[0] == size for tags in tagged)


def remove_line_images(folder: Path) -> None:
    """Remove the images of lines. What else the user keeps in the folder stays."""
    for path in _line_images(folder):
        path.unlink()


def tags_of(picture: Path) -> dict[str, str]:
    """The tags of a line's image; none if it is missing or damaged."""
    try:
        with Image.open(picture, formats=["PNG"]) as opened:
            return {key: opened.info[key] for key in (SHAPE_TAG, TEXT_TAG, SOURCE_TAG)}
    except DECODING_ERRORS:
        return {}


def _is_whole(picture: Path) -> bool:
    """Images are written without waiting for the disk, so a rerun has to find those that a power cut damaged."""
    try:
        with Image.open(picture, formats=["PNG"]) as opened:
            opened.verify()
    except DECODING_ERRORS:
        return False
    return True


def _line_images(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*.png") if LINE_NAME.fullmatch(path.stem)]
