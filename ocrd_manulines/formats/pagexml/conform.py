"""Making others' PAGE valid without losing anything: what the schema has no place for becomes a UserAttribute."""

from __future__ import annotations

import logging
import re
from collections import Counter

from lxml import etree

from .dialects import complete_metadata
from .elements import Element, add, find_or_add, name_of, remove, tag
from .references import prune_references
from .schema import allowed_children, validator
from .shapes import mend_shapes

LOG = logging.getLogger("ocrd.manulines.pagexml")

NEVER_EMPTY = ("UserDefined", "Grid", "Graphemes")
CONTENT = tuple(map(tag, ("Metadata", "Page", "TextRegion", "TextLine", "Word", "Glyph")))
MAX_ROUNDS = 5  # the validator passes over what follows a misplaced element, so one fault may hide another


def conform(root: Element, name: str) -> None:
    """Make a tree in the namespace of PAGE 2019 valid, and log what that took."""
    page = root.find(tag("Page"))
    if mended := mend_shapes(page):
        LOG.warning(
            "%s: %d outlines or baselines are missing, malformed or off the image, and are mended", name, mended
        )
    prune_references(page)
    moved: Counter[str] = Counter()
    for _ in range(MAX_ROUNDS):
        if validator().validate(root):
            break
        moved.update(_arrange(root))
        if not validator().validate(root):
            faults = [(root.xpath(error.path)[0], error.message) for error in validator().error_log]
            moved.update(filter(None, (_mend(element, message) for element, message in faults)))
    else:
        if not validator().validate(root):
            LOG.warning("%s: the output still breaks the PAGE schema: %s", name, validator().error_log[0].message)
    if moved:
        listing = ", ".join(f"{count} x {what}" for what, count in sorted(moved.items()))
        LOG.info("%s: kept as UserAttributes, since PAGE 2019 has no place for them: %s", name, listing)


def _arrange(root: Element) -> list[str]:
    """Bring children into the schema's order, and set aside those that it does not know."""
    complete_metadata(root)
    for element in list(root.iter(*map(tag, NEVER_EMPTY))):
        if element.find("*") is None:
            remove(element)
    for reading in root.iter(tag("TextEquiv")):
        find_or_add(reading, "Unicode")
    moved = [_set_aside(element) for element in _strangers(root)]
    for parent in list(root.iter(etree.Element)):
        ranks = allowed_children()[parent.tag]
        parent[:] = sorted(parent, key=lambda child: ranks.get(child.tag, -1))
    return moved


def _strangers(parent: Element) -> list[Element]:
    known = allowed_children()[parent.tag]
    children = parent.iterchildren(etree.Element)
    return [found for child in children for found in (_strangers(child) if child.tag in known else [child])]


def _mend(element: Element, complaint: str) -> str | None:
    """Set aside the attribute or the element of which the validator complains, and name it."""
    if (match := re.search(r", attribute '([^']+)'", complaint)) and match[1] in element.attrib:
        key = etree.QName(match[1]).localname
        name = key if tag("UserDefined") in allowed_children()[element.tag] else f"{name_of(element)}/@{key}"
        _keep(element, name, element.attrib.pop(match[1]))
        return f"{name_of(element)}/@{key}"
    if "Character content" in complaint:
        _keep(element, name_of(element), "".join(element.xpath("text()")).strip())
        element.text = None
        for child in element:
            child.tail = None
        return f"text in {name_of(element)}"
    return None if element.tag in CONTENT or element.getparent() is None else _set_aside(element)


def _set_aside(element: Element) -> str:
    name = name_of(element)
    if name == "Property" and element.get("key"):  # of Transkribus
        _keep(element.getparent(), element.get("key"), element.get("value", ""))
    elif element.attrib or len(element):
        _keep(element.getparent(), name, etree.tostring(element, encoding="unicode", with_tail=False))
    else:
        _keep(element.getparent(), name, element.text or "")
    remove(element)
    return name


def _keep(element: Element, name: str, value: str) -> None:
    """Store a value with an element, or with the nearest one around it that can hold it."""
    nest = (element, *element.iterancestors())
    holders = (holder for holder in nest if tag("UserDefined") in allowed_children()[holder.tag])
    holder = next(holders, None)
    holder = find_or_add(element.getroottree().getroot(), "Metadata") if holder is None else holder
    add(find_or_add(holder, "UserDefined"), "UserAttribute", name=name, type="xsd:string", value=value)
