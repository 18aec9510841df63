"""A canvas gives the picture that its reader sees, at full resolution, or else a warning."""

import io
import json
import threading

import numpy as np
import pytest
from PIL import Image, ImageOps

from image_formats import encoded
from ocrd_manulines.errors import ImageError
from ocrd_manulines.formats.books import web
from ocrd_manulines.formats.books.iiif import IiifPage
from ocrd_manulines.formats.books.manifest import read_manifest

SIZE = {"width": 250, "height": 170}
SCAN = Image.fromarray(np.random.default_rng(0).integers(0, 256, (170, 250, 3), np.uint8))
SMALL = SCAN.reduce(5)


def png(image):
    return encoded(image, "PNG", compress_level=0)


def canvases(*given):
    return read_manifest(json.dumps({"sequences": [{"canvases": given}]}).encode(), "book")


def picture(*annotations, limit=500, **canvas):
    """The image and the warning for a canvas of version 3, whose annotations are given or else its one body."""
    items = [one if "body" in one else {"body": one} for one in annotations]
    (found,) = canvases({"items": [{"items": items}], **canvas})
    file = IiifPage(found.pictures[0], found.size, web.Client(threading.Event(), print)).image_file("page", limit)
    return Image.open(io.BytesIO(file.content)), file.warning


def assert_same(image, expected):
    assert image.size == expected.size and image.convert("RGB").tobytes() == expected.tobytes()


def static_service(library, version=2, spelling="{w},", base="/s", **facts):
    """Tiles of 100 x 64 pixels in two resolutions, and a thumbnail."""
    quality = "native" if version == 1 else "default"
    for factor in (1, 2):
        for x in range(0, 250, 100 * factor):
            for y in range(0, 170, 64 * factor):
                part = SCAN.crop((x, y, min(250, x + 100 * factor), min(170, y + 64 * factor)))
                tile = part.reduce(factor)
                size = spelling.format(w=tile.width, h=tile.height)
                library.offer(f"{base}/{x},{y},{part.width},{part.height}/{size}/0/{quality}.jpg", png(tile))
    library.offer(f"{base}/full/{spelling.format(w=50, h=34)}/0/{quality}.jpg", png(SMALL))
    tiles = {"tiles": [{"width": 100, "height": 64, "scaleFactors": [1, 2]}]}
    tiles = {"tile_width": 100, "tile_height": 64, "scale_factors": [1, 2]} if version == 1 else tiles
    context = {"@context": f"http://iiif.io/api/image/{version}/context.json", "profile": "level0"}
    library.offer(f"{base}/info.json", SIZE | context | tiles | {"sizes": [{"width": 50, "height": 34}]} | facts)
    return {"type": "Image", "service": [{"id": library.address("/s"), "profile": "level0"}]}


@pytest.mark.parametrize(
    ("version", "spelling"), [(1, "{w},"), (2, "{w},"), (3, "{w},{h}"), (3, "{w},"), (2, "{w},{h}")]
)
def test_static_tiles_are_put_together(version, spelling, library):
    image, warning = picture(static_service(library, version, spelling))
    assert_same(image, SCAN)
    assert warning == "" and len(library.asked) <= 1 + 4 + 9 + 1  # info.json, whole images, tiles, a wrong spelling


@pytest.mark.parametrize("facts", [{"maxWidth": 50}, {}], ids=["stated", "silent"])
def test_tiles_give_what_a_service_withholds_from_whole_images(facts, library):
    library.offer("/s/full/max/0/default.jpg", png(SMALL))
    assert_same(picture(static_service(library, 3, **facts))[0], SCAN)


def test_every_smaller_copy_draws_a_warning_with_its_cause(library):
    body = static_service(library)
    image, warning = picture(body, limit=0.02)
    assert (
        image.size == (125, 85) and "125 x 85 pixels stands in for the image of 250 x 170, since --max-meg" in warning
    )
    library.offer("/s/100,64,100,64/100,/0/default.jpg", (404, {}))
    image, warning = picture(body)
    assert image.size == (50, 34) and "the server gives no larger one" in warning
    link = {"id": library.offer("/small.png", png(SMALL))}
    assert "for the image of 250 x 170" in picture(link | SIZE)[1]
    assert "for a canvas of 250 x 170" in picture(link, **SIZE)[1]
    assert picture(link | {"width": 50, "height": 34}, **SIZE)[1] == ""  # a canvas has units of its own


