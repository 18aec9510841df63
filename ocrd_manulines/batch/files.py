"""Has moved to `formats/files.py`, which also locks an output folder and makes names fit. Import from there."""

from ..formats.files import write_atomically

__all__ = ["write_atomically"]
