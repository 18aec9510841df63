"""How well some weights segment pages whose truth is known."""

from __future__ import annotations

from collections.abc import Sequence

from .. import pipeline
from ..evaluation.files import find_image
from ..evaluation.scores import Truth, total
from ..formats.images.loading import load_for_scan
from ..formats.pagexml.annotation import Annotation
from ..imaging.scan import Scan
from .weights import model_of


def baseline_f(weights: bytes, truths: Sequence[Annotation]) -> float:
    """The cBAD F-value over all lines, as `manulines evaluate` gives it, for the content of a file of weights."""
    model, figures = model_of(weights), []
    for truth in truths:
        scan = Scan(load_for_scan(find_image(truth)), orientation=truth.page.orientation)
        figures.append(Truth(truth.page).score(pipeline.segment_page(scan, pipeline.Options(model))))
    return total(figures)["baseline_f"]
