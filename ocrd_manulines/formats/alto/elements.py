"""The shapes of ALTO's elements, and the order of its blocks and lines."""

from __future__ import annotations

import re

import numpy as np

from ...records import Points
from ..pagexml.elements import MAX_COORDINATE, Element, name_of, number

BLOCKS = ("{*}TextBlock", "{*}Illustration", "{*}GraphicalElement", "{*}ComposedBlock")
BOX_ATTRIBUTES = ("HPOS", "VPOS", "WIDTH", "HEIGHT")


def outline_of(element: Element) -> Points:
    """An element's polygon, or else its box; no points if it has neither. Malformed numbers are a ValueError."""
    polygon = element.find("{*}Shape/{*}Polygon")
    if polygon is not None and polygon.get("POINTS", "").strip():
        return _pairs(_numbers(polygon.get("POINTS"), element), element)
    box = _numbers(" ".join(element.get(name, "") for name in BOX_ATTRIBUTES), element)
    if len(box) < 4:
        return np.empty((0, 2))
    if len(box) > 4:
        raise ValueError(f"the position of {_name(element)} is not four numbers")
    return np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * box[2:] + box[:2]


def baseline_of(line: Element) -> Points:
    """The same for a line's baseline."""
    values = _numbers(line.get("BASELINE", ""), line)
    if len(values) != 1:
        return _pairs(values, line)
    across = outline_of(line)[:, 0]  # before ALTO 4.2 it is only a height
    return np.array([(across.min(), values[0]), (across.max(), values[0])]) if len(across) else np.empty((0, 2))


def set_box(element: Element, outline: Points) -> None:
    """State the box round an outline as an element's position and size."""
    values = (*outline.min(axis=0), *np.ptp(outline, axis=0))
    element.attrib.update({key: str(round(value)) for key, value in zip(BOX_ATTRIBUTES, values, strict=True)})


def stated_places(root: Element) -> dict[Element, int]:
    """The place of each block and line that the ReadingOrder reaches, or else that of each block by IDNEXT."""
    by_id = {element.get("ID"): element for element in root.iterfind("{*}Layout//*[@ID]")}
    named = [
        by_id.get(name) for names in root.xpath("*[local-name() = 'ReadingOrder']//@REF") for name in names.split()
    ]
    places: dict[Element, int] = {}
    listed = [element for element in named if element is not None] or _chained(root, by_id)
    # A reference to a block gives way to those to its lines.
    for is_precise in (True, False):
        for place, element in enumerate(listed):
            parts = (element, *element.iterancestors()) if is_precise else element.iter(*BLOCKS, "{*}TextLine")
            for part in parts:
                places.setdefault(part, place)
    return places


def _chained(root: Element, by_id: dict[str, Element]) -> list[Element]:
    blocks = [block for block in root.iter(*BLOCKS) if block.get("IDNEXT") or name_of(block) != "ComposedBlock"]
    followers = {block.get("IDNEXT") for block in blocks} - {None}
    ordered: dict[Element, None] = {}
    for block in sorted(blocks, key=lambda block: block.get("ID") in followers) if followers else ():
        while block is not None and block not in ordered:
            ordered[block] = None
            block = by_id.get(block.get("IDNEXT"))
    return list(ordered)


def _numbers(text: str, owner: Element) -> list[float]:
    """ALTO allows "x,y x,y", "x y x y" and either with brackets."""
    values = [number(word) for word in re.findall(r"[^\s,()]+", text)]
    usable = [value for value in values if value is not None and abs(value) <= MAX_COORDINATE]
    if len(usable) < len(values):
        raise ValueError(f"the coordinates of {_name(owner)} are not all numbers")
    return usable


def _pairs(values: list[float], owner: Element) -> Points:
    if len(values) % 2:
        raise ValueError(f"{_name(owner)} has an odd number of coordinates")
    return np.array(values, float).reshape(-1, 2)


def _name(element: Element) -> str:
    return f"{name_of(element)} {element.get('ID', '')}".strip()
