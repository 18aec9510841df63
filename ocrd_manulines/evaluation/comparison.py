"""A folder of results against a folder of truth: which file goes with which, and what each pair scores."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import ImageError, InputError
from ..formats.finding import folded
from ..formats.images.loading import ImageHeader, load_grey, read_header
from ..formats.pagexml.annotation import Annotation
from ..records import Pitch, Segmentation
from .cells import score_cells
from .files import find_image, image_name, image_stem
from .scores import Metrics, Truth

EMPTY_PAGE = Segmentation(0, 0, Pitch(None, 0))


@dataclass(frozen=True)
class FilePair:
    """The two files for one image, of which one may be missing."""

    name: str
    truth: Annotation | None
    result: Annotation | None


def pair_up(truths: Sequence[Annotation], results: Sequence[Annotation]) -> list[FilePair]:
    """Pair by the image's stem, or by its whole name where several images share the stem."""
    groups: dict[str, tuple[list[Annotation], list[Annotation]]] = defaultdict(lambda: ([], []))
    shared = _repeated_stems(truths) | _repeated_stems(results)
    for side, files in enumerate((truths, results)):
        for annotation in files:
            stem = image_stem(annotation)
            groups[image_name(annotation) if stem in shared else stem][side].append(annotation)
    # One side may spell the name in another case or with percent signs.
    without_result = [name for name, (_, found) in groups.items() if not found]
    for name in [name for name, (true, _) in groups.items() if not true]:
        if len(alike := [other for other in without_result if folded(other) == folded(name)]) == 1:
            groups[alike[0]][1].extend(groups.pop(name)[1])
    return [FilePair(name, _only(name, true), _only(name, found)) for name, (true, found) in groups.items()]


def score_pair(truth: Annotation, result: Annotation | None, threshold: float) -> tuple[Metrics, list[str]]:
    """The figures of a page, where a missing result scores zero, and what the user should know about them.

    Two files whose sizes cannot be reconciled raise a PageError.
    """
    notes = []
    header: ImageHeader | None
    try:
        image = _either_image(truth, result)
        header, grey = read_header(image), load_grey(image)
    except ImageError as error:
        header, grey = _stated_header(truth, result), None
        notes.append(f"{error}; without it the line measure is left out")
    if header:
        truth, result = truth.in_frame_of(header), result and result.in_frame_of(header)
    page, found = truth.page, result.page if result else EMPTY_PAGE
    notes += [given.size_warning for given in (truth, result) if given and given.size_warning]
    if bare := sum(len(line.baseline) < 2 for line in page.lines):
        notes.append(f"{truth.path}: {bare} of {len(page.lines)} lines have no baseline, and so no baseline figures")
    return Truth(page, grey).score(found, threshold) | score_cells(page, found), notes


def _repeated_stems(annotations: Sequence[Annotation]) -> set[str]:
    stems, counts = np.unique([image_stem(annotation) for annotation in annotations], return_counts=True)
    return set(stems[counts > 1].tolist())


def _only(name: str, annotations: Sequence[Annotation]) -> Annotation | None:
    if len(annotations) > 1:
        raise InputError(f"{annotations[0].path} and {annotations[1].path} are both for the image {name}; remove one")
    return annotations[0] if annotations else None


def _either_image(truth: Annotation, result: Annotation | None) -> Path:
    try:
        return find_image(truth)
    except ImageError:
        if result:
            with suppress(ImageError):
                return find_image(result)
        raise


def _stated_header(truth: Annotation, result: Annotation | None) -> ImageHeader | None:
    """Without the image, the result's word on its size counts, since a program made it from the image."""
    pages = (given.page for given in (result, truth) if given)
    return next((ImageHeader(page.width, page.height) for page in pages if page.width and page.height), None)
