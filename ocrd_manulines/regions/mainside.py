"""Main text and side notes after Asi, Cohen, Kedem, El-Sana and Dinstein, "A Coarse-to-Fine Approach for Layout
Analysis of Ancient Manuscripts". The paper's steps are in `coarse` and `cut`; the others deal with real layouts.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import shapely

from ..frame import Frame
from ..geometry import as_polygon, clip_outline
from ..image import PITCH
from ..ink import darkness, ink_map, ornament, without_rules
from ..measure.writing import Writing
from ..model import Direction, Points, Region
from ..scan import Scan
from . import coarse, outlines
from .blocks import group_blocks, nearest_label
from .body import column_areas
from .coarse import Box
from .columns import find_columns, in_reading_order, longest_half_line
from .components import Components
from .cut import label_main_text, position_cost
from .rows import PageRows

DEBUG = {}


@dataclass(frozen=True)
class MainSide:
    split_columns: bool = True
    smoothness: float = 1.0
    size_weight: float = 0.2
    graph_cut: bool = True

    def __call__(
        self, scan: Scan, page: Writing, direction: Direction | None, keep_out: Sequence[Points]
    ) -> list[Region]:
        frame = Frame.around(scan.area, PITCH / page.pitch.value, page.angle)
        grey = scan.view(frame)
        inside = frame.mask(scan.area) & (1 - frame.mask(*keep_out))
        dark = darkness(grey)
        mask = coarse.hysteresis(coarse.gabor_response(without_rules(ink_map(dark, inside))))
        text = cv2.resize(mask.astype(np.uint8), grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
        raw = ink_map(dark, inside, text & inside)
        ink = without_rules(raw)
        decorated = ornament(ink, text)
        plain = ink * (1 - decorated)
        rows = PageRows.of(plain)
        rectangles = coarse.rectangles(mask)
        columns = find_columns(rectangles, rows, longest_half_line(ink * text), self.split_columns)
        areas = column_areas(columns, rows, plain)
        if not areas.any():
            return []
        components = Components.of(ink)
        position = position_cost(components, (areas > 0).astype(np.uint8))
        main = (
            label_main_text(components, position, self.smoothness, self.size_weight)
            if self.graph_cut
            else position > 0.5
        )
        blocks = group_blocks(components, ~main, ink)
        DEBUG.update(locals())
        column = nearest_label(areas[::4, ::4])[tuple((components.centres // 4).astype(int).T[::-1])]
        big = np.bincount(blocks, components.areas) > NOTE * PITCH**2
        big[0] = False
        labels = components.paint(
            np.where(main, column, big[blocks] * (blocks + len(columns))).astype(np.uint16), ink.shape
        )
        labels = np.where(labels > 0, labels, cv2.erode(areas, np.ones((9, 1), np.uint8)))
        regions, boxes, taken = [], [], shapely.Polygon()
        for label, outline in outlines.trace(labels):
            for part in outlines.without(as_polygon(frame.to_page(outline)), taken):
                polygon = clip_outline(shapely.get_coordinates(part), scan.area)
                if polygon is not None and part.area > 0.4 * page.pitch.value**2:
                    is_main = label <= len(columns)
                    regions.append(
                        Region(
                            polygon,
                            "paragraph" if is_main else "marginalia",
                            page.angle if is_main else None,
                            page.pitch if is_main else None,
                        )
                    )
                    taken = taken.union(part)
                    if is_main:
                        p = frame.from_page(polygon)
                        boxes.append(Box(*p.min(0), *p.max(0)))
        return [regions[i] for i in in_reading_order(boxes, direction == "right-to-left")] + regions[len(boxes) :]


NOTE = 0.3
