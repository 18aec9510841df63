"""The first stage of the recipe: training the network. It goes on from its checkpoint after an interruption."""

from __future__ import annotations

import copy
import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np
import torch
from tqdm import tqdm

from ocrd_manulines.errors import InputError
from ocrd_manulines.formats.files import write_atomically
from ocrd_manulines.neural.model.channels import CALIBRATION
from ocrd_manulines.neural.model.inference import Model
from ocrd_manulines.training.crops import CROP_SIDE, batch_of
from ocrd_manulines.training.net import Net
from ocrd_manulines.training.pages import TrainingPage
from ocrd_manulines.training.trainer import Trainer
from ocrd_manulines.training.weights import from_onnx, to_onnx

from .corpus import model_labelled_pages, real_pages
from .generated import PageGenerator
from .mining import aimed_at, error_places
from .workers import in_bursts, in_workers

LEARNING_RATE, RATE_FROM_SCRATCH = 3e-4, 2e-3
WARM_UP_STEPS = 200
DECAY_SHARE = 0.85  # the last share of the steps, over which the rate falls to nothing
# In the last share of the steps the crops are wide, as pages are.
FINISH_SHARE, FINISH_FROM_SCRATCH, WIDE_SIDE = 0.6, 0.4, 352
GENERATED_SHARE, PLAIN_SHARE = 0.52, 0.1  # of the crops; plain ones are hardly altered
ROUND_STEPS = 32_000  # each round has new generated pages, and is aimed at the errors that the one before has left
CHECKPOINT_STEPS = 250
BURST_STEPS = 25  # whose crops are made at once, since a step's threads stall whenever one of them loses its core
SNAPSHOTS = 24  # in a run; the last of them compete for being shipped
CREDIT = "Learnt from pages under CC BY 4.0 and from free ones; CREDITS.md in ocrd_manulines names their makers."


def train_network(corpus: Path, work: Path, start: Path | None, steps: int, generated: int) -> None:
    """Leave snapshots of the weights and a log of the loss in the folder `work`."""
    torch.manual_seed(0)
    trainer = Trainer(from_onnx(start)[0] if start else Net())
    checkpoint, done, log, losses = work / "checkpoint.pt", 0, "step\tloss\n", []
    if checkpoint.exists():
        settings, done, log, losses, state = torch.load(checkpoint)
        if settings != (bool(start), steps, generated):
            raise InputError(f"{checkpoint}: is from a run with other settings; delete its folder to start anew")
        trainer.load_state_dict(state)
    peak, finish = (LEARNING_RATE, FINISH_SHARE) if start else (RATE_FROM_SCRATCH, FINISH_FROM_SCRATCH)
    last_narrow = (1 - finish) * steps

    def batches() -> Iterator[list[torch.Tensor]]:
        for number, own_steps in groupby(range(done + 1, steps + 1), lambda step: (step - 1) // ROUND_STEPS):
            so_far = work / f"round-{number}.onnx" if number else start
            pages = _pages(corpus, so_far, range(number * generated, (number + 1) * generated))
            yield from in_bursts(in_workers(partial(_batch, pages, last_narrow), list(own_steps)), BURST_STEPS)
            del pages  # or two rounds' would be in memory at once

    for step, batch in enumerate(
        tqdm(batches(), "training", steps, initial=done, unit="step", mininterval=20), done + 1
    ):
        rate = peak * min(step / WARM_UP_STEPS, 1, (steps - step + 1) / (DECAY_SHARE * steps) + 0.01)
        # A few unlike crops give noisy statistics, so the normalization keeps those that it has, once it has any.
        trainer.net.train(not start and step <= last_narrow)
        losses.append(float(trainer.step(batch, rate).sum()))
        if step % ROUND_STEPS == 0:
            _save(trainer.result, work / f"round-{step // ROUND_STEPS}.onnx")
        if (steps - step) % -(-steps // SNAPSHOTS) == 0:
            _save(trainer.result, work / f"step-{step:07}.onnx")
            log, losses = f"{log}{step}\t{np.mean(losses):.3f}\n", []
            write_atomically(work / "loss.tsv", log.encode())
        if step % CHECKPOINT_STEPS == 0 or step == steps:
            content = io.BytesIO()
            torch.save(((bool(start), steps, generated), step, log, losses, trainer.state_dict()), content)
            write_atomically(checkpoint, content.getvalue())


def _save(net: Net, path: Path) -> None:
    write_atomically(path, to_onnx(copy.deepcopy(net), CREDIT, {CALIBRATION: '{"constant": 0}'}))


def _batch(pages: Sequence[TrainingPage], last_narrow: float, step: int) -> list[torch.Tensor]:
    # Each step has its own seed, so an interruption changes nothing.
    random, side = np.random.default_rng([8, step]), WIDE_SIDE if step > last_narrow else CROP_SIDE
    return list(map(torch.from_numpy, batch_of(pages, random, side, PLAIN_SHARE)))


def _pages(corpus: Path, weights: Path | None, seeds: range) -> list[TrainingPage]:
    """The real pages, aimed at the errors of those weights, and a generated one for each seed."""
    real = real_pages(corpus) + model_labelled_pages(corpus)
    generator = PageGenerator(real)
    if weights:
        model = Model(weights)
        places = in_workers(lambda index: error_places(model, real[index]), range(len(real)))
        real = list(map(aimed_at, real, tqdm(places, "mining", len(real), unit="page", mininterval=20)))
    weight = GENERATED_SHARE / (1 - GENERATED_SHARE) * sum(page.weight for page in real) / max(len(seeds), 1)
    made = tqdm(in_workers(generator.page, seeds), "generating", len(seeds), unit="page", mininterval=20)
    return real + [replace(page, weight=weight) for page in made]
