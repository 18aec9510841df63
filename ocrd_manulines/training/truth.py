"""A user's corrected pages, checked for what training needs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ..errors import ImageError, InputError, PageError
from ..evaluation.files import find_image, read_annotation
from ..formats.annotations import annotation_files, stored_status
from ..formats.images.loading import load_image
from ..formats.pagexml.annotation import Annotation
from ..formats.pagexml.status import CHECKED
from .pages import TrainingPage, has_length, training_page

MIN_BASELINE_SHARE = 0.9  # share of a page's lines that must have a baseline; the others would be learnt as no writing


def usable_pages(
    sources: Sequence[Path], warn: Callable[[str], None], only_checked: bool = False
) -> list[tuple[Annotation, TrainingPage]]:
    """The pages in some files and folders. Each that cannot be used is named to `warn`; one at least must be left."""
    pages = []
    for annotation in _annotations(sources, warn, only_checked):
        try:
            pages.append(_usable(annotation))
        except (ImageError, PageError) as error:
            warn(f"{error}. The page is left out.")
    if not pages:
        kind = "page that is marked as checked," if only_checked else "page"
        raise InputError(f"{', '.join(map(str, sources))}: no {kind} with baselines and an image to learn from")
    return pages


def _annotations(sources: Sequence[Path], warn: Callable[[str], None], only_checked: bool) -> Iterator[Annotation]:
    paths = (path for source in sources for path in annotation_files(source))
    for path in (path for path in paths if not only_checked or stored_status(path) == CHECKED):
        try:
            yield read_annotation(path)
        except PageError as error:
            warn(f"{error}. The page is left out.")


def _usable(annotation: Annotation) -> tuple[Annotation, TrainingPage]:
    page = annotation.page
    drawn = sum(has_length(line.baseline) for line in page.lines)
    if not drawn or drawn < MIN_BASELINE_SHARE * len(page.lines):
        raise PageError(f"{annotation.path}: has baselines for {drawn} of {len(page.lines)} lines; draw them all")
    return annotation, training_page(load_image(find_image(annotation)), page)
