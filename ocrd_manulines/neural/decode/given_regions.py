"""The default within regions that someone drew. The network still sees the whole page, and its lines are shared out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from shapely import LineString, STRtree

from ...imaging.frame import Frame
from ...imaging.geometry import as_polygon, clip_lines, clip_outline, image_outline, turn_for, wrapped
from ...records import Line, Points, Region, Segmentation
from .analysis import PageAnalysis
from .candidates import Trace, main_angle
from .filtering import inside, outside, plausible
from .layout import ordered
from .search import Search

HELD = 0.8  # share of a line's length with which a region holds it
COVERED = 0.7  # share of a region's writing that the page's lines must take
LIFT = 0.15  # line heights from the baseline to the letter bodies, which even a tightly drawn region holds
LEVEL = 0.5  # degrees; a smaller slope does not contradict a stated 0.0
OTHER_TURN = 45.0  # degrees by which lines contradict what their region states


def fill_regions(reading: PageAnalysis, regions: Sequence[Region], occupied: Sequence[Points] = ()) -> Segmentation:
    """The given regions, each with its lines and their orientation. No line lies on `occupied`."""
    image = image_outline(reading.scan.width, reading.scan.height)
    usable = {
        region: replace(region, polygon=outline, direction=region.direction or reading.direction)
        for region in regions
        if (outline := clip_outline(region.polygon, image)) is not None
    }
    texts = [region for region in usable.values() if region.type != "drop-capital"]
    taken = [*occupied, *(region.polygon for region in usable.values() if region.type == "drop-capital")]
    shares = {
        region: ordered(outside(_lines_of(reading, region, share, texts), taken), region.direction == "right-to-left")
        for region, share in zip(texts, _shared_out(reading.traces, texts), strict=True)
    }
    traces = [trace for share in shares.values() for trace in share]
    lines = reading.lines(traces, [trace for region in texts if turn_for(region.direction) for trace in shares[region]])
    filled = [
        replace(_filled(reading, usable[region], shares.get(usable[region], []), lines), polygon=region.polygon)
        if region in usable
        else replace(region, lines=())
        for region in regions
    ]
    return reading.result(filled, traces, reading.pitch(traces), [region.polygon for region in texts], taken)


def _shared_out(traces: Sequence[Trace], regions: Sequence[Region]) -> list[list[Trace]]:
    """The lines of each region. A line goes to the smallest that holds it, and is cut where it runs through several."""
    shapes = [as_polygon(region.polygon) for region in regions]
    tree, shares = STRtree(shapes), [list[Trace]() for _ in regions]
    for trace in traces:
        lift = LIFT * trace.height * trace.up
        bodies = LineString(trace.baseline + lift)
        held = {int(n): shapes[n].intersection(bodies).length / bodies.length for n in tree.query(bodies, "intersects")}
        rest = [trace]
        for index in sorted(held, key=lambda n: (0, shapes[n].area) if held[n] > HELD else (1, -held[n])):
            outline = regions[index].polygon - lift
            shares[index] += inside(rest, outline)
            rest = [part for part in outside(rest, [outline]) if part.length > trace.height]
    return shares


def _lines_of(reading: PageAnalysis, region: Region, share: list[Trace], regions: list[Region]) -> list[Trace]:
    """The region's share of the page's lines; but if that leaves much out, or defies its turn, it is searched alone."""
    look, turn = reading.sighting.look, turn_for(region.direction)
    is_stated = bool(region.orientation) or turn != turn_for(reading.direction)
    angle = (region.orientation or reading.scan.orientation or 0) + turn if is_stated else look.angle
    obeys = bool(share) and (not is_stated or abs(wrapped(main_angle(share) - angle)) < OTHER_TURN)
    is_mixed = any(trace.along @ share[0].along < np.cos(np.radians(OTHER_TURN)) for trace in share)
    obeys &= not (is_mixed and region.type == "marginalia")  # the text's lines have run on into a turned note
    if obeys and look.share_lined(region.polygon, reading.lined) > COVERED:
        return share
    height = reading.line_pitch or min(look.line_height, 0.8 * min(Frame.around(region.polygon, 1, angle).shape))
    search = Search(reading.model, reading.scan.within(region.polygon), look.levels)
    found = search(height, angle, keep_size=bool(reading.line_pitch), keep_turn=is_stated)
    kept = outside(plausible(reading.rated(found.traces)), reading.separators)
    own = _shared_out(kept, regions)[regions.index(region)]
    return max(share, own, key=lambda traces: sum(trace.length for trace in traces)) if obeys else own or share


def _filled(reading: PageAnalysis, region: Region, share: list[Trace], lines: dict[Trace, Line]) -> Region:
    if region.type == "drop-capital":
        orientation = region.orientation or reading.orientation
        return replace(region, orientation=orientation, lines=reading.initial_lines(region.polygon, orientation))
    if not share:
        return replace(region, lines=())
    # Some programs write an orientation of 0.0 on every region, so it does not outweigh the lines.
    angle = wrapped(main_angle(share) - turn_for(region.direction))
    stated = region.orientation
    is_kept = stated is not None and abs(wrapped(angle - stated)) < (OTHER_TURN if stated else LEVEL)
    found = tuple(clip_lines([lines[trace] for trace in share], region.polygon))
    return replace(region, orientation=stated if is_kept else angle, lines=found)
