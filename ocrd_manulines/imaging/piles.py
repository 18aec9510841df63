"""Given regions that lie in a pile, nearly alike. A search in each would read the same writing over and over."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..records import Line, Points, Region, Segmentation
from .geometry import as_polygon, clip_lines, largest_part, nearest_quarter_turn, united

MAX_MEAN_OVERLAPS = 4  # regions that lie over an average point of theirs, up to which each is searched by itself
MIN_IOU = 0.5  # the share of their union that two regions of a pile have in common


def filled_in_piles(regions: Sequence[Region], fill: Callable[[Sequence[Region]], Segmentation]) -> Segmentation:
    """What `fill` gives for the regions. A pile goes to it as one region, whose lines are then shared out."""
    shapes = np.array([as_polygon(region.polygon) for region in regions])
    if shapely.area(shapes).sum() <= MAX_MEAN_OVERLAPS * shapely.union_all(shapes).area:
        return fill(regions)
    piles = _piles(regions)
    found = fill([pile[0] if len(pile) == 1 else replace(pile[0], polygon=_outline(pile)) for pile in piles])
    filled: dict[Region, Region] = {}
    for pile, whole in zip(piles, found.regions, strict=True):
        filled.update(zip(pile, [whole] if len(pile) == 1 else _shared_out(whole, pile), strict=True))
    return replace(found, regions=tuple(filled[region] for region in regions))


def _piles(regions: Sequence[Region]) -> list[list[Region]]:
    """Each with its largest region first."""
    shapes = {region: as_polygon(region.polygon) for region in regions}

    def kind(region: Region) -> tuple[object, ...]:
        return region.type == "drop-capital", region.direction, nearest_quarter_turn(region.orientation)

    def are_alike(first: Region, second: Region) -> bool:
        common = shapes[first].intersection(shapes[second]).area if kind(first) == kind(second) else 0
        return common > MIN_IOU * (shapes[first].area + shapes[second].area - common)

    piles: list[list[Region]] = []
    for region in sorted(regions, key=lambda region: -shapes[region].area):
        if pile := next((pile for pile in piles if are_alike(pile[0], region)), None):
            pile.append(region)
        else:
            piles.append([region])
    return piles


def _outline(pile: Sequence[Region]) -> Points:
    return shapely.get_coordinates(largest_part(united(region.polygon for region in pile)))[:-1].round().astype(int)


def _shared_out(whole: Region, pile: Sequence[Region]) -> list[Region]:
    """A line goes to the smallest region that holds all of it, or else to the one that holds most."""
    shapes = np.array([as_polygon(region.polygon) for region in pile])
    shares: list[list[Line]] = [[] for _ in pile]
    for line in whole.lines:
        held = shapely.length(shapely.intersection(shapes, shapely.LineString(line.baseline))).round()
        shares[np.flatnonzero(held == held.max())[-1]].append(line)
    return [
        replace(region, lines=tuple(clip_lines(share, region.polygon)), orientation=whole.orientation)
        if share
        else region
        for region, share in zip(pile, shares, strict=True)
    ]
