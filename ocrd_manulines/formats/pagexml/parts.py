"""The element for a region, a line or a figure."""

from __future__ import annotations

from ...records import Direction, Figure, Line, Region
from ..labels import LABEL_OF_FIGURE
from .angles import write_orientation
from .custom import set_custom_value
from .elements import Element, add, format_points, tag
from .properties import write_direction, write_pitch
from .tables import write_cell

ELEMENT_OF_FIGURE = {"image": "ImageRegion", "stamp": "GraphicRegion", "music": "MusicRegion"}


def add_region(parent: Element, region: Region, region_id: str, direction: Direction | None) -> Element:
    """A new text region, as yet without its lines."""
    element = add(parent, "TextRegion", id=region_id, type=region.type or "paragraph")
    add(element, "Coords", points=format_points(region.polygon))
    if region.orientation is not None:
        write_orientation(element, region.orientation)
    if region.pitch and region.pitch.value:
        write_pitch(element, region.pitch)
    if direction:
        write_direction(element, direction)
    if region.cell and parent.tag == tag("TableRegion"):
        write_cell(element, region.cell)
    return element


def add_line(region: Element, line: Line, line_id: str, place: int | None) -> None:
    """Add a line, with its place in the region as Transkribus states it if one is given."""
    element = add(region, "TextLine", id=line_id)
    if place is not None:
        set_custom_value(element, "readingOrder", "index", str(place))
    if line.type:
        set_custom_value(element, "structure", "type", line.type)
    add(element, "Coords", points=format_points(line.polygon))
    baseline = add(element, "Baseline", points=format_points(line.baseline))
    if line.confidence is not None:
        baseline.set("conf", f"{line.confidence:.3f}")


def add_figure(page: Element, figure: Figure, figure_id: str) -> None:
    """Add a picture, a stamp or music, with its SegmOnto label."""
    element = add(page, ELEMENT_OF_FIGURE[figure.type], id=figure_id)
    if figure.type == "stamp":
        element.set("type", "stamp")
    set_custom_value(element, "structure", "type", LABEL_OF_FIGURE[figure.type])
    add(element, "Coords", points=format_points(figure.polygon))
