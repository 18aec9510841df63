"""Folders of PAGE and ALTO files, and the images that they name."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ..errors import ImageError, InputError, PageError
from ..formats.annotations import as_annotation, export_folders, image_of, is_annotation
from ..formats.finding import as_path
from ..formats.images.loading import SUFFIXES, files_in
from ..formats.pagexml.annotation import Annotation
from ..formats.pagexml.parsing import parse_xml

ANNOTATION_START = re.compile(rb"[^<]*(<\?xml[^>]*>\s*)?<(\w+:)?(PcGts|alto)\s")


class NoAnnotationsError(InputError):
    """A folder without any PAGE or ALTO file."""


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


def annotation_files(source: Path) -> list[Path]:
    """A file, or the XML files in a folder or an export, if they are PAGE or ALTO or cannot be read.

    Other XML, such as METS, is passed over. A source without any PAGE or ALTO is an InputError.
    """
    paths = list(filter(_may_be_annotation, _xml_files(source) if source.is_dir() else [source]))
    if not paths and source.is_dir():
        paths = [path for folder in export_folders(source) for path in _xml_files(folder) if _may_be_annotation(path)]
    if not paths:
        is_workspace = (source / "mets.xml").exists()
        hint = "name the folder of one of its file groups" if is_workspace else "folders within are not searched"
        raise NoAnnotationsError(f"{source}: no PAGE or ALTO file here; {hint}")
    return paths


def _xml_files(folder: Path) -> list[Path]:
    return [path for path in files_in(folder) if path.suffix.lower() == ".xml"]


def _may_be_annotation(path: Path) -> bool:
    """Most files tell it by their first bytes, and need not be parsed."""
    try:
        with path.open("rb") as stream:
            return bool(ANNOTATION_START.match(stream.read(256))) or is_annotation(parse_xml(path))
    except (OSError, PageError):
        return True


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
