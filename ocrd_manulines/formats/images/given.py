"""An image in any of the forms that the Python calls take."""

from __future__ import annotations

import os
import shutil
from io import BytesIO, TextIOBase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, TypeAlias

from PIL import Image

from ...errors import ImageError
from ...records import Array
from .loading import camera_turn, load_image, read_header
from .tones import to_eight_bits

GivenImage: TypeAlias = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | Image.Image | Array


def load_given(image: GivenImage, max_megapixels: float) -> tuple[Image.Image, float | None]:
    """The pixels in eight bits, and the clockwise turn that a camera's tag asks for."""
    if isinstance(image, str | os.PathLike):
        return load_image(image, max_megapixels), read_header(image, max_megapixels).turn
    if isinstance(image, Image.Image):
        return to_eight_bits(image), camera_turn(image)
    if isinstance(image, bytes | bytearray | memoryview):
        return _load_stream(BytesIO(image), "the given bytes", max_megapixels)
    if hasattr(image, "read"):
        return _load_stream(image, str(getattr(image, "name", "the given file")), max_megapixels)  # type: ignore[arg-type]
    return to_eight_bits(image), None


def _load_stream(stream: IO[bytes], name: str, max_megapixels: float) -> tuple[Image.Image, float | None]:
    """By way of a file that only this user can read, so that every format and limit is as for a path."""
    if isinstance(stream, TextIOBase):
        raise ImageError(f'{name}: is open for text; open it with the mode "rb"')
    if hasattr(stream, "seekable") and stream.seekable():
        stream.seek(0)
    with TemporaryDirectory() as folder:
        path = Path(folder, "image")
        with path.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        try:
            return load_given(path, max_megapixels)
        except ImageError as error:
            raise ImageError(str(error).replace(str(path), name)) from error.__cause__
