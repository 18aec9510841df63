"""From lines to typed blocks: columns, notes and labels. The frame is the text's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
from scipy.special import expit

from ...records import Array
from ..model.channels import CellMap
from ..model.classifiers import Classifier, Classifiers, Features
from .candidates import Candidate, main_angle, mean_of, values_of
from .neighbours import MIN_COLUMN_LINES, NOTE_BORDER_LOGIT, Link, blocks_of, links_among

MAX_LINK_DISTANCE = 4.0  # line heights from a line to the next of its block
MIN_LINK_LOGIT = -0.5  # the trees have learnt that it is worse to join two blocks than to part one
MIN_TITLE_HEIGHT = 1.7  # over the main text's; so large a line is no note and no running head
MIN_NOTE_PROBABILITY = 0.2
MIN_TEXT_SHARE = 0.3  # of the largest block's writing, from which a block counts as main text
MAX_HEADER_WIDTH = 0.85  # of the width of the main text
MAX_NUMBER_WIDTH = 3.0  # line heights
OVERLONG_SHARE = 1 / 8  # of a column's lines, which may run on beyond it


@dataclass(frozen=True, eq=False)
class LineGroup:
    """The lines of one region, and PAGE's type for it."""

    lines: list[Candidate]
    type: str = "paragraph"

    @cached_property
    def box(self) -> Array:
        """Left, top, right and bottom of the letter bodies."""
        points = np.vstack([line.band(0.5) for line in self.lines])
        return np.r_[points.min(axis=0), points.max(axis=0)]

    @cached_property
    def core(self) -> Array:
        """The same box, but for the few lines that run on into a margin or into the next column."""
        x = np.sort([line.baseline[[0, -1], 0] for line in self.lines], axis=1)
        spared = int(OVERLONG_SHARE * len(x))
        return np.array([np.sort(x[:, 0])[spared] - 0.1, self.box[1], np.sort(x[:, 1])[-1 - spared] + 0.1, self.box[3]])


def typed_blocks(lines: Sequence[Candidate], classifiers: Classifiers) -> list[LineGroup]:
    """The blocks of some lines, in no order."""
    blocks = [LineGroup([lines[index] for index in group]) for group in linked_groups(lines, classifiers.same_block)]
    features = block_features(blocks)
    # Few real pages type their notes, so the trees alone say too little.
    note = (expit(classifiers.is_note.logits(features)) + features["note"]) / 2
    label = expit(classifiers.is_label.logits(features))
    main, typed = blocks[features["share"].argmax()], []
    for index, block in enumerate(blocks):
        size = features["height"][index]
        if block is main or (size > MIN_TITLE_HEIGHT and np.ptp(block.box[::2]) > 2 * size):
            kind = "paragraph"
        elif label[index] > max(0.5, note[index]) and len(block.lines) <= 2:
            kind = _label_type(block, main)
        else:
            kind = "marginalia" if note[index] > MIN_NOTE_PROBABILITY else "paragraph"
        typed.append(LineGroup(block.lines, "catch-word" if _is_catchword(block, main) else kind))
    return typed


def linked_groups(lines: Sequence[Candidate], same_block: Classifier) -> list[list[int]]:
    """The indices of the lines of each block."""
    links, features = link_features(lines)
    logits = same_block.logits(features) - NOTE_BORDER_LOGIT * features["other note"] if links else np.empty(0)
    return blocks_of(len(lines), list(compress(links, logits > MIN_LINK_LOGIT)))


