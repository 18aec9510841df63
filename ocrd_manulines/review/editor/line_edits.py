"""The changes to the shapes of lines."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.ops import substring

from ...formats.pagexml.elements import Element, points_of, tag
from ...imaging.geometry import MIN_BASELINE_LENGTH, as_polygon, hull_of, largest_part
from ...records import Array, Line, Points, Region
from . import placing
from .draft import Draft, EditError
from .strokes import MAX_END_DISTANCE, pitch_at, snap_to_ink

MAX_STROKE_DISTANCE = 0.3  # pitches between a stroke and the middle of the letters of a line that it runs along
MIN_REDRAWN_SHARE = 0.7  # share of a line along which a stroke must run to replace its baseline
MAX_JOIN_OFFSET = 0.7  # pitches by which two lines may be offset where they are joined
SPLIT_GAP = 1  # pixels on each side of a cut
NO_POINTS = np.empty((0, 2))


def draw(draft: Draft, points: Points) -> None:
    """Find the line under a stroke. Lines that the stroke runs along become that line, and keep their text."""
    stroke = draft.checked_baseline(points)
    region = placing.region_at(draft.page, stroke)
    pitch, is_vertical = draft.pitch(region), draft.direction(region) == "top-to-bottom"
    near = placing.nearest_lines(draft.page.lines, stroke, (MAX_END_DISTANCE + 1) * pitch)
    stroke = _from_the_left(draft, stroke, region, near)
    pitch = pitch_at(draft.scan(), stroke, pitch)
    lift = 0 if is_vertical else MAX_STROKE_DISTANCE * pitch / 3
    redrawn = [line for line in near if _is_under(line, stroke, lift, MAX_STROKE_DISTANCE * pitch)]
    others = [line.baseline for line in near if line not in redrawn and len(line.baseline) > 1]
    baseline = draft.checked_baseline(snap_to_ink(draft.scan(), stroke, pitch, others, is_vertical))
    polygon = draft.carved(baseline, without=redrawn)
    if redrawn:
        _unite(draft, redrawn, polygon, baseline)
        draft.note = "The stroke ran along a line, which got this baseline."
    else:
        _add(draft, Line(polygon, baseline))


def add(draft: Draft, points: Points, kind: str | None = None) -> None:
    """Add a line with exactly this baseline."""
    baseline = draft.checked_baseline(points)
    _add(draft, Line(draft.carved(baseline), baseline, type=kind))


def reshape(draft: Draft, line: Line, points: Points) -> None:
    """Give a line another baseline, and the polygon for it."""
    baseline = draft.checked_baseline(points)
    draft.set_shape(draft.document.part(line.id), draft.carved(baseline, without=[line]), baseline)
    draft.chosen = [line.id]


def delete(draft: Draft, lines: Sequence[Line]) -> None:
    """Remove lines, and the regions that are empty then."""
    for line in lines:
        draft.document.remove_line(draft.document.part(line.id))
    draft.drop_empty([draft.region_of(line) for line in lines])
    if any(line.text for line in lines):
        draft.note = "The text was deleted too. Undo brings it back."


def join(draft: Draft, lines: Sequence[Line]) -> None:
    """Make one line of several that stand end to end."""
    if len(lines) < 2 or not all(len(placing.axis_of(line)) for line in lines):
        raise EditError("Choose two lines or more to join: click them with Shift held down.")
    along = _common_way(draft, lines)
    axes = sorted((_forwards(placing.axis_of(line), along) for line in lines), key=lambda axis: axis[0] @ along)
    baseline, pitch = axes[0], draft.pitch(draft.region_of(lines[0]))
    for axis in axes[1:]:
        own, other = placing.aligned(baseline, along), placing.aligned(axis, along)
        if (
            other[0, 0] < own[-1, 0] - pitch
            and abs(np.interp(other[0, 0], *own.T) - other[0, 1]) > MAX_JOIN_OFFSET * pitch
        ):
            raise EditError("These lines stand above each other. Only lines that stand end to end can be joined.")
        baseline = np.vstack([baseline, axis[other[:, 0] > own[-1, 0]]])
    if all(len(line.baseline) > 1 for line in lines):
        baseline = draft.checked_baseline(baseline)
        _unite(draft, lines, draft.carved(baseline, without=lines), baseline)
    else:
        _unite(draft, lines, hull_of([*axes, *(line.polygon for line in lines)], 0), NO_POINTS)


def split(draft: Draft, line: Line, point: Points) -> None:
    """Cut a line in two across a point. The part that is read first keeps the id."""
    axis, region = placing.axis_of(line), draft.region_of(line)
    if not len(axis):
        raise EditError("This line has no place on the page.")
    curve = shapely.linestrings(_forwards(axis, along := draft.way_of(axis, region)))
    at, least = curve.project(shapely.points(point)), MIN_BASELINE_LENGTH + SPLIT_GAP + 2
    if not least <= at <= curve.length - least:
        raise EditError("Split a line further from its ends.")
    cut, way = shapely.get_coordinates(curve.interpolate(at))[0], -1 if _reads_from_right(draft, [line]) else 1
    pieces = substring(curve, 0, at - SPLIT_GAP), substring(curve, at + SPLIT_GAP, curve.length)
    first, rest = [
        Line(_beyond(line.polygon, cut, side * along), _as_baseline(draft, line, piece), type=line.type)
        for side, piece in zip((-1, 1), pieces, strict=True)
    ][::way]
    element = draft.document.part(line.id)
    words = element.findall(tag("Word"))
    staying = sum(not _lies_beyond(word, cut, way * along) for word in words)
    new = draft.document.split_line(element, rest, words[staying:])
    for part, shape in ((element, first), (new, rest)):
        _to_its_cell(draft, part, replace(shape, id=part.get("id")), region)
        draft.set_shape(part, shape.polygon, shape.baseline)
    draft.chosen = [new.get("id")]
    if line.text and not words:
        draft.note = "The file does not say where the words are, so all the text stays with the first part."


def _add(draft: Draft, line: Line) -> None:
    region = placing.region_for(draft.page, line.baseline, draft.pitch(placing.region_at(draft.page, line.baseline)))
    region = region or draft.new_region([line], "drop-capital" if line.type == "DropCapitalLine" else None)
    element = draft.document.new_line(draft.document.part(region.id), line)
    draft.put_in_order(element, line, region, region.lines)
    draft.set_shape(element, line.polygon, line.baseline)
    draft.chosen = [element.get("id")]


def _unite(draft: Draft, lines: Sequence[Line], polygon: Points, baseline: Points) -> None:
    """The line that is read first takes the text of the others, and the shape."""
    along = _common_way(draft, lines) * (-1 if _reads_from_right(draft, lines) else 1)
    ordered = sorted(lines, key=lambda line: placing.axis_of(line).mean(axis=0) @ along)
    elements = [draft.document.part(line.id) for line in ordered]
    draft.document.join_lines(elements)
    longest = max(lines, key=lambda line: np.ptp(placing.axis_of(line) @ along))
    if draft.region_of(longest) is not draft.region_of(ordered[0]):  # a scrap must not pull a line out of its column
        region = draft.region_of(longest)
        staying = [line for line in region.lines[: region.lines.index(longest)] if line not in lines]
        after = draft.document.part(staying[-1].id) if staying else None
        draft.document.put_line(elements[0], draft.document.part(region.id), after)
    if longest.type != ordered[0].type:
        draft.document.set_line_type(elements[0], longest.type)
    draft.set_shape(elements[0], polygon, baseline)
    draft.drop_empty([draft.region_of(line) for line in lines])
    draft.chosen = [ordered[0].id]


def _from_the_left(draft: Draft, stroke: Points, region: Region | None, near: Sequence[Line]) -> Points:
    """A stroke may be drawn either way, except across its page: there its way says which side is up."""
    run = placing.run_of(stroke)
    neighbours = (draft.way_of(placing.axis_of(line), draft.region_of(line)) for line in near[:1])
    guides = [*([draft.along(region)] if region else []), *neighbours, draft.along()]
    guide = next((guide for guide in guides if abs(guide @ run) > 0.5), run)
    return _forwards(stroke, guide)


def _is_under(line: Line, stroke: Points, lift: float, reach: float) -> bool:
    along, axis = placing.run_of(stroke), placing.axis_of(line)
    middle = axis + (lift * np.array([along[1], -along[0]]) if axis is line.baseline else 0)
    curve = shapely.linestrings(middle)
    if line.type and 2 * curve.length < shapely.linestrings(stroke).length:  # a gloss or an initial at a longer line
        return False
    return (
        curve.intersection(shapely.linestrings(stroke).buffer(reach, cap_style="flat")).length
        > MIN_REDRAWN_SHARE * curve.length
    )


def _forwards(points: Points, along: Array) -> Points:
    return points if (points[-1] - points[0]) @ along >= 0 else points[::-1]


def _common_way(draft: Draft, lines: Sequence[Line]) -> Array:
    longest = max(lines, key=lambda line: np.ptp(placing.axis_of(line), axis=0).max())
    return draft.way_of(placing.axis_of(longest), draft.region_of(longest))


def _reads_from_right(draft: Draft, lines: Sequence[Line]) -> bool:
    """The letters of a transcription say more than the file's attributes."""
    kinds = [unicodedata.bidirectional(letter) for line in lines for letter in line.text or ""]
    lead = kinds.count("R") + kinds.count("AL") - kinds.count("L")
    return lead > 0 if lead else draft.direction(draft.region_of(lines[0])) == "right-to-left"


