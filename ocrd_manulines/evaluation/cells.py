"""How many rows and columns of a page's tables are right."""

from __future__ import annotations

from collections import Counter

import numpy as np
import shapely

from ..imaging.geometry import as_polygon
from ..records import Cell, Segmentation
from .pairing import f_value

MIN_JACCARD = 0.8  # the share of their entries that a true row and a found one must have in common
BASELINE_LIFT = 3  # pixels above its baseline at which a line is sought


def score_cells(truth: Segmentation, result: Segmentation) -> dict[str, float]:
    """`row_f` and `column_f`, where the truth has cells. An entry that spans several rows does not count for rows."""
    entries = _entries(truth)
    found = _cells_at([point for _, point in entries], result)
    metrics = {}
    for axis in ("row", "column"):
        pairs = [
            (true, cell) for (true, _), cell in zip(entries, found, strict=True) if getattr(true, f"{axis}_span") == 1
        ]
        wanted = Counter((true.table, getattr(true, axis)) for true, _ in pairs)
        # A spread may be one table or two, so a found row is judged within each true table.
        shared = Counter(((t.table, getattr(t, axis)), (t.table, c.table, getattr(c, axis))) for t, c in pairs if c)
        got: Counter[tuple[int, int, int]] = Counter()
        for (_, key), number in shared.items():
            got[key] += number
        right = sum(number >= MIN_JACCARD * (wanted[a] + got[b] - number) for (a, b), number in shared.items())
        if wanted:
            metrics[f"{axis}_f"] = f_value(right / max(len(got), 1), right / len(wanted))
    return metrics


def _entries(truth: Segmentation) -> list[tuple[Cell, shapely.Point]]:
    """The middle of each line that lies in its cell; where the truth has no lines, that of each cell."""
    cells = [(region.cell, as_polygon(region.polygon), region.lines) for region in truth.regions if region.cell]
    entries = []
    for cell, outline, lines in cells:
        for line in lines:
            has_baseline = len(line.baseline) > 1 and np.ptp(line.baseline, axis=0).any()
            course = (
                shapely.LineString(line.baseline - (0, BASELINE_LIFT)) if has_baseline else as_polygon(line.polygon)
            )
            entries += [(cell, course.centroid)] if outline.contains(course.centroid) else []
    return entries or [(cell, outline.centroid) for cell, outline, _ in cells if not outline.is_empty]


def _cells_at(points: list[shapely.Point], result: Segmentation) -> list[Cell | None]:
    """Writing runs over the borders of cells, so a found line at a point decides before the outline of any cell."""
    cells = [region for region in result.regions if region.cell]
    shapes = [(r.cell, line.polygon) for r in cells for line in r.lines] + [(r.cell, r.polygon) for r in cells]
    first = np.full(len(points), len(shapes))
    if points and shapes:
        tree = shapely.STRtree([as_polygon(outline) for _, outline in shapes])
        np.minimum.at(first, *tree.query(points, "intersects"))
    return [shapes[index][0] if index < len(shapes) else None for index in first]
