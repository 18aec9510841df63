"""The default within regions that someone drew. The network still sees the whole page, and its lines are shared out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from shapely import LineString, STRtree

from ...imaging.frame import Frame
from ...imaging.geometry import MAX_LEVEL_SLOPE, as_polygon, clip_lines, clip_outline, image_outline, turn_for, wrapped
from ...records import Line, Points, Region, Segmentation
from .analysis import PageAnalysis, lines_in
from .candidates import Candidate, main_angle
from .clipping import inside, outside
from .features import TextFrame
from .layout import order_region
from .results import finished_lines, initial_lines, measured_pitch, segmentation
from .scale import PagePredictor

HELD_SHARE = 0.8  # of a line's length, with which a region holds it
COVERED_SHARE = 0.7  # of a region's writing, which the page's lines must take
BODY_LIFT = 0.15  # line heights from the baseline to the letter bodies, which even a tightly drawn region holds
OTHER_TURN_ANGLE = 45.0  # degrees by which lines contradict what their region states


def fill_regions(page: PageAnalysis, regions: Sequence[Region], occupied: Sequence[Points] = ()) -> Segmentation:
    """The given regions, each with its lines and their orientation. No line lies on `occupied`."""
    usable = {
        region: replace(region, polygon=outline, direction=region.direction or page.direction)
        for region in regions
        if (outline := clip_outline(region.polygon, image_outline(*page.size))) is not None
    }
    texts = [region for region in usable.values() if region.type != "drop-capital"]
    taken = [*occupied, *(region.polygon for region in usable.values() if region.type == "drop-capital")]
    shares = {
        region: _in_order(page, region, outside(_lines_of(page, region, share, texts), taken))
        for region, share in zip(texts, _shared_out(page.lines, texts), strict=True)
    }
    lines = [line for share in shares.values() for line in share]
    vertical = [line for region in texts if turn_for(region.direction) for line in shares[region]]
    records = finished_lines(page, lines, vertical)
    filled = [
        replace(_filled(page, usable[region], shares.get(usable[region], []), records), polygon=region.polygon)
        if region in usable
        else replace(region, lines=())
        for region in regions
    ]
    return segmentation(page, filled, lines, measured_pitch(page, lines), [region.polygon for region in texts], taken)


def _in_order(page: PageAnalysis, region: Region, lines: list[Candidate]) -> list[Candidate]:
    if not lines:
        return []
    text, from_right = TextFrame.of(lines, main_angle(lines), page.size), region.direction == "right-to-left"
    return text.to_page(order_region(text.from_page(lines), text.corners, page.model.classifiers, from_right))


def _shared_out(lines: Sequence[Candidate], regions: Sequence[Region]) -> list[list[Candidate]]:
    """The lines of each region. A line goes to the smallest that holds it, and is cut where it runs through several."""
    shapes = [as_polygon(region.polygon) for region in regions]
    tree, shares = STRtree(shapes), [list[Candidate]() for _ in regions]
    for line in lines:
        lift = BODY_LIFT * line.height * line.up
        bodies = LineString(line.baseline + lift)
        held = {int(n): shapes[n].intersection(bodies).length / bodies.length for n in tree.query(bodies, "intersects")}
        rest = [line]
        for index in sorted(held, key=lambda n: (0, shapes[n].area) if held[n] > HELD_SHARE else (1, -held[n])):
            outline = regions[index].polygon - lift
            shares[index] += inside(rest, outline)
            if not (rest := [part for part in outside(rest, [outline]) if part.length > line.height]):
                break
    return shares


def _lines_of(page: PageAnalysis, region: Region, share: list[Candidate], regions: list[Region]) -> list[Candidate]:
    """The region's share of the page's lines; but if that leaves much out, or defies its turn, it is searched alone."""
    whole, turn = page.prediction, turn_for(region.direction)
    is_stated = bool(region.orientation) or turn != turn_for(page.direction)
    angle = (region.orientation or page.scan.orientation or 0) + turn if is_stated else whole.angle
    obeys = bool(share) and (not is_stated or abs(wrapped(main_angle(share) - angle)) < OTHER_TURN_ANGLE)
    is_mixed = any(line.along @ share[0].along < np.cos(np.radians(OTHER_TURN_ANGLE)) for line in share)
    obeys &= not (is_mixed and region.type == "marginalia")  # the text's lines have run on into a turned note
    if whole.mean_on_writing(page.line_mask, region.polygon, 1) > COVERED_SHARE and obeys:
        return share
    given, scan = page.hints.line_pitch, page.scan.within(region.polygon)
    height = given or min(whole.line_height, 0.8 * min(Frame.around(region.polygon, 1, angle).shape))
    prediction, found = PagePredictor(page.model, scan, angle, is_stated, whole.normalization)(height, bool(given))
    kept = outside(lines_in(prediction, scan, page.model)[0], page.hints.separators) if found else []
    own = _shared_out(kept, regions)[regions.index(region)]
    return max(share, own, key=lambda lines: sum(line.length for line in lines)) if obeys else own or share


def _filled(page: PageAnalysis, region: Region, share: list[Candidate], records: dict[Candidate, Line]) -> Region:
    if region.type == "drop-capital":
        orientation = region.orientation or page.orientation
        return replace(region, orientation=orientation, lines=initial_lines(page, region.polygon, orientation))
    if not share:
        return replace(region, lines=())
    # Some programs write an orientation of 0.0 on every region, so it does not outweigh the lines.
    angle = wrapped(main_angle(share) - turn_for(region.direction))
    stated = region.orientation
    is_kept = stated is not None and abs(wrapped(angle - stated)) < (OTHER_TURN_ANGLE if stated else MAX_LEVEL_SLOPE)
    found = tuple(clip_lines([records[line] for line in share], region.polygon))
    return replace(region, orientation=stated if is_kept else angle, lines=found)
