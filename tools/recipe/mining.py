"""Hard example mining: few crops show what a trained network still gets wrong, unless they are aimed at it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ocrd_manulines.neural.model.inference import Model
from ocrd_manulines.records import Points
from ocrd_manulines.training.pages import TrainingPage

from .examples import ON_LINE_SHARE, example_from

MIN_FALSE_SCORE, MIN_TRUE_SCORE = 0.3, 0.7  # of the centre-line map along a piece
WEIGHT_OF_ERROR, MAX_ERRORS = 0.12, 10  # what each error adds to the weight of its page, and how many count


def error_places(model: Model, page: TrainingPage) -> Points:
    """Where the network sees a line that is none, and the ends of the true lines that have no strong piece."""
    example = None if page.annotated else example_from(model, page, "learnt")
    pieces = example.pieces_on_page if example else []
    if example is None or not pieces or not page.lines:
        return np.empty((0, 2))
    coverage, scores = example.coverage([n.baseline for n in pieces]), np.array([n.score for n in pieces])
    is_false = (coverage.sum(axis=1) < 0.1) & (scores > MIN_FALSE_SCORE)
    is_found = (coverage[scores > MIN_TRUE_SCORE, :-1] > ON_LINE_SHARE).any(axis=0)
    false = [pieces[index].baseline.mean(axis=0) for index in np.flatnonzero(is_false)]
    missed = [end for index in np.flatnonzero(~is_found) for end in page.lines[index].baseline[[0, -1]]]
    return np.reshape([*false, *missed], (-1, 2))


def aimed_at(page: TrainingPage, places: Points) -> TrainingPage:
    """The page, drawn more often and with crops at those places."""
    weight = page.weight * (1 + WEIGHT_OF_ERROR * min(len(places), MAX_ERRORS))
    return replace(page, hard_places=tuple(places), weight=weight)
