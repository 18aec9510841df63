"""The metrics of one page against its truth, and their totals. A figure that a page cannot give is left out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import shapely

from ..defaults import MATCH_THRESHOLD
from ..formats.pagexml.annotation import AnnotatedLine
from ..imaging.geometry import VALIDATOR_SLACK, as_polygon
from ..records import Array, Line, Region, Segmentation
from .baselines import TrueBaselines, median_spacing, precision
from .matchscore import TrueInk
from .pairing import best_first, f_value

Metrics = dict[str, float]

MAIN_TYPES = (None, "paragraph", "heading")
PITCH_TOLERANCE = 0.15  # what Pintus et al. accept
USUAL_LINE_COUNT = 30  # on a page; sets the scale for counting ink where the true lines are too few to tell


class Truth:
    """The ground truth of a page. Without its `grey` image there are no metrics that count ink."""

    def __init__(self, page: Segmentation, grey: Array | None = None) -> None:
        self._page, self._grey = page, grey
        self._main = {line for region in page.regions for line in region.lines if _is_main(line, region)}
        self._with_baseline, self._with_polygon = _with_baseline(page.lines), _with_polygon(page.lines)
        self._baselines = TrueBaselines([line.baseline for line in self._with_baseline])
        self.pitch = median_spacing([line.baseline for line in self._with_baseline if line in self._main])

    def score(self, result: Segmentation, threshold: float = MATCH_THRESHOLD) -> Metrics:
        """The cBAD and MatchScore metrics over all lines."""
        metrics = {}
        if self._with_baseline:
            found = [line.baseline for line in _with_baseline(result.lines)]
            metrics["baseline_precision"] = precision(self._baselines.coverage(found))
            metrics["baseline_recall"] = float(self._baselines.recall(found).mean())
        if self._ink:
            scores = self._ink.match_scores([line.polygon for line in result.lines])
            matches = np.array([scores[pair] for pair in best_first(scores).items()])
            metrics["line_precision"] = np.count_nonzero(matches >= threshold) / max(1, len(result.lines))
            metrics["line_recall"] = np.count_nonzero(matches >= threshold) / len(self._with_polygon)
            metrics["match_score"] = float(matches.sum() / len(self._with_polygon))
        return _with_f_values(metrics)

    def score_main_text(self, result: Segmentation) -> Metrics:
        """The metrics over the main text. A found line that lies on a true note neither helps nor harms."""
        is_main = np.array([line in self._main for line in self._with_baseline])
        if not is_main.any():
            return {}
        found = _with_baseline(result.lines)
        coverage = self._baselines.coverage([line.baseline for line in found])
        counts = (coverage[:, is_main].sum(axis=1) >= 0.5) | (coverage[:, ~is_main].sum(axis=1) < 0.5)
        counted = [line for line, wanted in zip(found, counts, strict=True) if wanted]
        metrics = {
            "main_precision": precision(coverage[counts][:, is_main]),
            "main_recall": float(self._baselines.recall([line.baseline for line in counted])[is_main].mean()),
        }
        return _with_f_values(metrics | self._score_main_polygons(counted))

    def score_layout(self, result: Segmentation) -> Metrics:
        """The error of the pitch, and the share of the regions that hold half of some true baseline."""
        metrics = {}
        if self.pitch:
            error = abs((result.pitch.value or 0) / self.pitch - 1)
            metrics = {"pitch_error": error, "pitch_ok": float(error <= PITCH_TOLERANCE)}
        if self._with_baseline:
            true = np.array([shapely.linestrings(line.baseline) for line in self._with_baseline])
            outlines = [as_polygon(region.polygon).buffer(VALIDATOR_SLACK) for region in result.regions]
            used = [np.any(2 * shapely.length(true & outline) >= shapely.length(true)) for outline in outlines]
            metrics["region_precision"] = np.count_nonzero(used) / max(1, len(used))
        return metrics

    def _score_main_polygons(self, found: Sequence[Line]) -> Metrics:
        is_main = [line in self._main for line in self._with_polygon]
        if not self._ink or not any(is_main):
            return {}
        scores = self._ink.match_scores([line.polygon for line in found])[:, is_main].T
        pairs = sorted(best_first(scores).items())
        matches = np.array([scores[pair] for pair in pairs])
        return {
            "main_line_f": 2 * np.count_nonzero(matches >= MATCH_THRESHOLD) / sum(scores.shape),
            "main_match_score": float(matches.sum() / len(scores)),
        } | _score_order(np.array([place for true, place in pairs if scores[true, place] >= 0.5]))

    @cached_property
    def _ink(self) -> TrueInk | None:
        if self._grey is None or not self._with_polygon:
            return None
        width, height = (self._page.width or self._grey.shape[1]), (self._page.height or self._grey.shape[0])
        polygons = [line.polygon for line in self._with_polygon]
        return TrueInk(self._grey, (width, height), polygons, self.pitch or height / USUAL_LINE_COUNT)


def total(pages: Iterable[Metrics]) -> Metrics:
    """Each figure's mean over the pages that have it. As in cBAD, F-values are those of the means."""
    values: dict[str, list[float]] = {}
    for page in pages:
        for name, value in page.items():
            values.setdefault(name, []).append(value)
    return _with_f_values(
        {name: float(np.median(each) if name == "pitch_error" else np.mean(each)) for name, each in values.items()}
    )


def _with_f_values(metrics: Metrics) -> Metrics:
    kinds = [name.removesuffix("_recall") for name in metrics if name.endswith("_recall")]
    return metrics | {f"{k}_f": f_value(metrics[f"{k}_precision"], metrics[f"{k}_recall"]) for k in kinds}


def _score_order(places: Array) -> Metrics:
    """`places` holds, in the true order, where each matched line stands in the result."""
    if len(places) < 2:
        return {}
    earlier, later = np.triu_indices(len(places), 1)
    ranks = np.searchsorted(np.sort(places), places)
    return {"order": float(np.mean(np.diff(ranks) == 1)), "sequence": float(np.mean(places[earlier] < places[later]))}


def _is_main(line: Line, region: Region) -> bool:
    return region.type in MAIN_TYPES and not (isinstance(line, AnnotatedLine) and line.is_minor)


def _with_baseline(lines: Sequence[Line]) -> list[Line]:
    return [line for line in lines if len(line.baseline) >= 2]


def _with_polygon(lines: Sequence[Line]) -> list[Line]:
    return [line for line in lines if len(line.polygon) >= 3]
