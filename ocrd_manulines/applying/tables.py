"""The place of given tables among the text regions that were found around them."""

from __future__ import annotations

from ..formats.pagexml.document import Document
from ..formats.pagexml.elements import Element, has_lines_within, points_of, tag
from ..formats.pagexml.references import regions_in_order


def put_tables_in_order(document: Document) -> None:
    """Put each table after the last main text that ends above its middle, or else first."""
    regions = [region for region in regions_in_order(document.page) if region.getparent() is document.page]
    tables = [region for region in regions if region.tag == tag("TableRegion") and len(points_of(region))]
    ordered = [region for region in regions if region not in tables and has_lines_within(region)]
    for table in sorted(tables, key=lambda table: points_of(table)[:, 1].min()):
        above = [place for place, region in enumerate(ordered, 1) if _comes_before(region, table, tables)]
        ordered.insert(max(above, default=0), table)
    if tables:
        document.set_order(ordered)


def _comes_before(region: Element, table: Element, tables: list[Element]) -> bool:
    if region.get("type") != "paragraph":
        return region in tables
    return bool(points_of(region)[:, 1].max(initial=0) <= points_of(table)[:, 1].mean())
