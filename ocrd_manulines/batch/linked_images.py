"""The images that a PAGE or ALTO file names, when that file is written to another folder."""

from __future__ import annotations

import filecmp
import logging
from pathlib import Path

from ..errors import PageError
from ..formats.files import write_atomically
from ..formats.finding import find_file, link_to
from ..formats.pagexml.document import Document
from ..formats.pagexml.elements import tag
from ..formats.pagexml.properties import features_of

LOG = logging.getLogger("ocrd.manulines.batch")


def copy_image(image: Path, copy: Path) -> Path:
    """The copy, which is made unless it is there. It never replaces another image."""
    if not copy.exists():
        write_atomically(copy, image.read_bytes())
    elif not filecmp.cmp(image, copy, shallow=False):
        raise PageError(f"{copy}: exists, but is another image than {image}; move it away")
    return copy


def relink_derived_images(document: Document, old_folder: Path, new_folder: Path) -> None:
    """Make each AlternativeImage that is found from the old folder be found from the new one."""
    for derived in document.page.iter(tag("AlternativeImage")):
        if path := find_file(derived.get("filename", ""), (old_folder, old_folder / "..")):
            derived.set("filename", link_to(path, new_folder))


def warn_of_dewarped_image(document: Document) -> None:
    """The commands read only the original image."""
    for derived in document.page.iterchildren(tag("AlternativeImage")):
        if "dewarped" in features_of(derived):
            LOG.warning("its dewarped image %s is not used; the OCR-D processors use it", derived.get("filename"))
