"""Fitting the confidence of lines to some weights. It decides which lines are kept, so new weights need their own."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ..evaluation.baselines import TrueBaselines
from ..evaluation.pairing import best_first
from ..imaging.scan import Scan
from ..neural.decode.analysis import PageAnalysis
from ..neural.decode.confidence import evidence_for
from ..neural.model.inference import Model
from ..records import Array
from .pages import TrainingPage
from .weights import model_of, with_calibration

USUAL_LINES = 40


def calibrated(weights: bytes, pages: Sequence[TrainingPage], firmness: float) -> bytes:
    """The file with a logistic regression on these pages, which `firmness` holds near the one that it had."""
    model = model_of(weights)
    examples = [found for page in pages if (found := _examples(model, page))]
    if not examples:
        return weights
    evidence, is_right, counts = (np.concatenate(part) for part in zip(*(found[1:] for found in examples), strict=True))
    names = examples[0][0]
    start = np.array([model.calibration.get(name, 0.0) for name in names])
    pull = firmness * np.array([0.05 if name == "constant" else 1 for name in names])

    def loss(factors: Array) -> tuple[float, Array]:
        logits, change = evidence @ factors, factors - start
        errors = counts @ (np.logaddexp(0, logits) - is_right * logits)
        return errors + pull @ change**2 / 2, (counts * (expit(logits) - is_right)) @ evidence + pull * change

    factors = minimize(loss, start, jac=True, method="L-BFGS-B").x
    return with_calibration(weights, dict(zip(names, factors.round(2).tolist(), strict=True)))


def _examples(model: Model, page: TrainingPage) -> tuple[list[str], Array, Array, Array] | None:
    """The names of the evidence; and for each trace its evidence, whether it is a true line's match, and its weight."""
    scan = Scan(page.rgb, orientation=page.turn or None)
    traces = PageAnalysis(scan, model).sighting.traces
    if not traces:
        return None
    coverage = TrueBaselines([line.baseline for line in page.lines]).coverage([trace.baseline for trace in traces])
    matches = best_first(coverage)
    is_right = np.array([line in matches and coverage[line, matches[line]] > 0.5 for line in range(len(traces))])
    evidence = evidence_for(traces, (scan.width, scan.height))
    # Pages count alike for a user, so a few full ones must not rule.
    count = page.weight * min(2, USUAL_LINES / len(traces)) ** 0.5
    return list(evidence), np.array([*evidence.values()]).T, is_right, np.full(len(traces), count)
