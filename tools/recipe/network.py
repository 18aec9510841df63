"""The first stage of the recipe: training the network. It goes on from its checkpoint after an interruption."""

from __future__ import annotations

import copy
import io
from dataclasses import replace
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
from .workers import in_workers

LEARNING_RATE, RATE_FROM_SCRATCH = 3e-4, 2e-3
WARM_UP_STEPS = 200
DECAY_SHARE = 0.85  # the last share of the steps, over which the rate falls to nothing
# In the last share of the steps the crops are wide, as pages are.
FINISH_SHARE, WIDE_SIDE = 0.6, 352
GENERATED_SHARE, PLAIN_SHARE = 0.52, 0.1  # of the crops; plain ones are hardly altered
CHECKPOINT_STEPS = 250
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
    peak = LEARNING_RATE if start else RATE_FROM_SCRATCH
    pages = _pages(corpus, start, generated) if done < steps else []
    last_narrow = (1 - FINISH_SHARE) * steps

    def batch_for(step: int) -> list[torch.Tensor]:
        # Each step has its own seed, so an interruption changes nothing.
        random, side = np.random.default_rng([8, step]), WIDE_SIDE if step > last_narrow else CROP_SIDE
        return list(map(torch.from_numpy, batch_of(pages, random, side, PLAIN_SHARE)))

    batches = enumerate(in_workers(batch_for, range(done + 1, steps + 1), 1), done + 1)
    for step, batch in tqdm(batches, "training", steps, initial=done, unit="step", mininterval=20):
        rate = peak * min(step / WARM_UP_STEPS, 1, (steps - step + 1) / (DECAY_SHARE * steps) + 0.01)
        # A few unlike crops give noisy statistics, so the normalization keeps those that it has, once it has any.
        trainer.net.train(not start and step <= last_narrow)
        losses.append(float(trainer.step(batch, rate).sum()))
        if (steps - step) % -(-steps // SNAPSHOTS) == 0:
            weights = to_onnx(copy.deepcopy(trainer.result), CREDIT, {CALIBRATION: '{"constant": 0}'})
            write_atomically(work / f"step-{step:07}.onnx", weights)
            log, losses = f"{log}{step}\t{np.mean(losses):.3f}\n", []
            write_atomically(work / "loss.tsv", log.encode())
        if step % CHECKPOINT_STEPS == 0 or step == steps:
            content = io.BytesIO()
            torch.save(((bool(start), steps, generated), step, log, losses, trainer.state_dict()), content)
            write_atomically(checkpoint, content.getvalue())


def _pages(corpus: Path, start: Path | None, generated: int) -> list[TrainingPage]:
    real = real_pages(corpus) + model_labelled_pages(corpus)
    generator = PageGenerator(real)
    if start:
        model = Model(start)
        places = in_workers(lambda index: error_places(model, real[index]), range(len(real)), 2)
        real = list(map(aimed_at, real, tqdm(places, "mining", len(real), unit="page", mininterval=20)))
    weight = GENERATED_SHARE / (1 - GENERATED_SHARE) * sum(page.weight for page in real) / max(generated, 1)
    made = tqdm(in_workers(generator.page, range(generated), 2), "generating", generated, unit="page", mininterval=20)
    return real + [replace(page, weight=weight) for page in made]
