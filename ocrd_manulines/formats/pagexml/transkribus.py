"""A document in the dialect of Transkribus: PAGE 2013 with TableCell and Property, and the order in `custom`.

It undoes what `dialects.py` and `conform.py` make of such a file.
"""

from __future__ import annotations

import re
from copy import deepcopy

import numpy as np
import shapely
from lxml import etree

from ...imaging.geometry import as_polygon
from ...records import Points
from .angles import stated_turn
from .custom import custom_index, set_custom_value, structure_of
from .dialects import CELL_ROLE, SCRIPT_OF_2013
from .document import Document
from .elements import XSI, Element, add, as_outline, format_points, name_of, number, points_of, readings_of, remove, tag
from .ids import Ids
from .parsing import parse_bytes
from .properties import as_share, label, user_values, write_value
from .references import append_to_order, lines_in_order, prune_references, regions_in_order
from .tables import ROLE, read_cell

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15"
CELL_EXTRAS = ("leftBorderVisible", "rightBorderVisible", "topBorderVisible", "bottomBorderVisible", "label")
PAGE_EXTRAS = ("imageRotation", "imageTranslationX", "imageTranslationY", "imageScalingX", "imageScalingY")
OF_METADATA = ("docId", "pageId", "pageNr", "tsid", "status", "userId", "imgUrl", "xmlUrl", "imageId")
COMMON = ("id", "custom", "comments")
OF_TEXT_REGION = (
    *(*COMMON, "type", "orientation", "readingOrientation", "readingDirection", "leading", "indented", "align"),
    *("primaryLanguage", "secondaryLanguage", "primaryScript", "secondaryScript", "production"),
)
# Of the elements that have more in PAGE 2019.
ATTRIBUTES = {
    "Metadata": (),
    "Page": ("imageFilename", "imageWidth", "imageHeight", "type", "custom", *PAGE_EXTRAS),
    "TextRegion": OF_TEXT_REGION,
    "TableCell": (*OF_TEXT_REGION, *CELL_ROLE, *CELL_EXTRAS),
    "TableRegion": COMMON,
    "UnknownRegion": COMMON,
    "TextLine": (*COMMON, "primaryLanguage", "production"),
    "Word": (*COMMON, "language", "production"),
    "Glyph": (*COMMON, "ligature", "symbol", "production"),
    "Coords": ("points",),
    "Baseline": ("points",),
    "TextEquiv": ("conf",),
    "Relation": ("type", "custom", "comments"),
}
UNKNOWN_ELEMENTS = ("MetadataItem", "AlternativeImage", "UserDefined", "Labels", "Roles", "Grid", "Graphemes")
OLD_NAMES = {
    **dict.fromkeys(("MapRegion", "CustomRegion"), "UnknownRegion"),
    **dict.fromkeys(("SourceRegionRef", "TargetRegionRef"), "RegionRef"),
}
OLD_SCRIPTS = {new: old for old, new in SCRIPT_OF_2013.items()}
CONFIDENCE_RANGE = (0.0001, 0.9999)  # its schema allows neither 0 nor 1
MIN_CORNERED_SHARE = 0.9  # of a cell's area that stored corners enclose, if they still belong to its outline


