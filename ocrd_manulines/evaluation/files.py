"""Folders of PAGE and ALTO files, and the images that they name."""

from __future__ import annotations

import unicodedata
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ..errors import ImageError, PageError
from ..formats.annotations import annotation_files, as_annotation, image_of
from ..formats.finding import as_path
from ..formats.images.loading import SUFFIXES
from ..formats.pagexml.annotation import Annotation
from ..formats.pagexml.parsing import parse_xml


def read_annotation(path: Path) -> Annotation:
    """What one PAGE or ALTO file holds."""
    return as_annotation(parse_xml(path), path)


def read_annotations(source: Path) -> tuple[list[Annotation], dict[Path, PageError]]:
    """What the `annotation_files` of a source hold, and why some could not be read."""
    annotations, errors = [], {}
    for path in annotation_files(source):
        try:
            annotations.append(read_annotation(path))
        except PageError as error:
            errors[path] = error
    return annotations, errors


def image_name(annotation: Annotation) -> str:
    """The image's name without folders, spelled alike on all systems; the file's own stem if it names none."""
    name = as_path(annotation.image).name or annotation.path.stem
    if "\\" in annotation.image:  # it parts the folders of Windows, unless a file here has it in its name
        with suppress(ImageError):
            name = whole if "\\" in (whole := find_image(annotation).name) else name
    return unicodedata.normalize("NFC", name)


def image_stem(annotation: Annotation) -> str:
    """The image's name without its extension, since truth is often made on a JPEG of the TIFF."""
    name = PurePosixPath(image_name(annotation))
    return name.stem if SUFFIXES.fullmatch(name.suffix) else name.name


def find_image(annotation: Annotation) -> Path:
    """The image on this machine."""
    return image_of(annotation.path, annotation.image)
