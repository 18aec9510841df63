"""What a IIIF image service, of version 1, 2 or 3, can be asked for."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from .manifest import Json, Size, objects, positive_number, service_marks, size_of

MAX_TILES = 10_000  # of a page; 500 megapixels take 7,700 tiles of 256 pixels


class Offer(NamedTuple):
    """The width of a whole image, infinite if it is unknown, and the size parameters that should give it."""

    width: float
    spellings: list[str]


class Tile(NamedTuple):
    """A tile's corner and size in the picture that it is part of, and the ways to write its region and size."""

    corner: tuple[int, int]
    size: tuple[int, int]
    spellings: list[str]


@dataclass(frozen=True)
class Tiling:
    """The image of size `full`, reduced by `factor`, in tiles of `tile_size`."""

    full: tuple[int, int]
    tile_size: tuple[int, int]
    factor: int
    version: int

    @property
    def size(self) -> tuple[int, int]:
        return math.ceil(self.full[0] / self.factor), math.ceil(self.full[1] / self.factor)

    @property
    def width(self) -> float:
        return self.size[0]

    def count(self) -> int:
        return math.prod(math.ceil(side / step) for side, step in zip(self.size, self.tile_size, strict=True))

    def tiles(self) -> Iterator[Tile]:
        across, down = (side * self.factor for side in self.tile_size)
        for y, x in product(range(0, self.full[1], down), range(0, self.full[0], across)):
            width, height = min(across, self.full[0] - x), min(down, self.full[1] - y)
            size = math.ceil(width / self.factor), math.ceil(height / self.factor)
            regions = ["full"] * ((width, height) == self.full) + [f"{x},{y},{width},{height}"]
            spellings = [f"{region}/{form}" for region in regions for form in _spellings(size, self.version)]
            yield Tile((x // self.factor, y // self.factor), size, spellings)


@dataclass(frozen=True)
class Service:
    """`facts` are those of the manifest and of info.json. `addresses` are where it may be, the likeliest first."""

    facts: Json
    addresses: list[str]

    @property
    def size(self) -> Size | None:
        return size_of(self.facts)

    @property
    def version(self) -> int:
        marks = service_marks(self.facts)
        if re.search(r"image/3/|ImageService3", marks):
            return 3
        return 1 if re.search(r"image/1/|ImageService1|image-api", marks) else 2

    def requests(self, regions_and_sizes: list[str]) -> list[str]:
        """All addresses for these. Static files may exist only in a format that the service prefers."""
        quality = "native" if self.version == 1 else "default"
        preferred = (entry["id"] for entry in objects(self.facts, "preferredFormats") if "id" in entry)
        choices = product(dict.fromkeys(["jpg", *map(str, preferred)]), self.addresses, regions_and_sizes)
        return [f"{base}/{part}/0/{quality}.{suffix}" for suffix, base, part in choices]

    def offers(self, most_pixels: float) -> list[Offer | Tiling]:
        """The ways to get the image within a limit: the largest first, and a whole image before its tiles."""
        whole = ["max"] if self.version == 3 else ["full", "max"]
        if self.size is None:
            return [Offer(math.inf, whole)]
        width, height = self.size
        # Version 2 keeps the limits in its profile, and a width that is limited alone limits the height too.
        facts = {key: value for part in (self.facts, *objects(self.facts, "profile")) for key, value in part.items()}
        widest, highest, area = (positive_number(facts.get(key)) for key in ("maxWidth", "maxHeight", "maxArea"))
        limits = (widest or width) / width, (highest or widest or height) / height
        served = min(1, *limits, math.sqrt(area / (width * height)) if area else 1)
        scale = min(served, math.sqrt(most_pixels / (width * height)))
        if scale == 1 or (self.version == 3 and scale == served):
            largest = whole
        else:
            # The height follows from the width and is rounded, which must not lift it over a limit.
            scaled = math.floor(min(scale * width + 1e-6, math.floor(scale * height + 1e-6) * width / height))
            can_scale = "level0" not in json.dumps(self.facts.get("profile")) or "sizeByW" in json.dumps(facts)
            largest = [f"{max(1, scaled)},"] * can_scale + ["max"] * (scale == served)
        listed = [size for size in map(size_of, objects(self.facts, "sizes")) if size and size[0] <= scale * width + 1]
        offers: list[Offer | Tiling] = [Offer(math.ceil(scale * width), largest)] if largest else []
        offers += [Offer(size[0], _spellings(size, self.version)) for size in sorted(listed)[-1:]]
        offers += self._tilings((round(width), round(height)), most_pixels)[:1]
        return sorted(offers, key=lambda offer: -offer.width) or [Offer(math.inf, whole)]

    def _tilings(self, full: tuple[int, int], most_pixels: float) -> list[Tiling]:
        """Those within the limits, the finest first, and of these the one with the fewest tiles."""
        keys_of_version_1 = {"width": "tile_width", "height": "tile_height", "scaleFactors": "scale_factors"}
        tilings = []
        for kind in objects(self.facts, "tiles") or [
            {new: self.facts.get(old) for new, old in keys_of_version_1.items()}
        ]:
            width, factors = positive_number(kind.get("width")), kind.get("scaleFactors")
            if width and isinstance(factors, list):
                size = round(width), round(positive_number(kind.get("height")) or width)
                tilings += [Tiling(full, size, round(f), self.version) for f in map(positive_number, factors) if f]
        fitting = (one for one in tilings if math.prod(one.size) <= most_pixels and one.count() <= MAX_TILES)
        return sorted(fitting, key=lambda tiling: (tiling.factor, tiling.count()))


def _spellings(size: Size, version: int) -> list[str]:
    """The version's own form first. Static files exist under one form, and not always under that one."""
    forms = [f"{size[0]:.0f},{size[1]:.0f}", f"{size[0]:.0f},"]
    return forms if version == 3 else forms[::-1]