def transkribus_bytes(document: Document) -> bytes:
    """The content of a PAGE file for Transkribus."""
    root = deepcopy(document.finished())
    page = root.find(tag("Page"))
    in_order = regions_in_order(page)
    tables = {table: index for index, table in enumerate(page.iter(tag("TableRegion")))}
    for region in in_order:
        _describe(region, page)
    cells = [region for region in in_order if region.getparent() in tables and read_cell(region, tables)]
    _flatten(page, in_order, set(cells))
    for cell in cells:
        _as_table_cell(cell)
    _restore_metadata(root.find(tag("Metadata")))
    for values in list(page.iter(tag("UserDefined"))):
        _as_properties(values)
    etree.strip_elements(root, *map(tag, UNKNOWN_ELEMENTS))
    old = _in_version_2013(root)
    etree.indent(old)
    return etree.tostring(old, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _describe(region: Element, page: Element) -> None:
    """State on a text region its type, and what it would inherit from the page."""
    if region.tag != tag("TextRegion"):
        return
    if region.get("type") and not structure_of(region) and region.find(ROLE) is None:
        set_custom_value(region, "structure", "type", region.get("type"))
    if region.get("orientation") is None and (turn := stated_turn(region) or stated_turn(page)):
        region.set("orientation", f"{turn:g}")
        region.attrib.pop("readingOrientation", None)
    if page.get("readingDirection") and not region.get("readingDirection"):
        region.set("readingDirection", page.get("readingDirection"))


def _flatten(page: Element, in_order: list[Element], cells: set[Element]) -> None:
    """Leave only cells within other regions, and state the order in the file, in `custom` and in ReadingOrder."""
    lines: dict[Element, list[Element]] = {}
    for region in in_order:
        is_text = region.tag == tag("TextRegion")
        holder = next((outer for outer in region.iterancestors() if is_text and outer in cells), region)
        lines.setdefault(holder, []).extend(lines_in_order(region))
    for region, own in lines.items():
        for index, line in enumerate(own):
            _set_index(line, index)
        region.extend([*own, *region.iterchildren(tag("TextEquiv"), tag("TextStyle"))])
    tops = list(dict.fromkeys(region.getparent() if region in cells else region for region in lines))
    for index, region in enumerate(tops):
        _set_index(region, index)
        page.append(region)
    for cell in (region for region in lines if region in cells):
        cell.getparent().append(cell)
        for emptied in cell.findall(tag("TextRegion")):
            remove(emptied)
    for order in page.findall(tag("ReadingOrder")):
        remove(order)
    prune_references(page)
    append_to_order(page, [region.get("id") for region in tops], Ids(page.getparent()))


def _set_index(element: Element, index: int) -> None:
    """Transkribus has the order first."""
    if custom_index(element) is None:
        element.set("custom", f"readingOrder {{index:{index};}} {element.get('custom', '')}".strip())
    else:
        set_custom_value(element, "readingOrder", "index", str(index))


def _as_table_cell(cell: Element) -> None:
    role, outline, corners = cell.find(ROLE), points_of(cell), user_values(cell).get("CornerPts", "")
    if not _are_corners(corners, outline):
        outline, corners = _with_corners(outline, number(cell.get("orientation")) or 0)
        cell.find(tag("Coords")).set("points", format_points(outline))
    write_value(cell, "CornerPts", None, "xsd:string")
    if role.get("header") in ("true", "1"):
        write_value(cell, "header", "true", "xsd:string")
    cell.tag = tag("TableCell")
    cell.attrib.update({old: role.get(new, "1") for old, new in CELL_ROLE.items()})
    etree.SubElement(cell, tag("CornerPts")).text = corners


def _are_corners(indexes: str, outline: Points) -> bool:
    corners = list(map(int, indexes.split())) if re.fullmatch(r"[0-9]{1,9}( [0-9]{1,9}){3}", indexes) else []
    if not corners or max(corners) >= len(outline):
        return False
    return as_polygon(outline[corners]).area >= MIN_CORNERED_SHARE * as_polygon(outline).area


def _with_corners(outline: Points, turn: float) -> tuple[Points, str]:
    """The outline from its upper left corner downwards and round, and the indexes of its four corners."""
    from scipy.optimize import linear_sum_assignment  # takes long to load, and only tables need it

    outline = as_outline(outline)
    if len(outline) == 3:
        outline = outline[[0, 1, 2, 2]]
    if shapely.is_ccw(shapely.linearrings(outline)):  # which is clockwise where y points down
        outline = outline[::-1]
    box = np.resize(shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(outline))), (4, 2))
    distances = np.linalg.norm(box[:, None] - outline, axis=2)
    corners = linear_sum_assignment(distances)[1]
    # The sides of the box, made equally long, tell the upper left also of a long cell that is askew.
    sides = np.roll(box, -1, axis=0) - box
    sides /= np.maximum(np.linalg.norm(sides, axis=1, keepdims=True), 1e-9)
    inwards = np.array([np.cos(np.radians(45 - turn)), np.sin(np.radians(45 - turn))])
    first = corners[np.argmax((sides - np.roll(sides, 1, axis=0)) @ inwards)]
    return np.roll(outline, -first, axis=0), " ".join(map(str, sorted((corners - first) % len(outline))))


def _restore_metadata(metadata: Element) -> None:
    for item in metadata.findall(f"{tag('MetadataItem')}[@name='TranskribusMetadata']"):
        restored = etree.SubElement(metadata, tag("TranskribusMetadata"))
        for key, value in ((entry.get("type", ""), entry.get("value")) for entry in item.iter(tag("Label"))):
            if key in OF_METADATA:
                restored.set(key, value)
            else:
                add(restored, "Property", key=key, value=value)


def _as_properties(values: Element) -> None:
    """UserAttributes become the attributes and elements that they once were, and else each a Property."""
    owner = values.getparent()
    extras = {"TableCell": CELL_EXTRAS, "Page": PAGE_EXTRAS}.get(name_of(owner), ())
    restored = []
    for key, value in ((item.get("name") or "", item.get("value", "")) for item in values.iterchildren(tag("*"))):
        if key in extras:
            owner.set(key, value)
        elif key in ("Tag", "Link") and value.startswith(f"<{key} "):
            restored.append(parse_bytes(value.encode(), f"the {key} of {label(owner)}"))
        else:
            restored.append(
                etree.Element(tag("Property"), key=re.sub(r"[^a-zA-Z0-9_.-]", "_", key) or "_", value=value)
            )
    owner[:0] = sorted(restored, key=lambda element: ("Tag", "Property", "Link").index(name_of(element)))


def _in_version_2013(root: Element) -> Element:
    for owner in root.findall(f".//{tag('TextEquiv')}/.."):
        reading, *others = readings_of(owner)
        for other in others:
            remove(other)
        if (confidence := as_share(reading.get("conf"))) is not None:
            reading.set("conf", f"{np.clip(confidence, *CONFIDENCE_RANGE):g}")
    for element in list(root.iterdescendants(tag("*"))):
        name = OLD_NAMES.get(name_of(element), name_of(element))
        element.tag = f"{{{NAMESPACE}}}{name}"
        for key, value in element.items():
            old_value = OLD_SCRIPTS.get(value) if key.endswith("Script") else value
            if old_value is None or key not in ATTRIBUTES.get(name, [key]) or key == "continuation":
                del element.attrib[key]
            else:
                element.set(key, "other" if (key, value) == ("type", "list-label") else old_value)
    location = {f"{{{XSI}}}schemaLocation": f"{NAMESPACE} {NAMESPACE}/pagecontent.xsd"}
    old = etree.Element(f"{{{NAMESPACE}}}PcGts", {**root.attrib, **location}, nsmap={None: NAMESPACE, "xsi": XSI})
    old.extend(root)
    etree.cleanup_namespaces(old)
    return old
