"""The progress bar of the commands."""

from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


def with_progress(items: Iterable[Item], total: int | None = None, unit: str = "page") -> Iterable[Item]:
    """The items, with a bar that shows only on a terminal and is gone at the end."""
    return tqdm(items, total=total, unit=unit, disable=None, leave=False)
