"""Train the shipped weights. A run that was interrupted goes on from its checkpoint."""

from __future__ import annotations

import copy
import io
from dataclasses import replace
from pathlib import Path

import click
import numpy as np
import torch
from tqdm import tqdm

from ocrd_manulines.errors import InputError
from ocrd_manulines.evaluation.files import find_image
from ocrd_manulines.formats.files import write_atomically
from ocrd_manulines.formats.images.loading import load_image
from ocrd_manulines.formats.pagexml.annotation import Annotation
from ocrd_manulines.neural.model.inference import SHIPPED
from ocrd_manulines.threads import use_one_thread
from ocrd_manulines.training.calibration import calibrated
from ocrd_manulines.training.crops import SIDE
from ocrd_manulines.training.net import Net
from ocrd_manulines.training.pages import TrainingPage, training_page
from ocrd_manulines.training.trainer import Trainer
from ocrd_manulines.training.validation import baseline_f
from ocrd_manulines.training.weights import to_onnx

from .corpus import real_pages, rows_of
from .credits import credits_for
from .generated import Scriptorium

RATE = 3e-3
WARM_UP = 100  # steps
FALLING = 0.5  # the last share of the steps, over which the rate falls to nothing
# In the last share of the steps the crops are wide, as pages are. A batch then has too few of them for the statistics
# of the normalisation, so these stay as they are.
FINISH, WIDE = 0.125, 352
GENERATED_SHARE = 0.55  # of the crops
FIRMNESS = 2.5  # a close fit of the confidence trusts the line ends, which are much less sure in unknown hands
GLOSSED_WEIGHT, UNSEEN_WEIGHT = 0.7, 0.3  # in that fit, of glossed and of generated pages beside those set aside
UNSEEN_SEED = 10**6
SAVED_EVERY, JUDGED_EVERY = 250, 2000  # steps
CREDIT = "Learnt from pages under CC BY 4.0; CREDITS.md in ocrd_manulines/neural/model names their makers."


@click.command(help=__doc__)
@click.argument("corpus", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--work", type=click.Path(path_type=Path), default="build/model", help="Folder for the checkpoint.")
@click.option("-o", "--output", type=click.Path(path_type=Path), default=SHIPPED, help="File for the best weights.")
@click.option("--steps", type=click.IntRange(1), default=90_000, show_default=True)
@click.option("--generated", type=click.IntRange(0), default=3800, show_default=True, help="Pages to generate.")
@click.option("--threads", type=click.IntRange(1), default=1, show_default=True)
def main(corpus: Path, work: Path, output: Path, steps: int, generated: int, threads: int) -> None:
    use_one_thread()
    torch.set_num_threads(threads)
    work.mkdir(parents=True, exist_ok=True)
    try:
        real, aside = real_pages(corpus)
        pages, samples = real + _generated(real, generated), _for_calibration(real, aside, generated // 30)
    except (InputError, OSError) as error:
        raise click.ClickException(str(error)) from error
    write_atomically(output, train(pages, aside, samples, steps, work / "checkpoint.pt"))
    output.with_name("CREDITS.md").write_text(credits_for(rows_of(corpus)), "utf-8")


def train(
    pages: list[TrainingPage], aside: list[Annotation], samples: list[TrainingPage], steps: int, checkpoint: Path
) -> bytes:
    """The weights that score best on the pages set aside, or else the last ones, calibrated on the `samples`."""
    torch.manual_seed(0)
    learner, done, best_score, best = Trainer(Net(), from_scratch=True), 0, 0.0, b""
    if checkpoint.exists():
        done, best_score, best, state = torch.load(checkpoint)
        learner.load_state_dict(state)
    if done > steps or (done == steps and not best):
        raise click.ClickException(f"{checkpoint}: is from a run of more than {steps} steps; delete it to start anew")
    for step in (bar := tqdm(range(done + 1, steps + 1), "training", steps, initial=done, unit="step", mininterval=5)):
        rate = RATE * min(step / WARM_UP, 1, (steps - step + 1) / (FALLING * steps) + 0.01)
        is_finishing = step > (1 - FINISH) * steps
        learner.net.train(not is_finishing)
        # Each step has its own seed, so an interruption changes nothing.
        loss = learner.step(pages, np.random.default_rng([0, step]), rate, WIDE if is_finishing else SIDE).sum()
        bar.set_postfix_str(f"loss {loss:.2f}, best {best_score:.3f}", refresh=False)
        if (step % JUDGED_EVERY == 0 and is_finishing) or step == steps:
            weights = calibrated(to_onnx(copy.deepcopy(learner.result), CREDIT, {"constant": 0}), samples, FIRMNESS)
            if (score := baseline_f(weights, aside) if aside else 0.0) >= best_score:
                best_score, best = score, weights
        if step % SAVED_EVERY == 0 or step == steps:
            content = io.BytesIO()
            torch.save((step, best_score, bytearray(best), learner.state_dict()), content)
            write_atomically(checkpoint, content.getvalue())
    return bytes(best)


def _generated(real: list[TrainingPage], count: int) -> list[TrainingPage]:
    scriptorium = Scriptorium(real)
    weight = GENERATED_SHARE / (1 - GENERATED_SHARE) * sum(page.weight for page in real) / max(count, 1)
    return [replace(scriptorium.page(seed), weight=weight) for seed in tqdm(range(count), "generating", unit="page")]


def _for_calibration(real: list[TrainingPage], aside: list[Annotation], count: int) -> list[TrainingPage]:
    """Pages that are not learnt from; but glosses are too rare to set aside, so for them the others must do."""
    glossed = (replace(page, weight=GLOSSED_WEIGHT) for page in real if sum(n.is_gloss for n in page.lines) > 1)
    generated = map(Scriptorium(real).page, range(UNSEEN_SEED, UNSEEN_SEED + count))
    books = (training_page(load_image(find_image(truth)), truth.page) for truth in aside)
    return [*books, *glossed, *(replace(page, weight=UNSEEN_WEIGHT) for page in generated)]


if __name__ == "__main__":
    main()
