"""The changes to types, to the regions of lines, to the order, and to a page as a whole."""

from __future__ import annotations

from collections.abc import Sequence

from ... import pipeline
from ...applying.steps import Annotator
from ...formats.pagexml.angles import replace_turn
from ...formats.pagexml.elements import has_lines_within
from ...formats.pagexml.provenance import ProcessingStep, add_step
from ...formats.pagexml.references import regions_in_order
from ...formats.pagexml.status import write_status
from ...imaging.geometry import wrapped
from ...records import Direction, Line, Region
from .draft import Draft, EditError


def set_line_type(draft: Draft, lines: Sequence[Line], kind: str | None) -> None:
    """Make lines glosses, initials or ordinary ones."""
    for line in lines:
        draft.document.set_line_type(draft.document.part(line.id), kind)
    draft.chosen = [line.id for line in lines]


def set_region_type(draft: Draft, regions: Sequence[Region], region_type: str) -> None:
    """Give regions another type."""
    for region in regions:
        draft.document.set_region_type(draft.document.part(region.id), region_type)


def move(draft: Draft, lines: Sequence[Line], region: Region | None = None) -> None:
    """Move lines into a region, each to the place that its position gives it; without a region, into a new one."""
    target = region or draft.new_region(lines)
    present = [line for line in target.lines if line not in lines]
    for line in lines:
        present.insert(draft.put_in_order(draft.document.part(line.id), line, target, present), line)
    _finish_move(draft, lines, target)


def put_after(draft: Draft, lines: Sequence[Line], line: Line) -> None:
    """Have lines read directly after another one, in its region."""
    if line in lines:
        raise EditError("Click the line that is to be read before the chosen ones, which is not one of them.")
    region, earlier = draft.region_of(line), draft.document.part(line.id)
    for element in [draft.document.part(moved.id) for moved in lines]:
        draft.document.put_line(element, draft.document.part(region.id), earlier)
        earlier = element
    _finish_move(draft, lines, region)


def shift_line(draft: Draft, line: Line, step: int) -> None:
    """Have a line read one place earlier or later within its region."""
    region = draft.region_of(line)
    others, place = [other for other in region.lines if other is not line], region.lines.index(line) + step
    if not 0 <= place <= len(others):
        raise EditError(f"This is the {'first' if step < 0 else 'last'} line of its region.")
    after = draft.document.part(others[place - 1].id) if place else None
    draft.document.put_line(draft.document.part(line.id), draft.document.part(region.id), after)
    draft.chosen = [line.id]


def shift_region(draft: Draft, region: Region, step: int) -> None:
    """Have a region read one place earlier or later. A cell takes its table along."""
    element = draft.outermost(region)
    peers = [
        item
        for item in regions_in_order(draft.document.page)
        if item is element or (item.getparent() is element.getparent() and has_lines_within(item))
    ]
    if not 0 <= (place := peers.index(element) + step) < len(peers):
        raise EditError(f"This is the {'first' if step < 0 else 'last'} region.")
    if step < 0:
        draft.document.put_region(peers[place], element)
    else:
        draft.document.put_region(element, peers[place])


def delete_region(draft: Draft, region: Region) -> None:
    """Remove a region that has no lines."""
    if region.lines or region.cell:
        raise EditError(
            "Only an empty region can be deleted. A region goes with its last line, and a cell with a border."
        )
    draft.document.remove_regions([draft.document.part(region.id)])


def mark(draft: Draft, status: str | None) -> None:
    """Store the verdict on the page."""
    write_status(draft.document.page, status)


def segment_again(draft: Draft, turn: int = 0, direction: Direction | None = None) -> None:
    """Replace all regions and lines by those found on the page after a further clockwise turn."""
    document, angle = draft.document, wrapped(draft.turn + turn)
    direction = direction or draft.direction()
    replace_turn(document.page, angle)
    options = pipeline.Options(draft.method, direction=direction, upright=True, tables=bool(draft.page.tables))
    scan = draft.scan()
    Annotator(document, scan.within(scan.area, angle), options).segment(overwrite_regions=True, overwrite_lines=True)
    chosen = {"turn": f"{angle:g}"} | ({"direction": direction} if direction else {})
    add_step(document.root, ProcessingStep("manulines review", chosen, pipeline.weights_checksum(draft.method)))


def _finish_move(draft: Draft, lines: Sequence[Line], region: Region) -> None:
    draft.hold(draft.document.part(region.id), [draft.document.part(line.id) for line in lines])
    draft.drop_empty([draft.region_of(line) for line in lines])
    draft.chosen = [line.id for line in lines]
