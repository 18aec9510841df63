"""Which traces are lines of this page, and where they must end."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from ...imaging.geometry import as_polygon, united
from ...records import Points
from ..model.channels import Coarse
from .candidates import Trace
from .confidence import usual_ink

DOUBTFUL, LEAST_CHANCE, LIKELY = 0.35, 0.65, 0.85
PLAIN, SURE = 0.72, 0.85  # strengths of a line
LEVEL = np.cos(np.radians(15))
PALE = 0.5  # of the usual ink
UNMIRRORED = 0.08  # of the map of mirrored writing
SCRAP = 0.8  # line heights that must be left of a line that was cut
AT_EDGE = 1.0  # line heights from the edge of the image, within which a line counts as cut by it
STRIP = 0.35  # the widest strip of the facing page, over the length of the main lines


def plausible(traces: Sequence[Trace]) -> list[Trace]:
    """Rated traces, less the unlikely ones, show-through, and the strokes of pictures, stamps and staves."""
    kept = [trace for trace in traces if trace.chance > LEAST_CHANCE and not _is_drawn(trace)]
    # A blank leaf has a few doubtful marks. Text has one plain line, or several likely ones.
    is_plain = (trace.strength > (PLAIN if trace.said(Coarse.MIRRORED) < 2 * UNMIRRORED else SURE) for trace in kept)
    if not any(is_plain) and sum(trace.chance > LIKELY for trace in kept) < 3:
        return []
    ink = usual_ink(kept)
    along = max(kept, key=lambda trace: trace.length).along
    # Turned far enough, some flourish or page edge always looks a little like a line.
    return [t for t in kept if not _shows_through(t, ink) and (t.strength > PLAIN or t.along @ along > LEVEL)]


def near_misses(traces: Sequence[Trace]) -> list[Trace]:
    """The rated traces that were a little too unlikely to be kept, and had nothing else against them."""
    ink = usual_ink([trace for trace in traces if trace.chance > LEAST_CHANCE])
    missed = (trace for trace in traces if DOUBTFUL < trace.chance <= LEAST_CHANCE)
    return [trace for trace in missed if not _is_drawn(trace) and not _shows_through(trace, ink)]


def _shows_through(trace: Trace, ink: float) -> bool:
    """Notes, glosses and numbers are often in a paler ink, as is a rubric, which is not mirrored and ends plainly."""
    is_text = max(trace.gloss, trace.said(Coarse.NOTE), trace.said(Coarse.LABEL)) < 0.5
    is_rubric = trace.said(Coarse.MIRRORED) < UNMIRRORED and max(trace.ends) > SURE
    return is_text and not is_rubric and trace.ink < PALE * ink and trace.strength < SURE


def _is_drawn(trace: Trace) -> bool:
    return trace.maps[Coarse.INITIAL : Coarse.NOTE].sum() > max(0.5, trace.said(Coarse.WRITING))


def without_facing_page(traces: list[Trace], image: BaseGeometry) -> list[Trace]:
    """Less the stack of line ends that the image's edge cuts from the facing page. The frame is upright."""
    if len(traces) < 6:
        return traces
    lengths = np.array([trace.length for trace in traces])
    usual = np.quantile(lengths, 0.8)
    starts, stops = (np.array([trace.baseline[at] for trace in traces]) for at in (0, -1))
    is_large = np.array([trace.height > 0.7 and abs(trace.angle) < 20 for trace in traces])
    is_facing = np.zeros(len(traces), bool)
    for outer, inner, sign in ((starts, stops, 1), (stops, starts, -1)):
        is_cut = (
            (shapely.distance(image.boundary, shapely.points(outer)) < AT_EDGE) & (lengths < STRIP * usual) & is_large
        )
        is_cut &= sign * inner[:, 0] < np.quantile(sign * outer[lengths >= usual, 0], 0.1) - 1
        if is_cut.sum() >= 4:
            is_facing |= sign * inner[:, 0] <= np.max(sign * inner[is_cut, 0])
    return [trace for trace, facing in zip(traces, is_facing, strict=True) if not facing]


def outside(traces: Sequence[Trace], outlines: Sequence[Points]) -> list[Trace]:
    """The parts of the lines that some outlines leave."""
    shape = united(outlines)
    shapely.prepare(shape)
    parts: list[Trace] = []
    for trace in traces:
        baseline = LineString(trace.baseline)
        parts += _pieces(trace, baseline.difference(shape)) if shape.intersects(baseline) else [trace]
    return parts


def inside(traces: Sequence[Trace], outline: Points) -> list[Trace]:
    """The parts of the lines within an outline."""
    shape = as_polygon(outline)
    shapely.prepare(shape)
    parts: list[Trace] = []
    for trace in traces:
        baseline = LineString(trace.baseline)
        parts += [trace] if shape.covers(baseline) else _pieces(trace, baseline.intersection(shape))
    return parts


def _pieces(trace: Trace, rest: BaseGeometry) -> Iterator[Trace]:
    strokes = [part for part in shapely.get_parts(rest) if part.length > 0]
    for part in (
        shapely.get_parts(shapely.line_merge(shapely.multilinestrings(strokes), directed=True)) if strokes else ()
    ):
        if part.length > min(SCRAP * trace.height, 0.5 * trace.length):
            is_cut_at_end = trace.is_walled or not np.allclose(part.coords[-1], trace.baseline[-1])
            yield replace(trace, baseline=shapely.get_coordinates(part), is_walled=is_cut_at_end)
