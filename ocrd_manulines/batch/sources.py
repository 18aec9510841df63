"""The pages that a command's arguments stand for: images, pages of books, and PAGE or ALTO files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, PageError
from ..formats.annotations import (
    export_folders,
    has_scans,
    has_text_or_room,
    image_of,
    is_annotation,
    is_made_by_us,
    stated_image,
)
from ..formats.images.loading import SUFFIXES, TIFF_STARTS, files_in
from ..formats.pagexml.parsing import parse_xml
from ..formats.pagexml.provenance import NO_CANVAS, CanvasName
from .books import BookOpener, NamedPage


@dataclass(frozen=True)
class ImageInput:
    """An image file, and the PAGE or ALTO file that came with it."""

    path: Path
    annotation: Path | None = None
    canvas: CanvasName = NO_CANVAS

    @property
    def name(self) -> str:
        return str(self.annotation or self.path)

    def image(self, max_megapixels: float) -> Path:
        return self.path


Source = ImageInput | NamedPage


class _Unusable(NamedTuple):
    name: str
    error: InputError


def find_sources(
    inputs: Sequence[str], opener: BookOpener, annotated: bool = True
) -> tuple[list[Source], dict[str, InputError]]:
    """The pages in order and each once, and why some inputs could not be opened.

    The PAGE and ALTO files in a folder count only if `annotated`.
    """
    return _each_once((item for given in inputs for item in _items(given, opener, annotated)), opener)


def find_annotated(inputs: Sequence[str], opener: BookOpener) -> tuple[list[Source], dict[str, InputError]]:
    """The same for PAGE and ALTO files alone."""
    groups = (_annotations_in(path) if path.is_dir() else [_annotated(path)] for path in map(Path, inputs))
    return _each_once((item for group in groups for item in group), opener)


def _each_once(items: Iterable[Source | _Unusable], opener: BookOpener) -> tuple[list[Source], dict[str, InputError]]:
    sources: dict[str, Source] = {}
    errors = {}
    for item in items:
        if isinstance(item, _Unusable):
            errors[item.name] = item.error
            continue
        key = _place(item.stem if isinstance(item, NamedPage) else item.path)
        earlier = sources.setdefault(key, item)
        if isinstance(earlier, ImageInput) and isinstance(item, ImageInput) and item.annotation:
            if earlier.annotation is None:
                sources[key] = item
            elif not earlier.annotation.samefile(item.annotation):
                opener.warn(f"{item.annotation}: passed over, since {earlier.annotation} is for the same image")
    # A book's saved pages lie among the inputs when it is written to its own folder.
    books = {key for key, source in sources.items() if isinstance(source, NamedPage)}
    return [s for key, s in sources.items() if key in books or os.path.splitext(key)[0] not in books], errors


def _items(given: str, opener: BookOpener, annotated: bool) -> Iterator[Source | _Unusable]:
    path = Path(given)
    try:
        if re.match(r"[a-z][a-z0-9+.-]+://", given, re.IGNORECASE):
            yield from opener.manifest(given)
        elif os.path.isdir(path):
            yield from _in_folder(path, opener, annotated)
        else:
            yield from _in_file(path, opener)
    except InputError as error:
        yield _Unusable(given, error)


def _in_folder(folder: Path, opener: BookOpener, annotated: bool) -> Iterator[Source | _Unusable]:
    for path in files_in(folder):
        if has_scans(path):
            yield from _items(str(path), opener, annotated)
    found = list(_annotations_in(folder, opener.folder)) if annotated else []
    pages = [item for item in found if isinstance(item, ImageInput)]
    if pages and not _is_export(folder, pages):
        opener.warn(f"{folder}: its images are segmented anew; to keep the lines of its XML files, name those")
        return
    yield from found


def _is_export(folder: Path, pages: Sequence[ImageInput]) -> bool:
    """Bare lines beside their images are earlier results or ground truth, and the folder stands for its images."""
    files = [page.annotation for page in pages if page.annotation]
    is_flat = all(os.path.samefile(path.parent, folder) for path in (*files, *(page.path for page in pages)))
    has_mets = any(path.name.lower() == "mets.xml" for path in files_in(folder))
    return has_mets or not is_flat or any(has_text_or_room(parse_xml(path)) for path in files)


def _annotations_in(folder: Path, results: Path | None = None) -> Iterator[Source | _Unusable]:
    """Among the `results`, ours are no input, and a bad file is reported by the page whose place it takes."""
    for path in (path for place in (folder, *export_folders(folder)) for path in files_in(place)):
        if path.suffix.lower() != ".xml":
            continue
        is_among_results = results is not None and path.parent.samefile(results)
        try:
            if is_annotation(root := parse_xml(path)) and not (is_among_results and is_made_by_us(root)):
                yield ImageInput(image_of(path, stated_image(root)), path)
        except InputError as error:
            if not is_among_results:
                yield _Unusable(str(path), error)


def _annotated(path: Path) -> Source | _Unusable:
    try:
        if not is_annotation(root := parse_xml(path)):
            raise PageError(f"{path}: neither PAGE nor ALTO; of an export or a workspace, name the folder with those")
        return ImageInput(image_of(path, stated_image(root)), path)
    except InputError as error:
        return _Unusable(str(path), error)


def _in_file(path: Path, opener: BookOpener) -> Iterator[Source | _Unusable]:
    """A file goes by its content, and by its name if that is damaged. A bad image is left for its job to report."""
    start, suffix = _start(path), path.suffix.lower()
    text = b"" if SUFFIXES.fullmatch(suffix) else start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(TIFF_STARTS):
        yield from _in_tiff(path, opener)
    elif start.startswith(b"%PDF-") or suffix == ".pdf":
        yield from opener.pdf(path)
    elif text.startswith(b"{") or (start and suffix == ".json"):
        yield from opener.manifest(path)
    elif text.startswith(b"<") or suffix == ".xml":
        yield _annotated(path)
    else:
        yield ImageInput(path)


def _in_tiff(path: Path, opener: BookOpener) -> Iterator[Source | _Unusable]:
    from ..formats.books.tiff import tiff_pages

    pages, breaks_off = tiff_pages(path)
    if breaks_off:
        error = InputError(f"{path}: the file breaks off after page {len(pages)}; copy or export it again")
        yield _Unusable(f"{path}, page {len(pages) + 1}", error)
    yield from opener.bound(path, pages) if len(pages) > 1 else [ImageInput(path)]


def _start(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(256)
    except OSError:
        return b""


def _place(path: Path) -> str:
    """Two links to one file are two pages, but two ways to one folder are not."""
    return os.path.join(os.path.realpath(path.parent), path.name)