def _as_baseline(draft: Draft, line: Line, piece: shapely.LineString) -> Points:
    """A piece of a line's axis as a baseline that runs the same way, if the line has one."""
    if placing.axis_of(line) is not line.baseline:
        return NO_POINTS
    return draft.checked_baseline(_forwards(shapely.get_coordinates(piece), placing.run_of(line.baseline)))


def _beyond(polygon: Points, cut: Points, along: Array) -> Points:
    """The part of a polygon on one side of a cut."""
    far = np.abs(polygon - cut).max(initial=1) * 2
    corners = np.array([(0, -far), (far, -far), (far, far), (0, far)]) @ np.array([along, (-along[1], along[0])])
    return shapely.get_coordinates(largest_part(as_polygon(polygon) & shapely.Polygon(cut + corners)))


def _lies_beyond(word: Element, cut: Points, along: Array) -> bool:
    return len(points := points_of(word)) > 0 and (points.mean(axis=0) - cut) @ along > 0


def _to_its_cell(draft: Draft, element: Element, part: Line, own: Region) -> None:
    """A line that was split at a column's border leaves one part in the next cell."""
    others = replace(draft.page, regions=tuple(item for item in draft.page.regions if item.cell and item is not own))
    if own.cell and len(axis := placing.axis_of(part)) and (cell := placing.region_at(others, axis)):
        draft.put_in_order(element, part, cell, cell.lines)
