"""Reading and making single elements of PAGE 2019."""

from __future__ import annotations

import math
import re
from itertools import takewhile
from typing import TypeAlias

import numpy as np
from lxml import etree

from ...imaging.geometry import Box
from ...records import Points

Element: TypeAlias = etree._Element

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
# The schema's order of children, for all parents at once; "Region" stands for every kind of region.
CHILD_ORDER = (
    *("Metadata", "Page", "Creator", "Created", "LastChange", "Comments"),
    *("AlternativeImage", "Coords", "Baseline", "Border", "PrintSpace", "ReadingOrder", "Layers", "Relations"),
    *("UserDefined", "Labels", "Roles", "Region", "TextLine", "Word", "Glyph", "TextEquiv", "Grid"),
)
MAX_COORDINATE = 1e9  # pixels; no image is as large, and geometry on larger numbers loses whole pixels
WHOLE_POINTS = re.compile(r"(?:[0-9]{1,9},[0-9]{1,9} )*[0-9]{1,9},[0-9]{1,9}")


def tag(name: str) -> str:
    """The qualified name of a PAGE element."""
    return f"{{{NAMESPACE}}}{name}"


def name_of(element: Element) -> str:
    """An element's name without its namespace, or nothing for a comment."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def is_region(element: Element) -> bool:
    """Whether this is a region of any kind."""
    return name_of(element).endswith("Region")


def has_lines_within(element: Element) -> bool:
    """Whether a page or a region, or any region in it, has a line."""
    return element.find(f".//{tag('TextLine')}") is not None


def add(parent: Element, name: str, /, **attributes: str) -> Element:
    """A new child, in the last place that the schema allows it."""
    child = etree.SubElement(parent, tag(name), attributes)
    rank = _rank(child)
    if rank is not None:
        # Sought from the end, since a table may have thousands of children.
        ranked = (other for other in child.itersiblings(preceding=True) if _rank(other) is not None)
        if later := list(takewhile(lambda other: (_rank(other) or 0) > rank, ranked)):
            later[-1].addprevious(child)
    return child


def find_or_add(parent: Element, name: str) -> Element:
    """The first child of that name, made if there is none."""
    child = parent.find(tag(name))
    return add(parent, name) if child is None else child


def remove(element: Element) -> None:
    """Take an element out of its tree."""
    element.getparent().remove(element)


def number(text: str | None) -> float | None:
    """The finite number in a text, if it holds one."""
    try:
        value = float(text or "")
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def parse_points(text: str) -> Points:
    """The points in a `points` attribute; none if it is malformed."""
    if WHOLE_POINTS.fullmatch(text):
        return np.array(text.replace(",", " ").split(), float).reshape(-1, 2)
    pairs = [[number(part) for part in pair.split(",")] for pair in re.sub(r"\s*,\s*", ",", text).split()]
    if any(len(pair) != 2 or any(value is None or abs(value) > MAX_COORDINATE for value in pair) for pair in pairs):
        pairs = []
    return np.array(pairs, float).reshape(-1, 2)


def points_of(element: Element, name: str = "Coords") -> Points:
    """The points of an element's Coords or Baseline; none if they are missing or malformed."""
    child = element.find(tag(name))
    return parse_points("" if child is None else child.get("points", ""))


def as_outline(points: Points) -> Points:
    """The same points, or the box that they mean if they are only two opposite corners."""
    return Box(*points.ravel()).corners if len(points) == 2 else points


def format_points(points: Points) -> str:
    """The value of a `points` attribute."""
    return " ".join(f"{x},{y}" for x, y in np.round(points).astype(int).tolist())


def readings_of(element: Element) -> list[Element]:
    """The TextEquivs of a region, line, word or glyph, by their index."""
    return sorted(element.iterchildren(tag("TextEquiv")), key=lambda reading: number(reading.get("index")) or 0)


def text_of(element: Element) -> str:
    """The first reading of a region, line, word or glyph."""
    readings = readings_of(element)
    return readings[0].findtext(tag("Unicode"), "") if readings else ""


def inherited(element: Element, attribute: str) -> str | None:
    """An attribute of a region, or else of the nearest region around it."""
    values = (region.get(attribute) for region in (element, *element.iterancestors()) if is_region(region))
    return next(filter(None, values), None)


def _rank(element: Element) -> int | None:
    name = "Region" if is_region(element) else name_of(element)
    return CHILD_ORDER.index(name) if name in CHILD_ORDER else None
