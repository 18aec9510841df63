"""Older PAGE, and PAGE as Transkribus and others extend it, said in the terms of PAGE 2019."""

from __future__ import annotations

from datetime import datetime, timezone
from itertools import pairwise

from lxml import etree

from ...errors import PageError
from .elements import NAMESPACE, XSI, Element, add, find_or_add, is_region, name_of, remove, tag
from .references import GROUPS, REFERENCES, members_in_order

CREATOR = "ocrd_manulines"
CELL_ROLE = {"row": "rowIndex", "col": "columnIndex", "rowSpan": "rowSpan", "colSpan": "colSpan"}
REGIONS = (
    *("Text", "Image", "LineDrawing", "Graphic", "Table", "Chart", "Map", "Separator", "Maths", "Chem", "Music"),
    *("Advert", "Noise", "Unknown", "Custom"),
)
STYLE_OF_2010 = ("textColour", "bgColour", "reverseVideo", "fontSize", "kerning")  # then attributes of the region
SCRIPT_OF_2013 = {
    "Arabic": "Arab - Arabic",
    "Bengali": "Beng - Bengali",
    "Chinese-simplified": "Hans - Han (Simplified variant)",
    "Chinese-traditional": "Hant - Han (Traditional variant)",
    "Cyrillic": "Cyrl - Cyrillic",
    "Devangari": "Deva - Devanagari (Nagari)",  # as that schema spells it
    "Ethiopic": "Ethi - Ethiopic",
    "Greek": "Grek - Greek",
    "Gujarati": "Gujr - Gujarati",
    "Gurmukhi": "Guru - Gurmukhi",
    "Hebrew": "Hebr - Hebrew",
    "Latin": "Latn - Latin",
    "Thai": "Thai - Thai",
}


def as_page_2019(root: Element, name: str) -> Element:
    """A root in the current namespace, to which the content of `root` has moved."""
    if name_of(root) != "PcGts":
        raise PageError(f"{name}: not PAGE-XML, since its root is <{name_of(root)}>; convert it to PAGE first")
    if (pages := len(root.findall("{*}Page"))) != 1:
        raise PageError(f"{name}: it has {pages} Page elements where PAGE-XML has one; export it again")
    current = _in_current_namespace(root)
    complete_metadata(current)
    for element in list(current.iter(tag("*"))):
        if update := UPDATES.get(name_of(element), _update_region if is_region(element) else None):
            update(element)
        for key in ("primaryScript", "secondaryScript", "script"):
            if element.get(key) in SCRIPT_OF_2013:
                element.set(key, SCRIPT_OF_2013[element.get(key)])
    return current


def new_root() -> Element:
    """An empty PcGts. eScriptorium refuses one that has a prefix or does not name its schema."""
    location = {f"{{{XSI}}}schemaLocation": f"{NAMESPACE} {NAMESPACE}/pagecontent.xsd"}
    return etree.Element(tag("PcGts"), location, nsmap={None: NAMESPACE, "xsi": XSI})


def complete_metadata(root: Element) -> None:
    """Add what the schema demands of Metadata and is missing."""
    now = datetime.now(timezone.utc).isoformat(timespec="seconds")
    metadata = find_or_add(root, "Metadata")
    for name, text in (("Creator", CREATOR), ("Created", now), ("LastChange", now)):
        if metadata.find(tag(name)) is None:
            add(metadata, name).text = text


def _in_current_namespace(root: Element) -> Element:
    for element in list(root.iter(f"{{{etree.QName(root).namespace or ''}}}*")):
        element.tag = tag(name_of(element))
    current = new_root()
    current.attrib.update({key: value for key, value in root.items() if not key.endswith("chemaLocation")})
    if root.nsmap == current.nsmap:  # lxml takes quadratic time to move a large table
        root.attrib.clear()
        root.attrib.update(current.attrib)
        current = root
    else:
        current.extend(root)
    etree.cleanup_namespaces(current)
    return current


