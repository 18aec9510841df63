"""Fitting the confidence of lines to some weights. It decides which lines are kept, so new weights need their own."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ..evaluation.baselines import TrueBaselines
from ..imaging.scan import Scan
from ..neural.decode.confidence import evidence_for
from ..neural.decode.detection import candidates_from, detect_pieces
from ..neural.decode.scale import PagePredictor
from ..neural.model.inference import Model
from ..records import Array
from .pages import TrainingPage
from .weights import model_of, with_calibration

USUAL_LINES = 40


def line_weight(lines: int) -> float:
    """That of each line of a page with so many. Pages count alike for a user, so a few full ones must not rule."""
    return float(min(2, USUAL_LINES / max(lines, 1)) ** 0.5)


def calibrated(weights: bytes, pages: Sequence[TrainingPage], l2_weight: float) -> bytes:
    """The file with a logistic regression on these pages, which `l2_weight` holds near the one that it had."""
    model = model_of(weights)
    examples = [found for page in pages if (found := _examples(model, page))]
    if not examples:
        return weights
    evidence, is_right, counts = (np.concatenate(part) for part in zip(*(found[1:] for found in examples), strict=True))
    names = examples[0][0]
    start = np.array([model.calibration.get(name, 0.0) for name in names])
    pull = l2_weight * np.array([0.05 if name == "constant" else 1 for name in names])

    def loss(factors: Array) -> tuple[float, Array]:
        logits, change = evidence @ factors, factors - start
        errors = counts @ (np.logaddexp(0, logits) - is_right * logits)
        return errors + pull @ change**2 / 2, (counts * (expit(logits) - is_right)) @ evidence + pull * change

    factors = minimize(loss, start, jac=True, method="L-BFGS-B").x
    return with_calibration(weights, dict(zip(names, factors.round(2).tolist(), strict=True)))


def _examples(model: Model, page: TrainingPage) -> tuple[list[str], Array, Array, Array] | None:
    """The names of the evidence; and each candidate's evidence, whether it lies on a true line, and its weight."""
    scan = Scan(page.rgb)
    prediction, _ = PagePredictor(model, scan, page.turn, keeps_way_up=True)()
    lines = candidates_from(detect_pieces(model, scan, prediction), model.classifiers.same_line)
    if not lines:
        return None
    coverage = TrueBaselines([line.baseline for line in page.lines]).coverage([line.baseline for line in lines])
    evidence = evidence_for(lines, prediction.angle, (scan.width, scan.height), model)
    count = page.weight * line_weight(len(lines))
    return list(evidence), np.array([*evidence.values()]).T, coverage.max(axis=1) > 0.5, np.full(len(lines), count)
