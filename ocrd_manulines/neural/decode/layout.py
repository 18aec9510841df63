"""From the lines of a page to its blocks in reading order, with their glosses and initials."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...imaging.geometry import as_polygon
from ...records import Array, Points
from ..model.classifiers import Classifiers
from .blocks import LineGroup, typed_blocks
from .candidates import Candidate, joined
from .features import line_features
from .glosses import hosts_of, with_glosses
from .gutters import cut_at_gutters
from .neighbours import chains_of, rows_among
from .order import in_block_order, in_column_order, in_line_order

INITIAL_REACH = 2.5  # line heights from an initial to the line that it begins


def lay_out(
    lines: Sequence[Candidate], corners: Array, classifiers: Classifiers, from_right: bool, split_columns: bool = True
) -> list[LineGroup]:
    """The blocks of a page. The lines and the image's corners are in the text's frame."""
    text, glosses = split_off_glosses(cut_at_gutters(lines), corners, classifiers)
    blocks = typed_blocks(text, classifiers)
    blocks = blocks if split_columns else _read_across(blocks, glosses)
    return [
        LineGroup(with_glosses(in_line_order(block.lines, from_right), glosses, from_right), block.type)
        for block in in_block_order(blocks, from_right)
    ]


def order_region(
    lines: Sequence[Candidate], corners: Array, classifiers: Classifiers, from_right: bool
) -> list[Candidate]:
    """The lines of one given region."""
    text, glosses = split_off_glosses(lines, corners, classifiers)
    return with_glosses(in_column_order(text, from_right), glosses, from_right)


def split_off_glosses(
    lines: Sequence[Candidate], corners: Array, classifiers: Classifiers
) -> tuple[list[Candidate], dict[Candidate, list[Candidate]]]:
    """The lines that are no glosses, and the glosses of each."""
    seems_gloss = classifiers.is_gloss.logits(line_features(lines, corners)) > 0
    glosses = hosts_of(
        *([lines[index] for index in np.flatnonzero(seems_gloss == side).tolist()] for side in (True, False))
    )
    hosted = {gloss for group in glosses.values() for gloss in group}
    return [line for line in lines if line not in hosted], dict(glosses)


def line_begun_by(initial: Points, lines: Sequence[Candidate], from_right: bool) -> Candidate | None:
    """The topmost line that starts beside an initial. The frame is the text's."""
    shape = as_polygon(initial)
    middle = shape.centroid.x
    starts = {line: line.baseline[-1 if from_right else 0] for line in lines if not line.gloss}
    beside = [
        line
        for line, start in starts.items()
        if shape.bounds[1] < start[1] < shape.bounds[3] + 0.5
        and (start[0] < middle) == from_right
        and shape.dwithin(shapely.Point(start), INITIAL_REACH)
    ]
    return min(beside, key=lambda line: starts[line][1], default=None)


def _read_across(blocks: list[LineGroup], glosses: dict[Candidate, list[Candidate]]) -> list[LineGroup]:
    """The main text as one block, in which each line is joined with all that go on at its height."""
    main = [line for block in blocks if block.type == "paragraph" for line in block.lines]
    whole = []
    for chain in chains_of(range(len(main)), dict(rows_among(main))):
        whole.append(joined([main[index] for index in chain]))
        glosses[whole[-1]] = [gloss for index in chain for gloss in glosses.get(main[index], [])]
    return [LineGroup(whole)] * bool(whole) + [block for block in blocks if block.type != "paragraph"]
