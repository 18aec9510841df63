"""Choices and limits that the commands show in their help, kept apart because they must load at once."""

MAX_MEGAPIXELS = 500
METHOD_NAMES = ("auto", "seam", "lpp", "ga", "athena")
DIRECTIONS = ("left-to-right", "right-to-left", "top-to-bottom")
SMALLEST_PITCH = 4  # pixels; nothing legible is smaller, and the working image grows as the pitch shrinks
