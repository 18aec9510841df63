"""What the classifiers learn from: the pieces of lines that some weights find on pages whose truth is known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np
from numpy.random import Generator
from tqdm import tqdm

from ocrd_manulines.evaluation.baselines import TrueBaselines
from ocrd_manulines.imaging.geometry import Box
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.neural.decode.candidates import Candidate
from ocrd_manulines.neural.decode.detection import Pieces, detect_pieces
from ocrd_manulines.neural.decode.scale import PagePredictor
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.neural.model.inference import Model
from ocrd_manulines.records import Array, Points
from ocrd_manulines.training import augmentation
from ocrd_manulines.training.pages import TrainingPage, TrueLine

from . import grounds
from .corpus import real_pages
from .generated import PageGenerator
from .stock import one_of
from .thinned import with_only
from .workers import in_workers

ON_LINE_SHARE = 0.5  # of a candidate, with which it lies on a true line
HOLED_COPIES, LINES_PER_HOLE = 2, 6  # of a page that is set aside, and of its long lines
LONE_COPIES = 3  # of a page that is set aside
UNSEEN_SEED = 10**6  # from which generated pages are new to the network
ASIDE_WEIGHT, LEARNT_WEIGHT, GENERATED_WEIGHT = 2.0, 1.0, 1.0  # the network is too sure of the pages that it knows


@dataclass(frozen=True, eq=False)
class Example:
    """A page's pieces, found at the turn `angle` on an image of that `size`, and its true lines."""

    found: list[Pieces]
    angle: float
    size: tuple[int, int]
    lines: tuple[TrueLine, ...]
    weight: float
    has_types: bool
    source: str
    doubted_margin: Box | None

    @cached_property
    def _truth(self) -> TrueBaselines:
        return TrueBaselines([line.baseline for line in self.lines])

    @property
    def pieces_on_page(self) -> list[Candidate]:
        return [piece.on_baseline().transformed(part.to_page) for part in self.found for piece in part.pieces]

    def coverage(self, baselines: Sequence[Points]) -> Array:
        """How much of each baseline (rows) lies on each true line, and in a last column of zeros on none."""
        covered = np.zeros((len(baselines), len(self.lines) + 1))
        if self.lines:
            covered[:, :-1] = self._truth.coverage(baselines)
        return covered


def examples_for(model: Model, corpus: Path, count: int) -> list[Example]:
    """From the books that are set aside for it, from about `count` learnt pages and from as many generated ones."""
    learnt = real_pages(corpus)
    real, generator = list(_real_pages(corpus, learnt, count)), PageGenerator(learnt)

    def example(index: int) -> Example | None:
        if index < len(real):
            return example_from(model, *real[index])
        return example_from(model, replace(generator.page(UNSEEN_SEED + index), weight=GENERATED_WEIGHT), "generated")

    found = in_workers(example, numbers := range(len(real) + count))
    return list(filter(None, tqdm(found, "finding examples", len(numbers), unit="page", mininterval=20)))


def _real_pages(corpus: Path, learnt: Sequence[TrainingPage], count: int) -> Iterator[tuple[TrainingPage, str]]:
    random = np.random.default_rng(3)
    for page in real_pages(corpus, "classifiers"):
        yield replace(page, weight=ASIDE_WEIGHT), "aside"
        yield replace(_damaged(page, learnt, random), weight=ASIDE_WEIGHT / 2), "damaged"
        yield replace(_dimmed(page, random), weight=ASIDE_WEIGHT / 2), "damaged"
        for _ in range(HOLED_COPIES):
            yield replace(_holed(page, random), weight=ASIDE_WEIGHT / 2), "holed"
        for _ in range(LONE_COPIES):
            yield replace(_lone(page, random), weight=ASIDE_WEIGHT / 2), "lone"
    whole = [page for page in learnt if not page.annotated]
    # Notes and glosses are what the classifiers are for, and few pages have them.
    minor = [sum(line.is_gloss or CellMap.NOTE in line.roles for line in page.lines) for page in whole]
    odds = np.array([page.weight * (1 + min(number, 4)) for page, number in zip(whole, minor, strict=True)])
    for index in random.choice(len(whole), min(count, len(whole)), replace=False, p=odds / odds.sum()):
        page = _damaged(whole[index], learnt, random) if random.random() < 0.35 else whole[index]
        yield replace(page, weight=LEARNT_WEIGHT), "learnt"
        if random.random() < 0.15:
            yield replace(_back_of(whole[index], random), weight=LEARNT_WEIGHT), "back"