def link_features(lines: Sequence[Candidate]) -> tuple[list[Link], Features]:
    """Each line with those just under it, and what speaks for and against their being of one block."""
    links = links_among(lines, MAX_LINK_DISTANCE)
    if not links:
        return [], {}
    upper, lower, distance, shared = map(np.array, zip(*links, strict=True))
    height, length, contrast, along, maps = values_of(lines, "height", "length", "contrast", "along", "maps")
    # The spacing of the lines around a link, against which a blank line shows.
    step_up, step_down = np.full((2, len(lines)), np.inf)
    np.minimum.at(step_up, lower, distance)
    np.minimum.at(step_down, upper, distance)
    around = np.minimum(np.minimum(step_up[upper], step_down[lower]), MAX_LINK_DISTANCE * height[upper])
    features = {"distance": 2 * distance / (height[upper] + height[lower]), "relative distance": distance / around}
    features["shared"] = shared / np.minimum(length[upper], length[lower])
    features["shared of longer"] = shared / np.maximum(length[upper], length[lower])
    features["angle"] = 1 - (along[upper] * along[lower]).sum(axis=1)
    compared = {"size": np.log(height), "ink": np.log(contrast), "note": maps[:, CellMap.NOTE]}
    compared["label"] = maps[:, CellMap.LABEL]
    features |= {f"other {name}": np.abs(values[upper] - values[lower]) for name, values in compared.items()}
    return links, features


def block_features(blocks: Sequence[LineGroup]) -> Features:
    """Each block's own maps and shape, and its place against the page's large blocks."""
    means = ("height", "contrast", CellMap.NOTE, CellMap.LABEL, CellMap.TABLE)
    height, contrast, note, label, table = ([mean_of(b.lines, name) for b in blocks] for name in means)
    counts = np.array([len(block.lines) for block in blocks])
    area = np.array([sum(line.length for line in block.lines) for block in blocks]) * height * (1.2 - np.array(note))
    main, is_text = area.argmax(), area > MIN_TEXT_SHARE * area.max()
    left, top, right, bottom = np.array([block.core for block in blocks]).T
    is_other = (np.arange(len(blocks))[:, None] != np.flatnonzero(is_text)) | (np.count_nonzero(is_text) == 1)

    def overlap(low: Array, high: Array) -> Array:
        shared = np.minimum(high[:, None], high[is_text]) - np.maximum(low[:, None], low[is_text])
        return (shared.clip(0) * is_other).max(axis=1) / (high - low)

    middle = (left + right) / 2
    return {
        "note": np.array(note),
        "label": np.array(label),
        "page table": np.full(len(blocks), np.average(table, weights=area)),
        "height": np.array(height),
        "other size": np.abs(np.log(np.divide(height, height[main]))),
        "paleness": np.log(np.divide(contrast[main], contrast)),
        "slope": np.abs([main_angle(block.lines) for block in blocks]),
        "lines": counts,
        "page lines": np.full(len(blocks), counts.sum()),
        "share": area / area.sum(),
        "width": (right - left) / height,
        "relative width": (right - left) / (right - left)[main],
        "in column": overlap(left, right),
        "abreast of text": overlap(top, bottom),
        "beside text": np.maximum(left[is_text].min() - middle, middle - right[is_text].max()),
        "over text": top[is_text].min() - bottom,
        "under text": top - bottom[is_text].max(),
        "indent": np.where(is_other, np.abs(left[:, None] - left[is_text]), np.inf).min(axis=1).clip(0, 5),
    }


def _label_type(block: LineGroup, main: LineGroup) -> str:
    left, _, right, bottom = block.box
    if right - left < MAX_NUMBER_WIDTH:
        return "page-number"
    is_narrow = right - left < MAX_HEADER_WIDTH * (main.box[2] - main.box[0])
    return "header" if is_narrow and bottom < main.box[1] else "paragraph"


def _is_catchword(block: LineGroup, main: LineGroup) -> bool:
    """A word on its own, just under a corner of the main text. The training pages do not mark them."""
    if len(block.lines) > 1 or len(main.lines) <= MIN_COLUMN_LINES:
        return False
    (left, top, right, _), column = block.box, main.box
    width, offset = column[2] - column[0], abs(left + right - column[0] - column[2]) / 2
    return bool(right - left < 0.3 * width and 0.25 * width < offset < 0.6 * width and 0 < top - column[3] < 5)
