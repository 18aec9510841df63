"""The Python calls."""

from __future__ import annotations

import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from . import pipeline
from .batch.export.documents import WRITERS
from .batch.export.results import fit_to_its_image
from .batch.line_images import cut_lines, lines_to_cut
from .choices import pipeline_options
from .defaults import MAX_MEGAPIXELS
from .errors import ImageError
from .formats.annotations import read_document
from .formats.content import content_of
from .formats.files import write_atomically
from .formats.finding import link_to
from .formats.images.given import GivenImage, load_given
from .formats.images.tones import to_rgb
from .formats.pagexml.annotation import resized
from .formats.pagexml.building import document_of
from .formats.pagexml.repair import ASPECT_TOLERANCE, SIZE_TOLERANCE
from .formats.pagexml.shapes import usable_outline
from .imaging.scan import Scan
from .records import Direction, Pitch, Region, Segmentation
from .review.notebook import image_path, with_image
from .review.overlay import paint
from .tables.layout import with_tables

LOG = logging.getLogger("ocrd.manulines.api")


def segment(
    image: GivenImage,
    *,
    method: str = "auto",
    direction: Direction | None = None,
    line_pitch: float = 0,
    split_columns: bool = True,
    max_megapixels: float = MAX_MEGAPIXELS,
    model: str | os.PathLike[str] | None = None,
    upright: bool = False,
    regions: Segmentation | Sequence[Region | ArrayLike] | None = None,
    tables: bool = False,
    table_template: str | os.PathLike[str] | None = None,
) -> Segmentation:
    """Find the line pitch, the text regions and the text lines of a page.

    Parameters
    ----------
    image : the path of an image file, its bytes or the open file; a Pillow image; or an array of shape (height, width)
        or (height, width, channels) in RGB order, of any bit depth.
    method : "auto" for the shipped network, or a paper's line method: "seam", "lpp", "ga" or "athena".
    direction : "left-to-right", "right-to-left" or "top-to-bottom". With None, "auto" sees it in the image, and
        the other methods assume left to right.
    line_pitch : pixels from line to line; 0 measures it.
    split_columns : whether each column becomes a region. Turn it off for verse or tables that read across a gap.
    max_megapixels : a file with more pixels is refused before it is decoded.
    model : the path of other weights for "auto", as `manulines train` writes them.
    upright : whether the page is known to be the right way up. It then never gets a quarter or half turn.
    regions : seek lines only in these: a page from `read`, or a list of Regions or of polygons. Two points are the
        corners of a box. The regions keep their ids, types and order, and get new lines in place of any they have.
    tables : whether tables get rows, columns and cells. Otherwise each row is a paragraph. With `regions`, the lines of
        a table move from those into its cells.
    table_template : the path of a corrected page, whose table's columns are fitted to this one. It implies `tables`.

    Returns
    -------
    The regions and their lines in reading order, none for a page without text. Points are (x, y) in the pixels as
    they are stored: a camera's rotation tag shows in the regions' `orientation` and does not move them.
    "auto" also gives the figures, the types of the lines, and a confidence for each line and for the page.

    Raises
    ------
    ImageError : the image cannot be read, or holds too many lines at the given pitch; the message says why.
    ModelError : the file of weights cannot be read, or holds none for this method.
    PageError : the template cannot be read, or has no table with cells.
    ValueError : an option has no such value.

    Examples
    --------
    >>> from PIL import Image
    >>> segment(Image.new("L", (600, 800), "white")).lines
    ()
    >>> len(segment(Image.new("L", (600, 800), "white"), regions=[[(50, 50), (550, 400)]]).regions)
    1
    """
    options = pipeline_options(method, direction, line_pitch, split_columns, model, upright, tables, table_template)
    pixels, turn = load_given(image, max_megapixels)
    scan = Scan(pixels, orientation=turn)
    found = pipeline.segment_page(scan, options) if regions is None else _within(regions, scan, options)
    found = replace(found, regions=tuple(replace(r, direction=direction or r.direction) for r in found.regions))
    return with_image(found, Path(image) if isinstance(image, str | os.PathLike) else pixels)


def read(path: str | os.PathLike[str]) -> Segmentation:
    """Read a PAGE or ALTO file from any program.

    Returns
    -------
    Its regions and lines in reading order, with their ids and text, and its tables and figures. Points are in the
    pixels of its image, if that is found. A polygon or a baseline that the file lacks has no points.

    Raises
    ------
    PageError : the file cannot be read; the message says why.
    ImageError : the file states its size in no pixels, and its image cannot be read.

    Examples
    --------
    >>> from PIL import Image
    >>> write(segment(Image.new("L", (600, 800), "white")), "blank.xml")
    >>> read("blank.xml").width
    600
    """
    document = read_document(Path(path))
    image = fit_to_its_image(document)
    return with_image(content_of(document), image)


