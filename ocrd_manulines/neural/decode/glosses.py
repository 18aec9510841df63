"""Writing between the lines, and the line that each gloss belongs to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..model.channels import Coarse
from .candidates import Trace
from .confidence import usual_ink
from .filtering import SURE
from .neighbours import links_among, pitch_of

REACH = 1.1  # heights of a line, within which its glosses stand
SQUEEZED, SHORTER = 1.3, 0.8  # pitches between two lines, and the length of one between them over theirs
DARK = 0.75  # of the usual ink
HINT = 0.15  # of the gloss map
LARGEST = 1.15  # a gloss's height over its line's, as the coarse maps give it, in which the two blur


def parted(traces: Sequence[Trace]) -> tuple[list[Trace], list[Trace]]:
    """The lines of the text, and the glosses, which stand by a line.

    What is squeezed in between two lines is a gloss if the network sees something of one. If not, and if it is weak,
    pale and without plain ends, it is the strokes of its neighbours or of the other side, and is dropped.
    """
    if not traces:
        return [], []
    squeezed, ink = _squeezed(traces), usual_ink(traces)
    stray = {t for t in squeezed if t.gloss < HINT and max(t.strength, min(t.ends)) < SURE and t.ink < DARK * ink}
    traces = [trace for trace in traces if trace not in stray]
    likely = {t for t in traces if t.gloss > 0.5 or (t in squeezed and t.gloss > HINT)}
    hosted = hosts_of([t for t in traces if t in likely], [t for t in traces if t not in likely])
    glosses = {gloss for group in hosted.values() for gloss in group}
    return [trace for trace in traces if trace not in glosses], [trace for trace in traces if trace in glosses]


def _squeezed(traces: Sequence[Trace]) -> set[Trace]:
    """The lines between two longer ones that are no further apart than the lines of the text are."""
    long = SHORTER * np.quantile([trace.length for trace in traces], 0.85)
    pitch = pitch_of([trace for trace in traces if trace.length > long]) or 0
    over, under = {}, {}
    for upper, lower, distance, _ in links_among(traces, 2 * REACH):
        if traces[lower].length < SHORTER * traces[upper].length:
            over[lower] = distance
        if traces[upper].length < SHORTER * traces[lower].length:
            under[upper] = distance
    between = (traces[line] for line in over.keys() & under.keys() if over[line] + under[line] < SQUEEZED * pitch)
    return {trace for trace in between if trace.said(Coarse.TABLE) < 0.5}  # each cell has a pitch of its own


def hosts_of(glosses: Sequence[Trace], lines: Sequence[Trace]) -> dict[Trace, list[Trace]]:
    """The glosses of each line, from the left: those that stand over it, and those under it that stand over none."""
    traces, hosts = [*glosses, *lines], {}
    links = links_among(traces, REACH) if glosses else []
    pairs = [(link.lower, link.upper) for link in links] + [link[:2] for link in sorted(links, key=lambda n: n.shared)]
    for gloss, line in pairs:
        if gloss < len(glosses) <= line and traces[gloss].height < LARGEST * traces[line].height:
            hosts[traces[gloss]] = traces[line]
    hosted = defaultdict(list)
    for trace in sorted(hosts, key=lambda trace: float(trace.baseline[0] @ hosts[trace].along)):
        hosted[hosts[trace]].append(trace)
    return hosted
