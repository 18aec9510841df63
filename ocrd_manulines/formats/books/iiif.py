"""Fetching the picture on a IIIF canvas, as large as its image service and our limit allow."""

from __future__ import annotations

import io
import json
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from PIL import Image, ImageOps

from ...errors import ImageError
from ..images.loading import DECODING_ERRORS, check_size, without_pillows_limits
from ..images.tones import to_eight_bits
from .manifest import NUMBER, Painting, Size, Xywh, box_of, service_address
from .pages import SUFFIX_OF_FORMAT, ImageFile, as_png
from .service import Offer, Service, Tiling
from .web import BreakdownError, Client, FetchError, RefusalError, ServerGoneError

MAX_DESCRIPTION_BYTES = 64 << 20  # of a manifest or an info.json
MAX_IMAGE_BYTES = 256 << 20
MIN_FULL_SIZE_SHARE = 0.98  # of the full width, from which an image is no smaller copy
TILE_ROUNDING = 2  # pixels by which servers disagree on a tile's size


class _Copy(NamedTuple):
    """An image as it was fetched, and its size in pixels."""

    file: ImageFile
    size: tuple[int, int]


@dataclass(frozen=True)
class IiifPage:
    """The first of the paintings is the page, and the others lie on parts of it."""

    paintings: Sequence[Painting]
    canvas_size: Size | None
    client: Client

    def image_file(self, name: str, max_megapixels: float) -> ImageFile:
        first, *parts = self.paintings
        try:
            source = _PaintingSource(first, self.client, name, max_megapixels)
            copy, warning = source.best_copy(self.canvas_size if first.place is None else None)
            if not parts and (first.region, first.rotation) == ("full", "0"):
                return copy.file._replace(warning=warning)
            page = to_eight_bits(source.as_shown(copy))
            for part in parts:
                source = _PaintingSource(part, self.client, name, max_megapixels)
                copy, part_warning = source.best_copy(None)
                page, warning = _overlaid(page, source.as_shown(copy), part.place), warning or part_warning
            return as_png(page)._replace(warning=warning)
        except ServerGoneError:
            raise
        except FetchError as error:
            raise ImageError(f"{name}: {error}") from error