def write(
    page: Segmentation,
    path: str | os.PathLike[str],
    image: str | os.PathLike[str] | None = None,
    format: str = "page",
) -> None:
    """Write a page to a file, whole or not at all. Ids and text are kept, and what has no id gets one.

    Parameters
    ----------
    image : the path of the page's image. The file names it by the way from its own folder, or as it is given if there
        is no such file. None takes the file that `segment` was given or `read` found, and else names no image.
    format : "page" for PAGE 2019, "alto" for ALTO 4, or "transkribus" for the PAGE that Transkribus imports.

    Raises
    ------
    ValueError : there is no such format, or a text has a character that XML cannot hold.

    Examples
    --------
    >>> from PIL import Image
    >>> Image.new("L", (600, 800), "white").save("blank.png")
    >>> write(segment("blank.png"), "results/blank.xml", format="alto")
    >>> "<fileName>../blank.png</fileName>" in Path("results/blank.xml").read_text("utf-8")
    True
    """
    if format not in WRITERS:
        raise ValueError(f"format must be one of {', '.join(WRITERS)}, not {format!r}")
    path, name = Path(path), os.fspath((image_path(page) or "") if image is None else image)
    document = document_of(page, str(path))
    document.name_image(link_to(Path(name), path.parent) if os.path.isfile(name) else name)
    content = WRITERS[format](document)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content)


def line_images(
    image: GivenImage, page: Segmentation, height: int | None = None, *, max_megapixels: float = MAX_MEGAPIXELS
) -> list[Image.Image]:
    """Cut each of `page.lines` out of the image: upright, with a straight baseline, and without its neighbours' ink.

    Parameters
    ----------
    image : as for `segment`. It may be a larger or smaller copy of the page.
    height : pixels that each line is scaled to, with its shape kept. None keeps the resolution of the image.

    Returns
    -------
    A Pillow image for each line, of mode L for a grey page and RGB otherwise. A column of vertical script lies on its
    side, with its start on the left. A line that has no place on the image gives a white square, and a warning.

    Examples
    --------
    >>> from PIL import Image, ImageDraw
    >>> scan = Image.new("L", (900, 400), "white")
    >>> ImageDraw.Draw(scan).text((90, 90), "and the brothers carried their books\\n" * 4, font_size=40, spacing=20)
    >>> [picture.height for picture in line_images(scan, segment(scan), height=64)]
    [64, 64, 64, 64]
    """
    if height is not None and not (isinstance(height, int | np.integer) and height > 0):
        raise ValueError(f"height must be None or a whole number of pixels above 0, not {height!r}")
    pixels, _ = load_given(image, max_megapixels)
    lines = lines_to_cut(_in_size(page, pixels.size))
    if lost := lines.count(None):
        LOG.warning("%d lines have neither polygon nor baseline on the image, and give a white square", lost)
    pictures = map(Image.fromarray, cut_lines(pixels, list(filter(None, lines)), height))
    return [next(pictures) if line else Image.new(pixels.mode, (height or 1,) * 2, "white") for line in lines]


def draw(image: GivenImage, page: Segmentation, *, max_megapixels: float = MAX_MEGAPIXELS) -> Image.Image:
    """A copy of the image in RGB, with the page's lines tinted, its baselines drawn and its regions outlined.

    The image is given as for `segment`, and may be a larger or smaller copy of the page.

    Examples
    --------
    >>> from PIL import Image
    >>> scan = Image.new("L", (600, 800), "white")
    >>> draw(scan, segment(scan)).save("overlay.png")
    """
    pixels, _ = load_given(image, max_megapixels)
    return paint(to_rgb(pixels), _in_size(page, pixels.size), baselines=True)


def _within(
    regions: Segmentation | Sequence[Region | ArrayLike], scan: Scan, options: pipeline.Options
) -> Segmentation:
    size = scan.width, scan.height
    if isinstance(regions, Segmentation):
        page = _in_size(regions, size)
    else:
        page = Segmentation(*size, Pitch(None, 0), tuple(map(_as_region, regions)))
    usable = {
        region: replace(region, polygon=outline, direction=options.direction or region.direction, lines=())
        for region in page.regions
        if (outline := usable_outline(region.polygon, *size)) is not None
    }
    if lost := [region.id or str(index) for index, region in enumerate(page.regions) if region not in usable]:
        LOG.warning("these regions enclose no part of the image, and get no lines: %s", ", ".join(lost))
    found = pipeline.find_lines(scan, list(usable.values()), options) if usable else replace(page, regions=())
    filled = dict(zip(usable, found.regions, strict=True))
    in_order = tuple(filled.get(region) or replace(region, lines=()) for region in page.regions)
    found = replace(found, regions=in_order, figures=page.figures, tables=page.tables)
    seeks_tables = options.tables and not any(region.cell for region in in_order)
    return with_tables(found, scan, pipeline.table_search(options), as_cells=True) if seeks_tables else found


def _as_region(given: Region | ArrayLike) -> Region:
    polygon = np.asarray(given.polygon if isinstance(given, Region) else given, float)
    if polygon.ndim != 2 or polygon.shape[1] != 2 or not np.isfinite(polygon).all():
        raise ValueError(f"each of regions must be a Region or a list of (x, y) points, not {given!r}")
    return replace(given, polygon=polygon) if isinstance(given, Region) else Region(polygon)


def _in_size(page: Segmentation, size: tuple[int, int]) -> Segmentation:
    """The page in the pixels of an image, which may be a resized copy of its own."""
    if np.abs(np.subtract(size, (page.width, page.height))).max() > SIZE_TOLERANCE:
        scale = np.divide(size, np.maximum((page.width, page.height), 1))
        if abs(scale[0] / scale[1] - 1) > ASPECT_TOLERANCE + 1 / min(size):
            raise ImageError(
                f"the page has {page.width} x {page.height} pixels, but the image {size[0]} x {size[1]}; "
                "give the image that the page was made on, or a resized copy of it"
            )
        page = resized(page, scale)
    return replace(page, width=size[0], height=size[1])
