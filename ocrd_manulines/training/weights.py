"""Between torch and the ONNX files that the default runs."""

from __future__ import annotations

import io
import json
import warnings
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import onnx
import torch

from ..errors import ModelError
from ..neural.model.channels import BLOCK, CALIBRATION, INPUTS, OUTPUTS, PLANES
from ..neural.model.inference import Model, read_weights
from .net import Net


def to_onnx(net: Net, credit: str, calibration: Mapping[str, float]) -> bytes:
    """The file's content. The normalisation stays a step of its own, so that the file can be trained on."""
    exported, sizes = io.BytesIO(), {name: {2: f"{name} height", 3: f"{name} width"} for name in (PLANES, *OUTPUTS)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # the newer exporter folds the normalisation away
        torch.onnx.export(
            net.eval(),
            (torch.zeros(1, INPUTS, BLOCK, BLOCK),),
            exported,  # type: ignore[arg-type]
            input_names=[PLANES],
            output_names=list(OUTPUTS),
            dynamic_axes=sizes,
            do_constant_folding=False,
            opset_version=13,
            dynamo=False,
        )
    model = onnx.load_from_string(exported.getvalue())
    model.doc_string = credit
    return with_calibration(model.SerializeToString(), calibration)


def blended(first: Net, second: Net, share: float) -> Net:
    """A new network whose weights lie that share of the way from the first one's to the second one's."""
    net, ends = Net(), second.state_dict()
    starts = {name: value for name, value in first.state_dict().items() if value.is_floating_point()}
    net.load_state_dict({name: value.lerp(ends[name], share) for name, value in starts.items()}, strict=False)
    return net


def with_calibration(weights: bytes, calibration: Mapping[str, float]) -> bytes:
    """The same file with these factors for the confidence of its lines."""
    model = onnx.load_from_string(weights)
    onnx.helper.set_model_props(model, {CALIBRATION: json.dumps(calibration)})
    return model.SerializeToString()


def model_of(weights: bytes) -> Model:
    """The content of a file, loaded as the default loads it."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "weights.onnx")
        path.write_bytes(weights)
        return Model(path)


def from_onnx(path: Path) -> tuple[Net, str, dict[str, float]]:
    """The network in a file that `to_onnx` wrote, its credit and its calibration."""
    calibration = Model(path).calibration  # this also checks the file
    model, net = onnx.load_from_string(read_weights(path)), Net()
    stored = {part.name: torch.tensor(onnx.numpy_helper.to_array(part)) for part in model.graph.initializer}
    # The exporter stores equal tensors once, and passes them on under the other names.
    stored |= {
        n.output[0]: stored[n.input[0]] for n in model.graph.node if n.op_type == "Identity" and n.input[0] in stored
    }
    wanted = {name: value for name, value in net.state_dict().items() if value.is_floating_point()}
    if any(name not in stored or stored[name].shape != value.shape for name, value in wanted.items()):
        raise ModelError(f"{path}: its layers are not those that this version trains; start from the shipped weights")
    net.load_state_dict({name: stored[name] for name in wanted}, strict=False)
    return net, model.doc_string, calibration
