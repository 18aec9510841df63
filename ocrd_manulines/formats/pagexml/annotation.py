"""A finished segmentation as anyone's PAGE file states it, for showing and judging. Nothing in it is repaired."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...errors import PageError
from ...imaging.geometry import transform, wrapped
from ...records import Array, Cell, Figure, Line, Pitch, Points, Region, Segmentation
from ..images.loading import ImageHeader
from .angles import stated_turn
from .custom import line_type_of, structure_of
from .dialects import as_page_2019
from .elements import Element, as_outline, number, points_of, tag, text_of
from .properties import as_share, figure_of, is_for_text, label, read_confidence, read_direction, read_pitch, type_of
from .references import lines_in_order, regions_in_order
from .repair import CORRECTED, SCALED, SIZE_TOLERANCE, both_sizes, is_upright_view, other_view, reach_of, scale_to_image
from .status import read_status
from .tables import read_cell, read_table


@dataclass(frozen=True, eq=False)
class AnnotatedLine(Line):
    """Its polygon or baseline has no points where the file has none. A minor line is no part of the main text."""

    text: str = ""
    is_minor: bool = False


@dataclass(frozen=True, eq=False)
class Annotation:
    """A file, the image that it names, and its content in reading order. A size that is not stated is 0.

    `is_upright_view` says that its program turns an image by its rotation tag. `status` is its reviewStatus.
    `reach` is the largest x and y in the file. `is_size_certain` says that the coordinates belong to the stated size,
    as they do in a unit other than the pixel. `size_warning` tells what was done about a wrong size.
    """

    path: Path
    image: str
    page: Segmentation
    is_upright_view: bool = False
    status: str | None = None
    reach: Array = field(default_factory=lambda: np.zeros(2))
    is_size_certain: bool = False
    size_warning: str = ""

    def in_frame_of(self, image: ImageHeader) -> Annotation:
        """The same in the pixels of its image as they are decoded here. An ambiguous size is a PageError."""
        turned, actual = self._in_view_of(image), np.array([image.width, image.height])
        stated = np.array([turned.page.width, turned.page.height])
        sizes = both_sizes(str(self.path), stated, actual)
        scale = scale_to_image(stated, actual, self.reach, self.is_size_certain, sizes)
        page = turned.page if scale is None else resized(turned.page, scale)
        is_wrong = stated.all() and np.abs(stated - actual).max() > SIZE_TOLERANCE
        warning = f"{sizes}; {CORRECTED if scale is None else SCALED}" if is_wrong else self.size_warning
        page = replace(page, width=image.width, height=image.height)
        return replace(turned, page=page, is_size_certain=True, size_warning=warning)

    def _in_view_of(self, image: ImageHeader) -> Annotation:
        view = other_view(np.array([self.page.width, self.page.height]), image, self.is_upright_view)
        if view is None:
            return self
        matrix, turn = view
        orientation = self.page.orientation if image.is_turned else self.page.orientation or 0
        page = replace(moved(self.page, matrix, turn), width=image.width, height=image.height)
        return replace(self, page=replace(page, orientation=_turned(orientation, turn)), is_upright_view=False)


def read_page(root: Element, path: Path) -> Annotation:
    """The annotation in a PAGE tree of any version."""
    page = as_page_2019(root, str(path)).find(tag("Page"))
    elements = regions_in_order(page)
    tables = {table: index for index, table in enumerate(item for item in elements if item.tag == tag("TableRegion"))}
    regions = tuple(_region(element, path, read_cell(element, tables)) for element in elements if is_for_text(element))
    shapes = ((as_outline(_points(item, "Coords", path)), kind) for item in elements if (kind := figure_of(item)))
    figures = tuple(Figure(outline, kind) for outline, kind in shapes if len(outline))
    width, height = (max(0, round(number(page.get(side)) or 0)) for side in ("imageWidth", "imageHeight"))
    pitch = read_pitch(page) or Pitch(None, 0)
    content = Segmentation(width, height, pitch, regions, figures, read_confidence(page), stated_turn(page))
    content = replace(content, tables=tuple(map(read_table, tables)))
    image = page.get("imageFilename", "").strip()
    return Annotation(path, image, content, is_upright_view(page), read_status(page), reach_of(page))


def moved(page: Segmentation, matrix: Array, turn: float = 0) -> Segmentation:
    """The content of a page under an affine matrix, which adds `turn` to the orientation of its regions."""

    def moved_line(line: Line) -> Line:
        return replace(line, polygon=transform(line.polygon, matrix), baseline=transform(line.baseline, matrix))

    def moved_region(region: Region) -> Region:
        outline, lines = transform(region.polygon, matrix), tuple(map(moved_line, region.lines))
        return replace(region, polygon=outline, lines=lines, orientation=_turned(region.orientation, turn))

    figures = tuple(replace(figure, polygon=transform(figure.polygon, matrix)) for figure in page.figures)
    tables = tuple(replace(table, polygon=transform(table.polygon, matrix)) for table in page.tables)
    return replace(page, regions=tuple(map(moved_region, page.regions)), figures=figures, tables=tables)


def resized(page: Segmentation, scale: Array) -> Segmentation:
    """The content of a page with its x and y multiplied by these factors."""

    def scaled(pitch: Pitch) -> Pitch:
        return replace(pitch, value=pitch.value and pitch.value * float(scale.mean()))

    page = moved(page, np.c_[np.diag(scale), (0, 0)])
    regions = tuple(replace(region, pitch=region.pitch and scaled(region.pitch)) for region in page.regions)
    return replace(page, pitch=scaled(page.pitch), regions=regions)


def _turned(angle: float | None, turn: float) -> float | None:
    return None if angle is None else wrapped(angle + turn)


def _region(element: Element, path: Path, cell: Cell | None) -> Region:
    lines = tuple(_line(line, path) for line in lines_in_order(element))
    outline = as_outline(_points(element, "Coords", path))
    facts = type_of(element), stated_turn(element), read_pitch(element), read_direction(element)
    return Region(outline, *facts, lines, element.get("id", ""), cell)


def _line(element: Element, path: Path) -> AnnotatedLine:
    shape = as_outline(_points(element, "Coords", path)), _points(element, "Baseline", path)
    baseline, structure = element.find(tag("Baseline")), structure_of(element)
    confidence = None if baseline is None else as_share(baseline.get("conf"))
    kind = line_type_of(element)
    is_minor = kind is not None or structure == "minor"
    return AnnotatedLine(*shape, confidence, kind, element.get("id", ""), text_of(element), is_minor)


def _points(element: Element, name: str, path: Path) -> Points:
    """Passing over malformed points would change a score without a word."""
    points, child = points_of(element, name), element.find(tag(name))
    if not len(points) and child is not None and child.get("points", "").strip():
        raise PageError(f"{path}: the {name} of {label(element)} is no list of x,y points; mend it or export it again")
    return points
