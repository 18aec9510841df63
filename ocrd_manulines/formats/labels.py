"""The names that programs give to kinds of regions and lines: PAGE's types, SegmOnto, and eScriptorium's defaults."""

from __future__ import annotations

import re

LABEL_OF_TYPE = {
    **dict.fromkeys(("paragraph", "heading"), "MainZone"),
    **dict.fromkeys(("marginalia", "footnote", "footnote-continued"), "MarginTextZone"),
    **dict.fromkeys(("signature-mark", "catch-word"), "QuireMarksZone"),
    "header": "RunningTitleZone",
    "page-number": "NumberingZone",
    "drop-capital": "DropCapitalZone",
}
LABEL_OF_FIGURE = {"image": "GraphicZone", "stamp": "StampZone", "music": "MusicZone"}

# The keys below are labels as `_key` gives them.
TYPE_OF_LABEL = {
    **{name: name for name in (*LABEL_OF_TYPE, "caption", "footer", "endnote", "credit", "floating")},
    **dict.fromkeys(("main", "titlepage"), "paragraph"),
    **dict.fromkeys(("margintext", "margin", "commentary"), "marginalia"),
    "title": "heading",
    "runningtitle": "header",
    "numbering": "page-number",
    "quiremarks": "signature-mark",
    "dropcapital": "drop-capital",
}
FIGURE_OF_LABEL = {
    **dict.fromkeys(("graphic", "decoration", "figure", "illustration", "image"), "image"),
    **dict.fromkeys(("stamp", "seal"), "stamp"),
    **dict.fromkeys(("music", "musicnotation"), "music"),
}
LINE_TYPE_OF_LABEL = {"interlinear": "InterlinearLine", "dropcapital": "DropCapitalLine"}
WITHOUT_WRITING = (*FIGURE_OF_LABEL, "digitizationartefact", "separator", "noise")


def region_type(label: str) -> str | None:
    """PAGE's type for a text region's label."""
    return TYPE_OF_LABEL.get(_key(label))


def figure_type(label: str) -> str | None:
    """The kind of figure that a region's label names, if it names one."""
    return FIGURE_OF_LABEL.get(_key(label))


def is_without_writing(label: str) -> bool:
    """Whether a region of this label is no place to seek lines, though eScriptorium exports it as a text region."""
    return _key(label) in WITHOUT_WRITING


def line_type(label: str) -> str | None:
    """InterlinearLine or DropCapitalLine, if a line's label means one of them."""
    return LINE_TYPE_OF_LABEL.get(_key(label))


def is_kind(label: str) -> bool:
    """Whether a label names a kind of region or line, and not a language, a hand or the like."""
    is_known = region_type(label) or figure_type(label) or line_type(label)
    return bool(is_known or re.match(r"(\w+(Zone|Line)|default|text)\b", label))


def _key(label: str) -> str:
    """SegmOnto puts a subtype after a colon and a number after a hash; its early drafts lack "Zone" and "Line"."""
    return re.split("[:#]", label)[0].strip().casefold().removesuffix("zone").removesuffix("line")
