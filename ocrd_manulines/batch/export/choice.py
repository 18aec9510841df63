"""Choosing lines by their type and confidence."""

from __future__ import annotations

from dataclasses import dataclass

from ...records import Line, Region


@dataclass(frozen=True)
class LineChoice:
    """A line has its own type and its region's. Without `types`, all count as named."""

    types: tuple[str, ...] = ()
    skipped_types: tuple[str, ...] = ()
    min_confidence: float = 0

    def takes(self, line: Line, region: Region) -> bool:
        """A line that has no confidence, as one that was drawn by hand, counts as sure."""
        is_sure = line.confidence is None or line.confidence >= self.min_confidence
        return is_sure and self.takes_types({type_of_line(line, region), region.type})

    def takes_types(self, types: set[str | None]) -> bool:
        """Whether something that has all these types is chosen."""
        return types.isdisjoint(self.skipped_types) and not (self.types and types.isdisjoint(self.types))


def type_of_line(line: Line, region: Region) -> str:
    """The name that SegmOnto has for the kind of a line."""
    return line.type or ("DropCapitalLine" if region.type == "drop-capital" else "DefaultLine")