def _in_any_hand(page: TrainingPage, random: Generator) -> TrainingPage:
    """At times its mirror image, which stands for an unfamiliar hand."""
    return page if page.turn or random.random() < 0.7 else page.mirrored()


def _dimmed(page: TrainingPage, random: Generator) -> TrainingPage:
    """Without such pages the trees take all that is paler than the rest for show-through."""
    page = _in_any_hand(page, random)
    return replace(page, rgb=augmentation.dimmed(random, page.rgb))


def _lone(page: TrainingPage, random: Generator) -> TrainingPage:
    """With one to three lines left, often pale. Without such pages the trees take a nearly bare leaf for a back."""
    page = _in_any_hand(page, random)
    long = [line for line in page.lines if line.length > 4 * page.line_height and not line.is_gloss]
    kept = long[random.integers(max(len(long), 1)) :][: random.integers(1, 4)]
    is_shown_through = random.random() < 0.35
    lone = with_only(random, page, kept, min(random.uniform(0.7 if is_shown_through else 0.3, 1.2), 1))
    return replace(lone, rgb=augmentation.shown_through(random, lone.rgb, page.rgb, 2.5)) if is_shown_through else lone


def _damaged(page: TrainingPage, backs: Sequence[TrainingPage], random: Generator) -> TrainingPage:
    """With holes, and with show-through or fading."""
    back, page = cv2.resize(one_of(random, backs).rgb, page.rgb.shape[1::-1]), _in_any_hand(page, random)
    if random.random() < 0.65:
        # Not every mirror image is seen as one. Then only its place among darker lines tells it.
        shift = (page.line_height * random.uniform((1.3, -2), (1.7, 2))).astype(int)
        back = cv2.flip(np.roll(page.rgb, shift, axis=(0, 1)), 1) if random.random() < 0.5 else back
        rgb = augmentation.shown_through(random, page.rgb, back, softest=0.9)
    else:
        rgb = random.choice([augmentation.faded, augmentation.rubbed])(random, page.rgb)
    if random.random() < 0.25:
        rgb = cv2.addWeighted(rgb, (share := random.uniform(0.15, 0.5)), rgb, 0, (1 - share) * 200)
    return _holed(replace(page, rgb=rgb), random, most=2)


def _holed(page: TrainingPage, random: Generator, most: int = 10) -> TrainingPage:
    """With holes within its long lines."""
    rgb, long = page.rgb, [line for line in page.lines if line.length > 14 * page.line_height]
    for index in random.permutation(len(long))[: min(most, 1 + len(long) // LINES_PER_HOLE)]:
        start, stop = long[index].baseline[[0, -1]]
        centre, radii = start + random.uniform(0.3, 0.7) * (stop - start), random.uniform(0.8, 3, 2)
        rgb = augmentation.holed(random, rgb, centre, page.line_height * radii)
    return replace(page, rgb=rgb)


def _back_of(page: TrainingPage, random: Generator) -> TrainingPage:
    """The blank other side of the leaf, on which the writing only shows through."""
    paper = cv2.flip(grounds.erased(random, page).rgb, 1)
    return TrainingPage(augmentation.shown_through(random, paper, page.rgb, softest=1.5), (), turn=page.turn)


def example_from(model: Model, page: TrainingPage, source: str) -> Example | None:
    """None if the network sees no writing."""
    scan = Scan(page.rgb)
    prediction, found = PagePredictor(model, scan, page.turn, keeps_way_up=True)()
    if found is None:
        return None
    pieces, size = detect_pieces(model, scan, prediction), (scan.width, scan.height)
    return Example(
        pieces,
        prediction.angle,
        size,
        page.lines,
        page.weight,
        CellMap.NOTE not in page.doubted,
        source,
        page.doubted_margin,
    )
