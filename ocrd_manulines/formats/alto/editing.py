"""An ALTO document in which single lines and regions are changed. Its Strings move as they are."""

from __future__ import annotations

from collections.abc import Sequence

from lxml import etree

from ...records import Line, Points
from ..labels import LABEL_OF_TYPE, region_type
from ..pagexml.custom import set_custom_value
from ..pagexml.editing import EditablePage
from ..pagexml.elements import Element, name_of, remove, tag
from .elements import BOX_ATTRIBUTES, set_box
from .reading import AltoDocument
from .writing import alto_bytes

TEXT_PARTS = ("{*}String", "{*}SP", "{*}HYP")


class EditableAlto(EditablePage, AltoDocument):
    """The changes to the PAGE tree reach the ALTO tree when it is written, except for those to text."""

    region_types = tuple(kind for kind, label in LABEL_OF_TYPE.items() if region_type(label) == kind)

    def __init__(self, root: Element, name: str) -> None:
        super().__init__(root, name)
        self.source = self._alto = root  # whatever its unit
        self._lines_as_read = self._line_contents()

    def to_bytes(self) -> bytes:
        """The content of an ALTO file."""
        self.unchanged_lines = {line_id for line_id, _ in self._lines_as_read & self._line_contents()}
        return alto_bytes(self)

    def put_line(self, line: Element, region: Element, after: Element | None) -> None:
        super().put_line(line, region, after)
        self.is_reordered = True

    def set_region_order(self, wanted: Sequence[Element]) -> None:
        super().set_region_order(wanted)
        self.is_reordered = True

    def set_region_type(self, region: Element, kind: str) -> None:
        super().set_region_type(region, kind)
        set_custom_value(region, "structure", "type", LABEL_OF_TYPE[kind])

    def set_baseline(self, line: Element, baseline: Points) -> None:
        super().set_baseline(line, baseline)
        for string in self._alto.xpath("//*[@ID = $id]/*[@CONTENT = '']", id=line.get("id")):
            string.attrib.pop("WC", None)

    def set_outline(self, element: Element, outline: Points) -> None:
        """A String that stands for the whole line, as eScriptorium writes it, has that line's box."""
        super().set_outline(element, outline)
        if name_of(element) == "TextLine" and element.find(tag("Word")) is None:
            for string in self._alto.xpath("//*[@ID = $id]/*[@CONTENT][@HPOS]", id=element.get("id"))[:1]:
                if len(string.getparent().findall("{*}String")) == 1:
                    set_box(string, outline)

    def join_lines(self, lines: Sequence[Element]) -> None:
        first, *others = map(self._in_source, lines)
        has_words = any(line.find(tag("Word")) is not None for line in lines)
        for other in filter(_has_text, others):
            if _has_text(first):
                _append_text(first, other, has_words)
            else:
                first[:] = [*first.iterfind("{*}Shape"), *other.iterchildren(*TEXT_PARTS)]
        super().join_lines(lines)

    def split_line(self, line: Element, rest: Line, words: Sequence[Element]) -> Element:
        source, staying = self._in_source(line), len(line.findall(tag("Word"))) - len(words)
        new = super().split_line(line, rest, words)
        if words:
            kept = {key: value for key, value in source.items() if key not in (*BOX_ATTRIBUTES, "BASELINE")}
            source.addnext(twin := source.makeelement(source.tag, kept | {"ID": new.get("id")}))
            start = source.findall("{*}String")[staying]
            twin.extend([start, *start.itersiblings()])
            if not staying:  # the schema wants one
                source.append(source.makeelement(start.tag, CONTENT=""))
            elif name_of(source[-1]) == "SP":
                remove(source[-1])
        return new

    def _line_contents(self) -> set[tuple[str, bytes]]:
        return {(line.get("id"), etree.tostring(line, with_tail=False)) for line in self.page.iter(tag("TextLine"))}

    def _in_source(self, line: Element) -> Element:
        return self._alto.xpath("//*[@ID = $id]", id=line.get("id"))[0]

    def _make_valid(self) -> None:
        """The PAGE tree is not what is saved, and repairs to it would change lines that nobody touched."""


def _has_text(line: Element) -> bool:
    return any(string.get("CONTENT") for string in line.iterchildren("{*}String"))


def _append_text(line: Element, other: Element, has_words: bool) -> None:
    strings, added = line.findall("{*}String"), other.findall("{*}String")
    for hyphen in line.findall("{*}HYP"):  # which may only end a line
        strings[-1].set("CONTENT", strings[-1].get("CONTENT", "") + hyphen.get("CONTENT", ""))
        remove(hyphen)
    if not has_words and len(strings) == len(added) == 1:
        strings[0].set("CONTENT", f"{strings[0].get('CONTENT')} {added[0].get('CONTENT')}")
        strings[0].attrib.pop("WC", None)
        line.extend(other.findall("{*}HYP"))
        return
    # In a line that marks any space, Strings without one between them are read as one word.
    unspaced = [
        string for part in (line, other) if part.find("{*}SP") is None for string in part.findall("{*}String")[:-1]
    ]
    for string in (*unspaced, strings[-1]):
        if string.getnext() is None or name_of(string.getnext()) != "SP":
            string.addnext(line.makeelement(line.tag.replace("TextLine", "SP")))
    line.extend(list(other.iterchildren(*TEXT_PARTS)))
