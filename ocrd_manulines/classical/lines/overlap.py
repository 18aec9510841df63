"""Where regions overlap, each line stays once: in the smallest region that holds it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from shapely import LineString, STRtree

from ...imaging.geometry import as_polygon, united
from ...records import Points, Region

MIN_HELD_SHARE = 0.8  # share of a line's length that a region must have found to hold it


def without_repeats(regions: Sequence[Region], occupied: Sequence[Points] = ()) -> list[Region]:
    """The regions less the lines that are also in another, or that lie on the `occupied` outlines."""
    found = [(index, line) for index, region in enumerate(regions) for line in region.lines]
    if not found:
        return list(regions)
    areas = [as_polygon(region.polygon).area for region in regions]
    baselines = [LineString(line.baseline) for _, line in found]
    outlines = [as_polygon(line.polygon) for _, line in found]
    taken = united(occupied)
    dropped = {i for i, baseline in enumerate(baselines) if baseline.intersection(taken).length > baseline.length / 2}
    for i, j in STRtree(outlines).query(outlines).T:
        if i >= j or found[i][0] == found[j][0] or i in dropped or j in dropped:
            continue
        if outlines[i].intersection(outlines[j]).area < 0.5 * min(outlines[i].area, outlines[j].area):
            continue
        inner, outer = sorted((i, j), key=lambda k: areas[found[k][0]])
        dropped.add(outer if baselines[inner].length >= MIN_HELD_SHARE * baselines[outer].length else inner)
    kept: list[list] = [[] for _ in regions]
    for i, (index, line) in enumerate(found):
        if i not in dropped:
            kept[index].append(line)
    return [replace(region, lines=tuple(lines)) for region, lines in zip(regions, kept, strict=True)]
