"""What the classifiers know of each line: its own maps and shape, and its place among the other lines.

Stored weights name these features, so a name must keep its meaning.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from ...imaging.frame import Frame
from ...imaging.geometry import image_outline
from ...imaging.image import weighted_quantile
from ...records import Array
from ..model.channels import CellMap
from .candidates import Candidate, values_of
from .neighbours import nearest_across

LEVEL_COSINE = 0.9
SOLID_SCORE = 0.5  # from which a candidate counts as a neighbour of others
KIN_TOLERANCE = (0.25, 0.3)  # of the logarithms of contrast and height, within which lines are of one ink and size
NEIGHBOUR_REACH = 2.0  # line heights
MAX_KIN = 400  # the longest lines, with which each is compared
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
    score, peak, length, height, gloss, figure = values_of(
        lines, "score", "peak", "length", "height", "gloss", "figure"
    )
    samples, along, ends, fit, contrast, maps = values_of(lines, "samples", "along", "ends", "fit", "contrast", "maps")
    weights = length * score**4
    usual_score = weighted_quantile(score, weights)
    edge = shapely.distance(shapely.linearrings(corners), shapely.points(samples[:, [0, -1]]))
    ends = np.maximum(ends, np.exp(-2.5 * edge))
    is_solid = (score > SOLID_SCORE * min(1, usual_score / 0.8)) & (along[:, 0] > LEVEL_COSINE)
    over, under = nearest_across(samples[:, samples.shape[1] // 2], samples[is_solid], np.ones(len(lines)), 0.15, 8)
    pitch = weighted_quantile(np.minimum(over, under), weights)  # some hands are set very close
    mirrored, script = maps[:, CellMap.MIRRORED], maps[:, CellMap.LATIN :].sum(axis=1)
    mirrored_more = mirrored - np.average(mirrored, weights=weights)
    kin_score, kin_mirrored = _means_of_kin(np.c_[score, mirrored_more], np.c_[contrast, height], length).T
    return {kind.name.lower(): maps[:, kind] for kind in FEATURE_MAPS} | {
        "score": score,
        "relative score": score / usual_score,  # an unfamiliar hand is weak throughout
        "peak": peak,
        "relative peak": peak / weighted_quantile(peak, weights),
        "page amount": np.full(len(lines), weights.sum()),
        "solid share": np.full(len(lines), np.mean(score > SOLID_SCORE)),  # low on a stained or painted page
        "kin score": kin_score,
        "kin mirrored": kin_mirrored,
        "page table": np.full(len(lines), np.average(maps[:, CellMap.TABLE], weights=weights)),
        "length": length / height,
        "height": height,
        "fit": fit,
        "least end": ends.min(axis=1),
        "most end": ends.max(axis=1),
        "edge": edge.min(axis=1),
        "slope": np.degrees(np.arccos(along[:, 0].clip(-1, 1))),
        "paleness": np.log(usual_contrast(lines) / contrast),
        "local paleness": _means_nearby(np.log(contrast), samples, weights) - np.log(contrast),
        "contrast": contrast,
        "gloss": gloss,
        "glosses on page": np.full(len(lines), score**3 @ (gloss > 0.5)),
        "figure": figure,
        # Against the page's own lines, since a script that the network hardly knows may seem mirrored throughout.
        "mirrored": mirrored_more,
        "mirrored map": mirrored,
        "script": script - np.average(script, weights=weights),  # a flourish or a twig has none
        "nearer line": np.minimum(over, under) / pitch,
        "between lines": (over + under) / pitch,
    }


def _means_nearby(values: Array, samples: Array, weights: Array) -> Array:
    """Over each line and its neighbours. In a shadow all are pale, while show-through lies among darker lines."""
    paths = shapely.linestrings(samples[:, ::4])
    line, other = shapely.STRtree(paths).query(paths, "dwithin", NEIGHBOUR_REACH)
    return np.bincount(line, (weights * values)[other]) / np.bincount(line, weights[other])


def _means_of_kin(values: Array, looks: Array, length: Array) -> Array:
    """Over the lines of like contrast and height. A second ink is clear throughout, and show-through nowhere."""
    kin, looks, weights = np.argsort(-length)[:MAX_KIN], np.log(looks) / KIN_TOLERANCE, np.sqrt(length)[:, None]
    likeness = np.exp(-cdist(looks, looks[kin], "sqeuclidean")) * weights[kin].T
    return (likeness @ values[kin] + 0.01 * weights * values) / (likeness.sum(axis=1, keepdims=True) + 0.01 * weights)


def usual_contrast(lines: Sequence[Candidate]) -> float:
    """That of the darker lines, since what shows through may be as long as they are."""
    contrast, length = values_of(lines, "contrast", "length")
    return weighted_quantile(contrast, length, 0.85)
