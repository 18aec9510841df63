"""Whether horizontal lines are read from the right, by their script and by the side on which they begin."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import expit, logit

from ...records import Direction
from ..model.channels import CellMap
from .blocks import MAX_LINK_DISTANCE
from .candidates import Candidate, mean_of
from .neighbours import links_among

UNSURE_RANGE = (0.2, 0.85)  # of the probability of right to left, in which the user is warned
ARABIC_GAIN = 1.7  # no other script is taken for that one
MAX_LATIN_PROBABILITY = 0.6  # under which the ends of the lines have a say
MIN_SHORTFALL = 2.5  # line heights by which the last line of a paragraph is short
MIN_TEXT_LENGTH = 4.0  # line heights that two lines of running text have in common
FLUSH_TOLERANCE = 0.1  # line heights by which the ends at a straight edge differ
MAX_RAG_RATIO = 4.0  # of the two edges; a sloping margin can make it larger
PRIOR_LENGTH, PRIOR_LINES = 4.0, 4  # line heights and lines, against which the evidence counts
# The logit of each last line, and of a rag that is e times as deep on one side.
LAST_LINE_LOGIT, RAG_LOGIT, MAX_EDGE_LOGIT = 0.8, 1.8, 3.2


def horizontal_direction(lines: Sequence[Candidate]) -> tuple[Direction | None, bool]:
    """Right to left if the script of the lines or their ends say so, else None; and whether that is sure."""
    # A word or two can mislead, so they count against some lines of the commoner direction.
    length = sum(line.length / line.height for line in lines)
    arabic, hebrew, latin = (mean_of(lines, kind) for kind in (CellMap.ARABIC, CellMap.HEBREW, CellMap.LATIN))
    by_script = logit(np.clip((ARABIC_GAIN * arabic + hebrew) * length / (length + PRIOR_LENGTH), 0.01, 0.99))
    from_right = expit(by_script + (_flush_right_logit(lines) if latin < MAX_LATIN_PROBABILITY else 0))
    is_sure = not UNSURE_RANGE[0] < from_right < UNSURE_RANGE[1]
    return "right-to-left" if from_right > 0.5 else None, is_sure


def _flush_right_logit(lines: Sequence[Candidate]) -> float:
    """Lines begin at a straight edge and end at a ragged one, and the last of a paragraph keeps to the straight one."""
    votes, steps = 0, []
    for link in links_among(lines, MAX_LINK_DISTANCE):
        upper, lower = lines[link.upper], lines[link.lower]
        left, right = (lower.baseline[[0, -1]] - upper.baseline[[0, -1]]) @ upper.along / upper.height * (1, -1)
        votes += int(abs(right) < 1 and left > MIN_SHORTFALL) - int(abs(left) < 1 and right > MIN_SHORTFALL)
        if link.shared > MIN_TEXT_LENGTH * upper.height:
            steps.append((abs(left), abs(right)))
    left_rag, right_rag = np.median(steps or [(0, 0)], axis=0) + FLUSH_TOLERANCE
    rag = (
        np.log(np.clip(left_rag / right_rag, 1 / MAX_RAG_RATIO, MAX_RAG_RATIO))
        * len(steps)
        / (len(steps) + PRIOR_LINES)
    )
    return float(np.clip(LAST_LINE_LOGIT * votes + RAG_LOGIT * rag, -MAX_EDGE_LOGIT, MAX_EDGE_LOGIT))
