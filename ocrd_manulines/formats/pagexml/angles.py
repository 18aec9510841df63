"""The turn of a page or a region: the ways in which PAGE states it, and the one that OCR-D's core follows."""

from __future__ import annotations

import logging
from collections.abc import Iterator

from ...imaging.geometry import MAX_LEVEL_SLOPE, wrapped
from .elements import Element, inherited, is_region, name_of, number, remove, tag
from .properties import features_of, label, script_direction

LOG = logging.getLogger("ocrd.manulines.pagexml")

MAX_IGNORED_CORRECTION = 2  # degrees; a correction below this does not make up for a derived image that it would cost


def stated_turn(element: Element) -> float | None:
    """The clockwise turn that makes the text upright, if the page or the region states one or inherits a region's."""
    page = _page_of(element)
    turn, further = _turns(element, page)
    if further or _quarter_turn(element):
        turn = ((number(page.get("orientation")) or 0) if turn is None else turn) + further
        # Lines that run up or down the image are turned once, however many attributes say so.
        turn += 0 if 45 < abs(wrapped(turn)) < 135 else _quarter_turn(element)
    return None if turn is None else wrapped(turn)


def write_orientation(element: Element, angle: float) -> None:
    """Store a clockwise correction, and drop the derived images that were cut under the earlier one."""
    for image in stale_images(element, angle):
        LOG.warning("%s: %s was cut under the earlier angle and is dropped", label(element), image.get("filename"))
        remove(image)
    element.set("orientation", f"{wrapped(angle) + 0.0:g}")  # the sum turns -0.0 into 0.0


def replace_turn(element: Element, angle: float) -> None:
    """Store the whole turn as the orientation, since core cuts line images by that alone."""
    write_orientation(element, angle)
    if number(element.get("readingOrientation")):
        del element.attrib["readingOrientation"]


def state_turn_of_lines(region: Element, angle: float) -> None:
    """Store the turn of the lines that were found in a region, unless core applies that one already."""
    own, around = number(region.get("orientation")), number(inherited(region, "orientation"))
    # A region within another is cut from that one's image or from the page's, as the later processor likes.
    applied = [own] if own is not None else [number(_page_of(region).get("orientation")) or 0, around]
    tolerance = MAX_IGNORED_CORRECTION if stale_images(region, angle) else MAX_LEVEL_SLOPE
    if any(other is not None and abs(wrapped(angle - other)) > tolerance for other in applied):
        replace_turn(region, angle)


def stale_images(element: Element, angle: float) -> list[Element]:
    """The AlternativeImages that would disagree with their coordinates if the element had this orientation."""
    earlier = _applied(element)
    if wrapped(angle) == wrapped(earlier):
        return []
    own = [image for image in element.iterchildren(tag("AlternativeImage")) if _is_turned(image)]
    return [*own, *_stale_within(element, earlier, angle)]


def _stale_within(parent: Element, earlier: float, angle: float) -> Iterator[Element]:
    """The image of a part is cut from its parent's turned image, and does not say so among its features."""
    for child in parent.iterchildren(tag("*")):
        images, own = child.findall(tag("AlternativeImage")), number(child.get("orientation"))
        if own is None:
            yield from (*images, *_stale_within(child, earlier, angle))
        else:  # its own angle still holds for an image that was turned by it, unless core counts other quarter turns
            has_same_quarters = round(wrapped(own - earlier) / 90) == round(wrapped(own - angle) / 90)
            yield from (image for image in images if not (has_same_quarters and "deskewed" in features_of(image)))


def _turns(element: Element, page: Element) -> tuple[float | None, float]:
    """The nearest orientation, and the readingOrientation that is added to it."""
    if element is page:
        return number(page.get("orientation")), 0
    further = None
    for region in filter(is_region, (element, *element.iterancestors())):
        further = further or number(region.get("readingOrientation"))
        angle = number(region.get("orientation"))
        if angle or (angle == 0 and not _is_filler(region, page)):
            return angle, further or 0
    return None, further or 0


def _is_filler(region: Element, page: Element) -> bool:
    """Transkribus writes a zero on every region, which is not meant to undo the turn of a table or the page."""
    is_in_a_turn = stated_turn(page) or any(number(outer.get("orientation")) for outer in region.iterancestors())
    return bool(is_in_a_turn) and not any(number(other.get("orientation")) for other in page.iter(region.tag))


def _quarter_turn(element: Element) -> float:
    """The turn of writing that is said to run up the page, or to run down it in a script that has no columns."""
    way = element.get("readingDirection") or inherited(element, "readingDirection")
    script = script_direction(element) or script_direction(_page_of(element))
    if way == "bottom-to-top" or (way == "top-to-bottom" and script):
        return 90 if (way == "bottom-to-top") != (script == "right-to-left") else -90
    return 0


def _applied(element: Element) -> float:
    angles = (number(outer.get("orientation")) for outer in (element, *element.iterancestors()))
    return next((angle for angle in angles if angle is not None), 0)


def _is_turned(image: Element) -> bool:
    return any(feature.startswith(("deskewed", "rotated-")) for feature in features_of(image))


def _page_of(element: Element) -> Element:
    return element if name_of(element) == "Page" else next(element.iterancestors(tag("Page")))
