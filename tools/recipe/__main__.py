"""Train the shipped weights. A run that was interrupted goes on from its checkpoint."""

from __future__ import annotations

from pathlib import Path

import click
import torch

from ocrd_manulines.errors import InputError
from ocrd_manulines.formats.files import write_atomically
from ocrd_manulines.neural.model.inference import SHIPPED
from ocrd_manulines.threads import use_one_thread
from ocrd_manulines.training.validation import baseline_f
from ocrd_manulines.training.weights import blended, from_onnx, model_of, to_onnx, with_classifiers

from .classifiers import fit_classifiers
from .corpus import annotations, rows_of
from .credits import credits_for
from .examples import examples_for
from .network import train_network
from .workers import CORES

START = Path(__file__).with_name("start.onnx")
LOG = Path(__file__).with_name("log.tsv")
COMPARED_SNAPSHOTS = 3  # the last snapshots, of which the best is shipped


@click.command(help=__doc__)
@click.argument("corpus", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--work", type=click.Path(path_type=Path), default="build/model", help="Folder for the checkpoint.")
@click.option("-o", "--output", type=click.Path(path_type=Path), default=SHIPPED, help="File for the weights.")
@click.option("--steps", type=click.IntRange(1), default=3000, show_default=True)
@click.option("--generated", type=click.IntRange(0), default=1600, show_default=True, help="Pages to generate.")
@click.option("--examples", type=click.IntRange(0), default=400, show_default=True, help="Pages for the trees.")
@click.option("--from-scratch", is_flag=True, help="Start from random weights, not from start.onnx.")
def main(corpus: Path, work: Path, output: Path, steps: int, generated: int, examples: int, from_scratch: bool) -> None:
    use_one_thread()
    torch.set_num_threads(CORES)
    work.mkdir(parents=True, exist_ok=True)
    start = None if from_scratch else START
    try:
        train_network(corpus, work, start, steps, generated)
        snapshots = sorted(work.glob("step-*.onnx"))[-COMPARED_SNAPSHOTS:]
        networks = {int(path.stem[5:]): _averaged(path, start) for path in snapshots}
        classifiers = fit_classifiers(examples_for(model_of(networks[min(networks)]), corpus, examples))
        rivals = {step: with_classifiers(weights, classifiers) for step, weights in networks.items()}
        scores = {step: baseline_f(weights, annotations(corpus, "checkpoint")) for step, weights in rivals.items()}
    except (InputError, OSError) as error:
        raise click.ClickException(str(error)) from error
    write_atomically(output, rivals[max(scores, key=lambda step: (scores[step], step))])
    credits = credits_for(rows_of(corpus, "train"), rows_of(corpus, "unlabelled"))
    write_atomically(output.with_name("CREDITS.md"), credits.encode())
    write_atomically(LOG if output == SHIPPED else output.with_name(LOG.name), _log(work, scores).encode())


def _averaged(snapshot: Path, start: Path | None) -> bytes:
    """Halfway back to the start, the network keeps most of what it has learnt, and what it has forgotten meanwhile."""
    net, credit, metadata = from_onnx(snapshot)
    return to_onnx(blended(from_onnx(start)[0], net, 0.5) if start else net, credit, metadata)


def _log(work: Path, scores: dict[int, float]) -> str:
    """The mean loss up to each snapshot, and for the last ones the cBAD F-value on the books that choose among them."""
    head, *rows = (row.split("\t") for row in (work / "loss.tsv").read_text().splitlines())
    scored = ([step, loss, f"{scores[int(step)]:.4f}" if int(step) in scores else ""] for step, loss in rows)
    return "".join("\t".join(row).rstrip() + "\n" for row in ([*head, "baseline_f"], *scored))


if __name__ == "__main__":
    main()
