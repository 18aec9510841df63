"""The steps that made a result, and its IIIF canvas, as ALTO states them."""

from __future__ import annotations

import json

from ..pagexml.dialects import CREATOR
from ..pagexml.elements import Element
from ..pagexml.provenance import NO_CANVAS, CanvasName, ProcessingStep

# The first of these holds the page's findings, and has no description. Each further one is a step.
OUR_STEP = f"{{*}}Description/{{*}}Processing/*[{{*}}softwareName='{CREATOR}']/.."
CANVAS_LOCATION = "IIIF canvas"
CANVAS_IDENTIFIER = f"{{*}}Description/*/{{*}}fileIdentifier[@fileIdentifierLocation='{CANVAS_LOCATION}']"
WEIGHTS_KEY = "weights_sha256"


def settings_of(step: ProcessingStep) -> str:
    """The text of a step's processingStepSettings."""
    return json.dumps({**step.options, **({WEIGHTS_KEY: step.weights} if step.weights else {})})


def stated_steps(root: Element) -> list[ProcessingStep]:
    """Our steps in their order."""
    steps = []
    for element in root.iterfind(OUR_STEP):
        if program := " ".join(element.findtext("{*}processingStepDescription", "").split()):
            options = _options(element.findtext("{*}processingStepSettings", ""))
            weights, version = options.pop(WEIGHTS_KEY, None), element.findtext("*/{*}softwareVersion", "")
            steps.append(ProcessingStep(program, options, weights, version))
    return steps


def stated_canvas(root: Element) -> CanvasName:
    """A page's printed number counts as a canvas's label only where the file says that it is from a canvas."""
    if (identifier := root.find(CANVAS_IDENTIFIER)) is None:
        return NO_CANVAS
    return CanvasName((identifier.text or "").strip(), root.find("{*}Layout/{*}Page").get("PRINTED_IMG_NR", ""))


def _options(settings: str) -> dict[str, str]:
    try:
        return {key: str(value) for key, value in json.loads(" ".join(settings.split())).items()}
    except (ValueError, AttributeError):  # someone has edited them, which is no reason to refuse the page
        return {}
