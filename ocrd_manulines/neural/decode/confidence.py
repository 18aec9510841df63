"""How sure the default is of a line and of a page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import cv2
import numpy as np
from scipy.special import expit

from ...imaging.image import weighted_quantile
from ...records import Array
from ..model.channels import CELL_SIZE, CellMap, PixelMap
from ..model.inference import Model
from .candidates import Candidate, are_entries, mean_of, values_of
from .features import TextFrame, line_features, usual_contrast
from .prediction import Prediction

MIN_CONFIDENCE = 0.5  # of a line that is kept
MIN_MARK_CONFIDENCE = 0.85  # of a short one without a role, with which little text is lost
MIN_NOTE_CONFIDENCE, MIN_ROLE_CONFIDENCE = 0.55, 0.6  # of a short note, and of a short gloss or a number
MIN_LABEL_CONFIDENCE = 0.15  # of the likeliest number: most leaves have one, but many editors give it no line
MAX_MARK_LENGTH = 4.0  # line heights
MIN_CONFIDENCE_FORMAT_1 = 0.65  # their calibration was made for this
SURE_CONFIDENCE, DOUBTED_CONFIDENCE = 0.85, 0.75
CLEAR_SCORE, CLEAR_SCORE_SHARE = 0.45, 0.55  # of a clear line, as it is and over the usual score
CLEAR_LENGTH, CLEAR_LINES = 5.0, 4  # its line heights, and how many it takes
MAX_CLEAR_FIGURE = 0.2  # the probability that it is part of a figure, as a painted band is
MIN_CLEAR_HEIGHT = 8  # of a line's height on the scan
MIN_CLEAR_CONTRAST = 60.0  # grey levels, which show-through seldom reaches
CLEAR_CONTRAST_SHARE = 0.6  # of the usual contrast
NEAR_MISS_CONFIDENCE = 0.12
MAX_TELLING_LENGTH = 10.0  # heights of the main text, from which a line's length says nothing more
MISSED_GLOSS_RATE = 0.25  # for each one found; they hide within the main lines, where no bare writing shows them
MISSED_LINE_AREA = 4.0  # squares of a line's height; so much writing without a line counts as one line missed


def rated(candidates: Sequence[Candidate], angle: float, size: tuple[int, int], model: Model) -> list[Candidate]:
    """The candidates on an image of that size, each with the probability that it is one true line."""
    if not candidates:
        return []
    evidence = evidence_for(candidates, angle, size, model)
    confidences = expit(sum(model.calibration.get(name, 0) * values for name, values in evidence.items()))
    return [replace(line, confidence=float(value)) for line, value in zip(candidates, confidences, strict=True)]


def evidence_for(
    candidates: Sequence[Candidate], angle: float, size: tuple[int, int], model: Model
) -> dict[str, Array]:
    """A value for each candidate, under the names by which the weights have the factors of a logistic regression.

    Weights of format 2 rely on their trees, and `manulines train` adds what the other names can mend.
    Users store such files, so a name must keep its meaning.
    """
    frame = TextFrame.of(candidates, angle, size)
    features = line_features(frame.from_page(candidates), frame.corners)
    score, length, height, gloss, along, maps = values_of(
        candidates, "score", "length", "height", "gloss", "along", "maps"
    )
    extent = np.log(np.minimum(length / weighted_quantile(height, length), MAX_TELLING_LENGTH))
    paleness = features["paleness"].clip(0)
    return {
        "constant": np.ones(len(candidates)),
        "trees": model.classifiers.is_line.logits(features),
        "strength": score**2,
        "length": extent,
        "writing": features["writing"],
        "long and weak": extent.clip(0) * (1 - score),  # as the ridge along a tendril is
        "ends": (features["least end"] + features["most end"]) / 2,
        "paleness": paleness,  # as show-through has it
        "gloss": gloss,
        "among glosses": gloss * np.log1p(features["glosses on page"]),  # a book that has one gloss has many
        "label": features["label"],
        "entry": features["table"],
        "mirrored": features["mirrored"].clip(0),
        "mirrored and pale": maps[:, CellMap.MIRRORED] * paleness,
        "turned": along @ along[length.argmax()] < np.cos(np.radians(15)),
    }


def kept_and_missed(candidates: Sequence[Candidate], model: Model) -> tuple[list[Candidate], list[Candidate]]:
    """The rated candidates that are lines, and those that nearly are."""
    if not candidates:
        return [], []
    confidence, maps = values_of(candidates, "confidence", "maps")
    if model.is_format_1:
        is_kept = confidence > MIN_CONFIDENCE_FORMAT_1
    else:
        is_kept = (confidence > _least_confidences(candidates)) | _are_clear(candidates)
    if _pass_by_chance(is_kept, candidates):
        is_kept[:] = False
    # The network has learnt real page numbers in Latin script only. On a bare page, such a trace is more often a stain.
    as_label, is_latin = confidence * (maps[:, CellMap.LABEL] > 0.5), mean_of(candidates, CellMap.LATIN) > 0.5
    if is_latin and not model.is_format_1 and is_kept.any() and as_label.max() > MIN_LABEL_CONFIDENCE:
        is_kept[as_label.argmax()] = True
    is_near = ~is_kept & (confidence > NEAR_MISS_CONFIDENCE)
    return list(compress(candidates, is_kept)), list(compress(candidates, is_near))


def _pass_by_chance(is_kept: Array, candidates: Sequence[Candidate]) -> bool:
    """On the back of a leaf the trees reject most of what shows through, and doubt the rest."""
    confidence, length, contrast = values_of(candidates, "confidence", "length", "contrast")
    share = length[is_kept].sum() / length.sum()
    if 0 < np.count_nonzero(is_kept) < min(3, len(is_kept) / 2):
        own, others = (weighted_quantile(contrast[part], length[part]) for part in (is_kept, ~is_kept))
        is_like_them = others < own < min(MIN_CLEAR_CONTRAST, 2 * others)  # a bold heading shows through best
        return bool(share < 1 / 2 and (confidence.max() < SURE_CONFIDENCE or is_like_them))
    return bool(0 < share < 1 / 3 and np.average(confidence, weights=length * is_kept) < DOUBTED_CONFIDENCE)


def _least_confidences(candidates: Sequence[Candidate]) -> Array:
    """A short mark needs more, unless it is an entry of a table. Only in a known script does a note's role count."""
    length, height, gloss, maps = values_of(candidates, "length", "height", "gloss", "maps")
    known = sum(mean_of(candidates, script) for script in (CellMap.LATIN, CellMap.ARABIC, CellMap.HEBREW))
    label = maps[:, CellMap.LABEL]
    is_line = (length >= MAX_MARK_LENGTH * height) | are_entries(candidates)
    is_note = (label + known * maps[:, CellMap.NOTE] > 0.5) & (label <= 0.5)
    kinds = [is_line, is_note, np.maximum(label, gloss) > 0.5]
    return np.select(kinds, [MIN_CONFIDENCE, MIN_NOTE_CONFIDENCE, MIN_ROLE_CONFIDENCE], MIN_MARK_CONFIDENCE)


