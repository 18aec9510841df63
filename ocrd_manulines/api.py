"""The Python call."""

from __future__ import annotations

import os
from dataclasses import replace

from PIL import Image

from . import pipeline
from .classical.regions.mainside import MainSide
from .defaults import DIRECTIONS, MAX_MEGAPIXELS, METHOD_NAMES, checked_pitch
from .formats.images.loading import camera_turn, load_image, read_header
from .formats.images.tones import to_eight_bits
from .imaging.scan import Scan
from .records import Array, Direction, Segmentation


def segment(
    image: str | os.PathLike[str] | Image.Image | Array,
    *,
    method: str = "auto",
    direction: Direction | None = None,
    line_pitch: float = 0,
    split_columns: bool = True,
    max_megapixels: float = MAX_MEGAPIXELS,
    model: str | os.PathLike[str] | None = None,
    upright: bool = False,
) -> Segmentation:
    """Find the line pitch, the text regions and the text lines of a page.

    Parameters
    ----------
    image : the path of an image file, a Pillow image, or an array of shape (height, width) or
        (height, width, channels) in RGB order, of any bit depth.
    method : "auto" for the shipped network, or a paper's line method: "seam", "lpp", "ga" or "athena".
    direction : "left-to-right", "right-to-left" or "top-to-bottom". None assumes left to right, unless "auto" sees
        vertical script.
    line_pitch : pixels from line to line; 0 measures it.
    split_columns : whether each column becomes a region. Turn it off for verse or tables that read across a gap.
    max_megapixels : a file with more pixels is refused before it is decoded.
    model : the path of other weights for "auto", as `manulines train` writes them.
    upright : whether the page is known to be the right way up. It then never gets a quarter or half turn.

    Returns
    -------
    The regions and their lines in reading order, none for a page without text. Points are (x, y) in the pixels as
    they are stored: a camera's rotation tag shows in the regions' `orientation` and does not move them.
    "auto" also gives the figures, the types of the lines, and a confidence for each line and for the page.

    Raises
    ------
    ImageError : the image cannot be read, or holds too many lines at the given pitch; the message says why.
    ModelError : the file of weights cannot be read, or holds none for this method.
    ValueError : an option has no such value.

    Examples
    --------
    >>> from PIL import Image
    >>> segment(Image.new("L", (600, 800), "white")).lines
    ()
    """
    options = pipeline_options(method, direction, line_pitch, split_columns, model, upright)
    found = pipeline.segment_page(_scan(image, max_megapixels), options)
    return replace(found, regions=tuple(replace(r, direction=direction or r.direction) for r in found.regions))


def pipeline_options(
    method: str = "auto",
    direction: Direction | None = None,
    line_pitch: float = 0,
    split_columns: bool = True,
    model: str | os.PathLike[str] | None = None,
    upright: bool = False,
) -> pipeline.Options:
    """The checked choices of `segment`, which the command has too."""
    if method not in METHOD_NAMES:
        raise ValueError(f"method must be one of {', '.join(METHOD_NAMES)}, not {method!r}")
    if direction not in (None, *DIRECTIONS):
        raise ValueError(f"direction must be None or one of {', '.join(DIRECTIONS)}, not {direction!r}")
    pitch, layout = checked_pitch(line_pitch), MainSide(split_columns=split_columns)
    return pipeline.Options(
        pipeline.method_named(method, model), pitch, direction=direction, layout=layout, upright=upright
    )


def _scan(image: str | os.PathLike[str] | Image.Image | Array, max_megapixels: float) -> Scan:
    if isinstance(image, str | os.PathLike):
        return Scan(load_image(image, max_megapixels), orientation=read_header(image, max_megapixels).turn)
    return Scan(to_eight_bits(image), orientation=camera_turn(image) if isinstance(image, Image.Image) else None)
