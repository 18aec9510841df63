"""Random registers as the finder of rows sees them: the boxes of entries and the rules, with the faults of both.

No image is drawn. Lengths are in line heights.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ocrd_manulines.records import Array
from ocrd_manulines.tables.entries import Entries, line_height
from ocrd_manulines.tables.levelling import Column


@dataclass(frozen=True)
class Field:
    """A column of a form. `size` is its share of a row's lines, and `anchor` how far down in the row they stand."""

    left: float
    width: float
    size: float
    filled: float
    anchor: float
    is_centred: bool


class Layout:
    """One page. The `line` of each entry is its true row."""

    def __init__(self, seed: int) -> None:
        self.random = random = np.random.default_rng(seed)
        self.most = int(random.choice([1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 7, 10]))
        self.has_one_text = self.most > 1 and self._chance(0.22)  # as an account book or a notary's list
        self.is_on_guides = self._chance(0.55 if self.has_one_text else 0.2)
        self.jitter = random.uniform(0.02, 0.08) if self.is_on_guides else random.uniform(0.04, 0.22)
        self.fields = self._fields()
        self.entries: list[tuple[int, float, float, float, int]] = []  # column, left, right, y, row
        self.rules: list[tuple[int, float, float]] = []  # column, y, darkness
        self.visible = random.choice([1, 0.95, 0.8, 0.55])
        self._write_rows(self._write_header() if self._chance(0.7) else 0.0)

    def columns(self) -> list[Column]:
        """What is found of the page, which is curved, at the scale that is measured on it."""
        random, count = self.random, len(self.fields)
        column, left, right, y, row = np.array(self.entries).T
        is_found = random.random(len(y)) > random.uniform(0, 0.1) + random.uniform(0, 0.5) ** 2 * 2 * (
            right - left < 1.2
        )
        is_found[:2] = True
        offsets = np.cumsum(random.normal(0, random.uniform(0.01, 0.12), count) + random.normal(0, 0.05))
        stretches = 1 + np.cumsum(random.normal(0, 0.0015, count))
        if count > 5 and self._chance(0.5):
            offsets[count // 2 :] += random.normal(0, 0.7)
            stretches[count // 2 :] += random.normal(0, 0.008)
        column = column.astype(int)
        thickness = np.full(len(y), random.uniform(0.65, 1.25))
        entries = Entries(left, right, y * stretches[column] + offsets[column], thickness, row.astype(int))
        unit = line_height(entries[is_found])
        entries = replace(entries, left=left / unit, right=right / unit, y=entries.y / unit)
        rules = np.array(self.rules).reshape(-1, 3)
        columns = []
        for index, field in enumerate(self.fields):
            own, across = entries[is_found & (column == index)], rules[rules[:, 0] == index]
            across = across[np.argsort(across[:, 1])]
            across = across[np.diff(across[:, 1], prepend=-np.inf) > 0.35]
            heights = (across[:, 1] * stretches[index] + offsets[index]) / unit
            sides = field.left / unit, (field.left + field.width) / unit
            columns.append(Column(*sides, own[np.argsort(own.y)], heights, across[:, 2]))
        return columns

    def _chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def _fields(self) -> list[Field]:
        random = self.random
        count = int(random.integers(2, 9) if self.has_one_text or self._chance(0.35) else random.integers(6, 18))
        main, narrow_share = int(random.integers(self.has_one_text, count)), random.uniform(0.05, 0.5)
        centred_share = 0 if self.is_on_guides else random.choice([0, 0, 0.2, 0.5, 0.9, 1])
        fields, left = [], 0.0
        for index in range(count):
            is_narrow = index != main and self._chance(0.55 if not index or self.has_one_text else narrow_share)
            width = random.uniform(1, 2.4) if is_narrow else random.uniform(2.8, 7.5)
            size = 0.0 if is_narrow else random.choice([0, random.uniform(0.2, 0.7), random.uniform(0.6, 1), 1])
            filled = random.choice([1, 1, 1, 0.95, 0.85, 0.6, 0.3, 0.1]) if index else random.choice([1, 1, 1, 0.6])
            if self.has_one_text:
                size = random.choice([0, 0, 0.2])
            if index == main:
                width, size, filled = random.uniform(8, 20) if self.has_one_text else width, 1.0, 1.0
            anchor = 0.5 if self._chance(centred_share) else 0.0
            if self.has_one_text and index > main and (count + self.most) % 3 == 0:
                anchor = 1.0  # amounts stand beside the last line of their text
            fields.append(Field(left, width, size, filled, anchor, self._chance(0.3)))
            left += width
        return fields

    def _write_header(self) -> float:
        random = self.random
        most, pitch = int(random.choice([1, 1, 2, 3, 4, 6, 8])), random.uniform(0.55, 1.1)
        height, is_spread = most * pitch + random.uniform(0.2, 1.5), self._chance(0.5)
        anchor = random.choice([0.1, 0.5])
        for index, field in enumerate(self.fields):
            count = int(random.integers(1, most + 1)) if self._chance(0.92) else 0
            step = min(2 * pitch, most * pitch / max(count, 1)) if is_spread else pitch
            self._write_cell(index, replace(field, is_centred=True), 0, (height - count * step) * anchor, count, step)
        if self._chance(0.85):
            self._rule(0, 0.3)
            self._rule(height, random.uniform(0.15, 0.6))
        return height + random.choice([0, random.uniform(0, 1)])

    def _write_rows(self, top: float) -> None:
        random, start = self.random, top
        gap = random.choice([0, random.uniform(0, 0.5), random.uniform(0.3, 1.2), random.uniform(0.8, 2.5)])
        if self.most > 1 and not self.has_one_text and self._chance(0.7):
            gap = max(gap, random.uniform(0.2, 1))
        gap = round(gap) if self.is_on_guides else gap
        is_fixed = not self.has_one_text and self._chance(0.4)
        ruled_share = random.choice([0, 0, 0, 0, 1, 1, 1, 0.7, 0.15])
        darkness, wraps = random.uniform(0.03, 0.3), random.choice([0, 0, 0.02, 0.08])
        notes, headings = random.choice([0, 0, 0.1, 0.4]), random.choice([0, 0, 0.04, 0.12])
        least = random.uniform(0.1, 0.5) if self.has_one_text else random.uniform(0.5, 1)
        bottom, row = top + (random.uniform(22, 55) if self._chance(0.85) else random.uniform(2, 20)), 0
        while top < bottom:
            row += 1
            if self._chance(headings):
                index = int(random.integers(len(self.fields)))
                self._write_cell(index, self.fields[index], row, top + gap / 3, 1, 1)
                top, row = top + 1 + self._chance(0.4) * (gap + 1) // 1, row + (self.most == 1 or self.has_one_text)
            lines = self.most * random.uniform(least, 1)
            counts = [self._count(field, lines, wraps) for field in self.fields]
            height = (self.most if is_fixed else max(*counts, 1)) + gap * (
                1 if is_fixed or self.is_on_guides else random.uniform(0.6, 1.4)
            )
            height = max(height, 0.7 * max(counts))
            self._write_row(row, top, height, counts, self.most if is_fixed else max(counts))
            if self.most > 1 and height > 2.5 and self._chance(notes):  # added later, in the room that was left
                first = int(random.integers(len(self.fields)))
                for index in range(first, min(first + int(random.integers(1, 5)), len(self.fields))):
                    if counts[index] < height - 1.5:
                        self._write_cell(index, self.fields[index], row, top + height - 1.1, 1, 1)
            top += height
            if self._chance(ruled_share):
                self._rule(top, darkness)
            top += self._chance(headings / 2)
        self._add_other_rules(start, top, darkness)

    def _count(self, field: Field, lines: float, wraps: float) -> int:
        count = max(1, round(field.size * lines * self.random.uniform(0.65, 1.25)))
        return (min(count, self.most + 1 - (self.most < 3)) + self._chance(wraps * (field.width > 2.5))) * self._chance(
            field.filled
        )

    def _write_row(self, row: int, top: float, height: float, counts: list[int], used: float) -> None:
        random = self.random
        for index, (field, count) in enumerate(zip(self.fields, counts, strict=True)):
            pitch = 1.0 if self.is_on_guides else np.exp(random.normal(0.03, 0.03 + 0.7 * self.jitter))
            pitch = min(pitch, (height - 0.05) / max(count, 1)) if count > 1 else min(pitch, height)
            room = max(0.0, min(used, height) - count * pitch)
            drop = room * (field.anchor if field.anchor != 0.5 else random.uniform(0.25, 0.6))
            if not self.is_on_guides:
                spare = max(0.0, height - count * pitch - drop)
                drop += min(spare / 2, 0.25) + min(spare / 2, abs(random.normal(0, 1.5 * self.jitter)))
            self._write_cell(index, field, row, top + drop, count, pitch)

    def _write_cell(self, index: int, field: Field, row: int, top: float, count: int, pitch: float) -> None:
        random = self.random
        top += random.normal(0, 0.6 * self.jitter)
        for number in range(count):
            is_last = number == count - 1
            length = field.width * random.uniform(0.25 if is_last else 0.85 if field.width > 8 else 0.55, 1)
            left = field.left + (field.width - length) * (0.5 if field.is_centred else random.uniform(0, 0.25))
            y = top + (number + 0.55) * pitch + random.normal(0, 0.4 * self.jitter)
            is_broken = length > 3 and self._chance(0.03)
            for start, stop in ((0, 0.45), (0.55, 1)) if is_broken else ((0, 1),):
                self.entries.append((index, left + start * length, left + stop * length, y, row))

    def _rule(self, y: float, darkness: float, share: float = 1.0) -> None:
        seen = np.flatnonzero(self.random.random(len(self.fields)) < self.visible * share)
        noise = self.random.normal(0, 1, (len(seen), 2))
        self.rules += [(i, y + 0.05 * a, darkness * np.exp(0.25 * b)) for i, (a, b) in zip(seen, noise, strict=True)]

    def _add_other_rules(self, top: float, bottom: float, darkness: float) -> None:
        """Guides under each line, the rules of the other side that show through, and strokes of the pen."""
        random = self.random
        if self._chance(0.55 if self.is_on_guides else 0.05):
            pale, share = darkness * random.uniform(0.2, 1), random.uniform(0.4, 1)
            for y in np.arange(top + random.uniform(0.75, 1), bottom):
                self._rule(y, pale, share)
        if self._chance(0.15):
            for y in random.uniform(top, bottom, int(random.integers(1, 8))):
                self._rule(y, 0.3 * darkness, random.uniform(0.3, 1))
        strokes: Array = random.integers(len(self.entries), size=int(len(self.entries) * random.uniform(0, 0.35) ** 2))
        self.rules += [(self.entries[i][0], self.entries[i][3] + random.uniform(-0.5, 0.5), 0.15) for i in strokes]
