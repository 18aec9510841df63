"""What `manulines evaluate` tells. The keys are public, and docs/commands.md lists them."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..defaults import MATCH_THRESHOLD
from ..errors import PageError
from ..formats.annotations import NoAnnotationsError
from ..progress import with_progress
from .comparison import pair_up, score_pair
from .files import read_annotations
from .scores import Metrics, total

METRIC_NAMES = (
    *("baseline_precision", "baseline_recall", "baseline_f"),
    *("line_precision", "line_recall", "line_f", "match_score"),
    *("row_f", "column_f"),
)


def evaluate_folders(truth: Path, results: Path, threshold: float = MATCH_THRESHOLD) -> dict[str, Any]:
    """The total metrics, those of each page, and all that stood in their way."""
    truths, errors = read_annotations(truth)
    try:
        found, result_errors = read_annotations(results)
        warnings = []
    except NoAnnotationsError as error:
        found, result_errors, warnings = [], {}, [str(error)]
    pairs = pair_up(truths, found)
    pages: list[dict[str, Any]] = []
    scores = []
    for pair in with_progress(pairs):
        if pair.truth:
            try:
                metrics, notes = score_pair(pair.truth, pair.result, threshold)
            except PageError as error:
                errors[pair.truth.path] = error
                metrics, notes = score_pair(pair.truth, None, threshold)
            counts = {
                "true_lines": len(pair.truth.page.lines),
                "found_lines": len(pair.result.page.lines) if pair.result else 0,
            }
            pages.append({"name": pair.name} | counts | _rounded(metrics))
            scores.append(metrics)
            warnings += notes
    return _rounded(total(scores)) | {
        "true_lines": sum(page["true_lines"] for page in pages),
        "found_lines": sum(page["found_lines"] for page in pages),
        "match_threshold": threshold,
        "pages": pages,
        "missing_results": [pair.name for pair in pairs if not pair.result],
        "missing_truth": [pair.name for pair in pairs if not pair.truth],
        "warnings": warnings,
        "errors": [str(error) for error in (errors | result_errors).values()],
    }


def _rounded(metrics: Metrics) -> dict[str, Any]:
    return {name: round(metrics[name], 4) if name in metrics else None for name in METRIC_NAMES}
