"""Which way up a page stands.

Nearly all scans are upright, and an unknown script can look like a known one upside down. So a half turn takes far
more evidence than leaving a page alone.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...imaging.geometry import turn_for, wrapped
from .candidates import Candidate
from .prediction import WritingEstimate

SIDEWAYS_ANGLE = 55.0  # degrees from which a page is turned, and not skewed
SURE_UPRIGHTNESS = 0.6  # under this, the page is predicted the other way up as well
DOUBTFUL_UPRIGHTNESS = -0.25  # under this, a page that is not turned over gets a warning
HALF_TURN_CERTAINTY = 0.88  # that the page is upright after the turn; for Latin also that it was upside down before
MIN_SCRIPT_PROBABILITY = 0.8
QUARTER_TURN_CERTAINTY = 0.45  # lines that run down a page are turned one way or the other, or are vertical script
MIN_TURNED_AREA = 8.0  # squares of a line's height; a word or two can mislead


def first_angle(found: WritingEstimate, expected: float, keeps_way_up: bool) -> float:
    """The turn that makes the lines level and is nearest to the expected one, or for lines across it the likelier."""
    slope = wrapped(2 * (found.angle - expected)) / 2
    if abs(slope) < SIDEWAYS_ANGLE:
        return expected + slope
    if found.vertical < 0.5 and found.certainty > QUARTER_TURN_CERTAINTY:
        return found.angle
    vertical = expected + turn_for("top-to-bottom")
    return vertical + wrapped(2 * (found.angle - vertical)) / 2


def should_turn_over(before: WritingEstimate, after: WritingEstimate, angle: float, expected: float) -> bool:
    """Whether writing is surely upright after a half turn to that angle, by what was found before and after it."""
    was, now = before.uprightness(angle + 180), after.uprightness(angle)
    if abs(wrapped(2 * (angle - expected))) / 2 > SIDEWAYS_ANGLE:  # it is turned one way or the other
        if max(before.vertical, after.vertical) > 0.5:  # upside down, it is often not known
            return _runs_down(angle, expected)
        return now > max(QUARTER_TURN_CERTAINTY, was)
    # Latin is what an unfamiliar hand passes for most easily, so there both views must agree.
    is_known = after.right_to_left > MIN_SCRIPT_PROBABILITY or (
        after.latin > MIN_SCRIPT_PROBABILITY and was < -HALF_TURN_CERTAINTY
    )
    return now > HALF_TURN_CERTAINTY and is_known and after.area > MIN_TURNED_AREA


def lie_as_scanned(lines: Sequence[Candidate], angle: float, expected: float) -> bool:
    """Whether more of the lines are level at the expected angle than at one across it, as under strong show-through."""
    lengths = [
        sum(line.length for line in lines if abs(wrapped(2 * (line.angle - turn))) < 2 * (90 - SIDEWAYS_ANGLE))
        for turn in (expected, angle)
    ]
    return abs(wrapped(2 * (angle - expected))) > 2 * SIDEWAYS_ANGLE and lengths[0] > lengths[1]


def is_vertical(found: WritingEstimate, angle: float, expected: float) -> bool:
    """Whether lines that are level at that angle are vertical script. Those of an unknown one stay as they were."""
    return _runs_down(angle, expected) and (found.vertical > 0.3 or found.uprightness(angle) < QUARTER_TURN_CERTAINTY)


def _runs_down(angle: float, expected: float) -> bool:
    return abs(wrapped(angle - expected - turn_for("top-to-bottom"))) < 90 - SIDEWAYS_ANGLE
