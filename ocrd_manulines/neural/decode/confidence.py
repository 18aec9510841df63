"""How sure the default is of a line and of a page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import cv2
import numpy as np
from scipy.special import expit

from ...imaging.image import weighted_quantile
from ...records import Array
from ..model.channels import CELL, Coarse, Fine
from .candidates import Trace
from .prediction import Look

LONG = 10.0  # heights of the main text, from which a line's length says nothing more
MISSED_GLOSSES = 0.25  # for each one found; they hide within the main lines, where no bare writing shows them
NEAR_MISS = 0.5  # of the chance of a line that was nearly kept; its bare writing may count as well
MISSED_LINE = 4.0  # squares of a line's height; so much writing without a line counts as one line missed


def rated(traces: Sequence[Trace], size: tuple[int, int], calibration: Mapping[str, float]) -> list[Trace]:
    """The traces on an image of that width and height, each with the chance that it is one true line."""
    if not traces:
        return []
    chances = expit(sum(calibration.get(name, 0) * values for name, values in evidence_for(traces, size).items()))
    return [replace(trace, chance=float(chance)) for trace, chance in zip(traces, chances, strict=True)]


def evidence_for(traces: Sequence[Trace], size: tuple[int, int]) -> dict[str, Array]:
    """A value for each trace, under the names by which a file of weights has the factors of a logistic regression.

    Users store such files, so a name must keep its meaning. A new one counts for nothing in their files.
    """
    strength, length, height, ink, gloss = (
        np.array([getattr(trace, name) for trace in traces])
        for name in ("strength", "length", "height", "ink", "gloss")
    )
    maps, ends = np.array([trace.maps for trace in traces]).T, np.array([trace.baseline[[0, -1]] for trace in traces])
    usual_height = weighted_quantile(height, length)
    at_edge = np.exp(-2.5 * np.minimum(ends, size - ends).min(axis=2).clip(0) / usual_height)
    alongs = np.array([trace.along for trace in traces])
    extent, paleness = np.log(np.minimum(length / usual_height, LONG)), np.log(usual_ink(traces) / ink).clip(0)
    # Against the page's own lines, since a script that the network hardly knows seems mirrored throughout.
    mirrored = maps[Coarse.MIRRORED] - np.average(maps[Coarse.MIRRORED], weights=length * strength**4)
    return {
        "constant": np.ones(len(traces)),
        "strength": strength**2,
        "length": extent,
        "writing": maps[Coarse.WRITING],
        "long and weak": extent.clip(0) * (1 - strength),  # as the trace along a tendril is
        "ends": np.maximum([trace.ends for trace in traces], at_edge).mean(axis=1),
        "paleness": paleness,  # as show-through has it
        "gloss": gloss,
        "among glosses": gloss * np.log1p(strength**3 @ (gloss > 0.5)),  # a book that has one gloss has many
        "label": maps[Coarse.LABEL],
        "entry": maps[Coarse.TABLE],
        "mirrored": mirrored.clip(0),
        "mirrored and pale": maps[Coarse.MIRRORED] * paleness,
        "turned": alongs @ alongs[length.argmax()] < np.cos(np.radians(15)),
    }


def usual_ink(traces: Sequence[Trace]) -> float:
    """The contrast of the darker lines, since what shows through may be as long as they are; 0 without lines."""
    if not traces:
        return 0.0
    return weighted_quantile(np.array([t.ink for t in traces]), np.array([t.length for t in traces]), 0.85)


def page_confidence(look: Look, searched: Array, traces: Sequence[Trace], near_misses: Sequence[Trace]) -> float:
    """The share of the lines that are expected to be right, counting those that seem to be missing as wrong."""
    bare = searched & (look.cells.mask(*(trace.band(1.2) for trace in traces)) == 0)
    # Stains and grain can pass for writing, but seldom with a baseline too.
    baselines = cv2.dilate(look.fine[Fine.BASELINE], np.ones((2 * CELL + 1, CELL + 1), np.uint8))
    is_missed = bare & look.written & (baselines[CELL // 2 :: CELL, CELL // 2 :: CELL] > 0.3)
    missed = float(look.coarse[Coarse.WRITING][is_missed].sum()) / look.square / MISSED_LINE
    missed += MISSED_GLOSSES * sum(trace.gloss for trace in traces)
    ink = usual_ink(traces)
    for trace in near_misses:
        x, y = look.cells.from_page(trace.baseline).mean(axis=0).astype(int).clip(0, np.array(searched.shape[::-1]) - 1)
        darkness = trace.ink / ink if trace.ink < ink else 1  # the paler a mark is, the likelier it is the other side's
        missed += NEAR_MISS * trace.chance * darkness * bool(searched[y, x])
    return sum(trace.chance for trace in traces) / (len(traces) + missed) if traces else float(np.exp(-missed))
