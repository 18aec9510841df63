"""Folders of PAGE and ALTO files, and the images that they name."""

from __future__ import annotations

import unicodedata
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ..errors import ImageError, InputError, PageError
from ..formats.annotations import as_annotation, export_folders, image_of, is_annotation
from ..formats.finding import as_path
from ..formats.images.loading import SUFFIXES, files_in
from ..formats.pagexml.annotation import Annotation
from ..formats.pagexml.parsing import parse_xml


class NoAnnotationsError(InputError):
    """A folder without any PAGE or ALTO file."""


def read_annotation(path: Path) -> Annotation:
    """What one PAGE or ALTO file holds."""
    return as_annotation(parse_xml(path), path)


def read_annotations(source: Path) -> tuple[list[Annotation], dict[Path, PageError]]:
    """What a file or the XML files in a folder or an export hold, and why some could not be read.

    Other XML, such as METS, is passed over. A source without any PAGE or ALTO is an InputError.
    """
    annotations, errors = _read(_xml_files(source) if source.is_dir() else [source])
    if not annotations and not errors and source.is_dir():
        annotations, errors = _read([path for folder in export_folders(source) for path in _xml_files(folder)])
    if not annotations and not errors:
        is_workspace = (source / "mets.xml").exists()
        hint = "name the folder of one of its file groups" if is_workspace else "folders within are not searched"
        raise NoAnnotationsError(f"{source}: no PAGE or ALTO file here; {hint}")
    return annotations, errors


def _xml_files(folder: Path) -> list[Path]:
    return [path for path in files_in(folder) if path.suffix.lower() == ".xml"]


def _read(paths: list[Path]) -> tuple[list[Annotation], dict[Path, PageError]]:
    annotations, errors = [], {}
    for path in paths:
        try:
            if is_annotation(root := parse_xml(path)):
                annotations.append(as_annotation(root, path))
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
