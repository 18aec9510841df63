"""Rows and columns in ALTO, which has no element for them.

Each table and each cell has a StructureTag, whose LABEL is the table's id. A cell's tag names its block by URI, since
eScriptorium allows a block only one entry in TAGREFS. DESCRIPTION holds the attributes that PAGE would have.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from ..pagexml.elements import Element, add, find_or_add, format_points, is_region, points_of, tag
from ..pagexml.ids import is_valid_id
from ..pagexml.tables import ROLE, has_cells

TABLE_TYPE, CELL_TYPE = "table", "table-cell"  # the TYPE of the tags
SIZE_KEYS = ("rows", "columns")
PLACE_KEYS = ("rowIndex", "columnIndex", "rowSpan", "colSpan", "header")


def table_tags(root: Element) -> list[Element]:
    """The tags of tables and cells in an ALTO tree."""
    return [entry for entry in root.iterfind("{*}Tags/{*}StructureTag") if entry.get("TYPE") in (TABLE_TYPE, CELL_TYPE)]


def tags_for_tables(page: Element) -> Iterator[dict[str, str]]:
    """The attributes of such a tag for each table of a PAGE tree that has cells, and for each of its cells."""
    for table in filter(has_cells, page.iter(tag("TableRegion"))):
        facts = {**table.attrib, "points": format_points(points_of(table))}
        yield {"TYPE": TABLE_TYPE, "LABEL": table.get("id"), "DESCRIPTION": _described(facts, (*SIZE_KEYS, "points"))}
        for region in table:
            if (role := region.find(ROLE)) is not None:
                place = _described(role.attrib, PLACE_KEYS)
                yield {"TYPE": CELL_TYPE, "LABEL": table.get("id"), "DESCRIPTION": place, "URI": f"#{region.get('id')}"}


def gather_cells(root: Element, page: Element) -> None:
    """Move each region that the ALTO tree calls a cell into its table, in the PAGE tree that was made of it."""
    regions = {region.get("id"): region for region in page.iter() if is_region(region)}
    tags = table_tags(root)
    table_facts = {entry.get("LABEL"): _facts(entry) for entry in tags if entry.get("TYPE") == TABLE_TYPE}
    for entry in tags:
        name, cell = entry.get("LABEL", ""), regions.get(entry.get("URI", "").removeprefix("#"))
        place = {key: value for key, value in _facts(entry).items() if key in PLACE_KEYS}
        if cell is None or cell.tag != tag("TextRegion") or not place or not is_valid_id(name):
            continue
        facts = table_facts.get(name, {})
        if name not in regions:
            regions[name] = add(page, "TableRegion", id=name)
            add(regions[name], "Coords", points=facts.get("points", ""))
        if regions[name].tag == tag("TableRegion"):
            regions[name].attrib.update({key: facts[key] for key in SIZE_KEYS if key in facts})
            regions[name].append(cell)
            find_or_add(find_or_add(cell, "Roles"), "TableCellRole").attrib.update(place)


def _described(facts: Mapping[str, str], keys: tuple[str, ...]) -> str:
    return "; ".join(f"{key}: {facts[key]}" for key in keys if facts.get(key))


def _facts(entry: Element) -> dict[str, str]:
    return {key: value.strip() for key, value in re.findall(r"(\w+):([^;]+)", entry.get("DESCRIPTION", ""))}
