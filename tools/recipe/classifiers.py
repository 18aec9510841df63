"""The second stage of the recipe: boosted trees for the decisions about lines and pairs of lines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from ocrd_manulines.evaluation.pairing import best_first
from ocrd_manulines.neural.decode.blocks import link_features
from ocrd_manulines.neural.decode.candidates import Candidate
from ocrd_manulines.neural.decode.detection import candidates_from
from ocrd_manulines.neural.decode.features import TextFrame, line_features
from ocrd_manulines.neural.decode.joining import on_baseline, pairs_among
from ocrd_manulines.neural.model.channels import Coarse
from ocrd_manulines.neural.model.classifiers import Classifier, Classifiers, Features
from ocrd_manulines.records import Array
from ocrd_manulines.training.pages import TrueLine
from ocrd_manulines.trees import Trees

from .examples import Example

USUAL_LINES = 40
SURE_LOGIT = 5.0
ON_LINE_SHARE = 0.5  # of a candidate, with which it lies on a true line
PIECE_SHARE, PIECE_LENGTH = 0.85, 2.0  # the same for a second piece of one, and its least length in line heights
# What each classifier may use. With +1 or -1, more of a feature can only speak for, or only against. That keeps the
# trees sensible on pages unlike those that they learnt from.
SAME_LINE = {"gap": -1, "miss": -1, "least end": -1, "most end": -1, "nearer crossing": -1, "further crossing": -1}
SAME_LINE |= {"least aligned": -1, "most aligned": -1, "least score": 1, "most score": 0, "least length": 0}
SAME_LINE |= {"most length": 0, "least gloss": 0, "most gloss": 0, "least note": 0, "most note": 0, "table": -1}
SAME_LINE |= {"other note": -1, "other size": -1, "other ink": -1, "other gloss": -1, "label": 0, "arabic": 1}
IS_LINE = {"score": 1, "relative score": 1, "page amount": 0, "length": 1, "relative length": 1, "height": 0, "fit": 1}
IS_LINE |= {"least end": 1, "most end": 1, "edge": 1, "slope": -1, "paleness": -1, "gloss": 0, "glosses on page": 1}
IS_LINE |= {"figure": -1, "mirrored": -1, "writing": 1, "note": 0, "label": 0, "table": 1, "beside text": 0}
IS_LINE |= {"nearer line": 1, "between lines": 1, "column lines": 0, "column edge": 1, "column score": 1}
IS_LINE |= {"contrast": 1, "mirrored map": -1}
IS_GLOSS = {"gloss": 1, "height": -1, "length": -1, "nearer line": -1, "between lines": -1, "glosses on page": 1}
IS_GLOSS |= {"note": -1, "table": -1, "column share": 1}
IS_NOTE = {"note": 1, "column note": 1, "height": -1, "column height": -1, "relative length": -1, "slope": 1}
IS_NOTE |= {"beside text": 1, "over text": 0, "under text": 0, "column share": -1, "column width": -1, "table": -1}
IS_NOTE |= {"width beside": 1, "gap to longer": -1, "label": -1, "paleness": 1, "page amount": 1}
IS_LABEL = {"label": 1, "note": -1, "length": -1, "over text": 1, "under text": 0, "line over": 1, "nearer line": 1}
IS_LABEL |= {"column lines": -1, "table": -1}
SAME_BLOCK = {"distance": -1, "relative distance": -1, "shared": 1, "shared of longer": 1, "angle": -1}
SAME_BLOCK |= {"other size": -1, "other ink": -1, "other note": -1, "other label": -1}


class Batch(NamedTuple):
    """The examples of one page."""

    features: Features
    labels: Array
    weights: Array
    source: str


class Matched(NamedTuple):
    """The candidates of a page that lie on true lines, in the text's frame."""

    example: Example
    lines: list[Candidate]
    truth: list[TrueLine]
    features: Features


def fit_classifiers(examples: Sequence[Example]) -> Classifiers:
    """Each is fitted to what those before it give."""
    same_line = _fit((batch for example in examples for batch in _pairs_of_pieces(example)), SAME_LINE, 200)
    rated = [result for example in examples if (result := _candidates(example, same_line))]
    matched = [page for _, page in rated if page and page.example.has_types]
    is_line = _fit((batch for batch, _ in rated), IS_LINE, 250)
    glossed = [page for page in matched if any(line.is_gloss for line in page.truth) or len(page.lines) < USUAL_LINES]
    is_gloss = _fit((_roles(page, [line.is_gloss for line in page.truth]) for page in glossed), IS_GLOSS, 80)
    is_note, is_label = (
        _fit((_roles(page, [role in line.roles for line in page.truth]) for page in matched), signs, 120)
        for role, signs in ((Coarse.NOTE, IS_NOTE), (Coarse.LABEL, IS_LABEL))
    )
    same_block = _fit((batch for page in matched for batch in _links(page, is_note, is_label)), SAME_BLOCK, 100)
    return Classifiers(same_line, is_line, is_gloss, is_note, is_label, same_block)