def test_large_link_is_preferred_to_a_thumbnail_of_the_service(library):
    image, warning = picture(static_service(library, tiles=[]) | {"id": library.offer("/large.png", png(SCAN))})
    assert (image.size, warning) == (SCAN.size, "")


def test_tile_that_breaks_down_fails_the_page_instead_of_shrinking_it(library, monkeypatch):
    monkeypatch.setattr(web, "FIRST_WAIT_SECONDS", 0)
    body = static_service(library)
    library.offer("/s/100,64,100,64/100,/0/default.jpg", (500, {}))
    with pytest.raises(ImageError, match="answers 500"):
        picture(body)


@pytest.mark.parametrize("way", ["redirect", "id", "redirect with a wrong id"])
def test_service_that_has_moved_is_followed(way, library):
    own_id = library.address("/new" if way == "id" else "/inner") if "id" in way else ""
    body = static_service(library, base="/new", id=own_id)
    library.offer(
        "/s/info.json", *(library.answers["/new/info.json"] if way == "id" else [(301, {"Location": "/new/info.json"})])
    )
    assert_same(picture(body)[0], SCAN)


PART = SCAN.crop((50, 17, 150, 102))


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ({"selector": {"type": "ImageApiSelector", "region": "50,17,100,85"}}, PART),
        ({"selector": {"type": "ImageApiSelector", "region": "pct:20,10,40,50", "rotation": "180"}}, PART.rotate(180)),
        ({"selector": [{"type": "FragmentSelector", "value": "xywh=percent:20,10,40,50"}]}, PART),
        ({"selector": {"region": "square", "rotation": "!0"}}, ImageOps.mirror(SCAN.crop((40, 0, 210, 170)))),
        ({"selector": {"type": "ImageApiSelector", "rotation": 90}}, SCAN.rotate(-90, expand=True)),
        ({"styleClass": "turned"}, SCAN.rotate(90, expand=True)),
    ],
    ids=range(6),
)
def test_selected_part_and_turn_are_followed(selection, expected, library):
    body = {"type": "SpecificResource", "source": {"id": library.offer("/a.png", png(SCAN))}, **selection}
    style = {
        "value": ".other { transform: rotate(5deg) } .turned { top: 0; transform: rotate(-90deg) translateX(-9px); }"
    }
    image, warning = picture({"body": body, "stylesheet": style})
    assert_same(image, expected)
    assert warning == ""


def test_part_may_be_selected_in_the_link(library):
    assert_same(picture({"id": library.offer("/a.png", png(SCAN)) + "#xywh=50,17,100,85"})[0], PART)


def test_cut_out_miniature_is_laid_on_its_leaf(library):
    leaf, miniature = library.offer("/leaf", png(SCAN)), library.offer("/cut", png(Image.new("RGB", (9, 9), "red")))
    part = {"body": {"id": miniature}, "target": "c#xywh=100,40,60,80"}
    (expected := SCAN.copy()).paste("red", (50, 20, 80, 60))
    assert_same(picture({"id": leaf, **SIZE}, part, width=500, height=340)[0], expected)


@pytest.mark.parametrize("motivation", ["", None, "sc:Painting", ["painting"]])
@pytest.mark.parametrize("kind", ["dctypes:Image", "", ["dcTypes:StillImage"]])
def test_loosely_written_annotations_are_painted(motivation, kind):
    image = {"@id": "http://library.example/1.jpg", "@type": kind, "format": ""}
    second = {"images": [{"motivation": motivation, "resource": image}]}
    third = {
        "items": [{"items": [{"motivation": "commenting", "body": "x"}, {"motivation": motivation, "body": image}]}]
    }
    assert [canvas.pictures[0][0].address for canvas in canvases(second, third)] == [image["@id"]] * 2


@pytest.mark.parametrize(
    "label",
    [
        "f. 1r",
        "f.\0\xa0\n1r",
        {"none": ["f.", "1r"]},
        {"en": ["f. 1r"], "de": ["Bl. 1r"]},
        [{"@language": "en", "@value": "f. 1r"}],
    ],
)
def test_label_is_read_in_the_forms_of_both_versions(label):
    assert canvases({"@id": "c1", "label": label})[0].name == ("c1", "f. 1r")
