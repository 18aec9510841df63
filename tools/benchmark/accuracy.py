"""The table of accuracy and cost on a corpus."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ocrd_manulines.evaluation.comparison import EMPTY_PAGE
from ocrd_manulines.evaluation.faults import faults
from ocrd_manulines.evaluation.files import find_image
from ocrd_manulines.evaluation.scores import Metrics, Truth, total
from ocrd_manulines.formats.images.loading import load_grey
from ocrd_manulines.formats.pagexml.annotation import Annotation
from ocrd_manulines.formats.tables import PrintedValue, as_table
from ocrd_manulines.records import Line, Segmentation

from .runs import OTHER_STEPS, Run

HEADS = {
    "main_f": "main_f",
    "baseline_f": "all_f",
    "main_line_f": "line_f",
    "main_match_score": "ink_iou",
    "band_match_score": "band_iou",
    "order": "order",
    "sequence": "sequence",
    "region_precision": "region_p",
    "pitch_ok": "pitch_ok",
    "pitch_error": "pitch_err",
}
BAND = (0.7, 0.3)  # pitches above and below a baseline; no other split did better on real pages


def score_page(truth: Truth, result: Segmentation) -> Metrics:
    """All figures of the benchmark."""
    figures = truth.score(result) | truth.score_main_text(result) | truth.score_layout(result)
    if result.pitch.value and "main_match_score" in figures:
        figures["band_match_score"] = truth.score_main_text(with_bands(result))["main_match_score"]
    return figures


def with_bands(page: Segmentation) -> Segmentation:
    """The same baselines in plain bands one pitch high, which a line method's borders have to beat."""
    regions = []
    for region in page.regions:
        pitch = (region.pitch and region.pitch.value) or page.pitch.value or 0
        regions.append(replace(region, lines=tuple(_band(line, pitch) for line in region.lines)))
    return replace(page, regions=tuple(regions))


def accuracy_table(truths: Sequence[Annotation], runs: Mapping[str, Run]) -> str:
    """A row for each run that finds lines."""
    pages: dict[str, list[Metrics]] = {name: [] for name in runs if name not in OTHER_STEPS}
    for index, annotation in enumerate(truths):
        truth = Truth(annotation.page, load_grey(find_image(annotation)))
        for name, scores in pages.items():
            scores.append(score_page(truth, runs[name].results[index] or EMPTY_PAGE))
    rows = [[name, *_accuracy_cells(total(scores), runs[name])] for name, scores in pages.items()]
    return as_table(["run", *HEADS.values(), "faults"], rows)


def cost_table(runs: Mapping[str, Run]) -> str:
    """A row for each run."""
    rows: list[list[PrintedValue]] = [
        [
            name,
            run.seconds / len(run.results),
            run.decoding / len(run.results),
            run.seconds / run.decoding,
            run.megabytes,
        ]
        for name, run in runs.items()
    ]
    return as_table(["run", "CPU s/page", "decoding s/page", "x decoding", "peak MB"], rows, (0, 3, 3, 1, 0))


def _accuracy_cells(figures: Metrics, run: Run) -> list[PrintedValue]:
    results = [page for page in run.results if page]
    has_pitch = any(page.pitch.value for page in results)  # kraken measures none, which is no error
    shown = [figures.get(name) if has_pitch or not name.startswith("pitch") else None for name in HEADS]
    return [*shown, sum(len(faults(page)) for page in results)]


def _band(line: Line, pitch: float) -> Line:
    right, down = line.baseline[-1] - line.baseline[0]
    below = pitch * np.array([-down, right]) / np.hypot(right, down)
    return Line(np.r_[line.baseline - BAND[0] * below, line.baseline[::-1] + BAND[1] * below], line.baseline)
