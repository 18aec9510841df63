"""Line pitch, main text, side notes and text lines of manuscript scans.

The names in `__all__` are the public interface; the modules behind them may change.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import ImageError, ModelError, PageError

if TYPE_CHECKING:
    from .api import draw, line_images, read, segment, write
    from .records import Cell, Figure, Line, Pitch, Region, Segmentation, Table

# ONNX Runtime reports to its maker and keeps a device id, unless this is set before it loads.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

__all__ = [
    "Cell",
    "Figure",
    "ImageError",
    "Line",
    "ModelError",
    "PageError",
    "Pitch",
    "Region",
    "Segmentation",
    "Table",
    "draw",
    "line_images",
    "read",
    "segment",
    "write",
]


def __getattr__(name: str) -> Any:
    # The numeric libraries load on first use, so that `manulines --help` answers at once.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".api" if name.islower() else ".records", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
