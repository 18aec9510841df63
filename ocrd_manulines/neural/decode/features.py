"""What the classifiers know of each line: its own maps and shape, and its place among the other lines.

Stored weights name these features, so a name must keep its meaning.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import STRtree

from ...imaging.frame import Frame
from ...imaging.geometry import image_outline
from ...imaging.image import weighted_quantile
from ...records import Array
from ..model.channels import CellMap
from .candidates import Candidate, values_of
from .neighbours import nearest_across

LEVEL_COSINE = 0.9
SOLID_SCORE = 0.5  # from which a candidate counts as a neighbour of others
NEIGHBOUR_REACH = (12.0, 3.5)  # line heights to each side, and above and below
FEATURE_MAPS = (CellMap.WRITING, CellMap.NOTE, CellMap.LABEL, CellMap.TABLE)


@dataclass(frozen=True, eq=False)
class TextFrame:
    """The frame in which a page's main text is level and one unit high. `corners` are the image's, in that frame."""

    frame: Frame
    corners: Array

    @classmethod
    def of(cls, lines: Sequence[Candidate], about: float, size: tuple[int, int]) -> TextFrame:
        """`about` is the angle of the main text, give or take some degrees."""
        level = [line for line in lines if np.cos(np.radians(line.angle - about)) > LEVEL_COSINE] or lines
        angle, height, length, score, gloss, maps = values_of(
            level, "angle", "height", "length", "score", "gloss", "maps"
        )
        weights = length * np.sqrt(height) * score**2 * (1.02 - np.maximum(maps[:, CellMap.NOTE], gloss))
        turn = angle[0] + weighted_quantile((angle - angle[0] + 180) % 360 - 180, weights)
        frame = Frame.around(np.zeros((1, 2)), 1 / weighted_quantile(height, weights), turn)
        return cls(frame, frame.from_page(image_outline(*size)))

    def from_page(self, lines: Sequence[Candidate]) -> list[Candidate]:
        return [line.transformed(self.frame.matrix) for line in lines]

    def to_page(self, lines: Sequence[Candidate]) -> list[Candidate]:
        matrix = np.linalg.inv(self.frame.matrix)
        return [line.transformed(matrix) for line in lines]


def line_features(lines: Sequence[Candidate], corners: Array) -> dict[str, Array]:
    """A value for each line under each name. The lines and the image's corners are in the text's frame."""
    score, length, height, contrast, gloss = values_of(lines, "score", "length", "height", "contrast", "gloss")
    samples, along, ends, fit, maps = values_of(lines, "samples", "along", "ends", "fit", "maps")
    weights = length * score**4
    usual_score, usual_length = weighted_quantile(score, weights), weighted_quantile(length, weights)
    edge = shapely.distance(shapely.linearrings(corners), shapely.points(samples[:, [0, -1]]))
    ends = np.maximum(ends, np.exp(-2.5 * edge))
    mirrored = maps[:, CellMap.MIRRORED]
    own = {
        "score": score,
        "relative score": score / usual_score,  # an unfamiliar hand is weak throughout
        "page amount": np.full(len(lines), weights.sum()),
        "length": length / height,
        "relative length": length / usual_length,
        "height": height,
        "fit": fit,
        "least end": ends.min(axis=1),
        "most end": ends.max(axis=1),
        "edge": edge.min(axis=1),
        "slope": np.degrees(np.arccos(along[:, 0].clip(-1, 1))),
        "paleness": np.log(usual_contrast(lines) / contrast),
        "contrast": contrast,
        "gloss": gloss,
        "glosses on page": np.full(len(lines), score**3 @ (gloss > 0.5)),
        "figure": maps[:, CellMap.INITIAL : CellMap.NOTE].sum(axis=1),
        # Against the page's own lines, since a script that the network hardly knows may seem mirrored throughout.
        "mirrored": mirrored - np.average(mirrored, weights=weights),
        "mirrored map": mirrored,
    }
    peak, inked, ground = values_of(lines, "peak", "inked", "ground")
    # A ruler or a library's label is of another colour than the leaf.
    tint = np.log(ground + 20.0) - [weighted_quantile(channel, weights) for channel in np.log(ground.T + 20.0)]
    own |= {"other tint": np.ptp(tint, axis=1), "other brightness": np.abs(tint.mean(axis=1))}
    own |= {"peak": peak, "relative peak": peak / weighted_quantile(peak, weights), "inked": inked}
    own |= {"stamp": maps[:, CellMap.STAMP], "picture": maps[:, CellMap.PICTURE]}
    # A flourish or a twig has no way up and no script.
    for name, values in (("upright", maps[:, CellMap.ALONG_X]), ("script", maps[:, CellMap.LATIN :].sum(axis=1))):
        own[name] = values - np.average(values, weights=weights)
    own["axis"] = maps[:, CellMap.AXIS_X]
    own["page table"] = np.full(len(lines), np.average(maps[:, CellMap.TABLE], weights=weights))
    own |= {kind.name.lower(): maps[:, kind] for kind in FEATURE_MAPS}
    is_solid = (score > SOLID_SCORE * min(1, usual_score / 0.8)) & (along[:, 0] > LEVEL_COSINE)
    return own | _place(samples, weights) | _neighbourhood(samples, is_solid, own, length)


def usual_contrast(lines: Sequence[Candidate]) -> float:
    """That of the darker lines, since what shows through may be as long as they are."""
    contrast, length = values_of(lines, "contrast", "length")
    return weighted_quantile(contrast, length, 0.85)


def _place(samples: Array, weights: Array) -> dict[str, Array]:
    """Where each line lies against the bulk of the page's writing."""
    x, y = samples[..., 0], samples[..., 1]
    spread = np.repeat(weights, samples.shape[1])
    (left, right), (top, bottom) = ([weighted_quantile(v.ravel(), spread, n) for n in (0.04, 0.96)] for v in (x, y))
    middle = samples.mean(axis=1)
    # How much writing stands above and below each line, anywhere on the page.
    first, last = (np.round(end - x.min()).astype(int) for end in (x.min(axis=1), x.max(axis=1)))
    counts = weights / (last - first + 1)
    size = last.max() + 2
    profile = np.cumsum(np.bincount(first, counts, size) - np.bincount(last + 1, counts, size))
    return {
        "beside text": np.maximum(left - middle[:, 0], middle[:, 0] - right),
        "over text": top - middle[:, 1],
        "under text": middle[:, 1] - bottom,
        "column share": profile[np.round(x - x.min()).astype(int)].mean(axis=1) / profile.max(),
    }


