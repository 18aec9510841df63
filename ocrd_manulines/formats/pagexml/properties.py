"""Pitch, confidence, direction and kind, as they are stored on a Page or a region."""

from __future__ import annotations

import logging

from ...defaults import MIN_PITCH
from ...records import Direction, Pitch
from ..labels import figure_type, is_without_writing, region_type
from ..scripts import direction_of
from .custom import structure_of
from .elements import Element, add, find_or_add, inherited, name_of, number, remove, tag

LOG = logging.getLogger("ocrd.manulines.pagexml")

PITCH, PITCH_CONFIDENCE, CONFIDENCE = "linePitch", "linePitchConfidence", "segmentationConfidence"
DIRECTION_OF_ATTRIBUTE: dict[str | None, Direction] = {
    "left-to-right": "left-to-right",
    "right-to-left": "right-to-left",
    "top-to-bottom": "top-to-bottom",
    "bottom-to-top": "left-to-right",
}
FIGURE_OF_ELEMENT = {
    "ImageRegion": "image",
    "GraphicRegion": "image",
    "LineDrawingRegion": "image",
    "MusicRegion": "music",
}


def read_pitch(element: Element) -> Pitch | None:
    """The stored pitch, if there is a usable one."""
    stored = user_values(element)
    if PITCH not in stored:
        return None
    value, confidence = number(stored[PITCH]), number(stored.get(PITCH_CONFIDENCE))
    if value is None or value < MIN_PITCH:
        LOG.warning("%s: the stored linePitch %r is no usable pitch and is ignored", label(element), stored[PITCH])
        return None
    return Pitch(value, 1.0 if confidence is None else confidence)


def write_pitch(element: Element, pitch: Pitch) -> None:
    """Store a pitch in place of an earlier one; without text, only its confidence."""
    write_number(element, PITCH, pitch.value)
    write_number(element, PITCH_CONFIDENCE, pitch.confidence)


def read_confidence(page: Element) -> float | None:
    """The share of a page's lines that are expected to be right, if it is stored."""
    return as_share(user_values(page).get(CONFIDENCE))


def write_confidence(page: Element, confidence: float | None) -> None:
    """Store that share in place of an earlier one, which None removes."""
    write_number(page, CONFIDENCE, confidence, decimals=3)


def as_share(text: str | None) -> float | None:
    """The number in a text, if it lies from 0 to 1."""
    value = number(text)
    return value if value is not None and 0 <= value <= 1 else None


def user_values(element: Element) -> dict[str, str]:
    """The values of an element's UserAttributes by their names."""
    return {item.get("name"): item.get("value") for item in _user_attributes(element)}


def write_number(element: Element, name: str, value: float | None, decimals: int = 2) -> None:
    """Store a number as a UserAttribute in place of an earlier one, which None removes."""
    write_value(element, name, None if value is None else f"{value:.{decimals}f}", "xsd:float")


def write_value(element: Element, name: str, value: str | None, kind: str) -> None:
    """The same for a value of any of the schema's kinds."""
    for item in _user_attributes(element):
        if item.get("name") == name:
            remove(item)
    values = find_or_add(element, "UserDefined")
    if value is not None:
        add(values, "UserAttribute", name=name, type=kind, value=value)
    elif values.find("*") is None:  # which the schema forbids
        remove(values)


def read_direction(element: Element) -> Direction | None:
    """The direction of writing that a page or a region states, as it is when the text is upright."""
    way = element.get("readingDirection") or inherited(element, "readingDirection")
    if way not in ("top-to-bottom", "bottom-to-top"):
        return DIRECTION_OF_ATTRIBUTE.get(way)
    # Only scripts that have columns run downwards when they are upright, and none runs upwards.
    scripts = (script_direction(outer) for outer in (element, *element.iterancestors(tag("Page"))))
    return next(filter(None, scripts), None) or DIRECTION_OF_ATTRIBUTE[way]


def script_direction(element: Element) -> Direction | None:
    """The direction that the script or the language of a page, a region or a line settles."""
    return direction_of(element.get("primaryScript"), element.get("primaryLanguage"))


def write_direction(element: Element, direction: Direction) -> None:
    """Store the direction of writing, and the order of lines that goes with it."""
    element.set("readingDirection", direction)
    element.set("textLineOrder", "right-to-left" if direction == "top-to-bottom" else "top-to-bottom")


def type_of(region: Element) -> str | None:
    """A text region's type, by its attribute or its label."""
    stated = region.get("type", "")
    labelled = region_type(structure_of(region))
    return (labelled if stated in ("", "other") else region_type(stated)) or stated or None


def figure_of(region: Element) -> str | None:
    """The kind of figure that a region is, if it is one."""
    labelled = figure_type(structure_of(region)) or figure_type(region.get("type", ""))
    return labelled or FIGURE_OF_ELEMENT.get(name_of(region))


def is_for_text(region: Element) -> bool:
    """Whether this is a text region, and not a figure that eScriptorium or kraken wrote as one."""
    is_figure = is_without_writing(structure_of(region)) and region.find(tag("TextLine")) is None
    return region.tag == tag("TextRegion") and not is_figure


def features_of(image: Element) -> list[str]:
    """What was done to an AlternativeImage."""
    return [feature.strip() for feature in image.get("comments", "").split(",") if feature.strip()]


def label(element: Element) -> str:
    """How messages name an element."""
    return f"{name_of(element)} {element.get('id', '')}".strip()


def _user_attributes(element: Element) -> list[Element]:
    return element.findall(f"{tag('UserDefined')}/{tag('UserAttribute')}")
