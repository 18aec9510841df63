"""From the maps to scale and orientation, lines, confidence, regions and reading order."""
