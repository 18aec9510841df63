"""From predictions to the line candidates of a page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import STRtree

from ...imaging.scan import Scan
from ...records import Array
from ..model.channels import CellMap
from ..model.classifiers import Classifier
from ..model.inference import Model
from .candidates import Candidate, mean_of
from .joining import joined_lines
from .prediction import Prediction
from .refinement import refined_pieces
from .ridges import pieces_in

MIN_SCORE = 0.22  # mean of the centre-line map along a candidate
MIN_LENGTH = 0.25  # line heights
MAX_SHARED_AREA = 0.35  # of a line's letter bodies


@dataclass(frozen=True, eq=False)
class Pieces:
    """The pieces of lines that one prediction shows, in its frame, from which `to_page` leads."""

    pieces: list[Candidate]
    to_page: Array
    is_turned: bool = False  # against the page's prediction


def detect_pieces(model: Model, scan: Scan, page: Prediction) -> list[Pieces]:
    """Those of the page's prediction, and those of each refinement."""
    found = [(page, pieces_in(page)), *refined_pieces(model, scan, page)]
    return [Pieces(pieces, np.linalg.inv(own.frame.matrix), own.angle != page.angle) for own, pieces in found]


def candidates_from(found: Sequence[Pieces], same_line: Classifier) -> list[Candidate]:
    """One candidate for each line, in coordinates of the page."""
    lines = []
    for part in found:
        is_over = part.is_turned and mean_of(part.pieces, CellMap.ALONG_X) < 0
        for line in joined_lines(part.pieces, same_line):
            if line.score > MIN_SCORE and line.length > MIN_LENGTH * line.height:
                lines.append((line.turned_over() if is_over else line).transformed(part.to_page))
    return [line.on_baseline() for line in _without_duplicates(lines)]


def _without_duplicates(candidates: list[Candidate]) -> list[Candidate]:
    """Of several candidates for one line, the one that was seen best."""
    if not candidates:
        return []
    candidates = sorted(candidates, key=lambda line: -line.score * line.fit * line.length**0.3)
    bands = shapely.make_valid(shapely.polygons([line.band(0.45) for line in candidates]))
    later, earlier = STRtree(bands).query(bands, "intersects")
    later, earlier = later[earlier < later], earlier[earlier < later]
    shared = shapely.area(shapely.intersection(bands[later], bands[earlier])) / shapely.area(bands[later])
    is_kept = np.ones(len(candidates), bool)
    for index in np.unique(later):
        is_kept[index] = shared[(later == index) & is_kept[earlier]].sum() < MAX_SHARED_AREA
    return [line for line, keep in zip(candidates, is_kept, strict=True) if keep]
