"""`manulines evaluate`."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import click

from ..defaults import MATCH_THRESHOLD
from ..formats.tables import as_table, printable
from .options import PositiveNumber

HEADS = {
    "true_lines": "true",
    "found_lines": "found",
    "baseline_precision": "baseline P",
    "baseline_recall": "baseline R",
    "baseline_f": "baseline F",
    "line_precision": "line P",
    "line_recall": "line R",
    "line_f": "line F",
    "match_score": "MatchScore",
}
TABLE_HEADS = {"row_f": "row F", "column_f": "column F"}  # shown where the truth has cells


@click.command()
@click.argument("truth", type=click.Path(exists=True, path_type=Path))
@click.argument("results", type=click.Path(exists=True, path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@click.option(
    "--match-threshold",
    metavar="SCORE",
    type=PositiveNumber(most=1),
    default=MATCH_THRESHOLD,
    show_default=True,
    help="The MatchScore from which a line counts as found.",
)
def evaluate(truth: Path, results: Path, as_json: bool, match_threshold: float) -> None:
    """Measure results against ground truth, page by page and in total.

    TRUTH and RESULTS are folders of PAGE or ALTO files, or single files, and are paired by the name of their image.
    The baseline figures are those of the cBAD competitions; the line figures compare the ink inside the polygons
    (MatchScore). Where the truth has the cells of a table, its rows and columns are scored too. A page without a
    result counts as zero. The exit status is 1 if a file could not be read.
    """
    from ..evaluation.summary import evaluate_folders

    summary = evaluate_folders(truth, results, match_threshold)
    for kind, messages in _messages(summary).items():
        for message in messages:
            click.echo(f"{kind}: {printable(message)}", err=True)
    click.echo(json.dumps(summary, indent=2) if as_json else _table(summary))
    sys.exit(1 if summary["errors"] else 0)


def _messages(summary: dict[str, Any]) -> dict[str, list[str]]:
    return {
        "Warning": [
            *summary["warnings"],
            *(f"{name}: no result, so it counts as zero" for name in summary["missing_results"]),
            *(f"{name}: no truth, so it is left out" for name in summary["missing_truth"]),
        ],
        "Error": summary["errors"],
    }


def _table(summary: dict[str, Any]) -> str:
    pages = [*summary["pages"], summary | {"name": "total"}]
    heads = HEADS | {key: head for key, head in TABLE_HEADS.items() if summary[key] is not None}
    return as_table(["page", *heads.values()], [[page[key] for key in ("name", *heads)] for page in pages])
