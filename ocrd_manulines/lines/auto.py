"""The default line method."""

from __future__ import annotations

from dataclasses import dataclass

from .block import Block, Rows
from .seam import Seam


@dataclass(frozen=True)
class Auto:
    def __call__(self, block: Block) -> Rows:
        return Seam()(block)