def _are_clear(candidates: Sequence[Candidate]) -> Array:
    """Long, dark lines among several of their kind. The trees alone may not lose them, even in a hand that is weak."""
    score, length, height, contrast, figure = values_of(candidates, "score", "length", "height", "contrast", "figure")
    is_strong = score > max(CLEAR_SCORE, CLEAR_SCORE_SHARE * weighted_quantile(score, length))
    is_dark = contrast > max(MIN_CLEAR_CONTRAST, CLEAR_CONTRAST_SHARE * usual_contrast(candidates))
    is_clear = is_strong & is_dark & (length > CLEAR_LENGTH * height) & (height > MIN_CLEAR_HEIGHT)
    is_clear &= figure < MAX_CLEAR_FIGURE
    return is_clear & (np.count_nonzero(is_clear) >= CLEAR_LINES)


def page_confidence(
    prediction: Prediction, searched: Array, lines: Sequence[Candidate], near_misses: Sequence[Candidate]
) -> float:
    """The share of the lines that are expected to be right, counting those that seem to be missing as wrong."""
    bare = searched & (prediction.cells.mask(*(line.band(1.2) for line in lines)) == 0)
    # Stains and grain can pass for writing, but seldom with a centre line too.
    centres = cv2.dilate(prediction.pixel_maps[PixelMap.CENTRE], np.ones((2 * CELL_SIZE + 1, CELL_SIZE + 1), np.uint8))
    is_missed = bare & prediction.written & (centres[CELL_SIZE // 2 :: CELL_SIZE, CELL_SIZE // 2 :: CELL_SIZE] > 0.3)
    missed = (
        float(prediction.cell_maps[CellMap.WRITING][is_missed].sum()) / prediction.cells_per_square / MISSED_LINE_AREA
    )
    missed += MISSED_GLOSS_RATE * sum(line.gloss for line in lines)
    missed += sum(line.confidence for line in near_misses if searched[prediction.cell_at(line.baseline.mean(axis=0))])
    return sum(line.confidence for line in lines) / (len(lines) + missed) if lines else float(np.exp(-missed))
