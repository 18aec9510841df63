"""Ids: new ones, and valid ones in place of those that XML forbids."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterable
from functools import cache
from itertools import count

from lxml import etree

from .elements import Element, name_of

LOG = logging.getLogger("ocrd.manulines.pagexml")

ASCII_ID = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)
ID_SCHEMA = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="id" type="NCName"/></schema>'


class Ids:
    """Hands out ids that a document does not use yet. `key` is the attribute that holds them."""

    def __init__(self, root: Element, key: str = "id") -> None:
        self._root, self._key = root, key
        self._taken = set(root.xpath(f"//@{key} | /*/@pcGtsId"))
        self._numbers: dict[str, count[int]] = {}

    def new(self, stem: str) -> str:
        """The stem with the next free number."""
        names = (f"{stem}_{index:04}" for index in self._numbers.setdefault(stem, count(1)))
        name = next(name for name in names if name not in self._taken)
        self._taken.add(name)
        return name

    def mend(self, elements: Iterable[Element], references: Iterable[str], name: str) -> None:
        """Give a new id to each element that has none, an invalid one or another's. `references` are attributes."""
        seen: set[str] = set()
        renamed: dict[str, str] = {}
        changes = []
        for element in elements:
            old = element.get(self._key, "")
            if old in seen or not is_valid_id(old):
                element.set(self._key, self._in_place_of(old) if old else self.new(name_of(element).lower()))
                renamed |= {} if old in seen else {old: element.get(self._key)}
                changes += [f"{old} is now {element.get(self._key)}"] if old else []
            seen.add(old)
        for key in references if changes else ():
            for element in self._root.iterfind(f".//*[@{key}]"):
                element.set(key, renamed.get(element.get(key), element.get(key)))
        if changes:
            LOG.warning("%s: %d ids are repeated or invalid in XML; %s", name, len(changes), ", ".join(changes[:3]))

    def _in_place_of(self, old: str) -> str:
        plain = "".join(letter if is_valid_id(f"_{letter}") else "_" for letter in old)
        plain = plain if is_valid_id(plain) else f"id_{plain}"
        if plain in self._taken:
            return self.new(plain)
        self._taken.add(plain)
        return plain


def is_valid_id(name: str) -> bool:
    """Beyond ASCII a validator is asked, since XML's letters are not Unicode's: it has vowel signs, but no ² or º."""
    if name.isascii():
        return bool(ASCII_ID.fullmatch(name))
    element = etree.Element("id")
    element.text = name
    return name == name.strip() and _id_schema().validate(element)


@cache
def _id_schema() -> etree.XMLSchema:
    return etree.XMLSchema(etree.fromstring(ID_SCHEMA))
