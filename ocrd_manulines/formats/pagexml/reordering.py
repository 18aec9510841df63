"""A new order of lines or regions, stated in every way in which the file states the present one."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import SequenceMatcher

from .custom import custom_index, set_custom_value
from .elements import Element, remove, tag
from .ids import Ids
from .references import append_to_order, members_in_order, prune_references, regions_in_order


def state_line_order(region: Element, lines: Sequence[Element]) -> None:
    """Make these the lines of a region. Those that are not in it yet move there."""
    has_indices = any(line.get("index") is not None for line in lines)
    counts_in_custom = any(custom_index(line) is not None for line in lines)
    for place, line in enumerate(lines):
        if line.getparent() is not region:
            successor = next(region.iterchildren(tag("TextEquiv"), tag("TextStyle")), None)
            region.insert(len(region) if successor is None else region.index(successor), line)
        if has_indices:
            line.set("index", str(place))
        if counts_in_custom:
            set_custom_value(line, "readingOrder", "index", str(place))
    _rearrange(region, lines)


def state_region_order(page: Element, regions: Sequence[Element]) -> None:
    """Put all regions of a page into this order. The groups of the ReadingOrder stay if that order allows it."""
    for parent in dict.fromkeys(region.getparent() for region in regions):  # some programs read no ReadingOrder
        _rearrange(parent, [region for region in regions if region.getparent() is parent])
    listed = set(page.xpath("*[local-name() = 'ReadingOrder']//@regionRef"))
    names = [item.get("id") for item in regions if item.tag == tag("TextRegion") or item.get("id") in listed]
    _move_entries(page, names, listed)
    if not listed or _in_stated_order(page, set(names)) != names:
        for order in page.findall(tag("ReadingOrder")):
            remove(order)
        wanted = {*names, *(table.get("id") for table in page.iter(tag("TableRegion")))}
        append_to_order(page, [item.get("id") for item in regions if item.get("id") in wanted], Ids(page.getparent()))


def _rearrange(parent: Element, children: Sequence[Element]) -> None:
    """Put some children into this order, in the places that they hold among the others."""
    moving, following = set(children), iter(children)
    parent[:] = [next(following) if child in moving else child for child in parent]


def _move_entries(page: Element, names: list[str], listed: set[str]) -> None:
    """Leave the entries that are in order, and put each other one behind that of the region before it."""
    entries = {entry.get("regionRef"): entry for entry in page.iter(tag("RegionRefIndexed"))}
    names = [name for name in names if name in entries or name not in listed]  # the others stand for groups
    blocks = SequenceMatcher(None, _in_stated_order(page, set(entries)), names, autojunk=False).get_matching_blocks()
    staying = {name for block in blocks for name in names[block.b : block.b + block.size]}
    for place, name in enumerate(names if staying else ()):
        if name not in staying:
            entry = entries.setdefault(name, page.makeelement(tag("RegionRefIndexed"), regionRef=name))
            anchor = entries[names[place - 1 if place else blocks[0].b]]
            members = [member for member in members_in_order(anchor.getparent()) if member is not entry]
            members.insert(members.index(anchor) + bool(place), entry)
            for index, member in enumerate(members):
                member.set("index", str(index))
                anchor.getparent().append(member)
    prune_references(page)


def _in_stated_order(page: Element, names: set[str]) -> list[str]:
    return [region.get("id") for region in regions_in_order(page) if region.get("id") in names]
