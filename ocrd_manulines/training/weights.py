"""Between torch and the ONNX files that the default runs."""

from __future__ import annotations

import copy
import io
import json
import warnings
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import onnx
import torch

from ..errors import ModelError
from ..neural.model.channels import (
    CALIBRATION,
    CLASSIFIERS,
    FORMAT_1_MAPS,
    INPUT_CHANNELS,
    INPUT_NAME,
    OUTPUT_NAMES,
    SIDE_MULTIPLE,
    CellMap,
)
from ..neural.model.classifiers import Classifiers
from ..neural.model.inference import Model, read_weights
from .net import Net


def to_onnx(net: Net, credit: str, metadata: Mapping[str, str]) -> bytes:
    """The file's content. The normalisation stays a step of its own, so that the file can be trained on."""
    exported, sizes = (
        io.BytesIO(),
        {name: {2: f"{name} height", 3: f"{name} width"} for name in (INPUT_NAME, *OUTPUT_NAMES)},
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # the newer exporter folds the normalisation away
        torch.onnx.export(
            net.eval(),
            (torch.zeros(1, INPUT_CHANNELS, SIDE_MULTIPLE, SIDE_MULTIPLE),),
            exported,  # type: ignore[arg-type]
            input_names=[INPUT_NAME],
            output_names=list(OUTPUT_NAMES),
            dynamic_axes=sizes,
            do_constant_folding=False,
            opset_version=13,
            dynamo=False,
        )
    model = onnx.load_from_string(exported.getvalue())
    model.doc_string = credit
    return with_metadata(model.SerializeToString(), metadata)


def blended(first: Net, second: Net, share: float) -> Net:
    """A new network whose weights lie that share of the way from the first one's to the second one's."""
    net, ends = copy.deepcopy(first), second.state_dict()
    starts = {name: value for name, value in first.state_dict().items() if value.is_floating_point()}
    net.load_state_dict({name: value.lerp(ends[name], share) for name, value in starts.items()}, strict=False)
    return net


def with_calibration(weights: bytes, calibration: Mapping[str, float]) -> bytes:
    """The same file with these factors for the confidence of its lines."""
    return with_metadata(weights, {CALIBRATION: json.dumps(calibration)})


def with_classifiers(weights: bytes, classifiers: Classifiers) -> bytes:
    """The same file with these trees, whose word is then the confidence of its lines."""
    trees = json.dumps({name: trees.to_json() for name, trees in vars(classifiers).items()}, separators=(",", ":"))
    return with_calibration(with_metadata(weights, {CLASSIFIERS: trees}), {"constant": 0, "trees": 1})


def with_metadata(weights: bytes, entries: Mapping[str, str]) -> bytes:
    model = onnx.load_from_string(weights)
    onnx.helper.set_model_props(model, {entry.key: entry.value for entry in model.metadata_props} | dict(entries))
    return model.SerializeToString()


def model_of(weights: bytes) -> Model:
    """The content of a file, loaded as the default loads it."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "weights.onnx")
        path.write_bytes(weights)
        return Model(path)


def from_onnx(path: Path) -> tuple[Net, str, dict[str, str]]:
    """The network in a file that `to_onnx` wrote, its credit and its metadata."""
    metadata = Model(path).metadata  # this also checks the file
    model = onnx.load_from_string(read_weights(path))
    stored = {part.name: torch.tensor(onnx.numpy_helper.to_array(part)) for part in model.graph.initializer}
    # The exporter stores equal tensors once, and passes them on under the other names.
    stored |= {
        n.output[0]: stored[n.input[0]] for n in model.graph.node if n.op_type == "Identity" and n.input[0] in stored
    }
    maps = FORMAT_1_MAPS if len(stored.get("coarse.bias", ())) == FORMAT_1_MAPS else len(CellMap)
    net = Net(maps, is_deep=any(name.startswith("blocks.") for name in stored))
    wanted = {name: value for name, value in net.state_dict().items() if value.is_floating_point()}
    if any(name not in stored or stored[name].shape != value.shape for name, value in wanted.items()):
        raise ModelError(f"{path}: its layers are not those that this version trains; start from the shipped weights")
    net.load_state_dict({name: stored[name] for name in wanted}, strict=False)
    return net, model.doc_string, metadata