def _pairs_of_pieces(example: Example) -> Iterator[Batch]:
    everywhere = [
        on_baseline(n, False).transformed(part.to_page).baseline for part in example.found for n in part.pieces
    ]
    coverage = example.coverage(everywhere)
    owners = np.where(coverage.max(axis=1) > ON_LINE_SHARE, coverage.argmax(axis=1), -1)
    for part in example.found:
        own, owners = np.split(owners, [len(part.pieces)])
        left, right, features = pairs_among(part.pieces)
        if len(left):
            counts = (own[left] >= 0) | (own[right] >= 0)  # what becomes of two false pieces does not matter
            yield Batch(
                features, own[left] == own[right], counts * _weight(example, len(example.lines)), example.source
            )


def _candidates(example: Example, same_line: Classifier) -> tuple[Batch, Matched | None] | None:
    candidates = candidates_from(example.found, same_line)
    if not candidates:
        return None
    coverage = example.coverage([line.baseline for line in candidates])
    matches = {line: true for line, true in best_first(coverage).items() if coverage[line, true] > ON_LINE_SHARE}
    text = TextFrame.of(candidates, example.angle, example.size)
    level = text.from_page(candidates)
    # A long second piece of a true line holds writing that would be lost without it.
    is_piece = (coverage.max(axis=1) > PIECE_SHARE) & [line.length > PIECE_LENGTH for line in level]
    is_writing = is_piece | [line in matches for line in range(len(level))]
    # To lose a long line is worse than to keep a false one.
    lengths = np.array([line.length for line in level])
    weights = _weight(example, len(example.lines)) * np.where(is_writing, np.sqrt(lengths / 4).clip(1, 3), 1)
    batch = Batch(line_features(level, text.corners), is_writing, weights, example.source)
    lines, truth = [level[line] for line in matches], [example.lines[true] for true in matches.values()]
    return batch, Matched(example, lines, truth, line_features(lines, text.corners)) if lines else None


def _roles(page: Matched, labels: Sequence[bool]) -> Batch:
    return Batch(
        page.features, np.array(labels), np.full(len(labels), _weight(page.example, len(labels))), page.example.source
    )


def _links(page: Matched, is_note: Classifier, is_label: Classifier) -> Iterator[Batch]:
    """Generated pages do not number their blocks, so there only lines of different roles count."""
    text = [index for index, line in enumerate(page.truth) if not line.is_gloss]
    note, label = (trees.logits(page.features)[text] for trees in (is_note, is_label))
    links, features = link_features([page.lines[index] for index in text], note, label)
    pairs = [(page.truth[text[link.upper]], page.truth[text[link.lower]]) for link in links]
    if pairs:
        labels = np.array([(a.block, a.roles) == (b.block, b.roles) for a, b in pairs])
        counts = np.array([a.block is not None or a.roles != b.roles or Coarse.NOTE in a.roles for a, b in pairs])
        yield Batch(features, labels, counts * _weight(page.example, len(text)), page.example.source)


def _weight(example: Example, lines: int) -> float:
    """Pages count alike for a user, so a few full ones must not rule."""
    return example.weight * min(2, USUAL_LINES / max(lines, 1)) ** 0.5


def _fit(batches: Iterable[Batch], signs: dict[str, int], count: int) -> Classifier:
    batches = list(batches)
    if len(answers := {bool(label) for batch in batches for label in batch.labels}) < 2:  # as on a very small corpus
        logit = SURE_LOGIT if True in answers else -SURE_LOGIT
        return Classifier(tuple(signs), Trees(*map(np.array, ([0], [0.0], [(0, 0)], [logit], [0]))))
    # The trees may tell generated pages from real ones, so that what is common only there does not carry over.
    # On a user's page this feature is absent, which is 0.
    signs = signs | {"generated": 0}
    features = [{**n.features, "generated": np.full(len(n.labels), n.source == "generated")} for n in batches]
    _, labels, weights, _ = zip(*batches, strict=True)
    table = np.vstack([np.array([page[name] for name in signs], float).T for page in features])
    model = HistGradientBoostingClassifier(
        learning_rate=0.07,
        max_iter=count,
        max_depth=4,
        max_leaf_nodes=10,
        min_samples_leaf=30,
        l2_regularization=5,
        monotonic_cst=list(signs.values()),
        early_stopping=False,
    )
    model.fit(table, np.concatenate(labels), np.concatenate(weights))
    return Classifier(tuple(signs), Trees.of(model))
