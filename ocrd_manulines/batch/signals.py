"""Ctrl-C and SIGTERM, which a command treats alike."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

INTERRUPTED = 130  # the shell's status for Ctrl-C


@contextmanager
def on_signal(action: Callable[[], object]) -> Iterator[None]:
    """Within the block, either signal leads to the action."""
    earlier = {number: signal.signal(number, lambda *_: action()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
