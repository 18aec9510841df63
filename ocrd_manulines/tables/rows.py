"""The borders between rows. Trees that have learnt from generated registers choose among the candidates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ..records import Array
from ..trees import Trees
from .levelling import Column
from .row_features import RULE_SLACK, TOP_PADDING, RowCandidates, rule_profile

MODEL_PATH = Path(__file__).with_name("row_model.npz")
STAGES = ("first", "second")
MIN_ROW_HEIGHT = 0.65  # line heights, as all lengths here
MAX_SHARING_DISTANCE = 0.9  # candidates within this distance may stand for one border
SURE_PROBABILITY = 0.95  # the probability of a border
MIN_RULE_SHARE = 0.4  # share of a table's width that a row's rule covers
MAX_DETOUR = 0.7  # by which a border leaves its height to pass between the cells of one column


@dataclass(frozen=True)
class RowBorder:
    """The height of a border in the levelled table, and the darkness of its rule, or 0."""

    y: float
    darkness: float = 0.0


@cache
def _stages() -> list[Trees]:
    with np.load(MODEL_PATH) as stored:
        return [Trees(*(stored[f"{stage}_{name}"] for name in Trees._fields)) for stage in STAGES]


def inner_borders(columns: Sequence[Column]) -> list[RowBorder]:
    """The borders that have entries above and below, from the top. The columns are levelled."""
    candidates = RowCandidates(columns)
    if not len(candidates.y):
        return []
    first, second = _stages()
    features = candidates.features()
    probabilities = second.probabilities(np.c_[features, candidates.second_features(first.probabilities(features))])
    return chosen_borders(candidates, probabilities)


def chosen_borders(candidates: RowCandidates, probabilities: Array) -> list[RowBorder]:
    """The borders for the candidates' probabilities, from the top. One that has a rule lies on it."""
    is_ruled = candidates.rule_share >= MIN_RULE_SHARE
    heights = np.where(is_ruled, candidates.rule_y, candidates.y)
    is_sure = probabilities > SURE_PROBABILITY
    if np.count_nonzero(is_sure) >= 3 and is_ruled[is_sure].mean() > 0.75:  # then a row of the usual height is one
        ruled = np.r_[candidates.y[0] - 1, heights[is_sure & is_ruled], candidates.y[-1] + 1]
        room = np.diff(ruled)[np.searchsorted(ruled[1:-1], heights)]
        probabilities = np.where(
            is_ruled | is_sure | (room > 1.5 * np.median(np.diff(ruled))), probabilities, probabilities / 2
        )
    is_free, borders = np.ones(len(heights), bool), []
    for index in np.argsort(-probabilities)[: np.count_nonzero(probabilities > 0.2)]:
        # Candidates that lie close together share the probability of one border.
        start, stop = np.searchsorted(
            candidates.y, candidates.y[index] + np.array([-MAX_SHARING_DISTANCE, MAX_SHARING_DISTANCE])
        )
        near = np.arange(start, stop)
        near = near[is_free[near] & ((probabilities[near] < 0.5) | (near == index))]
        if is_free[index] and probabilities[near].sum() > 0.5:
            best = near[np.argmax(probabilities[near] + 0.5 * is_ruled[near] * (probabilities[near] > 0.1))]
            borders.append(RowBorder(heights[best], candidates.rule_darkness[best] * is_ruled[best]))
            is_free &= np.abs(heights - heights[best]) >= MIN_ROW_HEIGHT
            is_free[near] = False
    return sorted(borders, key=lambda border: border.y)


def wide_rules(columns: Sequence[Column], least_share: float = MIN_RULE_SHARE) -> list[RowBorder]:
    """The rules that cross much of the table, from the top."""
    y, share, darkness = rule_profile(columns)
    is_free, rules = share >= least_share, []
    for index in np.argsort(-share):
        if is_free[index]:
            rules.append(RowBorder(y[index], darkness[index]))
            is_free &= np.abs(y - y[index]) >= MIN_ROW_HEIGHT
    return sorted(rules, key=lambda rule: rule.y)


def all_borders(columns: Sequence[Column], top: float, bottom: float) -> list[RowBorder]:
    """The same with the table's upper and lower edge, and with the empty rows of a form that is ruled in rows.

    `top` and `bottom` are where the rules of the columns end, give or take a line.
    """
    heights = np.sort(np.concatenate([column.entries.y for column in columns]))
    inner, rules = inner_borders(columns), wide_rules(columns)
    over = [rule for rule in rules if top - 1.5 < rule.y < heights[0]]
    under = [rule for rule in rules if heights[-1] < rule.y < bottom + 1.5]
    first = over[-1] if over else RowBorder(min(heights[0] - TOP_PADDING - 0.2, max(top, heights[0] - 2)))
    last = under[-1] if under and under[-1].y > bottom - 2 else RowBorder(max(bottom, heights[-1] + TOP_PADDING))
    borders = [first, *inner, last]
    among = sum(heights[0] < rule.y < heights[-1] for rule in rules)
    ruled = [border.darkness for border in inner if border.darkness]
    if ruled and len(ruled) >= 0.7 * max(among, len(inner)):
        for rule in rules:
            place = int(np.searchsorted([border.y for border in borders], rule.y))
            if 0 < place < len(borders) and rule.darkness > 0.4 * min(ruled):
                sides = np.array([borders[place - 1].y, rule.y, borders[place].y])
                if np.diff(sides).min() > 0.9 and not np.diff(np.searchsorted(heights, sides)).all():
                    borders.insert(place, rule)
    return borders


def heights_in(column: Column, borders: Sequence[RowBorder]) -> Array:
    """Where the borders cross one column: on their rule, or else in the widest gap between entries nearby."""
    heights = np.array([_on_rule(column, border) if border.darkness else _in_gap(column, border) for border in borders])
    least = np.arange(len(heights)) * MIN_ROW_HEIGHT / 2
    return np.maximum.accumulate(heights - least) + least


def _on_rule(column: Column, border: RowBorder) -> float:
    distances = np.abs(column.rules - border.y)
    return float(column.rules[distances.argmin()]) if distances.min(initial=np.inf) < 1.5 * RULE_SLACK else border.y


def _in_gap(column: Column, border: RowBorder) -> float:
    y = column.entries.y
    start, stop = np.searchsorted(y, (border.y - MAX_DETOUR, border.y + MAX_DETOUR))
    tops, bottoms = np.r_[-np.inf, y][start : stop + 1], np.r_[y, np.inf][start : stop + 1]
    gaps = np.minimum(bottoms - tops, 2.5)
    detours = np.maximum(np.maximum(tops - border.y, border.y - bottoms), 0)
    best = int(np.argmax(np.log(gaps + 0.1) - 1.5 * detours - 0.15 * (detours > 0)))
    room = min(0.45, gaps[best] / 2)
    return float(min(max(border.y, tops[best] + room), bottoms[best] - room))
