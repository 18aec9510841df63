"""The pages of a multi-page TIFF."""

from __future__ import annotations

import gc
from dataclasses import dataclass
from pathlib import Path

from ..images.loading import check_size, reading
from ..images.tiff import IfdIndex, Tiff
from .pages import ImageFile, as_png


@dataclass(frozen=True)
class TiffPage:
    path: Path
    place: IfdIndex

    def image_file(self, name: str, max_megapixels: float) -> ImageFile:
        gc.collect()  # the lists of pages that tifffile made for earlier pages are in reference cycles, and add up
        with reading(self.path, name) as stream:
            tiff = Tiff(stream)
            check_size(name, *tiff.size(self.place), max_megapixels)
            return as_png(tiff.decoded(self.place))


def tiff_pages(path: Path) -> tuple[list[TiffPage], bool]:
    """The pages, and whether the file breaks off before further ones."""
    with reading(path) as stream:
        tiff = Tiff(stream)
        return [TiffPage(path, place) for place in tiff.pages()], tiff.breaks_off()
