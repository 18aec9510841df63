"""A TableRegion's size, and the place of each of its cells."""

from __future__ import annotations

import logging
from collections.abc import Mapping

from ...records import Cell, Table
from .elements import Element, add, as_outline, find_or_add, format_points, number, points_of, tag
from .properties import label

LOG = logging.getLogger("ocrd.manulines.pagexml")

ROLE = f"{tag('Roles')}/{tag('TableCellRole')}"


def add_table(page: Element, table: Table, table_id: str) -> Element:
    """A new table, as yet without its cells."""
    element = add(page, "TableRegion", id=table_id)
    add(element, "Coords", points=format_points(table.polygon))
    write_size(element, table)
    return element


def write_size(element: Element, table: Table) -> None:
    """State the numbers of rows and columns, if the table has cells."""
    if table.rows and table.columns:
        element.attrib.update({"rows": str(table.rows), "columns": str(table.columns)})


def write_cell(region: Element, cell: Cell) -> None:
    """State a region's place in the table around it."""
    role = find_or_add(find_or_add(region, "Roles"), "TableCellRole")
    role.attrib.clear()
    role.attrib.update({"rowIndex": str(cell.row), "columnIndex": str(cell.column)})
    role.attrib.update({"rowSpan": str(cell.row_span), "colSpan": str(cell.column_span)})
    if cell.header:
        role.set("header", "true")


def has_cells(table: Element) -> bool:
    """Whether any region of a table states its row and column."""
    return table.find(f"*/{ROLE}") is not None


def read_cell(region: Element, tables: Mapping[Element, int]) -> Cell | None:
    """The place of a cell, or of a region within one. `tables` has the index of each TableRegion."""
    for part in (region, *region.iterancestors()):
        if part.getparent() in tables:
            role = part.find(ROLE)
            return None if role is None else _cell(role, tables[part.getparent()], part)
    return None


def read_table(element: Element) -> Table:
    """A table's record. Its size is that of its cells where it states none or a smaller one, and 0 without either."""
    cells = [_place(role) for role in element.iterfind(f"*/{ROLE}")]
    rows = max((place[0] + place[2] for place in cells if place), default=0)
    columns = max((place[1] + place[3] for place in cells if place), default=0)
    stated_rows, stated_columns = (_whole(element.get(name)) or 0 for name in ("rows", "columns"))
    outline = as_outline(points_of(element))
    return Table(outline, max(rows, stated_rows), max(columns, stated_columns), element.get("id", ""))


def _cell(role: Element, table: int, region: Element) -> Cell | None:
    if (place := _place(role)) is None:
        LOG.warning("%s is not taken for a cell, since its row and column are no whole numbers from 0", label(region))
        return None
    return Cell(table, *place, header=role.get("header", "").strip() in ("true", "1"))


def _place(role: Element) -> tuple[int, int, int, int] | None:
    row, column, row_span, column_span = (
        _whole(role.get(name)) for name in ("rowIndex", "columnIndex", "rowSpan", "colSpan")
    )
    return None if row is None or column is None else (row, column, row_span or 1, column_span or 1)


def _whole(text: str | None) -> int | None:
    value = number(text)
    return int(value) if value is not None and value >= 0 and value.is_integer() else None
