"""The second stage of the recipe: boosted trees for the decisions about lines and pairs of lines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from sklearn.base import clone
from sklearn.ensemble import HistGradientBoostingClassifier

from ocrd_manulines.evaluation.pairing import best_first
from ocrd_manulines.neural.decode.blocks import LineGroup, block_features, link_features, linked_groups
from ocrd_manulines.neural.decode.candidates import Candidate
from ocrd_manulines.neural.decode.detection import candidates_from
from ocrd_manulines.neural.decode.features import TextFrame, line_features
from ocrd_manulines.neural.decode.joining import pairs_among
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.neural.model.classifiers import Classifier, Classifiers, Features
from ocrd_manulines.records import Array
from ocrd_manulines.training.calibration import USUAL_LINES, line_weight
from ocrd_manulines.training.pages import TrueLine
from ocrd_manulines.trees import Trees

from .examples import ON_LINE_SHARE, Example

SURE_LOGIT = 5.0
STEADY_FITS = 3  # that are averaged, where chance in one fit decides on whole page numbers and notes
ROLE_BORDER_WEIGHT = 6.0  # a note that joins the text loses its type, while a paragraph that is parted loses nothing
BLIND_WEIGHT = 0.4  # of a copy of the examples that lacks some of the network's maps
PIECE_SHARE, PIECE_LENGTH = 0.85, 2.0  # of a second piece of a true line: its share on that, and its line heights
# What each classifier may use. With +1 or -1, more of a feature can only speak for, or only against. That keeps the
# trees sensible on pages unlike those that they learnt from.
SAME_LINE = {"gap": -1, "miss": -1, "least end": -1, "most end": -1, "nearer crossing": -1, "further crossing": -1}
SAME_LINE |= {"least aligned": -1, "most aligned": -1, "least score": 1, "most score": 0, "least length": 0}
SAME_LINE |= {"most length": 0, "least gloss": 0, "most gloss": 0, "least note": 0, "most note": 0, "table": -1}
SAME_LINE |= {"other note": -1, "other size": -1, "other ink": -1, "other gloss": -1, "label": 0, "arabic": 1}
SAME_LINE |= {"least writing": 1, "other mirrored": -1, "most figure": 0, "other slope": -1, "page table": -1}
IS_LINE = {"score": 1, "relative score": 1, "peak": 1, "relative peak": 1, "page amount": 0, "length": 1, "height": 0}
IS_LINE |= {"fit": 1, "least end": 1, "most end": 1, "edge": 1, "slope": -1, "paleness": -1, "contrast": 1, "gloss": 0}
IS_LINE |= {"glosses on page": 1, "figure": -1, "mirrored": -1, "mirrored map": -1, "writing": 1, "note": 0, "label": 0}
IS_LINE |= {"table": 1, "page table": 0, "script": 1, "nearer line": 1, "between lines": 1}
IS_LINE |= {"solid share": 1, "kin score": 1, "kin mirrored": -1, "local paleness": -1}
IS_GLOSS = {"gloss": 1, "height": -1, "length": -1, "nearer line": -1, "between lines": -1, "glosses on page": 1}
IS_GLOSS |= {"note": -1, "table": -1}
IS_NOTE = {"note": 1, "label": -1, "page table": -1, "height": -1, "other size": 1, "paleness": 1, "slope": 1}
IS_NOTE |= {"page lines": 1, "share": -1, "relative width": -1, "in column": -1, "abreast of text": 0, "indent": 1}
IS_NOTE |= {"lines": 0, "beside text": 1, "over text": 0, "under text": 1}
IS_LABEL = {"label": 1, "note": -1, "page table": -1, "width": -1, "lines": -1, "over text": 1, "under text": 0}
IS_LABEL |= {"abreast of text": -1}
SAME_BLOCK = {"distance": -1, "relative distance": -1, "shared": 1, "shared of longer": 1, "angle": -1}
SAME_BLOCK |= {"other size": -1, "other ink": -1, "other note": -1, "other label": -1}


class PageExamples(NamedTuple):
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
    corners: Array

    def without_glosses(self) -> tuple[list[Candidate], list[TrueLine]]:
        is_text = [not line.is_gloss for line in self.truth]
        return list(compress(self.lines, is_text)), list(compress(self.truth, is_text))


def fit_classifiers(examples: Sequence[Example]) -> Classifiers:
    """Each is fitted to what those before it give."""
    same_line = _fit((batch for example in examples for batch in _pairs_of_pieces(example)), SAME_LINE, 200)
    # The stubs between many holes would teach the other trees that any short piece is a line.
    rated = [result for n in examples if n.source != "holed" and (result := _candidates(n, same_line))]
    matched = [page for _, page in rated if page and page.example.has_types and page.example.source != "lone"]
    is_line = _fit((batch for batch, _ in rated), IS_LINE, 250, depth=3, fits=STEADY_FITS)
    glossed = [page for page in matched if any(line.is_gloss for line in page.truth) or len(page.lines) < USUAL_LINES]
    is_gloss = _fit((_glosses(page) for page in glossed), IS_GLOSS, 80)
    same_block = _fit(_also_without("note", (n for page in matched for n in _links(page))), SAME_BLOCK, 100)

    def role_trees(role: CellMap, signs: dict[str, int]) -> Classifier:
        blocks = (n for page in matched for n in _blocks(page, same_block, role))
        return _fit(_also_without(role.name.lower(), blocks), signs, 200, 2, STEADY_FITS)  # few real blocks have a role

    is_note, is_label = role_trees(CellMap.NOTE, IS_NOTE), role_trees(CellMap.LABEL, IS_LABEL)
    return Classifiers(same_line, is_line, is_gloss, is_note, is_label, same_block)


def _pairs_of_pieces(example: Example) -> Iterator[PageExamples]:
    coverage = example.coverage([piece.baseline for piece in example.pieces_on_page])
    owners = np.where(coverage.max(axis=1) > ON_LINE_SHARE, coverage.argmax(axis=1), -1)
    is_note = np.array([CellMap.NOTE in line.roles for line in example.lines] + [False])
    for part in example.found:
        own, owners = np.split(owners, [len(part.pieces)])
        left, right, features = pairs_among(part.pieces)
        if len(left):
            counts = (own[left] >= 0) | (own[right] >= 0)  # what becomes of two false pieces does not matter
            is_border = (np.minimum(own[left], own[right]) >= 0) & (is_note[own[left]] != is_note[own[right]])
            weights = np.where(is_border, ROLE_BORDER_WEIGHT, counts) * _weight(example, len(example.lines))
            yield PageExamples(features, own[left] == own[right], weights, example.source)


def _candidates(example: Example, same_line: Classifier) -> tuple[PageExamples, Matched | None] | None:
    candidates = candidates_from(example.found, same_line)
    if not candidates:
        return None
    coverage = example.coverage([line.baseline for line in candidates])
    matches = {line: true for line, true in best_first(coverage).items() if coverage[line, true] > ON_LINE_SHARE}
    text = TextFrame.of(candidates, example.angle, example.size)
    level = text.from_page(candidates)
    # A long second piece of a true line holds writing that would be lost without it.
    is_piece = (coverage.sum(axis=1) > PIECE_SHARE) & [line.length > PIECE_LENGTH for line in level]
    is_writing = is_piece | [line in matches for line in range(len(level))]
    # To lose a long line is worse than to keep a false one.
    lengths = np.array([line.length for line in level])
    weights = _weight(example, len(example.lines)) * np.where(is_writing, np.sqrt(lengths / 4).clip(1, 3), 1)
    if margin := example.doubted_margin:
        weights *= is_writing | [line.baseline[:, 1].min() > margin.bottom for line in candidates]
    batch = PageExamples(line_features(level, text.corners), is_writing, weights, example.source)
    lines, truth = [level[line] for line in matches], [example.lines[true] for true in matches.values()]
    return batch, Matched(example, lines, truth, text.corners) if lines else None


def _glosses(page: Matched) -> PageExamples:
    labels, weight = np.array([line.is_gloss for line in page.truth]), _weight(page.example, len(page.lines))
    return PageExamples(
        line_features(page.lines, page.corners), labels, np.full(len(labels), weight), page.example.source
    )


def _links(page: Matched) -> Iterator[PageExamples]:
    """Most generated pages do not number their blocks, so there only notes and lines of different roles count."""
    lines, truth = page.without_glosses()
    links, features = link_features(lines)
    if pairs := [(truth[link.upper], truth[link.lower]) for link in links]:
        labels = np.array([(a.block, a.roles) == (b.block, b.roles) for a, b in pairs])
        counts = [
            ROLE_BORDER_WEIGHT if a.roles != b.roles else a.block is not None or CellMap.NOTE in a.roles
            for a, b in pairs
        ]
        yield PageExamples(features, labels, np.array(counts) * _weight(page.example, len(lines)), page.example.source)


def _blocks(page: Matched, same_block: Classifier, role: CellMap) -> Iterator[PageExamples]:
    lines, truth = page.without_glosses()
    if groups := linked_groups(lines, same_block):
        features = block_features([LineGroup([lines[index] for index in group]) for group in groups])
        labels = np.array([np.mean([role in truth[index].roles for index in group]) > 0.5 for group in groups])
        weights = page.example.weight * np.sqrt(features["lines"].clip(0, 9))
        yield PageExamples(features, labels, weights, page.example.source)


def _also_without(maps: str, pages: Iterable[PageExamples]) -> Iterator[PageExamples]:
    """The network knows the notes of the pages that it has learnt, so the trees must also learn to do without it."""
    for page in pages:
        blind = {name: values * (maps not in name) for name, values in page.features.items()}
        yield from (page, page._replace(features=blind, weights=BLIND_WEIGHT * page.weights))


def _weight(example: Example, lines: int) -> float:
    return example.weight * line_weight(lines)


def _fit(
    batches: Iterable[PageExamples], signs: dict[str, int], count: int, depth: int = 4, fits: int = 1
) -> Classifier:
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
        max_depth=depth,
        max_leaf_nodes=10,
        min_samples_leaf=30,
        l2_regularization=5,
        monotonic_cst=list(signs.values()),
        max_features=0.4,
        early_stopping=False,
    )
    examples = table, np.concatenate(labels), np.concatenate(weights)
    models = (clone(model).set_params(random_state=seed).fit(*examples) for seed in range(fits))
    return Classifier(tuple(signs), Trees.of(*models))
