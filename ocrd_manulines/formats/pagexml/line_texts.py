"""What becomes of words and text when lines are joined or split."""

from __future__ import annotations

from collections.abc import Sequence

from .elements import Element, add, find_or_add, readings_of, remove, tag, text_of
from .references import lines_in_order
from .text import TEXT_TAG, line_text


def lines_text(region: Element) -> str:
    """The text of a region's lines, as OCR-D's validator puts it together."""
    return "\n".join(map(text_of, lines_in_order(region))).strip()


def set_text(element: Element, text: str) -> None:
    """Replace the first reading."""
    _write((readings_of(element) or [add(element, "TextEquiv")])[0], text)


def join_texts(lines: Sequence[Element]) -> None:
    """Give the first line the words, text tags and readings of all. A line with fewer readings repeats its first."""
    first, readings = lines[0], [readings_of(line) for line in lines]
    texts = [
        [reading.findtext(tag("Unicode"), "") for reading in own] or [line_text(line)]
        for line, own in zip(lines, readings, strict=True)
    ]
    for place, line in enumerate(lines[1:], 1):
        before = "".join(f"{own[0]} " for own in texts[:place] if own[0])
        _move_tags(line, first, 0, len(before))
        _add_words(first, line.findall(tag("Word")))
    if not any(text for own in texts[1:] for text in own):
        return
    kept = max(readings, key=len)
    for reading in readings[0]:
        remove(reading)
    for index, reading in enumerate(kept):
        _write(reading, " ".join(filter(None, (own[index if index < len(own) else 0] for own in texts))))
        first.replace(add(first, "TextEquiv"), reading)


def divide_words(line: Element, rest: Element, words: Sequence[Element]) -> None:
    """Move the last words of a line to another, with their part of its text. Without words the text stays whole."""
    _add_words(rest, words)
    text, end = text_of(line), len(text_of(line))
    for word in reversed(words):
        if (end := text.rfind(text_of(word), 0, end)) < 0:  # the words do not spell the line
            return
    if text[end:]:
        set_text(line, text[:end].rstrip())
        set_text(rest, text[end:])
        _move_tags(line, rest, end, -end)


def _write(reading: Element, text: str) -> None:
    """The confidence and the plain form were those of the earlier text."""
    reading.attrib.pop("conf", None)
    for plain in reading.findall(tag("PlainText")):
        remove(plain)
    find_or_add(reading, "Unicode").text = text


def _add_words(line: Element, words: Sequence[Element]) -> None:
    for word in words:
        line.replace(add(line, "Word"), word)


def _move_tags(source: Element, target: Element, start: int, shift: int) -> None:
    """Move the text tags from an offset on."""
    for match in TEXT_TAG.finditer(source.get("custom", "")):
        if int(match[2]) >= start:
            source.set("custom", source.get("custom").replace(match[0], "", 1).strip())
            target.set("custom", f"{target.get('custom', '')} {match[1]}{int(match[2]) + shift}{match[3]}".strip())
