"""Images that show a result, stored so that later steps do not take them for the page."""

from __future__ import annotations

import io

from ocrd import Workspace
from PIL import Image

from ..formats.pagexml.elements import Element, add, remove, tag
from ..records import Array
from .files import add_whole_file

ORIGINAL = "original"
Masks = dict[str, Array]  # by their kind


def add_mask(page: Element, kind: str, pixels: Array, workspace: Workspace, group: str, page_id: str | None) -> None:
    """Save an image of the page's size in a file group, and list it as the page's AlternativeImage of that kind.

    Core hands a processor the last AlternativeImage with the most features, whatever they mean. So the mask comes
    first, and the page's own image is listed after it with as many.
    """
    Image.fromarray(pixels).save(content := io.BytesIO(), "PNG")
    name = f"{group}_{page_id}.IMG-{kind.upper()}.png"
    filename = add_whole_file(workspace, group, name, page_id, "image/png", content.getvalue())
    for old in page.findall(tag("AlternativeImage")):
        if old.get("comments") == kind:
            remove(old)
    if page.find(f"{tag('AlternativeImage')}[@comments='{ORIGINAL}']") is None:
        page.insert(0, add(page, "AlternativeImage", filename=page.get("imageFilename"), comments=ORIGINAL))
    page.insert(0, add(page, "AlternativeImage", filename=filename, comments=kind))
