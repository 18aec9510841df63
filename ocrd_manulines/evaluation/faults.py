"""Geometry that validators and line extractors refuse."""

from __future__ import annotations

from collections.abc import Iterator

from shapely import LineString, Polygon

from ..imaging.geometry import MIN_BASELINE_LENGTH, VALIDATOR_SLACK
from ..records import Points, Region, Segmentation


def faults(page: Segmentation) -> list[str]:
    """A message for each fault."""
    return [
        f"region {number}: {fault}"
        for number, region in enumerate(page.regions, 1)
        for fault in _region_faults(region, page)
    ]


def _region_faults(region: Region, page: Segmentation) -> Iterator[str]:
    yield from _outline_faults(region.polygon, page)
    parent = _with_slack(region.polygon)
    for number, line in enumerate(region.lines, 1):
        found, outline = list(_outline_faults(line.polygon, page)), _with_slack(line.polygon)
        if parent and outline and not parent.covers(Polygon(line.polygon)):
            found.append("the polygon leaves its region")
        if len(line.baseline) < 2 or LineString(line.baseline).length < MIN_BASELINE_LENGTH:
            found.append("the baseline is missing or too short")
        elif outline and not outline.covers(LineString(line.baseline)):
            found.append("the baseline leaves its polygon")
        yield from (f"line {number}: {fault}" for fault in found)


def _outline_faults(points: Points, page: Segmentation) -> Iterator[str]:
    if not _is_valid(points):
        yield "the polygon crosses itself or has under four points"
    elif points.min() < 0 or (points.max(axis=0) >= (page.width, page.height)).any():
        yield "the polygon leaves the image"


def _with_slack(points: Points) -> Polygon | None:
    return Polygon(points).buffer(VALIDATOR_SLACK) if _is_valid(points) else None


def _is_valid(points: Points) -> bool:
    return len(points) > 3 and Polygon(points).is_valid
