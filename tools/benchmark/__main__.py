"""The benchmark's command line."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import click

from ocrd_manulines.defaults import METHOD_NAMES
from ocrd_manulines.errors import InputError
from ocrd_manulines.evaluation.files import find_image, read_annotations
from ocrd_manulines.progress import with_progress
from ocrd_manulines.threads import use_one_thread

from .accuracy import accuracy_table, cost_table
from .commands import install_kraken, run_kraken, run_manulines
from .exporting import export_batch_table, export_cost_table, recognition_table
from .runs import OTHER_STEPS, Run, Step, run_step
from .size import batch_table, growth_table
from .tables import cells_growth, tables_report


def _method_list(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    if not names or not set(names) <= set(METHOD_NAMES):
        raise click.BadParameter(f"give one or more of {','.join(METHOD_NAMES)}")
    return names


@click.command()
@click.argument("corpus", required=False, type=click.Path(path_type=Path))
@click.option("--methods", metavar="A,B", type=_method_list, default=",".join(METHOD_NAMES), show_default=True)
@click.option("--kraken", is_flag=True, help="Also run kraken, which is installed on first use.")
@click.option(
    "--kraken-env",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    default=".venv-kraken",
    envvar="KRAKEN_ENV",
    show_default=True,
    show_envvar=True,
    help="The virtual environment that holds kraken.",
)
@click.option("--size", is_flag=True, help="Instead, measure on generated pages how cost grows with size.")
@click.option(
    "--export", is_flag=True, help="Instead, measure the export of lines; its cost on CORPUS if one is given."
)
@click.option("--tables", is_flag=True, help="Instead, measure tables on CORPUS, or without it on generated ones.")
def main(
    corpus: Path | None, methods: list[str], kraken: bool, kraken_env: Path, size: bool, export: bool, tables: bool
) -> None:
    """Measure each method on CORPUS, a folder of images with PAGE or ALTO truth.

    The CPU time of a step leaves out start-up and decoding; that of a whole command holds both. Either is also given
    as a multiple of the time that Pillow takes to decode the same images in the same run.
    """
    use_one_thread()
    steps = [*map(Step, OTHER_STEPS), *(Step(name, given) for given in (False, True) for name in methods)]
    try:
        if tables:
            click.echo(tables_report(corpus) if corpus else cells_growth())
        elif size:
            click.echo(f"{growth_table(steps)}\n")
            click.echo(batch_table())
        elif export:
            images = [find_image(truth) for truth in read_annotations(corpus)[0]] if corpus else []
            click.echo("\n\n".join([recognition_table(), export_cost_table(images), export_batch_table()]))
        elif corpus and corpus.exists():
            _measure_corpus(corpus, steps, kraken_env if kraken else None)
        else:
            raise click.UsageError(f"{corpus or 'CORPUS'} is missing: name a folder of images with their truth")
    except InputError as error:
        raise click.ClickException(str(error)) from error


def _measure_corpus(corpus: Path, steps: Sequence[Step], kraken_env: Path | None) -> None:
    truths, errors = read_annotations(corpus)
    if errors:
        raise InputError("\n".join(map(str, errors.values())))
    images = [find_image(truth) for truth in truths]
    plans: dict[str, Callable[[], Run]] = {str(step): partial(run_step, step, truths) for step in steps}
    plans["manulines segment, whole command"] = partial(run_manulines, images)
    if kraken_env:
        plans["kraken, whole command"] = partial(run_kraken, images, install_kraken(kraken_env))
    runs = {name: plan() for name, plan in with_progress(plans.items(), unit="run")}
    click.echo(f"{len(truths)} pages\n\n{cost_table(runs)}\n")
    click.echo(accuracy_table(truths, runs))


if __name__ == "__main__":
    main()
