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


class RegisterLayout:
    """One page. The `line` of each entry is its true row."""

    def __init__(self, seed: int) -> None:
        self.random = random = np.random.default_rng(seed)
        self.most = self._one_of(1, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 7, 10)  # lines in a row
        self.has_one_text = self.most > 1 and self._chance(0.28)  # as an account book or a notary's list
        self.is_on_guides = self._chance(0.55 if self.has_one_text else 0.2)
        self.jitter = random.uniform(0.02, 0.08) if self.is_on_guides else random.uniform(0.04, 0.22)
        self.fields = self._fields()
        self.entries: list[tuple[int, float, float, float, int]] = []  # column, left, right, y, row
        self.rules: list[tuple[int, float, float]] = []  # column, y, darkness
        self.visible = self._one_of(1, 0.95, 0.8, 0.55)  # share of a rule
        self.reached = np.zeros(len(self.fields))  # by the writing in each column
        self._write_rows(self._write_header() if self._chance(0.7) else 0.0)

    def columns(self) -> list[Column]:
        """What is found of the page, which is curved, at the scale that is measured on it."""
        random = self.random
        column, left, right, y, row = np.array(self.entries).T
        column, rules = column.astype(int), np.array(self.rules).reshape(-1, 3)
        missed = random.uniform(0, 0.1) + 2 * random.uniform(0, 0.5) ** 2 * (right - left < 1.2)
        is_found = (random.random(len(y)) > missed) | (np.arange(len(y)) < 2)
        y, rules[:, 1] = np.split(self._bent(np.r_[column, rules[:, 0].astype(int)], np.r_[y, rules[:, 1]]), [len(y)])
        entries = Entries(left, right, y, np.full(len(y), random.uniform(0.65, 1.25)), row.astype(int))
        unit = line_height(entries[is_found]) * random.uniform(0.85, 1.1)
        entries = replace(entries, left=left / unit, right=right / unit, y=y / unit)
        columns = []
        for index, field in enumerate(self.fields):
            own, across = entries[is_found & (column == index)], rules[rules[:, 0] == index]
            across = across[np.argsort(across[:, 1])]
            across = across[np.diff(across[:, 1], prepend=-np.inf) > 0.35]
            sides = field.left / unit, (field.left + field.width) / unit
            columns.append(Column(*sides, own[np.argsort(own.y)], across[:, 1] / unit, across[:, 2]))
        return columns

    def _bent(self, column: Array, y: Array) -> Array:
        """Each column lies a little higher or lower than the one before, and the second page of a spread much more."""
        random, count = self.random, len(self.fields)
        offsets = np.cumsum(random.normal(0, random.uniform(0.01, 0.12), count) + random.normal(0, 0.05))
        stretches = 1 + np.cumsum(random.normal(0, 0.0015, count))
        if count > 5 and self._chance(0.5):
            offsets[count // 2 :] += random.normal(0, 0.7)
            stretches[count // 2 :] += random.normal(0, 0.008)
        elif self.most == 1 and count > 3 and self._chance(0.25):  # a list that goes on in a second half
            offsets[count // 2 :] += random.normal(0, 0.4)
            stretches[count // 2 :] += random.normal(0, 0.03)
        knots = np.arange(y.min(), y.max() + 8, random.uniform(3, 8))
        waves = np.cumsum(random.normal(0, random.uniform(0, 0.36) ** 2, (count, len(knots))), axis=0)
        bent = y * stretches[column] + offsets[column]
        for index, wave in enumerate(waves):
            bent[column == index] += np.interp(y[column == index], knots, wave)
        return bent

    def _chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def _one_of(self, *values: float) -> float:
        return values[int(self.random.random() * len(values))]

    def _fields(self) -> list[Field]:
        random = self.random
        is_small = self._chance(1 if self.has_one_text else 0.6 if self.most == 1 else 0.25)
        count = int(random.integers(2, 9) if is_small else random.integers(6, 18))
        main, narrow_share = int(random.integers(self.has_one_text, count)), random.uniform(0.05, 0.5)
        centred_share = 0 if self.is_on_guides else self._one_of(0, 0, 0, 0.2, 0.5, 0.9, 1)
        ends_with_sums = self.has_one_text and self._chance(0.45)  # which stand beside the last line of their text
        fields, left = [], 0.0
        for index in range(count):
            is_narrow = index != main and self._chance(0.55 if not index or self.has_one_text else narrow_share)
            width = random.uniform(1, 2.4) if is_narrow else random.uniform(2.8, 11 if is_small else 7.5)
            size = 0 if is_narrow else self._one_of(0, random.uniform(0.2, 0.7), random.uniform(0.6, 1), 1)
            size = self._one_of(0, 0, 0, 0.2) * (not is_narrow) if self.has_one_text else size
            filled = self._one_of(1, 1, 1, 0.95, 0.85, 0.6, 0.3, 0.1) if index else self._one_of(1, 1, 1, 0.6)
            filled = max(filled, self._one_of(0, 0.9)) if self.has_one_text else filled
            if index == main:
                width, size, filled = random.uniform(8, 20) if self.has_one_text else width, 1, 1
            anchor = 1 if ends_with_sums and index > main else 0.5 * self._chance(centred_share)
            fields.append(Field(left, width, size, filled, anchor, self._chance(0.3)))
            left += width
        return fields

    def _write_header(self) -> float:
        random = self.random
        most, pitch = int(self._one_of(1, 1, 2, 3, 4, 6, 8)), random.uniform(0.55, 1.1)
        height, is_spread = most * pitch + random.uniform(0.2, 1.5), self._chance(0.5)
        anchor = self._one_of(0.1, 0.5)
        for index, field in enumerate(self.fields):
            count = int(random.integers(1, most + 1)) if self._chance(0.92) else 0
            step = min(2 * pitch, most * pitch / max(count, 1)) if is_spread else pitch
            self._write_cell(index, replace(field, is_centred=True), 0, (height - count * step) * anchor, count, step)
        if self._chance(0.85):
            self._rule(0, 0.3)
            self._rule(height, random.uniform(0.1, 0.6))
        return height + self._one_of(0, random.uniform(0, 1))

    def _write_rows(self, top: float) -> None:
        random, start, is_list = self.random, top, self.most == 1 or self.has_one_text
        gap = self._one_of(0, random.uniform(0, 0.5), random.uniform(0.3, 1.2), random.uniform(0.8, 3))
        gap = max(gap, random.uniform(0.2, 1)) if not is_list and self._chance(0.8) else gap
        gap = round(gap) if self.is_on_guides else gap
        is_fixed = not self.has_one_text and self._chance(0.4)
        ruled_share = 1 if gap < 0.2 and not is_list else self._one_of(0, 0, 0, 0, 1, 1, 1, 0.7, 0.15)
        darkness, wraps = random.uniform(0.03, 0.3), self._one_of(0, 0, 0.02, 0.08)
        notes, headings = self._one_of(0, 0, 0.1, 0.4), self._one_of(0, 0, 0.04, 0.12)
        overflow = 0 if is_list else self._one_of(0, 0, 0.01, 0.03)
        least = random.uniform(0, 0.5) if self.has_one_text else random.uniform(0.3, 1)
        bottom, row = top + (random.uniform(22, 55) if self._chance(0.85) else random.uniform(2, 20)), 0
        while top < bottom:
            row += 1
            if self._chance(headings):  # a year or a place
                index = int(random.integers(len(self.fields)))
                self._write_cell(index, self.fields[index], row, top + gap / 3, 1, 1)
                top, row = top + 1 + self._chance(0.4) * (gap + 1) // 1, row + is_list
            lines = self.most * random.uniform(least, 1)
            counts = [self._count(field, lines, wraps) for field in self.fields]
            used = self.most if is_fixed else max(*counts, 1)
            height = used + gap * (1 if is_fixed or self.is_on_guides else random.uniform(0.4, 1.6))
            height = max(height, 0.7 * max(counts))
            self._write_row(row, top, height, counts, used, overflow)
            if self.most > 1 and self._chance(notes):
                self._write_note(row, top + height - 1.1)
            top += height
            if self._chance(ruled_share):
                self._rule(top, darkness)
            top += self._chance(headings / 2)
        self._add_other_rules(start, top, darkness)

    def _count(self, field: Field, lines: float, wraps: float) -> int:
        count = min(max(1, round(field.size * lines * self.random.uniform(0.65, 1.25))), self.most + (self.most > 2))
        return int(count + self._chance(wraps * (field.width > 2.5))) * self._chance(field.filled)

    def _write_row(self, row: int, top: float, height: float, counts: list[int], used: float, overflow: float) -> None:
        random = self.random
        for index, (field, count) in enumerate(zip(self.fields, counts, strict=True)):
            pitch = 1.0 if self.is_on_guides else np.exp(random.normal(0.03, 0.03 + 0.7 * self.jitter))
            pitch = min(pitch, (height - 0.05) / max(count, 1))
            room = max(0.0, min(used, height) - count * pitch)
            drop = room * (field.anchor if field.anchor != 0.5 else random.uniform(0.25, 0.6))
            if not self.is_on_guides:
                spare = max(0.0, height - count * pitch - drop)
                drop += min(spare / 2, 0.25) + min(spare / 2, abs(random.normal(0, 1.5 * self.jitter)))
            if count > 1 and self._chance(overflow):  # it runs on into the next row
                count, pitch = int(height / 0.85) + int(random.integers(1, 4)), 0.85
            if self.reached[index] < top + height - 0.8:
                self._write_cell(index, field, row, max(top + drop, self.reached[index] - 0.3), count, pitch)

    def _write_note(self, row: int, top: float) -> None:
        """One that was added later, in the room that was left."""
        first = int(self.random.integers(len(self.fields)))
        for index in range(first, min(first + int(self.random.integers(1, 7)), len(self.fields))):
            if self.reached[index] < top + 0.3:
                self._write_cell(index, self.fields[index], row, top, 1, 1)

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
            self.reached[index] = y + 0.45 * pitch

    def _rule(self, y: float, darkness: float, share: float = 1.0) -> None:
        seen = np.flatnonzero(self.random.random(len(self.fields)) < self.visible * share)
        noise = self.random.normal(0, 1, (len(seen), 2))
        self.rules += [(i, y + 0.05 * a, darkness * np.exp(0.25 * b)) for i, (a, b) in zip(seen, noise, strict=True)]

    def _add_other_rules(self, top: float, bottom: float, darkness: float) -> None:
        """Guides under each line, the rules of the other side that show through, and strokes of the pen."""
        random = self.random
        if self._chance(0.55 if self.is_on_guides else 0.12):
            pale, share = darkness * random.uniform(0.2, 1), random.uniform(0.15, 1)
            for y in np.arange(top + random.uniform(0.75, 1), bottom):
                self._rule(y, pale, share)
        if self._chance(0.15):
            for y in random.uniform(top, bottom, int(random.integers(1, 8))):
                self._rule(y, 0.3 * darkness, random.uniform(0.3, 1))
        strokes = random.integers(len(self.entries), size=int(len(self.entries) * random.uniform(0, 0.35) ** 2))
        self.rules += [(self.entries[i][0], self.entries[i][3] + random.uniform(-0.5, 0.5), 0.15) for i in strokes]
