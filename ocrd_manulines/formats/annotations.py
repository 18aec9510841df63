"""PAGE and ALTO files alike: opening them, and finding the images that they name."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..errors import ImageError, InputError, PageError
from .alto.reading import AltoDocument, as_page_tree, read_alto
from .finding import find_file
from .images.loading import SUFFIXES, files_in, natural_order, read_header
from .mets import other_locations
from .pagexml.annotation import Annotation, read_page
from .pagexml.dialects import CREATOR
from .pagexml.document import Document
from .pagexml.elements import Element, name_of
from .pagexml.parsing import parse_bytes, parse_xml
from .pagexml.status import REVIEW_STATUS, read_status

READERS = {"PcGts": read_page, "alto": read_alto}
EXPORT_FOLDERS = ("page", "alto")  # where Transkribus puts its files; its PAGE holds more than its ALTO
MAX_EXPORT_DEPTH = 3  # an export of Transkribus has folders for the job, the number and the title of each document
USUAL_SUFFIXES = (".tif", ".tiff", ".jp2", ".png", ".jpg", ".jpeg")
ANNOTATION_START = re.compile(rb"[^<]*(<\?xml[^>]*>\s*)?<(\w+:)?(PcGts|alto)\s")


class NoAnnotationsError(InputError):
    """A folder without any PAGE or ALTO file."""


def is_annotation(root: Element) -> bool:
    """Whether a tree is PAGE or ALTO, and not METS or the like."""
    return name_of(root) in READERS


def is_made_by_us(root: Element) -> bool:
    """Whether a PAGE or ALTO tree was begun by this program and has no text, which someone would have added since."""
    creator = root.findtext("{*}Metadata/{*}Creator") or root.findtext("{*}Description//{*}softwareName")
    return (creator or "").split()[:1] == [CREATOR] and not any(
        root.xpath("//@CONTENT | //*[local-name() = 'Unicode']/text()")
    )


def has_text_or_room(root: Element) -> bool:
    """Whether a PAGE or ALTO tree has a transcription, or a region other than an initial that waits for its lines."""
    texts = [
        *(item.text for item in root.iter("{*}Unicode")),
        *(item.get("CONTENT") for item in root.iter("{*}String")),
    ]
    regions = (region for region in root.iter("{*}TextRegion", "{*}TextBlock") if region.get("type") != "drop-capital")
    return any(texts) or any(region.find(".//{*}TextLine") is None for region in regions)


def stated_image(root: Element) -> str:
    """The name that a PAGE or ALTO tree gives its image."""
    page = root.find("{*}Page")
    in_alto = root.findtext("{*}Description/{*}sourceImageInformation/{*}fileName", "")
    return (in_alto if page is None else page.get("imageFilename", "")).strip()


def stored_status(path: Path) -> str | None:
    """The reviewStatus in a PAGE or ALTO file; None also if it cannot be read. A file without one is not parsed."""
    with suppress(OSError, PageError):
        content = path.read_bytes()
        if REVIEW_STATUS.encode() in content.replace(b"\0", b""):  # in UTF-16 too
            root = parse_bytes(content, str(path))
            page = (as_page_tree(root, str(path)) if name_of(root) == "alto" else root).find("{*}Page")
            return None if page is None else read_status(page)
    return None


def export_folders(folder: Path, depth: int = MAX_EXPORT_DEPTH) -> list[Path]:
    """Where Transkribus put its files. Only a folder that has no pages of its own is searched further."""
    if own := [folder / name for name in EXPORT_FOLDERS if (folder / name).is_dir()]:
        return own[:1]
    if not depth or any(map(has_scans, files_in(folder))):
        return []
    inner = sorted(
        (path for path in folder.glob("[!.]*") if path.is_dir() and os.access(path, os.R_OK)), key=natural_order
    )
    return [found for path in inner for found in export_folders(path, depth - 1)]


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


def has_scans(path: Path) -> bool:
    """Whether a file is an image or a PDF, by its name."""
    return bool(SUFFIXES.fullmatch(path.suffix)) or path.suffix.lower() == ".pdf"


def read_document(path: Path) -> Document:
    """A PAGE or ALTO file, to be worked on."""
    return as_document(parse_xml(path), path)


def as_document(root: Element, path: Path) -> Document:
    """The same for a tree."""
    return (AltoDocument if name_of(_checked(root, path)) == "alto" else Document)(root, str(path))


def as_annotation(root: Element, path: Path) -> Annotation:
    """What a PAGE or ALTO tree states, in the frame of its image if that is at hand."""
    annotation = READERS[name_of(_checked(root, path))](root, path)
    with suppress(ImageError):  # whoever needs the image reports that
        return annotation.in_frame_of(read_header(image_of(path, annotation.image), math.inf))
    return annotation


def image_of(path: Path, name: str) -> Path:
    """The image that a file means by a name. An address is never fetched, but its local copy is looked for."""
    # Paths in a workspace start at its top, one folder up; Transkribus keeps its images there too.
    folders = (path.parent, path.parent / os.pardir)
    found = next(filter(None, (find_file(candidate, folders) for candidate in _names(path, name, folders))), None)
    if found is None:
        raise ImageError(f"{path}: its image {name or path.stem!r} is not found; put it beside this file")
    return found


def _names(path: Path, name: str, folders: tuple[Path, ...]) -> Iterator[str]:
    # Addresses of one library often share their last part, so the METS is asked first.
    for folder in folders if "://" in name else ():
        yield from other_locations(folder / "mets.xml", name)
    if name:
        yield name
    if not name or path.parent.name in EXPORT_FOLDERS:  # Transkribus renames an image and its files alike on export
        yield from (path.stem + suffix for suffix in USUAL_SUFFIXES)


def _checked(root: Element, path: Path) -> Element:
    if not is_annotation(root):
        raise PageError(f"{path}: neither PAGE nor ALTO, since its root is <{name_of(root)}>; convert it first")
    return root
