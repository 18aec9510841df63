"""Which way up a page stands, and in which direction it is read.

Nearly all scans are upright, and an unknown script can look like a known one upside down. So a half turn takes far
more evidence than leaving a page alone.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...imaging.geometry import turn_for, wrapped
from ...records import Direction
from ..model.channels import Coarse
from .candidates import Candidate, mean_of
from .prediction import Estimate

SIDEWAYS_ANGLE = 55.0  # degrees from which a page is turned, and not skewed
SURE_UPRIGHTNESS = 0.6  # under this, the page is predicted the other way up as well
DOUBTFUL_UPRIGHTNESS = -0.25  # under this, a page that is not turned over gets a warning
HALF_TURN_CERTAINTY = 0.88  # that the page is upright after the turn; for Latin also that it was upside down before
KNOWN_SCRIPT = 0.8  # probability
QUARTER_TURN_CERTAINTY = 0.45  # lines that run down a page are turned one way or the other, or are vertical script
LEAST_TURNED_AMOUNT = 8.0  # squares of a line's height; a word or two can mislead
PRIOR_LENGTH = 4.0  # line heights
RIGHT_TO_LEFT = 0.75  # probability of such a script; other square letters, as Devanagari, can seem half Hebrew
UNSURE_DIRECTION = (0.2, 0.85)  # the range of it in which the user is warned


def first_angle(found: Estimate, expected: float, keeps_way_up: bool) -> float:
    """The turn that makes the lines level and is nearest to the expected one, or for lines across it the likelier."""
    slope = wrapped(2 * (found.angle - expected)) / 2
    if abs(slope) < SIDEWAYS_ANGLE:
        return expected + slope
    if found.vertical < 0.5 and found.certainty > QUARTER_TURN_CERTAINTY:
        return found.angle
    vertical = expected + turn_for("top-to-bottom")
    return vertical + wrapped(2 * (found.angle - vertical)) / 2


def should_turn_over(before: Estimate, after: Estimate, angle: float, expected: float) -> bool:
    """Whether writing is surely upright after a half turn to that angle, by what was found before and after it."""
    was, now = before.uprightness(angle + 180), after.uprightness(angle)
    if abs(wrapped(2 * (angle - expected))) / 2 > SIDEWAYS_ANGLE:  # it is turned one way or the other
        return now > max(QUARTER_TURN_CERTAINTY, was) and after.vertical < 0.5
    # Latin is what an unfamiliar hand passes for most easily, so there both views must agree.
    is_known = after.right_to_left > KNOWN_SCRIPT or (after.latin > KNOWN_SCRIPT and was < -HALF_TURN_CERTAINTY)
    return now > HALF_TURN_CERTAINTY and is_known and after.amount > LEAST_TURNED_AMOUNT


def is_vertical(found: Estimate, angle: float, expected: float) -> bool:
    """Whether lines that are level at that angle are vertical script. Those of an unknown one stay as they were."""
    runs_down = abs(wrapped(angle - expected - turn_for("top-to-bottom"))) < 90 - SIDEWAYS_ANGLE
    return runs_down and (found.vertical > 0.3 or found.uprightness(angle) < QUARTER_TURN_CERTAINTY)


def horizontal_direction(lines: Sequence[Candidate]) -> tuple[Direction | None, bool]:
    """Right to left if the script of the lines says so, else None; and whether that is sure."""
    # A word or two can mislead, so they count against some lines of the commoner direction.
    length = sum(line.length / line.height for line in lines)
    arabic, hebrew = (
        mean_of(lines, kind) * length / (length + PRIOR_LENGTH) for kind in (Coarse.ARABIC, Coarse.HEBREW)
    )
    from_right = arabic + hebrew
    return "right-to-left" if arabic > 0.5 or from_right > RIGHT_TO_LEFT else None, not UNSURE_DIRECTION[
        0
    ] < from_right < UNSURE_DIRECTION[1]
