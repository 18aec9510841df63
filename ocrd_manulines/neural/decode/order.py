"""The reading order of the lines of a block, and of the blocks of a page. The frame is the text's."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from ...imaging.geometry import nearest_quarter_turn
from ...imaging.order import reading_order
from .blocks import MAX_LINK_DISTANCE, LineGroup
from .candidates import Candidate, main_angle
from .neighbours import blocks_of, links_among, rows_among

MAX_NAME_WIDTH = 0.5  # of a name in the margin, over that of its entry
MAX_NAME_LINES = 6
NAME_REACH = (8.0, 2.5)  # line heights from a name to the start of its entry, across and down


def in_block_order(blocks: Sequence[LineGroup], from_right: bool) -> list[LineGroup]:
    """The main text, each entry after its name in the margin; then the other notes; then the labels."""
    names = _margin_names(blocks, from_right)
    rest = [block for block in blocks if block not in names.values()]
    kinds = ([b for b in rest if b.type == "paragraph"], [b for b in rest if b.type == "marginalia"])
    labels = [block for block in rest if block.type not in ("paragraph", "marginalia")]
    ordered = (block for kind in (*kinds, labels) for block in _by_direction(kind, from_right))
    return [part for block in ordered for part in ([names[block], block] if block in names else [block])]


def in_line_order(lines: Sequence[Candidate], from_right: bool) -> list[Candidate]:
    """Row by row, in the block's own upright frame. So a piece of a line is read in its place."""
    if len(lines) < 2:
        return list(lines)
    level = _turned(lines, main_angle(lines))
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(lines)), ()))
    for link in links_among(level, MAX_LINK_DISTANCE):
        sorter.add(link.lower, link.upper)
    for left, right in rows_among(level):
        sorter.add(*((left, right) if from_right else (right, left)))
    tops = [float(line.samples[:, 1].mean()) for line in level]
    try:
        sorter.prepare()
    except CycleError:  # lines that cross each other
        return [lines[index] for index in np.argsort(tops)]
    ready: list[tuple[float, int]] = []
    order = []
    while sorter.is_active():
        for index in sorter.get_ready():
            heapq.heappush(ready, (tops[index], index))
        order.append(heapq.heappop(ready)[1])
        sorter.done(order[-1])
    return [lines[index] for index in order]


def in_column_order(lines: Sequence[Candidate], from_right: bool) -> list[Candidate]:
    """The lines of a region that someone drew, which may hold several columns."""
    groups = blocks_of(len(lines), links_among(lines, MAX_LINK_DISTANCE))
    blocks = [LineGroup(in_line_order([lines[index] for index in group], from_right)) for group in groups]
    return [line for block in _by_direction(blocks, from_right) for line in block.lines]


def _by_direction(blocks: Sequence[LineGroup], from_right: bool) -> list[LineGroup]:
    """After Breuel. Blocks that are turned alike, as the address on a postcard, are ordered as they are read."""
    turns = [nearest_quarter_turn(main_angle(block.lines)) for block in blocks]
    ordered = []
    for turn in sorted(set(turns)):
        alike = [block for block, own in zip(blocks, turns, strict=True) if own == turn]
        boxes = [LineGroup(_turned(block.lines, turn)).core if turn else block.core for block in alike]
        ordered += [alike[index] for index in reading_order(boxes, from_right)]
    return ordered


def _margin_names(blocks: Sequence[LineGroup], from_right: bool) -> dict[LineGroup, LineGroup]:
    """For the entries of a register, the small block before the start of each. One such pair alone is chance."""
    texts = [block for block in blocks if block.type in ("paragraph", "marginalia")]
    left, top, right, _ = np.array([block.box for block in texts]).reshape(-1, 4).T
    left, right = (-right, -left) if from_right else (left, right)
    is_entry = np.array([block.type == "paragraph" and len(block.lines) > 1 for block in texts])
    names = {}
    for index, name in enumerate(texts):
        gap, drop = left - right[index], np.abs(top - top[index])
        is_beside = is_entry & (gap > -1) & (gap < NAME_REACH[0]) & (drop < NAME_REACH[1])
        is_beside &= right[index] - left[index] < MAX_NAME_WIDTH * (right - left)
        if is_beside.any() and len(name.lines) <= MAX_NAME_LINES:
            names[texts[int(np.where(is_beside, drop, np.inf).argmin())]] = name
    names = {entry: name for entry, name in names.items() if entry not in names.values()}
    return names if len(names) > 1 else {}


def _turned(lines: Sequence[Candidate], angle: float) -> list[Candidate]:
    cosine, sine = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return [line.transformed(np.array([(cosine, -sine, 0), (sine, cosine, 0)])) for line in lines]
