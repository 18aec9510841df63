"""Loading weights, and running them on an image of any size."""

from __future__ import annotations

import hashlib
import json
import os
import stat
from functools import lru_cache
from itertools import pairwise, product
from pathlib import Path

import cv2
import numpy as np
import onnxruntime
from onnxruntime.capi import onnxruntime_pybind11_state as failures

from ...errors import ModelError
from ...records import Array
from .channels import (
    CALIBRATION,
    CELL_SIZE,
    CLASSIFIERS,
    FORMAT_1_MAPS,
    INPUT_CHANNELS,
    INPUT_NAME,
    OUTPUT_NAMES,
    PROBABILITY_MAPS,
    SIDE_MULTIPLE,
    CellMap,
    PixelMap,
)
from .classifiers import Classifier, Classifiers
from .normalization import Normalization

SHIPPED = Path(__file__).with_name("default.onnx")
TILE_SIDE = 704  # pixels on a side; this bounds the memory
TILE_OVERLAP = 4 * SIDE_MULTIPLE  # pixels that two tiles share
MAX_WEIGHTS_MEGABYTES = 64
REMEDY = "give a file that `manulines train` wrote, or none for the shipped weights"
LOAD_ERRORS = (
    failures.Fail,
    failures.InvalidArgument,
    failures.InvalidGraph,
    failures.InvalidProtobuf,
    failures.NoModel,
    failures.NotImplemented,
    failures.RuntimeException,
    KeyError,
    OverflowError,
    TypeError,
    ValueError,
)


