"""Handing memory back to the system, or keeping it for the next page."""

import ctypes
import sys

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3  # glibc's numbers for these settings
MAX_HEAP_BLOCK_BYTES = 32 << 20  # the most that glibc allows; Pillow holds an image in blocks of half that


def release_freed_memory() -> None:
    """glibc keeps what earlier pages freed, in pieces too small for a large image, and both would add up."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def reuse_freed_memory(megabytes: int) -> None:
    """From now on, keep so much of a page's memory for the next. Getting it anew is as slow as decoding into it."""
    if sys.platform == "linux" and (configure := getattr(ctypes.CDLL(None), "mallopt", None)):
        configure(M_MMAP_THRESHOLD, MAX_HEAP_BLOCK_BYTES)
        configure(M_TRIM_THRESHOLD, megabytes << 20)
