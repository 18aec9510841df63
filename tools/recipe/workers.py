"""Work that other cores can do ahead of time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Generic, TypeVar

from torch.utils.data import DataLoader, Dataset

CORES = 2
Result = TypeVar("Result")


@dataclass
class _Calls(Dataset, Generic[Result]):
    function: Callable[[int], Result]

    def __getitem__(self, number: int) -> Result:
        return self.function(number)


def in_workers(function: Callable[[int], Result], numbers: Sequence[int]) -> Iterator[Result]:
    """The results in order. The workers are forks, so the pages are not copied, and they run only a little ahead."""
    options: dict[str, Any] = {"num_workers": CORES, "multiprocessing_context": "fork", "collate_fn": lambda n: n}
    yield from DataLoader(_Calls(function), batch_size=None, sampler=numbers, **options)


def in_bursts(results: Iterator[Result], count: int) -> Iterator[Result]:
    """The same results, fetched `count` at a time. The workers rest in between, and leave their cores to the caller."""
    while burst := list(islice(results, count)):
        yield from burst
