"""Main text, side notes and their order."""
