"""Main text and side notes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MainSide:
    split_columns: bool = True
    smoothness: float = 1.0
    size_weight: float = 0.2
    graph_cut: bool = True
