"""From the image to the pitch, to regions, to lines. All coordinates are those of the Scan."""

from __future__ import annotations

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TypeAlias

from .classical import pipeline as classical
from .classical.lines import METHODS
from .classical.lines.block import LineMethod
from .classical.measure.writing import MAX_SKEW, AngleAndPitch
from .classical.pipeline import ClassicalPipeline, PageLayout
from .classical.regions.mainside import MainSide
from .imaging.geometry import clip_lines
from .imaging.piles import filled_in_piles
from .imaging.scan import Scan
from .neural.decode import given_regions, whole_page
from .neural.decode.analysis import Hints, PageAnalysis, analyse_page
from .neural.decode.results import finished_lines
from .neural.model.inference import Model, load_model
from .records import Direction, Line, Pitch, Points, Region, Segmentation
from .second_opinion import checked_analysis
from .tables.finding import TableSearch
from .tables.layout import with_tables
from .tables.template import Template

LOG = logging.getLogger("ocrd.manulines.pipeline")
Method: TypeAlias = LineMethod | Model


@dataclass(frozen=True)
class Options:
    """`line_pitch` holds for every region; `page_pitch` is a stored value, from which a region may differ."""

    method: Method = field(default_factory=load_model)
    line_pitch: float = 0
    page_pitch: float = 0
    direction: Direction | None = None
    layout: MainSide = field(default_factory=MainSide)
    separators: tuple[Points, ...] = ()  # the outlines of given rules, at which lines end
    upright: bool = False  # the page is known to be the right way up
    tables: bool = False  # tables get cells, in place of one paragraph for each row
    templates: tuple[Template, ...] = ()
    in_table: bool = False  # the whole area of the scan is a table that someone drew


def method_named(name: str, model: str | os.PathLike[str] | None = None) -> Method:
    """A paper's line method, or for "auto" the network, with the shipped weights or those at the path `model`."""
    if name == "auto":
        return load_model(model)
    if model is not None:
        _say_weights_are_unused(name, os.fspath(model))
    return METHODS[name]()


def weights_checksum(method: Method) -> str | None:
    """The SHA-256 of the weights that a method uses, if it uses any."""
    return method.sha256 if isinstance(method, Model) else None


@cache
def _say_weights_are_unused(method: str, model: str) -> None:
    LOG.warning("The method %s uses no weights, so %s is not read", method, model)


def measure_pitch(scan: Scan, region: Region | None = None, direction: Direction | None = None) -> Pitch:
    """The line pitch of the page or of a region."""
    return classical.measure_pitch(scan, region, direction)


def measure_skew(
    scan: Scan, region: Region | None = None, direction: Direction | None = None, max_angle: float = MAX_SKEW
) -> float | None:
    """The clockwise turn that makes the page or a region upright, or None when unsure."""
    return classical.measure_skew(scan, region, direction, max_angle)


def lay_out(scan: Scan, options: Options, keep_out: Sequence[Points] = ()) -> PageLayout:
    """The main text and the notes of a page, without lines. Text is not sought in `keep_out`."""
    return PageLayout(papers(scan, options), options.layout, keep_out)


def find_lines(
    scan: Scan, regions: Sequence[Region], options: Options, occupied: Sequence[Points] = ()
) -> Segmentation:
    """The regions with their lines, or one region over the page if none is given. No line lies on `occupied`.

    A region in which lines are found states their orientation.
    """
    return filled_in_piles(regions, lambda parts: _find_lines(scan, parts, options, occupied))


def _find_lines(scan: Scan, regions: Sequence[Region], options: Options, occupied: Sequence[Points]) -> Segmentation:
    if isinstance(options.method, Model):
        if regions:
            return given_regions.fill_regions(analyse_page(scan, options.method, _hints(options)), regions, occupied)
        return whole_page.fill_page(checked_analysis(scan, options.method, _hints(options), occupied), occupied)
    if regions:
        return papers(scan, options).fill_regions(regions, options.method, occupied)
    return papers(scan, options).fill_page(options.layout, options.method, occupied)


def segment_page(scan: Scan, options: Options, keep_out: Sequence[Points] = ()) -> Segmentation:
    """Pitch, regions, lines and order in one pass. A region in which no line is found is left out."""
    if not isinstance(options.method, Model):
        found = papers(scan, options).segment(options.layout, options.method, keep_out)
        return with_tables(found, scan, table_search(options), as_cells=True) if options.tables else found
    page = checked_analysis(scan, options.method, _hints(options), keep_out)
    found = _laid_out(page, options, keep_out)
    if options.tables or options.layout.split_columns:
        search = replace(table_search(options), direction=page.direction, opinion=page.table_probability)
        found = with_tables(found, scan, search, as_cells=options.tables)
    if not page.direction_is_sure and whole_page.has_columns(found):
        LOG.warning(
            "The direction of writing is not sure, and the columns are ordered %s; if that is wrong, set "
            "reading_direction (or --direction)",
            (page.direction or "left-to-right").replace("-", " "),
        )
    return found


def table_search(options: Options) -> TableSearch:
    """What the options say about tables."""
    return TableSearch(options.direction, options.templates, is_drawn=options.in_table)


def near_misses(scan: Scan, options: Options) -> tuple[Line, ...]:
    """The line candidates that the default nearly kept. The papers' methods have none."""
    if not isinstance(options.method, Model):
        return ()
    page = analyse_page(scan, options.method, _hints(options))
    return tuple(clip_lines(finished_lines(page, page.near_misses, ()).values(), scan.area))


def _laid_out(page: PageAnalysis, options: Options, keep_out: Sequence[Points]) -> Segmentation:
    split_columns = options.layout.split_columns
    if not page.has_crowded_margins:
        return whole_page.segment_page(page, split_columns, keep_out)
    # Asi et al. weigh the texture of the whole page, which tells packed notes from the text better than the network.
    angle, pitch = page.main_text
    writing, direction = AngleAndPitch(angle, Pitch(pitch, 1.0)), page.direction or "left-to-right"
    layout = PageLayout(
        replace(papers(page.scan, options), direction=direction, measured=writing), options.layout, keep_out
    )
    notes = [region for region in layout.regions if region.type == "marginalia"]
    return whole_page.segment_around(page, notes, split_columns, keep_out)


def _hints(options: Options) -> Hints:
    return Hints(options.direction, options.line_pitch, options.page_pitch, options.upright, options.separators)


def papers(scan: Scan, options: Options) -> ClassicalPipeline:
    """The papers' steps for a page."""
    return ClassicalPipeline(scan, options.direction, options.line_pitch, options.page_pitch)
