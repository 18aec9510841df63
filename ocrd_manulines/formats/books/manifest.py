"""The images that a IIIF manifest, of Presentation 2 or 3, paints on its canvases."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, replace
from typing import Any

from ...errors import InputError
from ..finding import NOT_IN_XML
from ..pagexml.provenance import CanvasName

Json = dict[str, Any]
Size = tuple[float, float]
Xywh = tuple[float, float, float, float]  # left, top, width and height

NUMBER = r"(\d{1,9}(?:\.\d+)?)"
REGION = re.compile(r"(pct:|percent:|pixel:)?" + r",\s*".join([NUMBER] * 4))
IMAGE_KINDS = ("image", "stillimage", "")
SERVICE_MARKS = ("@context", "type", "@type", "profile", "dcterms:conformsTo", "protocol")


@dataclass(frozen=True)
class Painting:
    """An image on a canvas: its own address, and what the manifest says of its image service. Either may be empty.

    `size` is the stated one. `region` and `rotation` are spelled as in the Image API, and say what is shown of the
    image. `place` is the part of the canvas that it covers, in shares of the canvas; None is all of it.
    """

    address: str
    service: Json
    size: Size | None = None
    region: str = "full"
    rotation: str = "0"
    place: Xywh | None = None


@dataclass(frozen=True)
class IiifCanvas:
    """For each picture that counts as a page, its image and those that lie on it. As a rule there is one picture."""

    name: CanvasName
    size: Size | None
    pictures: list[list[Painting]]


def read_manifest(content: bytes, name: str) -> list[IiifCanvas]:
    """The canvases in their order."""
    try:
        manifest = json.loads(content)
    except (ValueError, RecursionError) as error:
        hint = "give the address of the manifest, which viewers offer behind the IIIF logo"
        raise InputError(f"{name}: not a IIIF manifest, since it is not JSON ({error}); {hint}") from error
    manifest = manifest if isinstance(manifest, dict) else {}
    if _kind(manifest) == "collection":
        raise InputError(f"{name}: a IIIF collection, not a manifest; give the manifests that it lists")
    sequences = (objects(sequence, "canvases") for sequence in objects(manifest, "sequences"))
    items = [item for item in objects(manifest, "items") if _kind(item) == "canvas"]
    if not (canvases := next(filter(None, sequences), items)):
        raise InputError(f"{name}: not a IIIF manifest of version 2 or 3, or one without canvases")
    return [IiifCanvas(_name(canvas), size_of(canvas), _pictures(canvas)) for canvas in canvases]


def objects(owner: Json, key: str) -> list[Json]:
    """The objects under a key, where JSON-LD allows one in place of a list, and an address in place of an object."""
    values = owner.get(key)
    values = values if isinstance(values, list) else [values]
    return [{"id": value} if isinstance(value, str) else value for value in values if isinstance(value, str | dict)]


def address_of(resource: Json) -> str:
    """The id of anything, in the spelling of either version."""
    address = resource.get("id") or resource.get("@id")
    return address.strip() if isinstance(address, str) else ""


def service_address(service: Json) -> str:
    """The address to which the parameters of a request are added."""
    return address_of(service).removesuffix("/info.json").rstrip("/")


def service_marks(service: Json) -> str:
    """All that tells the kind and version of a service."""
    return json.dumps([service.get(key) for key in SERVICE_MARKS])


def positive_number(value: object) -> float | None:
    """Some servers give numbers as text."""
    return float(str(value)) if re.fullmatch(r"[1-9][0-9]{0,17}(\.[0-9]+)?", str(value)) else None


def size_of(resource: Json) -> Size | None:
    """The width and height, if both are stated."""
    width, height = positive_number(resource.get("width")), positive_number(resource.get("height"))
    return (width, height) if width and height else None


def box_of(region: str, size: Size) -> Xywh:
    """A region of the Image API or of a media fragment, in shares of a whole of that size."""
    width, height = size
    if region == "square":
        across, down = min(size) / width, min(size) / height
        return (1 - across) / 2, (1 - down) / 2, across, down
    if not (match := REGION.fullmatch(region)):
        return 0, 0, 1, 1
    width, height = (100, 100) if match[1] in ("pct:", "percent:") else size
    return float(match[2]) / width, float(match[3]) / height, float(match[4]) / width, float(match[5]) / height


def _kind(resource: Json) -> str:
    kinds = objects(resource, "type") + objects(resource, "@type")
    return address_of(kinds[0]).rpartition(":")[2].casefold() if kinds else ""


def _name(canvas: Json) -> CanvasName:
    label = canvas.get("label")
    # Of several languages the first counts. Version 2 lists them, and version 3 maps each to its parts.
    label = label[0] if isinstance(label, list) and label else label
    if isinstance(label, dict):
        label = label.get("@value", next(iter(label.values()), None))
    parts = label if isinstance(label, list) else [label]
    text = " ".join(str(part) for part in parts if isinstance(part, str | int))
    return CanvasName(*(" ".join(re.sub(NOT_IN_XML, "", part).split()) for part in (address_of(canvas), text)))


def _pictures(canvas: Json) -> list[list[Painting]]:
    """The first image of the whole canvas with the parts on it, since further ones are other lightings.

    Where there are only parts, each is a picture, and so keeps its own resolution.
    """
    listed = (one for page in objects(canvas, "items") for one in objects(page, "items"))
    # In version 2 all of `images` is painted, whatever its motivation says.
    annotations = objects(canvas, "images") + [
        one for one in listed if "painting" in str(one.get("motivation") or "painting").casefold()
    ]
    paintings = [
        replace(painting, place=_place(annotation, canvas))
        for annotation in annotations
        for body in objects(annotation, "resource") + objects(annotation, "body")
        if (painting := _painting(body, json.dumps(annotation.get("stylesheet"))))
    ]
    whole = next((index for index, painting in enumerate(paintings) if painting.place is None), None)
    if whole is None:
        return [[painting] for painting in paintings]
    return [[paintings[whole], *(painting for painting in paintings[whole:] if painting.place)]]


def _place(annotation: Json, canvas: Json) -> Xywh | None:
    if not (region := _fragment(annotation.get("on") or annotation.get("target"))):
        return None
    box = box_of(region, size_of(canvas) or (1, 1))
    return None if box == (0, 0, 1, 1) else box


def _fragment(value: object) -> str | None:
    match = re.search(f"xywh=({REGION.pattern})", json.dumps(value))
    return match[1] if match else None


def _painting(body: Json, stylesheet: str) -> Painting | None:
    if _kind(body) in ("choice", "specificresource"):
        inner = (one for key in ("default", "item", "items", "full", "source") for one in objects(body, key))
        painting = next(filter(None, (_painting(one, stylesheet) for one in inner)), None)
        return painting and _selected(painting, body, stylesheet)
    services = [service for service in objects(body, "service") if address_of(service)]
    described = [service for service in services if re.search("image|level", service_marks(service), re.IGNORECASE)]
    bare = [service for service in services if not any(service.get(key) for key in SERVICE_MARKS)]
    address = "" if address_of(body) == "rdf:nil" else address_of(body)
    if _kind(body) not in IMAGE_KINDS or not (address or described or bare):
        return None
    service = next(iter(described + bare), {})
    return Painting(address.partition("#")[0], service, size_of(body), _fragment(address) or "full")


def _selected(painting: Painting, resource: Json, stylesheet: str) -> Painting:
    """The part and the turn that a SpecificResource asks for, by a selector or by a class of CSS."""
    for selector in objects(resource, "selector"):
        region = _fragment([selector.get("value"), selector.get("region")]) or selector.get("region", painting.region)
        painting = replace(painting, region=str(region), rotation=str(selector.get("rotation", painting.rotation)))
    style = re.escape(str(resource.get("styleClass") or resource.get("style")))
    if turn := re.search(rf"\.{style}\s*{{[^}}]*rotate\((-?{NUMBER})deg\)", stylesheet):
        painting = replace(painting, rotation=turn[1])
    return painting
