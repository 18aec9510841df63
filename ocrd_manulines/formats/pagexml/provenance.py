"""Where a result comes from: the steps that made it, in the form of OCR-D's core, and its IIIF canvas."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...version import VERSION
from .elements import Element, add, find_or_add, tag
from .properties import user_values, write_value

OUR_PROGRAMS = ("manulines ", "ocrd-manulines-")
LABEL_MODEL, OPTIONS_GROUP, VERSION_GROUP, WEIGHTS_GROUP = "ocrd-tool", "parameters", "version", "weights"
CHECKSUM_LABEL = "sha256"
CANVAS_ID, CANVAS_LABEL = "canvasId", "canvasLabel"


@dataclass(frozen=True)
class ProcessingStep:
    """A run of one of our commands or processors. `weights` is the SHA-256 of the network's file, if it used one."""

    program: str
    options: Mapping[str, str] = field(default_factory=dict)
    weights: str | None = None
    version: str = VERSION

    def differences(self, other: ProcessingStep) -> list[str]:
        """What the other step had in place of this one's options, weights and version."""
        names = [
            name for name in {**self.options, **other.options} if self.options.get(name) != other.options.get(name)
        ]
        found = [f"{name}: {other.options.get(name, 'not given')}" for name in names]
        found += ["other weights"] * bool(self.weights and other.weights and self.weights != other.weights)
        return found + [f"version {other.version}"] * (self.version != other.version)


class CanvasName(NamedTuple):
    """How a IIIF manifest calls a page. Either part may be empty."""

    id: str = ""
    label: str = ""


NO_CANVAS = CanvasName()


def add_step(root: Element, step: ProcessingStep) -> None:
    """Record a step after the earlier ones."""
    metadata = find_or_add(root, "Metadata")
    item = add(metadata, "MetadataItem", type="processingStep", name="layout/segmentation", value=step.program)
    groups = {
        OPTIONS_GROUP: step.options,
        VERSION_GROUP: {step.program: step.version},
        WEIGHTS_GROUP: {CHECKSUM_LABEL: step.weights} if step.weights else {},
    }
    for name, values in groups.items():
        if values:
            labels = add(item, "Labels", externalModel=LABEL_MODEL, externalId=name)
            for key, value in values.items():
                add(labels, "Label", value=value, type=key)


def read_steps(root: Element) -> list[ProcessingStep]:
    """Our steps in their order."""
    steps = []
    for item in root.iterfind(f"{tag('Metadata')}/{tag('MetadataItem')}[@type='processingStep']"):
        if (program := item.get("value", "")).startswith(OUR_PROGRAMS):
            weights, version = _labels(item, WEIGHTS_GROUP), _labels(item, VERSION_GROUP).get(program, "")
            steps.append(ProcessingStep(program, _labels(item, OPTIONS_GROUP), weights.get(CHECKSUM_LABEL), version))
    return steps


def write_canvas(page: Element, canvas: CanvasName) -> None:
    """Store the parts of the name that are not empty."""
    for key, value in zip((CANVAS_ID, CANVAS_LABEL), canvas, strict=True):
        write_value(page, key, value or None, "xsd:string")


def read_canvas(page: Element) -> CanvasName:
    """The stored name, which is empty for a page that is from no manifest."""
    stored = user_values(page)
    return CanvasName(stored.get(CANVAS_ID) or "", stored.get(CANVAS_LABEL) or "")


def _labels(item: Element, group: str) -> dict[str, str]:
    labels = item.iterfind(f"{tag('Labels')}[@externalId='{group}']/{tag('Label')}")
    return {label.get("type", ""): label.get("value", "") for label in labels}
