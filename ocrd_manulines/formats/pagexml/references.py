"""What refers to regions: the reading order, layers and relations."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .custom import custom_index, set_custom_value
from .elements import Element, add, find_or_add, is_region, name_of, number, remove, tag
from .ids import Ids

GROUPS = ("OrderedGroup", "UnorderedGroup", "OrderedGroupIndexed", "UnorderedGroupIndexed")
REFERENCES = ("RegionRef", "RegionRefIndexed")
MEMBERS = (*GROUPS, *REFERENCES, "Layer", "Relation")
CONTAINERS = (*GROUPS, "ReadingOrder", "Layer", "Layers", "Relations")


def append_to_order(page: Element, region_ids: Sequence[str], ids: Ids, after: str | None = None) -> None:
    """Put regions into the reading order: after the entry for a region if it has one, and else at the end."""
    if not region_ids:  # the schema forbids an empty group
        return
    earlier = [entry for entry in page.iter(tag("RegionRefIndexed")) if after and entry.get("regionRef") == after]
    group = earlier[0].getparent() if earlier else _ordered_group(page, ids)
    members = members_in_order(group)
    place = members.index(earlier[0]) + 1 if earlier else len(members)
    start = int(_index(members[place - 1])) + 1 if place else 0
    added = [add(group, "RegionRefIndexed", regionRef=region_id) for region_id in region_ids]
    for index, member in enumerate([*added, *members[place:]], start):
        member.set("index", str(index))
        group.append(member)


def move_in_order(page: Element, region_ids: Sequence[str], before: str) -> None:
    """Move the entries of some regions in front of the first entry for another region or for one within it."""
    entries = {
        entry.get("regionRef"): entry for entry in page.iterfind(f"{tag('ReadingOrder')}//*[@regionRef][@index]")
    }
    names = page.xpath(".//*[@id = $id]/descendant-or-self::*/@id", id=before)
    if (following := next((entries[name] for name in names if name in entries), None)) is None:
        return
    group, moved = following.getparent(), dict.fromkeys(entries[name] for name in region_ids if name in entries)
    members = [member for member in members_in_order(group) if member not in moved]
    place = members.index(following)
    for index, member in enumerate([*members[:place], *moved, *members[place:]]):
        member.set("index", str(index))
        group.append(member)


def regions_in_order(page: Element) -> list[Element]:
    """All regions in reading order. One that is not listed stands with the region around it, or else last."""
    order = page.find(tag("ReadingOrder"))
    listed = [] if order is None else _listed(order)
    places = {name: place for place, name in reversed(list(enumerate(listed)))}
    in_file = {region: place for place, region in enumerate(filter(is_region, page.iter()))}

    def place(region: Element) -> tuple[float, list[float]]:
        nest = [element for element in (region, *region.iterancestors()) if is_region(element)]
        names = (element.get("id") for element in nest)
        listed_at = next((places[name] for name in names if name in places), math.inf)
        from_outside = [key for part in nest[::-1] for key in (_stated_place(part), in_file[part])]
        return listed_at, from_outside

    return sorted(in_file, key=place)


def text_regions_in_order(page: Element) -> list[Element]:
    """The same for the text regions."""
    return [region for region in regions_in_order(page) if region.tag == tag("TextRegion")]


def lines_in_order(region: Element) -> list[Element]:
    """A region's lines by their stated places if all have one, and else as they stand."""
    lines = region.findall(tag("TextLine"))
    return sorted(lines, key=_stated_place) if all(_stated_place(line) < math.inf for line in lines) else lines


def restate_order(page: Element) -> None:
    """Make the places in `custom` those of the reading order, for each region among its siblings."""
    counts: dict[Element, int] = {}
    for region in regions_in_order(page):
        parent = region.getparent()
        if region.find(tag("Roles")) is None or custom_index(region) is not None:  # cells go by row and column
            set_custom_value(region, "readingOrder", "index", str(counts.setdefault(parent, 0)))
            counts[parent] += 1


def prune_references(page: Element) -> None:
    """Drop what refers to elements that are gone, and the groups that are empty then."""
    present = set(page.xpath(".//@id"))
    for element in page.xpath(".//*[@regionRef]"):
        if element.get("regionRef") in present:
            continue
        parent = element.getparent()
        if name_of(element) in GROUPS:
            del element.attrib["regionRef"]
        elif name_of(parent) != "Relation":
            remove(element)
        elif parent.getparent() is not None:  # its other end may have gone first
            remove(parent)
    for container in reversed(list(page.iter(*map(tag, CONTAINERS)))):
        if not members_in_order(container):
            remove(container)


def members_in_order(container: Element) -> list[Element]:
    """The groups and references directly in a container."""
    return sorted((child for child in container if name_of(child) in MEMBERS), key=_index)


def _ordered_group(page: Element, ids: Ids) -> Element:
    order = find_or_add(page, "ReadingOrder")
    group, unordered = order.find(tag("OrderedGroup")), order.find(tag("UnorderedGroup"))
    return (
        add(order if unordered is None else unordered, "OrderedGroup", id=ids.new("order")) if group is None else group
    )


def _listed(element: Element) -> list[str]:
    return [*element.xpath("@regionRef"), *(name for member in members_in_order(element) for name in _listed(member))]


def _index(member: Element) -> float:
    return number(member.get("index")) or 0


def _stated_place(element: Element) -> float:
    places = (number(element.get("index")), custom_index(element))
    return next((place for place in places if place is not None), math.inf)
