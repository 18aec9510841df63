"""The text of lines and regions."""

from __future__ import annotations

import re

from .elements import Element, add, remove, tag, text_of
from .references import lines_in_order

# Transkribus marks a stretch of a line's text in `custom`, as in "person {offset:4; length:9;}".
TEXT_TAG = re.compile(r"\s*([\w-]+\s*\{[^}]*?\boffset:\s*)(\d+)([^}]*\})")


def line_text(line: Element) -> str:
    """A line's own text, or else that of its words."""
    return text_of(line) or " ".join(filter(None, map(text_of, line.iterchildren(tag("Word")))))


def set_line_text(line: Element, text: str, confidence: float | None = None) -> None:
    """Give a line one reading. The words and the markup of an earlier text go, since they would contradict it."""
    if line_text(line):
        for word in line.findall(tag("Word")):
            remove(word)
        if TEXT_TAG.search(line.get("custom", "")):
            line.set("custom", TEXT_TAG.sub("", line.get("custom")).strip())
    _set_text(line, text, confidence)


def restate_region_text(region: Element) -> None:
    """Where a region, or one around it, repeats the text of its lines, bring that up to date."""
    for outer in (region, *region.iterancestors(tag("TextRegion"))):
        if outer.find(tag("TextEquiv")) is not None:
            lines = (line for part in outer.iter(tag("TextRegion")) for line in lines_in_order(part))
            _set_text(outer, "\n".join(map(line_text, lines)), None)


def _set_text(element: Element, text: str, confidence: float | None) -> None:
    for earlier in element.findall(tag("TextEquiv")):
        remove(earlier)
    reading = add(element, "TextEquiv", **({} if confidence is None else {"conf": f"{confidence:g}"}))
    add(reading, "Unicode").text = text
