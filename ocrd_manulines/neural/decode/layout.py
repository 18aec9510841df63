"""From the lines of a page to its blocks in reading order, with their glosses and initials."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...imaging.frame import Frame
from ...imaging.geometry import as_polygon
from ...imaging.image import weighted_quantile
from ...records import Points
from ..model.channels import Coarse
from .blocks import LineGroup, blocks_of, in_line_order
from .candidates import Trace
from .glosses import hosts_of, parted

GLOSS_HEIGHT = 0.6  # over that of its line; more has no room between two lines
NEAR = 2.5  # line heights from an initial to the line that it begins


@dataclass(frozen=True, eq=False)
class Upright:
    """The frame in which a page's main text is level and one unit high."""

    frame: Frame
    angle: float

    @classmethod
    def of(cls, traces: Sequence[Trace], about: float) -> Upright:
        """`about` is the angle of the main text, give or take some degrees."""
        level = [trace for trace in traces if np.cos(np.radians(trace.angle - about)) > 0.9] or traces
        weights = np.array([t.length * t.height * (1.02 - max(t.said(Coarse.NOTE), t.gloss)) for t in level])
        height = weighted_quantile(np.array([trace.height for trace in level]), weights)
        angle = level[0].angle + weighted_quantile(
            (np.array([t.angle for t in level]) - level[0].angle + 180) % 360 - 180, weights
        )
        return cls(Frame.around(np.zeros((1, 2)), 1 / height, angle), angle)

    def from_page(self, traces: Sequence[Trace]) -> list[Trace]:
        return [trace.moved(self.frame.matrix) for trace in traces]

    def to_page(self, traces: Sequence[Trace]) -> list[Trace]:
        matrix = np.linalg.inv(self.frame.matrix)
        return [trace.moved(matrix) for trace in traces]


def laid_out(traces: Sequence[Trace], from_right: bool, split_columns: bool) -> list[LineGroup]:
    """The blocks of a page. The frame is upright."""
    lines, glosses = parted(traces)
    blocks = blocks_of(lines, from_right, split_columns)
    ordered = iter(_with_glosses([block.traces for block in blocks], glosses, from_right))
    return [replace(block, traces=next(ordered)) for block in blocks]


def ordered(traces: Sequence[Trace], from_right: bool) -> list[Trace]:
    """The lines of one given region."""
    lines, glosses = parted(traces)
    return _with_glosses([in_line_order(lines, from_right)], glosses, from_right)[0]


def _with_glosses(groups: list[list[Trace]], glosses: list[Trace], from_right: bool) -> list[list[Trace]]:
    """Each gloss after its line. From here on, `gloss` is 1 for a gloss and 0 for any other line."""
    hosted = hosts_of(glosses, [line for group in groups for line in group])
    return [
        [
            replace(line, gloss=0.0) if trace is line else _as_gloss(trace, line)
            for line in group
            for trace in (line, *hosted.get(line, [])[:: -1 if from_right else 1])
        ]
        for group in groups
    ]


def _as_gloss(gloss: Trace, line: Trace) -> Trace:
    share = min(1.0, GLOSS_HEIGHT * line.height / gloss.height)
    return replace(gloss, gloss=1.0, above=share * gloss.above, below=share * gloss.below)


def begun_by(initial: Points, traces: Sequence[Trace], from_right: bool) -> Trace | None:
    """The topmost line that starts beside an initial. The frame is upright."""
    shape = as_polygon(initial)
    middle = shape.centroid.x
    starts = {trace: trace.baseline[-1 if from_right else 0] for trace in traces if not trace.gloss}
    beside = [
        trace
        for trace, start in starts.items()
        if shape.bounds[1] < start[1] < shape.bounds[3] + 0.5
        and (start[0] < middle) == from_right
        and shape.dwithin(shapely.Point(start), NEAR)
    ]
    return min(beside, key=lambda trace: starts[trace][1], default=None)
