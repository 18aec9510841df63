"""From lines to typed blocks: columns, notes and labels. The frame is the text's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from ...records import Array
from ..model.classifiers import Classifiers, Features
from .candidates import Candidate, values_of
from .neighbours import COLUMN_LINES, Link, blocks_of, links_among

MAX_LINK = 4.0  # line heights from a line to the next of its block
MAX_MAIN_SLOPE = 20.0  # degrees from the main text, beyond which writing is a note
TITLE_HEIGHT = 1.7  # over the main text's; so large a line is no note and no running head
LEAST_MAIN_LINES = 6  # of a text that has notes or a running head; a title or an address has no margin
LEAST_NOTE_PROBABILITY = 0.3  # many of the training pages leave their notes untyped, so the trees say too little
MAX_HEADER_SHARE = 0.85  # of the width of the main text
MAX_NUMBER_WIDTH = 3.0  # line heights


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


def typed_blocks(lines: Sequence[Candidate], features: Features, classifiers: Classifiers) -> list[LineGroup]:
    """The blocks of some lines with these features, in no order."""
    note, label = (trees.logits(features) for trees in (classifiers.is_note, classifiers.is_label))
    links, pair_features = link_features(lines, note, label)
    if links:
        links = [
            link for link, logit in zip(links, classifiers.same_block.logits(pair_features), strict=True) if logit > 0
        ]
    groups = blocks_of(lines, links)
    length, height = values_of(lines, "length", "height")
    main = LineGroup([lines[index] for index in max(groups, key=lambda group: length[group].sum())])
    has_margins = np.count_nonzero(note < 0) >= LEAST_MAIN_LINES
    blocks = []
    for group in groups:
        block = LineGroup([lines[index] for index in group])
        values = (expit(note), expit(label), height, features["slope"])
        is_note, is_label, size, slope = (np.average(v[group], weights=length[group]) for v in values)
        if slope > MAX_MAIN_SLOPE:
            kind = "marginalia"
        elif block.lines == main.lines or (size > TITLE_HEIGHT and length[group].max() > 2 * size):
            kind = "paragraph"
        elif is_label > max(0.5, is_note) and len(group) <= 2:
            kind = _label_type(block, main)
        else:
            kind = "marginalia" if is_note > LEAST_NOTE_PROBABILITY and has_margins else "paragraph"
        blocks.append(LineGroup(block.lines, "catch-word" if _is_catchword(block, main) else kind))
    return blocks


def link_features(lines: Sequence[Candidate], note: Array, label: Array) -> tuple[list[Link], Features]:
    """Each line with those just under it, and what speaks for and against their being of one block."""
    links = links_among(lines, MAX_LINK)
    if not links:
        return [], {}
    upper, lower, distance, shared = map(np.array, zip(*links, strict=True))
    height, length, contrast, along = values_of(lines, "height", "length", "contrast", "along")
    # The spacing of the lines around a link, against which a blank line shows.
    step_up, step_down = np.full((2, len(lines)), np.inf)
    np.minimum.at(step_up, lower, distance)
    np.minimum.at(step_down, upper, distance)
    around = np.minimum(np.minimum(step_up[upper], step_down[lower]), MAX_LINK * height[upper])
    features = {"distance": 2 * distance / (height[upper] + height[lower]), "relative distance": distance / around}
    features["shared"] = shared / np.minimum(length[upper], length[lower])
    features["shared of longer"] = shared / np.maximum(length[upper], length[lower])
    features["angle"] = 1 - (along[upper] * along[lower]).sum(axis=1)
    compared = {"size": np.log(height), "ink": np.log(contrast), "note": expit(note), "label": expit(label)}
    features |= {f"other {name}": np.abs(values[upper] - values[lower]) for name, values in compared.items()}
    return links, features


def _label_type(block: LineGroup, main: LineGroup) -> str:
    left, _, right, bottom = block.box
    if right - left < MAX_NUMBER_WIDTH:
        return "page-number"
    is_narrow = right - left < MAX_HEADER_SHARE * (main.box[2] - main.box[0])
    return "header" if is_narrow and bottom < main.box[1] and len(main.lines) >= LEAST_MAIN_LINES else "paragraph"


def _is_catchword(block: LineGroup, main: LineGroup) -> bool:
    """A word on its own, just under a corner of the main text. The training pages do not mark them."""
    if len(block.lines) > 1 or len(main.lines) <= COLUMN_LINES:
        return False
    (left, top, right, _), column = block.box, main.box
    width, offset = column[2] - column[0], abs(left + right - column[0] - column[2]) / 2
    return bool(right - left < 0.3 * width and 0.25 * width < offset < 0.6 * width and 0 < top - column[3] < 5)
