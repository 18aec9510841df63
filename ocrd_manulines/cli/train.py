"""`manulines train`."""

from __future__ import annotations

import sys
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..batch.signals import INTERRUPTED
from ..errors import InputError
from ..formats.files import remove_part_files, write_atomically
from ..formats.tables import printable
from .batches import default_jobs
from .options import PositiveNumber, model_option

if TYPE_CHECKING:
    from ..training.tuning import TuningResult

MIN_IMPROVEMENT = 0.002


@click.command()
@click.argument("truth", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    required=True,
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="File of weights to write, for --model.",
)
@click.option(
    "--minutes", metavar="N", type=PositiveNumber(100_000), default=10, show_default=True, help="Time to train for."
)
@model_option
@click.option("--only-checked", is_flag=True, help="Take only the pages that are marked as checked in review.")
def train(truth: tuple[Path, ...], output: Path, minutes: float, model: Path | None, only_checked: bool) -> None:
    """Teach the default your own pages, starting from the shipped weights or from --model.

    TRUTH is PAGE or ALTO files, or folders of them, with all their baselines corrected and with their images. Of
    eight pages or more, some are kept aside to judge the result. Ctrl-C keeps the best weights so far.
    """
    if not (find_spec("torch") and find_spec("onnx")):
        raise click.ClickException("training needs the extra `train`: in a checkout, run pip install '.[train]'")
    from ..neural.model.inference import SHIPPED, load_model
    from ..training.truth import usable_pages
    from ..training.tuning import Tuning

    load_model(model)
    _check_target(output, model)
    pages = usable_pages(truth, lambda message: click.echo(f"Warning: {printable(message)}", err=True), only_checked)
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        remove_part_files(output.parent)
        tuning = Tuning(pages, model or SHIPPED, lambda weights: write_atomically(output, weights))
        click.echo(
            f"Training with {len(pages)} pages for {minutes:g} minutes, from {tuning.outcome.before:.3f}", err=True
        )
        outcome = tuning.run(60 * minutes, default_jobs())
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror})") from error
    click.echo(printable(_summary(outcome, output)))
    sys.exit(INTERRUPTED if outcome.was_interrupted else 0)


def _check_target(output: Path, model: Path | None) -> None:
    """Earlier weights may have taken hours, and only the start's own file is sure not to get worse."""
    if output.exists() and not (model and output.samefile(model)):
        raise InputError(f"{output}: exists; choose another name, or give it as --model too, to train it further")


def _summary(outcome: TuningResult, output: Path) -> str:
    pages = "kept aside" if outcome.is_aside else "trained on (too few to keep some aside, so expect less on others)"
    values = f"{outcome.before:.3f} before, {outcome.after:.3f} after"
    scores = f"Baseline F-value on {outcome.validation_pages} pages {pages}: {values}."
    if outcome.after < outcome.before + MIN_IMPROVEMENT:
        return f"{scores}\nThe result is no better than the weights that it began with. More pages or time may help."
    return f"{scores}\nUse it with: manulines segment --model {output}"
