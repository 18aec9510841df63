"""The five papers: pitch, skew, regions and lines, without trained weights."""
