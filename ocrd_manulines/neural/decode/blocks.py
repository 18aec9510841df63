"""From lines to blocks: columns, notes and labels. Lengths are in line heights of the main text, which is upright."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logit

from ..model.channels import Coarse
from .candidates import Trace, main_angle, mean_of
from .gaps import cut_at_gutters, joined_across, joined_over_holes
from .neighbours import REACH, TALL, columns_at, groups_of, links_among, links_of_like_size, stacks_of
from .order import box_of, in_reading_order
from .tables import table_rows

TURNED = 20.0  # degrees from the main text, beyond which writing is a note
CHANGE = 4.0  # evidence, as a logit, that it takes to change between main text and note within a stack
FEWEST = 6  # lines of a main text that has notes or a running head
NUMBER = 3.0  # the widest page number


@dataclass(frozen=True, eq=False)
class LineGroup:
    """Lines in reading order, and PAGE's type for them."""

    traces: list[Trace]
    type: str = "paragraph"


def blocks_of(traces: Sequence[Trace], from_right: bool, split_columns: bool) -> list[LineGroup]:
    """The main text in reading order, then the notes and labels."""
    rows, rest = table_rows(traces, from_right) if split_columns else ([], list(traces))
    rest = joined_over_holes(cut_at_gutters(rest)) if split_columns else rest
    is_note = _are_notes(rest)
    main, notes = ([trace for trace, note in zip(rest, is_note, strict=True) if note == side] for side in (False, True))
    table = [trace for row in rows for trace in row]
    groups = _grouped(main if split_columns else joined_across(main), from_right) + ([table] if table else [])
    text = max(groups, key=lambda group: sum(trace.length for trace in group), default=[])
    small = [group for group in groups if group is not text and _label(group, text)]
    columns = in_reading_order([group for group in groups if group not in small], from_right)
    small = in_reading_order(_grouped(notes, from_right), from_right) + in_reading_order(small, from_right)
    blocks = [LineGroup(part) for group in columns for part in (rows if group is table else [group])]
    return blocks + [LineGroup(group, _label(group, text) or "marginalia") for group in small]


def in_line_order(traces: Sequence[Trace], from_right: bool) -> list[Trace]:
    """The lines of one block from the top, in the block's own upright frame."""
    if len(traces) < 2:
        return list(traces)
    turn = np.radians(main_angle(traces))
    level = [
        trace.moved(np.array([(np.cos(turn), -np.sin(turn), 0), (np.sin(turn), np.cos(turn), 0)])) for trace in traces
    ]
    stacks = stacks_of(range(len(level)), links_among(level, REACH))
    original = dict(zip(level, traces, strict=True))
    groups = in_reading_order([[level[line] for line in stack] for stack in stacks], from_right)
    return [original[trace] for group in groups for trace in group]


def _are_notes(traces: Sequence[Trace]) -> list[bool]:
    """By the network's word and the size of the writing, evened out along each stack."""
    evidence = np.array([_note_evidence(trace) for trace in traces])
    is_note = np.zeros(len(traces), bool)
    for stack in stacks_of(range(len(traces)), links_of_like_size(traces)):
        is_note[stack] = _best_labels(evidence[stack].tolist())
    if np.count_nonzero(~is_note) < FEWEST:  # a title or an address has no margin
        is_note &= np.array([abs(trace.angle) > TURNED for trace in traces], bool)
    return is_note.tolist()


def _note_evidence(trace: Trace) -> float:
    if abs(trace.angle) > TURNED:
        return 2 * CHANGE
    return float(np.clip(logit(np.clip(trace.said(Coarse.NOTE), 0.02, 0.98)) - 3 * np.log(trace.height), -3, 3))


def _best_labels(evidence: Sequence[float]) -> list[bool]:
    """The labels that agree best with the evidence when each change costs CHANGE."""
    paths: list[tuple[float, list[bool]]] = [(0.0, []), (0.0, [])]
    for value in evidence:
        before = [max(paths[label], (paths[1 - label][0] - CHANGE, paths[1 - label][1])) for label in (0, 1)]
        paths = [(gain + value * label, [*path, bool(label)]) for label, (gain, path) in enumerate(before)]
    return max(paths)[1]


def _grouped(traces: Sequence[Trace], from_right: bool) -> list[list[Trace]]:
    """Lines that stand under each other, but not two columns by way of a line that spans both."""
    links = links_of_like_size(traces)
    over, under = columns_at(len(traces), links)
    is_label = [trace.said(Coarse.LABEL) > 0.5 for trace in traces]
    links = [
        n for n in links if n.upper not in under and n.lower not in over and is_label[n.upper] == is_label[n.lower]
    ]
    return [in_line_order([traces[line] for line in group], from_right) for group in groups_of(len(traces), links)]


def _label(group: list[Trace], text: list[Trace]) -> str | None:
    """PAGE's type for a page number, a running head or a catchword."""
    if not text or len(group) > 2:
        return None
    (left, top, right, bottom), column = box_of(group), box_of(text)
    if mean_of(group, [trace.said(Coarse.LABEL) for trace in group]) > 0.5:
        return (
            "page-number" if right - left < NUMBER else "header" if bottom < column[1] and len(text) >= FEWEST else None
        )
    width, offset = column[2] - column[0], abs(left + right - column[0] - column[2]) / 2
    is_word = len(group) == 1 and right - left < 0.3 * width and 0.25 * width < offset < 0.6 * width
    return "catch-word" if is_word and len(text) > TALL and 0 < top - column[3] < 5 else None