def _neighbourhood(samples: Array, is_solid: Array, own: dict[str, Array], length: Array) -> dict[str, Array]:
    """The solid lines of each line's own column nearby."""
    count, solid = len(samples), np.flatnonzero(is_solid)
    low, high = samples.min(axis=1), samples.max(axis=1)
    near = shapely.box(*(low - NEIGHBOUR_REACH).T, *(high + NEIGHBOUR_REACH).T)
    line, other = STRtree(shapely.box(*low[solid].T, *high[solid].T)).query(near)
    line, other = line[line != solid[other]], solid[other][line != solid[other]]
    shared = np.minimum(high[line, 0], high[other, 0]) - np.maximum(low[line, 0], low[other, 0])
    in_column = shared > 0.5 * np.minimum(length[line], length[other])

    def mean(values: Array) -> Array:
        totals = np.bincount(line, in_column * values[other], count) + values
        return totals / (np.bincount(line, in_column, count) + 1)

    over, under = nearest_across(samples[:, samples.shape[1] // 2], samples[solid], np.ones(count), 0.15, 8)
    pitch = weighted_quantile(np.minimum(over, under), length * own["score"] ** 4)  # some hands are set very close
    over, under = over / pitch, under / pitch
    offsets = np.abs(samples[line][:, [0, -1], 0] - samples[other][:, [0, -1], 0])
    flush = np.full((count, 2), 3.0)
    np.minimum.at(flush, line[in_column], offsets[in_column])
    return {
        "nearer edge": flush.min(axis=1),  # lines of a column start or stop together
        "further edge": flush.max(axis=1),
        "nearer line": np.minimum(over, under),
        "between lines": over + under,
        "column lines": np.bincount(line, in_column, count),
    } | {f"column {name}": mean(own[name]) for name in ("edge", "score", "figure", "paleness")}
