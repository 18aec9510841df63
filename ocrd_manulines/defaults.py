"""Choices and limits that the commands show in their help, kept apart because they must load at once."""

import math

MAX_MEGAPIXELS = 500
MATCH_THRESHOLD = 0.75  # the MatchScore from which a line counts as found
METHOD_NAMES = ("auto", "seam", "lpp", "ga", "athena")
FORMATS = ("page", "alto")
DIRECTIONS = ("left-to-right", "right-to-left", "top-to-bottom")
MIN_PITCH = 4  # pixels; nothing legible is smaller, and the working image grows as the pitch shrinks


def checked_pitch(given: float | str) -> float:
    """A user's line pitch as a number, if it is one."""
    pitch = float(given)
    if pitch != 0 and not MIN_PITCH <= pitch < math.inf:
        raise ValueError(f"line_pitch is in pixels: give {MIN_PITCH} or more, or 0 to measure it, not {given}")
    return pitch