class Model:
    """The network in an ONNX file. A file that is none, or of another network, raises ModelError."""

    def __init__(self, path: Path) -> None:
        content = read_weights(path)
        self.sha256 = hashlib.sha256(content).hexdigest()  # results state it
        onnxruntime.disable_telemetry_events()  # for Windows, where the package's environment variable is not read
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # pages are worked on in parallel, and a pool would not survive a fork
        # Each page has another size, and buffers that are kept for reuse raise the peak.
        options.enable_cpu_mem_arena = options.enable_mem_pattern = options.enable_mem_reuse = False
        options.log_severity_level = 4
        try:
            self._session = onnxruntime.InferenceSession(content, options, ["CPUExecutionProvider"])
            maps = self._run(np.ones((SIDE_MULTIPLE, 2 * SIDE_MULTIPLE, INPUT_CHANNELS), np.float32))
            self.metadata = dict(self._session.get_modelmeta().custom_metadata_map)
            factors = dict(json.loads(self.metadata.get(CALIBRATION, "{}")))
            stored = dict(json.loads(self.metadata.get(CLASSIFIERS, "{}")))
            self._classifiers = (
                Classifiers(**{k: Classifier.from_json(v) for k, v in stored.items()}) if stored else None
            )
            self.calibration = {name: float(factor) for name, factor in factors.items()}
        except LOAD_ERRORS as error:
            raise ModelError(f"{path}: is damaged, or holds another network ({error}); {REMEDY}") from error
        self.is_format_1 = len(maps[1]) == FORMAT_1_MAPS
        count = FORMAT_1_MAPS if self.is_format_1 else len(CellMap)
        shapes = [
            (len(PixelMap), SIDE_MULTIPLE, 2 * SIDE_MULTIPLE),
            (count, SIDE_MULTIPLE // CELL_SIZE, 2 * SIDE_MULTIPLE // CELL_SIZE),
        ]
        is_finite = all(np.isfinite(part).all() for part in (*maps, np.array([*self.calibration.values()])))
        if [part.shape for part in maps] != shapes or not is_finite or not self.calibration:
            raise ModelError(f"{path}: its network does not give the maps of the default method; {REMEDY}")

    @property
    def classifiers(self) -> Classifiers:
        """Its own; or the shipped ones, if it has none for the features of this version."""
        if found := self._classifiers or load_model()._classifiers:
            return found
        raise ModelError(f"{SHIPPED}: has no classifiers; install the package again")

    def __call__(self, rgb: Array, inside: Array, normalization: Normalization) -> tuple[Array, Array]:
        """The pixel maps and the cell maps, as probabilities. The image's sides are multiples of SIDE_MULTIPLE."""
        height, width = inside.shape
        pixel_maps = np.zeros((len(PixelMap), height, width), np.float32)
        cell_maps = np.zeros((len(CellMap), height // CELL_SIZE, width // CELL_SIZE), np.float32)
        for rows, columns in product(_tiles(height, width), _tiles(width, height)):
            parts = self._run(normalization.planes(rgb[rows, columns], inside[rows, columns]))
            for whole, part, cell in zip((pixel_maps, cell_maps), parts, (1, CELL_SIZE), strict=True):
                if part.shape[1:] != whole.shape[1:]:
                    part *= np.outer(_shares(rows, height, cell), _shares(columns, width, cell))
                whole[
                    : len(part), rows.start // cell : rows.stop // cell, columns.start // cell : columns.stop // cell
                ] += part
        for logits in (*pixel_maps, *(cell_maps[kind] for kind in PROBABILITY_MAPS)):
            np.reciprocal(1 + cv2.exp(-logits.clip(-30, 30)), out=logits)
        if self.is_format_1:  # its line map is the baseline itself, and all that is not mirrored passes for Latin
            cell_maps[FORMAT_1_MAPS:] = 0
            cell_maps[CellMap.LATIN] = 1 - cell_maps[CellMap.MIRRORED]
        cell_maps[CellMap.ALONG_X : CellMap.AXIS_X] = np.tanh(cell_maps[CellMap.ALONG_X : CellMap.AXIS_X] / 2)
        return pixel_maps, cell_maps

    def _run(self, planes: Array) -> list[Array]:
        batch = np.ascontiguousarray(planes.transpose(2, 0, 1)[None])
        return [part[0] for part in self._session.run(list(OUTPUT_NAMES), {INPUT_NAME: batch})]


def read_weights(path: Path) -> bytes:
    """The content of a file, if its kind and size allow that it holds weights."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # a pipe or a device may never end
            raise ModelError(f"{path}: is not a regular file; {REMEDY}")
        if status.st_size > MAX_WEIGHTS_MEGABYTES * 1e6:
            size = f"{status.st_size / 1e6:.0f} MB, over the limit of {MAX_WEIGHTS_MEGABYTES} MB for weights"
            raise ModelError(f"{path}: has {size}; {REMEDY}")
        return path.read_bytes()
    except OSError as error:
        raise ModelError(f"{path}: the weights cannot be read ({error.strerror}); {REMEDY}") from error


def load_model(path: str | os.PathLike[str] | None = None) -> Model:
    """The weights at a path, or the shipped ones. They are loaded once, and again when their file changes."""
    file = SHIPPED if path is None else Path(path)
    return _loaded(file.absolute(), file.stat().st_mtime_ns if os.path.isfile(file) else 0)


@lru_cache(maxsize=2)
def _loaded(path: Path, _version: int) -> Model:
    return Model(path)


def _tiles(length: int, other_side: int) -> list[slice]:
    """Overlapping parts of a side, of about equal size. An image with the area of a tile stays whole."""
    most = TILE_SIDE**2 // min(other_side, TILE_SIDE) // SIDE_MULTIPLE * SIDE_MULTIPLE
    count = max(1, -(-(length - TILE_OVERLAP) // (most - TILE_OVERLAP)))
    starts = [SIDE_MULTIPLE * ((length - TILE_OVERLAP) // SIDE_MULTIPLE * index // count) for index in range(count + 1)]
    return [slice(start, next_start + TILE_OVERLAP) for start, next_start in pairwise(starts)]


def _shares(tile: slice, length: int, cell: int) -> Array:
    """How much each place of a tile counts. One tile fades into the next, so they leave no seam."""
    places = np.arange(tile.start + cell / 2, tile.stop, cell, dtype=np.float32)
    start, stop = tile.start or -TILE_OVERLAP, tile.stop if tile.stop < length else length + TILE_OVERLAP
    depths = np.minimum(places - start, stop - places) / TILE_OVERLAP
    return np.clip(0.5 + 1.5 * (depths - 0.5), 0, 1)  # a tile's rim has seen too little to count at all
