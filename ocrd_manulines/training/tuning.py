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
from .calibration import calibrated
from .pages import TrainingPage
from .trainer import Trainer
from .validation import baseline_f
from .weights import blended, from_onnx, to_onnx

RATE = 1e-3
FIRMNESS = 5.0  # of the calibration, which a few pages cannot settle alone
NEW = 0.5  # share of the learnt weights in the result; alone, they forget what the few pages do not show
WARM_UP = 10  # steps
ENOUGH = 8  # pages, from which some are kept aside
MOST_JUDGED = 8  # pages; judging takes its time from learning
JUDGED_AT = (0.4, 0.7)  # shares of the time, and at its end


@dataclass
class TuningResult:
    """The score on the judged pages of the weights that training began with, and of the best ones."""

    before: float
    after: float
    judged: int
    is_aside: bool
    steps: int = 0
    was_interrupted: bool = False


class Tuning:
    """One run. `keep` gets the content of a file of weights at the start, and whenever there are better ones."""

    def __init__(
        self, pages: Sequence[tuple[Annotation, TrainingPage]], start: Path, keep: Callable[[bytes], None]
    ) -> None:
        is_aside = len(pages) >= ENOUGH
        count = min(MOST_JUDGED, len(pages) // 4 if is_aside else len(pages))
        judged = {(2 * place + 1) * len(pages) // (2 * count) for place in range(count)}
        self._judged = [pages[index][0] for index in sorted(judged)]
        self._learnt = [page for index, (_, page) in enumerate(pages) if not (is_aside and index in judged)]
        net, self._credit, self._calibration = from_onnx(start)
        self._start = copy.deepcopy(net)
        self._learner, self._keep = Trainer(net, from_scratch=False), keep
        weights = start.read_bytes()
        begun = time.monotonic()
        score = baseline_f(weights, self._judged)
        self._judging_seconds = time.monotonic() - begun
        self.outcome = TuningResult(score, score, count, is_aside)
        keep(weights)

    def run(self, seconds: float, threads: int) -> TuningResult:
        """Learn for so long. An interruption ends it early, and what was learnt by then still counts."""
        torch.set_num_threads(threads)
        # The first judging is past, and the last one takes about twice as long, since it calibrates too.
        left = max(seconds - 3 * self._judging_seconds, seconds / 2)
        for step in (lambda: self._learn(left), self._judge):
            try:
                step()
            except KeyboardInterrupt:
                self.outcome.was_interrupted = True
        return self.outcome

    def _learn(self, seconds: float) -> None:
        start, random, waiting = time.monotonic(), np.random.default_rng(0), list(JUDGED_AT)
        with tqdm(total=round(seconds), bar_format="{l_bar}{bar}| {elapsed}<{remaining}{postfix}", disable=None) as bar:
            while (share := (time.monotonic() - start) / seconds) < 1 or not self.outcome.steps:
                self.outcome.steps += 1
                self._learner.step(self._learnt, random, RATE * min(self.outcome.steps / WARM_UP, max(0, 1 - share)))
                bar.update(int(min(share, 1) * bar.total) - bar.n)
                if waiting and share > waiting[0]:
                    message = f"{waiting.pop(0):.0%} of the time, {self.outcome.steps} steps: {self._judge():.3f}"
                    bar.write(message, sys.stderr)

    def _judge(self) -> float:
        weights = to_onnx(blended(self._start, self._learner.result, NEW), self._credit, self._calibration)
        weights = calibrated(weights, self._learnt[:: -(-len(self._learnt) // MOST_JUDGED)], FIRMNESS)
        score = baseline_f(weights, self._judged)
        if score > self.outcome.after:
            self._keep(weights)
            self.outcome.after = score
        return score
