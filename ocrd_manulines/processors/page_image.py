"""The picture to work on for a page of a workspace, always in the frame of the original image."""

from __future__ import annotations

import logging
import os
from pathlib import Path

import cv2
import numpy as np
from ocrd import Workspace
from ocrd_models import OcrdFileType
from ocrd_models.ocrd_page import AlternativeImageType, BorderType, CoordsType, PageType
from ocrd_utils import config

from ..errors import ImageError
from ..formats.finding import as_path, find_file, folded
from ..formats.images.loading import ImageHeader, load_for_scan, read_header
from ..formats.images.tones import to_eight_bits
from ..formats.pagexml.document import Document
from ..formats.pagexml.elements import Element, format_points, tag
from ..formats.pagexml.properties import features_of
from ..imaging.geometry import Box, transform
from ..imaging.scan import Scan
from ..records import Array, Points

LOG = logging.getLogger("ocrd.manulines.processors")

GEOMETRIC_FEATURES = {"cropped", "deskewed", "rotated-90", "rotated-180", "rotated-270"}
ENHANCING_FEATURES = {"grayscale_normalized", "despeckled", "dewarped", "clipped"}
SIZE_SLACK = 4  # pixels that rounding adds up to over cropping and turning


def scan_of(document: Document, workspace: Workspace, page_id: str | None, max_megapixels: float) -> Scan:
    """The page with its Border and orientation. The document's stated size is brought into line with the image."""
    path = _local_file(document.page, "imageFilename", document, workspace, page_id)
    header = read_header(path, max_megapixels)
    document.fit(header)
    border, orientation = document.border(), document.turn
    if (derived := _best_derived(document.page)) is not None:
        derived_path = _local_file(derived, "filename", document, workspace, None)
        read_header(derived_path, max_megapixels)
        page = _core_page(path, derived_path, features_of(derived), border, document.orientation)
        if (pixels := _in_original_frame(workspace, page, header, border)) is not None:
            LOG.info("%s: working on %s", document.name, derived.get("filename"))
            return Scan(pixels, border, orientation)
        LOG.warning("%s: the size of %s does not fit its features; using the original", document.name, derived_path)
    return Scan(load_for_scan(path, max_megapixels), border, orientation)


def _best_derived(page: Element) -> Element | None:
    """The AlternativeImage with most that Border and @orientation cannot give, if any has something.

    Grey is preferred to black and white, except to a dewarped image: later steps read the coordinates on that one.
    """
    ranked = []
    for index, image in enumerate(page.iterchildren(tag("AlternativeImage"))):
        features = set(features_of(image))
        is_dewarped, is_grey = "dewarped" in features, "binarized" not in features
        if is_dewarped or (is_grey and features & ENHANCING_FEATURES):
            ranked.append((is_dewarped, is_grey, len(features & ENHANCING_FEATURES), index, image))
    return max(ranked)[-1] if ranked else None


def _core_page(
    original: Path, derived: Path, features: list[str], border: Points | None, orientation: float | None
) -> PageType:
    """A page that leaves core no choice of image, and no address to fetch."""
    return PageType(
        imageFilename=str(original),
        orientation=orientation,
        Border=None if border is None else BorderType(CoordsType(points=format_points(border))),
        AlternativeImage=[AlternativeImageType(filename=str(derived), comments=",".join(features))],
    )


def _in_original_frame(workspace: Workspace, page: PageType, size: ImageHeader, border: Points | None) -> Array | None:
    """The derived image moved back by core's own transform, or None if it is not of the size that implies."""
    features = set(page.get_AlternativeImage()[0].comments.split(","))
    if border is None and "cropped" in features:
        return None
    image, coords, _ = workspace.image_from_page(
        page, page.imageFilename, feature_filter=",".join(GEOMETRIC_FEATURES - features)
    )
    corners = Box(0, 0, size.width, size.height).corners
    shown = border if border is not None and "cropped" in features else corners
    if np.abs(np.ptp(transform(shown, coords["transform"]), axis=0) - image.size).max() > SIZE_SLACK:
        return None
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    matrix = np.asarray(coords["transform"][:2], float)
    return cv2.warpAffine(
        np.asarray(to_eight_bits(image)),
        matrix,
        (size.width, size.height),
        flags=flags,
        borderMode=cv2.BORDER_REPLICATE,
    )


def _local_file(element: Element, key: str, document: Document, workspace: Workspace, page_id: str | None) -> Path:
    """The file that an attribute means. A name by which core would not find it from our output is corrected."""
    name, top = element.get(key, ""), Path(workspace.directory)
    if os.path.isfile(top / name):
        return top / name
    listed = workspace.mets.find_all_files(pageId=page_id, mimetype="//image/.*")
    if known := [file for file in listed if name and name in (file.url, str(file.local_filename))]:
        return _downloaded(known[0], document, workspace)
    is_remote = "://" in name and not name.startswith("file:")
    path = None if is_remote else find_file(name, (top, Path(document.name).parent, Path(document.name).parent.parent))
    if path is None:
        namesakes = [file for file in listed if page_id and name and folded(as_path(name).name) in _bare_names(file)]
        if len(namesakes) != 1:
            remedy = "addresses that the METS does not list are not followed, so add it" if is_remote else "correct it"
            raise ImageError(f"{document.name}: its image {name!r} is not found; {remedy}")
        path = _downloaded(namesakes[0], document, workspace)
    element.set(key, Path(os.path.relpath(path, top)).as_posix())
    LOG.info("%s: its image %r is named %s from the METS", document.name, name, element.get(key))
    return path


def _bare_names(file: OcrdFileType) -> list[str]:
    return [folded(as_path(str(name)).name) for name in (file.local_filename, file.url) if name]


def _downloaded(file: OcrdFileType, document: Document, workspace: Workspace) -> Path:
    """The local copy of a file in the METS, which core fetches if there is none."""
    top = Path(workspace.directory)
    if file.local_filename and os.path.isfile(top / file.local_filename):
        return top / file.local_filename
    name = file.url or file.local_filename
    if not config.OCRD_DOWNLOAD_INPUT:
        raise ImageError(f"{document.name}: its image {name} is not in the workspace, and OCRD_DOWNLOAD_INPUT is off")
    try:
        return top / workspace.download_file(file).local_filename
    except (OSError, ValueError) as error:  # those of the library requests are among them
        raise ImageError(f"{document.name}: its image {name} is not found ({error}); correct the METS") from error