class _PaintingSource:
    """The ways to get the image of one painting."""

    def __init__(self, painting: Painting, client: Client, name: str, max_megapixels: float) -> None:
        self._painting, self._client, self._name, self._max_megapixels = painting, client, name, max_megapixels
        self._service = self._described_service()
        self._errors: list[FetchError] = []

    def best_copy(self, canvas_size: Size | None) -> tuple[_Copy, str]:
        """The largest copy that can be had, and a warning if it is smaller than the image."""
        stated = [size for size in (self._service and self._service.size, self._painting.size) if size]
        full = max(stated, default=canvas_size)
        served = self._served_copy(self._service) if self._service else None
        best = self._with_link(served, full)
        if best is None:
            raise self._errors[0]
        got = f"{best.size[0]} x {best.size[1]} pixels"
        # Areas are compared, since a manifest may state the size of an image that a camera's tag turns.
        if full and math.prod(best.size) < MIN_FULL_SIZE_SHARE**2 * math.prod(full):
            is_limited = self._service and self._service.size and math.prod(full) > self._max_megapixels * 1e6
            cause = "--max-megapixels allows no more" if is_limited else "the server gives no larger one"
            whole = f"{'the image' if stated else 'a canvas'} of {full[0]:.0f} x {full[1]:.0f}"
            return best, f"{self._name}: a smaller copy of {got} stands in for {whole}, since {cause}"
        if self._service and not served and not self._service.size:
            return (
                best,
                f"{self._name}: its image service refuses, so the linked image is taken, which may be small ({got})",
            )
        return best, ""

    def as_shown(self, copy: _Copy) -> Image.Image:
        """The part of the image that the manifest selects, turned as it says."""
        with without_pillows_limits():
            image = ImageOps.exif_transpose(Image.open(io.BytesIO(copy.file.content)))
            image = image.convert("RGBA") if image.has_transparency_data else to_eight_bits(image)
            full = (self._service and self._service.size) or self._painting.size or image.size
            left, top, right, bottom = _corners(box_of(self._painting.region, full), image.size)
            if left >= min(right, image.width) or top >= min(bottom, image.height):
                raise ImageError(f"{self._name}: the manifest selects no part of the image ({self._painting.region})")
            image = image.crop((left, top, min(right, image.width), min(bottom, image.height)))
        if turn := re.fullmatch(f"(!?)(-?{NUMBER})", self._painting.rotation):
            image = ImageOps.mirror(image) if turn[1] else image
            image = image.rotate(-float(turn[2]), Image.Resampling.BICUBIC, expand=True, fillcolor="white")
        return image

    def _described_service(self) -> Service | None:
        if not (base := service_address(self._painting.service)):
            return None
        try:
            content, final = self._client.get(f"{base}/info.json", MAX_DESCRIPTION_BYTES)
            description = json.loads(content)
        except (RefusalError, BreakdownError, ValueError, RecursionError):
            description = None
        if not isinstance(description, dict):  # the manifest's own word on the service must do
            return Service(self._painting.service, [base])
        # A description's own id is often wrong behind a proxy, so it comes after the address that answered.
        moved = final.partition("?")[0]
        answered = moved.removesuffix("/info.json") if moved.endswith("/info.json") else ""
        own = service_address(description)
        addresses = (address for address in (answered, own, base) if address.lower().startswith("http"))
        return Service(self._painting.service | description, list(dict.fromkeys(addresses)))

    def _served_copy(self, service: Service) -> _Copy | None:
        """A server may give less than it offers, so smaller offers are tried as long as they promise more."""
        best = None
        for offer in service.offers(self._max_megapixels * 1e6):
            if best and best.size[0] >= MIN_FULL_SIZE_SHARE * offer.width:
                break
            if isinstance(offer, Offer):
                copy = self._first_of(service.requests([f"full/{size}" for size in offer.spellings]))
            else:
                copy = self._stitched(service, offer)
            best = _larger(best, copy)
        return best

    def _with_link(self, served: _Copy | None, full: Size | None) -> _Copy | None:
        """The manifest's own link is often a small copy, but beside static tiles it may be the only large one."""
        link = self._painting.address
        if not link or self._has_broken_down():  # that may pass, and a small copy would be kept for good
            return served
        if not served:
            return self._first_of([link])
        promised = min(math.prod(self._painting.size or full or (0, 0)), self._max_megapixels * 1e6)
        is_of_service = link.startswith(f"{service_address(self._painting.service)}/full/")
        if math.prod(served.size) < MIN_FULL_SIZE_SHARE**2 * promised and not is_of_service:
            with suppress(ImageError, FetchError):
                return _larger(served, self._first_of([link]))
        return served

    def _stitched(self, service: Service, tiling: Tiling) -> _Copy | None:
        """None if the service refuses a tile. A breakdown fails the page, so that a rerun can get it whole."""
        page, form = Image.new("RGB", tiling.size), 0
        for tile in tiling.tiles():
            addresses = service.requests(tile.spellings)
            known = len(self._errors)
            copy = self._first_of(addresses[form:] + addresses[:form])
            if copy is None and self._has_broken_down():
                raise next(error for error in self._errors if isinstance(error, BreakdownError))
            if copy is None:
                return None
            if max(abs(got - wanted) for got, wanted in zip(copy.size, tile.size, strict=True)) > TILE_ROUNDING:
                self._errors.append(RefusalError(f"{addresses[0]}: the tile has another size than was asked for"))
                return None
            form = (form + len(self._errors) - known) % len(addresses)  # the next tile is asked for in the same way
            with without_pillows_limits():
                page.paste(to_eight_bits(Image.open(io.BytesIO(copy.file.content))).resize(tile.size), tile.corner)
        return _Copy(as_png(page), tiling.size)

    def _first_of(self, addresses: Sequence[str]) -> _Copy | None:
        for address in addresses:
            try:
                content = self._client.get(address, MAX_IMAGE_BYTES, self._has_broken_down()).content
                return self._checked(content, address)
            except (RefusalError, BreakdownError) as error:
                self._errors.append(error)
            except FetchError as error:
                if not self._is_a_guess(address):
                    raise
                self._errors.append(RefusalError(str(error)))
        return None

    def _is_a_guess(self, address: str) -> bool:
        """Whether an address is on another server than the one where the service answered."""
        if self._service is None or address == self._painting.address:
            return False
        return address.split("/")[:3] != self._service.addresses[0].split("/")[:3]

    def _has_broken_down(self) -> bool:
        return any(isinstance(error, BreakdownError) for error in self._errors)

    def _checked(self, content: bytes, address: str) -> _Copy:
        """A login page or half an image must not be kept, or a rerun would not fetch the page again."""
        try:
            with without_pillows_limits(), Image.open(io.BytesIO(content), formats=list(SUFFIX_OF_FORMAT)) as image:
                check_size(self._name, *(size := image.size), self._max_megapixels)
                image.draft(None, (1, 1))
                image.load()
                return _Copy(ImageFile(SUFFIX_OF_FORMAT.get(image.format or "", ".jpg"), content), size)  # or MPO
        except DECODING_ERRORS as error:
            remedy = "check that it opens without a login"
            raise RefusalError(f"{address}: the answer is no whole image; {remedy}") from error


def _larger(*copies: _Copy | None) -> _Copy | None:
    return max(filter(None, copies), key=lambda copy: copy.size, default=None)


def _corners(box: Xywh, size: tuple[int, int]) -> tuple[int, int, int, int]:
    left, top, width, height = box
    return round(left * size[0]), round(top * size[1]), round((left + width) * size[0]), round((top + height) * size[1])


def _overlaid(page: Image.Image, part: Image.Image, place: Xywh | None) -> Image.Image:
    """The page with the part in its place, as far as that is on the page."""
    left, top, right, bottom = _corners(place or (0, 0, 1, 1), page.size)
    width, height = min(right, page.width) - left, min(bottom, page.height) - top
    if width > 0 and height > 0:
        seen = 0, 0, part.width * width / (right - left), part.height * height / (bottom - top)
        part, page = part.convert("RGBA").resize((width, height), Image.Resampling.LANCZOS, seen), page.convert("RGB")
        page.paste(part, (left, top), part)
    return page
