"""Fine-tuning weights on a user's pages, within a given time."""

from __future__ import annotations

import copy
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from tqdm import tqdm

from ..formats.pagexml.annotation import Annotation
from .bodies import with_lifts
from .calibration import calibrated
from .crops import batch_of
from .pages import TrainingPage
from .trainer import Trainer
from .validation import baseline_f
from .weights import blended, from_onnx, to_onnx

LEARNING_RATE = 1e-3
PLAIN_SHARE = 0.5  # of unaltered crops; they fit the pages fast, and augmented ones carry over to others
L2_WEIGHT = 5.0  # of the calibration, which a few pages cannot settle alone
BLEND_SHARE = 0.5  # share of the learnt weights in the result; alone, they forget what the few pages do not show
WARM_UP_STEPS = 10  # steps
MIN_PAGES_TO_SPLIT = 8  # pages, from which some are kept aside
MAX_VALIDATION_PAGES = 8  # pages; validation takes its time from learning
VALIDATION_TIMES = (0.4, 0.7)  # shares of the time, and at its end


@dataclass
class TuningResult:
    """The score on the judged pages of the weights that training began with, and of the best ones."""

    before: float
    after: float
    validation_pages: int
    is_aside: bool
    steps: int = 0
    was_interrupted: bool = False


class Tuning:
    """One run. `keep` gets the content of a file of weights at the start, and whenever there are better ones."""

    def __init__(
        self, pages: Sequence[tuple[Annotation, TrainingPage]], start: Path, keep: Callable[[bytes], None]
    ) -> None:
        is_aside = len(pages) >= MIN_PAGES_TO_SPLIT
        count = min(MAX_VALIDATION_PAGES, len(pages) // 4 if is_aside else len(pages))
        judged = {(2 * place + 1) * len(pages) // (2 * count) for place in range(count)}
        self._validation_set = [pages[index][0] for index in sorted(judged)]
        self._learnt = [page for index, (_, page) in enumerate(pages) if not (is_aside and index in judged)]
        net, self._credit, self._metadata = from_onnx(start)
        if not net.is_format_1:  # those weights draw the baseline itself
            self._learnt = list(map(with_lifts, self._learnt))
        self._start = copy.deepcopy(net)
        self._trainer, self._keep = Trainer(net), keep
        weights = start.read_bytes()
        begun = time.monotonic()
        score = baseline_f(weights, self._validation_set)
        self._validation_seconds = time.monotonic() - begun
        self.outcome = TuningResult(score, score, count, is_aside)
        keep(weights)

    def run(self, seconds: float, threads: int) -> TuningResult:
        """Learn for so long. An interruption ends it early, and what was learnt by then still counts."""
        torch.set_num_threads(threads)
        # The first validation is past, and the last one takes about twice as long, since it calibrates too.
        left = max(seconds - 3 * self._validation_seconds, seconds / 2)
        for step in (lambda: self._learn(left), self._validate):
            try:
                step()
            except KeyboardInterrupt:
                self.outcome.was_interrupted = True
        return self.outcome

    def _learn(self, seconds: float) -> None:
        start, random, waiting = time.monotonic(), np.random.default_rng(0), list(VALIDATION_TIMES)
        with tqdm(total=round(seconds), bar_format="{l_bar}{bar}| {elapsed}<{remaining}{postfix}", disable=None) as bar:
            while (share := (time.monotonic() - start) / seconds) < 1 or not self.outcome.steps:
                self.outcome.steps += 1
                batch = batch_of(self._learnt, random, plain=PLAIN_SHARE, negatives=not self._start.is_format_1)
                rate = LEARNING_RATE * min(self.outcome.steps / WARM_UP_STEPS, max(0, 1 - share))
                self._trainer.step(batch, rate, any(page.has_glosses for page in self._learnt))
                bar.update(int(min(share, 1) * bar.total) - bar.n)
                if waiting and share > waiting[0]:
                    message = f"{waiting.pop(0):.0%} of the time, {self.outcome.steps} steps: {self._validate():.3f}"
                    bar.write(message, sys.stderr)

    def _validate(self) -> float:
        weights = to_onnx(blended(self._start, self._trainer.result, BLEND_SHARE), self._credit, self._metadata)
        weights = calibrated(weights, self._learnt[:: -(-len(self._learnt) // MAX_VALIDATION_PAGES)], L2_WEIGHT)
        score = baseline_f(weights, self._validation_set)
        if score > self.outcome.after:
            self._keep(weights)
            self.outcome.after = score
        return score