def _join_points(outline: Element) -> None:
    """Before 2013 each point was an element."""
    points = outline.findall(tag("Point"))
    if points and outline.get("points") is None:
        outline.set("points", " ".join(f"{point.get('x')},{point.get('y')}" for point in points))
        outline[:] = []


def _update_region(region: Element) -> None:
    kind = name_of(region).removesuffix("Region")
    if kind not in REGIONS:
        region.tag = tag("GraphicRegion" if kind == "Frame" else "CustomRegion")
        region.set("type", kind.lower())
    if kind != "Text":
        _shelter_lines(region)
    elif style := {key: region.attrib.pop(key) for key in STYLE_OF_2010 if key in region.attrib}:
        find_or_add(region, "TextStyle").attrib.update(style)


def _shelter_lines(parent: Element) -> None:
    """Only a text region may hold lines, but Transkribus leaves them in a region whose kind was changed."""
    if lines := parent.findall(tag("TextLine")):
        add(parent, "TextRegion").extend([*lines, *parent.findall(tag("TextEquiv"))])


def _update_relation(relation: Element) -> None:
    """Before 2018 both ends were a RegionRef. Transkribus allows a chain of them."""
    ends = relation.findall(tag("RegionRef"))
    shared = {key: value for key, value in relation.items() if key != "id"}
    for place, (source, target) in enumerate(pairwise(ends)):
        link = add(relation.getparent(), "Relation", **shared) if place else relation
        add(link, "SourceRegionRef", **source.attrib)
        add(link, "TargetRegionRef", **target.attrib)
    for end in ends:
        remove(end)


def _update_order(order: Element) -> None:
    """Early PAGE allowed several entries at the top, where there must now be one group."""
    members = members_in_order(order)
    if len(members) > 1 or (members and name_of(members[0]) in REFERENCES):
        is_ordered = all(member.get("index") for member in members)
        group = add(order, "OrderedGroup" if is_ordered else "UnorderedGroup")
        group.extend(members)
        _update_group(group)


def _update_group(group: Element) -> None:
    """The members of an ordered group, and no others, are the indexed kind."""
    suffix = "Indexed" if name_of(group).startswith("Ordered") else ""
    for place, member in enumerate(members_in_order(group)):
        member.tag = tag(name_of(member).removesuffix("Indexed") + suffix)
        if not suffix:
            member.attrib.pop("index", None)
        elif member.get("index") is None:
            member.set("index", str(place))


def _as_metadata_item(metadata: Element) -> None:
    item = add(metadata.getparent(), "MetadataItem", type="other", name="TranskribusMetadata", value="Transkribus")
    labels = add(item, "Labels", externalModel="TranskribusMetadata")
    properties = [(child.get("key", ""), child.get("value", "")) for child in metadata.iter(tag("Property"))]
    for key, value in (*metadata.items(), *properties):
        add(labels, "Label", type=key, value=value)
    remove(metadata)


def _as_text_region(cell: Element) -> None:
    cell.tag = tag("TextRegion")
    if cell.get("row") and cell.get("col"):
        role = {new: cell.attrib.pop(old) for old, new in CELL_ROLE.items() if old in cell.attrib}
        for flag in cell.findall(f"{tag('Property')}[@key='header'][@value='true']"):  # as `transkribus.py` writes it
            role["header"] = "true"
            remove(flag)
        add(add(cell, "Roles"), "TableCellRole", **role)


def _as_further_reading(alternative: Element) -> None:
    reading = alternative.getparent()
    add(reading.getparent(), "TextEquiv").append(alternative)
    alternative.tag = tag("Unicode")


UPDATES = {
    **dict.fromkeys(("Coords", "Baseline"), _join_points),
    **dict.fromkeys(GROUPS, _update_group),
    "Page": _shelter_lines,
    "ReadingOrder": _update_order,
    "Relation": _update_relation,
    "TranskribusMetadata": _as_metadata_item,
    "TableCell": _as_text_region,
    "UnicodeAlternative": _as_further_reading,
}
