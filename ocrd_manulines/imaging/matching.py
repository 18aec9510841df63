"""Greedy one-to-one matching."""

from __future__ import annotations

from ..records import Array


def one_to_one(first: Array, second: Array) -> dict[int, int]:
    """Of some pairs of indices, the best first, those whose two members are still free when their turn comes."""
    partners: dict[int, int] = {}
    taken = set()
    for one, other in zip(first.tolist(), second.tolist(), strict=True):
        if one not in partners and other not in taken:
            partners[one] = other
            taken.add(other)
    return partners
