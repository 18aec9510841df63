"""IIIF manifests as input, against a server of the tests' own."""

import json
import os
import signal
import time
from itertools import pairwise

import pytest
from PIL import Image

from image_formats import encoded
from ocrd_manulines.evaluation.files import read_annotations
from ocrd_manulines.formats.annotations import read_document
from ocrd_manulines.formats.books import iiif, web
from ocrd_manulines.formats.pagexml.parsing import parse_xml
from ocrd_manulines.formats.pagexml.provenance import read_canvas
from page_checks import assert_valid, assert_valid_alto
from result_files import manulines, write

CONTEXTS = {version: {"@context": f"http://iiif.io/api/image/{version}/context.json"} for version in (2, 3)}


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(web, "FIRST_WAIT_SECONDS", 0.01)


@pytest.fixture
def segment(tmp_path):
    return lambda *arguments: manulines(
        "segment", "--method", "seam", "--jobs", "1", "-o", tmp_path / "out", *arguments
    )


def jpeg(width):
    return encoded(Image.new("L", (width, 60), 230), "JPEG")


def widths(tmp_path):
    return [page.page.width for page in sorted(read_annotations(tmp_path / "out")[0], key=lambda page: page.path.name)]


def image(address, **more):
    return {"id": address, "type": "Image", **more}


def canvas(*bodies, target="c"):
    annotations = [{"motivation": "painting", "body": body, "target": target} for body in bodies]
    return {"type": "Canvas", "label": {"en": ["../../f. 1r"]}, "items": [{"items": annotations}]}


def manifest(*canvases):
    return {"type": "Manifest", "label": {"en": ["../book"]}, "items": list(canvases)}


def plain_book(library, *answers):
    addresses = [library.offer(f"/{number}.jpg", *page) for number, page in enumerate(answers)]
    return library.offer("/book/manifest.json", manifest(*(canvas(image(address)) for address in addresses)))


def test_version_2_from_a_file_takes_the_service_and_not_the_small_copy(library, segment, tmp_path):
    library.offer("/s/info.json", {**CONTEXTS[2], "width": 90, "height": 60})
    library.offer("/s/full/full/0/default.jpg", jpeg(90))
    resource = {"@id": library.address("/small.jpg"), "service": {"@id": library.address("/s/"), **CONTEXTS[2]}}
    choice = {"@type": "oa:Choice", "default": resource, "item": ["rdf:nil"]}
    book = {"@type": "sc:Manifest", "sequences": [{"canvases": [{"images": [{"resource": choice}]}]}]}
    assert segment(write(tmp_path / "manifest.json", json.dumps(book).encode("utf-8-sig"))).exit_code == 0
    assert widths(tmp_path) == [90]


@pytest.mark.parametrize(
    ("version", "facts", "size"),
    [
        (3, {}, "max"),
        (3, {"maxWidth": 1000}, "max"),
        (2, {"profile": ["level2.json", {"maxWidth": 1500}]}, "1000,"),
        (2, {"profile": ["level2.json", {"maxArea": 1_500_000}]}, "1000,"),
        (
            2,
            {
                "profile": ["level0.json", {"maxWidth": 900}],
                "sizes": [{"width": w, "height": w} for w in (50, 500, 999)],
            },
            "500,",
        ),
        (3, {"width": 40_000, "height": 50_000}, "20000,"),
    ],
)
def test_size_is_the_largest_that_the_service_and_our_limit_allow(version, facts, size, library, segment):
    library.offer("/s/info.json", {**CONTEXTS[version], "id": "ftp://other", "width": 2000, "height": 3000, **facts})
    library.offer(f"/s/full/{size}/0/default.jpg", jpeg(90))
    body = image("", service=[{"id": library.address("/s"), "type": f"ImageService{version}"}])
    assert segment(library.offer("/manifest", manifest(canvas(body)))).exit_code == 0
    assert library.asked[-1] == f"/s/full/{size}/0/default.jpg" and len(library.asked) == 3 + (size == "500,")


def test_linked_image_stands_in_for_a_service_that_refuses(library, segment, tmp_path):
    body = image(library.offer("/a.jpg", jpeg(70)), service=[{"id": library.address("/s"), "type": "ImageService3"}])
    done = segment(library.offer("/manifest", manifest(canvas(body))))
    assert widths(tmp_path) == [70] and "may be small (70 x 60 pixels)" in done.stderr


@pytest.mark.parametrize(("smaller", "expected"), [(jpeg(80), "1 done"), ((500, {}), "0 done")], ids=["served", "not"])
def test_service_that_breaks_down_is_asked_for_less_but_not_replaced_by_the_copy(smaller, expected, library, segment):
    library.offer("/s/info.json", (502, {}))
    library.offer("/s/full/full/0/default.jpg", (500, {}))
    library.offer("/s/full/max/0/default.jpg", smaller)
    body = image(library.offer("/a.jpg", jpeg(70)), service=[{"id": library.address("/s"), "type": "ImageService2"}])
    assert segment(library.offer("/manifest", manifest(canvas(body)))).stdout.startswith(expected)
    assert "/a.jpg" not in library.asked


def test_the_server_sees_one_request_at_a_time_whatever_the_jobs(library, segment):
    times = []

    def slowly(handler):
        begun = time.monotonic()
        time.sleep(0.1)
        times.append((begun, time.monotonic()))
        handler.send_error(404)

    segment(plain_book(library, *[[slowly]] * 4), "--jobs", "3")
    assert len(times) == 4 and all(first[1] <= second[0] for first, second in pairwise(sorted(times)))


def test_canvases_with_no_image_or_several(library, segment, tmp_path):
    first, second, third = (image(library.offer(f"/{width}", jpeg(width))) for width in (61, 62, 63))
    book = manifest(
        canvas({"type": "Choice", "items": [first, image(library.address("/ultraviolet"))]}),
        canvas({"type": "Sound", "id": library.address("/sound")}),
        canvas(second, {"type": "SpecificResource", "source": third}, target="c#xywh=0,0,9,9"),
    )
    done = segment(library.offer("/manifest", book))
    assert (done.exit_code, widths(tmp_path)) == (0, [61, 62, 63])
    assert "no image, and so no result, for page 2" in done.stderr
    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {tmp_path / "out"}


def test_rerun_fetches_only_what_failed(library, segment, tmp_path):
    address = plain_book(library, [jpeg(61)], [b"<html>Log in</html>", jpeg(62)[:-40], jpeg(62)], [jpeg(63)])
    for expected in ("2 done, 0 skipped, 1 failed\n", "0 done, 2 skipped, 1 failed\n"):
        done = segment(address)
        assert (done.exit_code, done.stdout, done.stderr.count("page 2: ")) == (1, expected, 1)
    assert segment(address, "--overwrite").stdout == "3 done, 0 skipped, 0 failed\n"
    assert sorted(library.asked) == ["/0.jpg", *["/1.jpg"] * 3, "/2.jpg", "/book/manifest.json"]


def test_redirects_are_followed_and_a_busy_server_is_given_its_time(library, segment, tmp_path):
    library.offer("/moved.jpg", (503, {}), (429, {"Retry-After": "1"}), jpeg(61))
    address, start = plain_book(library, [(302, {"Location": "moved.jpg"})]), time.monotonic()
    assert segment(address).exit_code == 0
    assert time.monotonic() - start >= 1


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((404, {}), "answers 404"),
        ((500, {}), "answers 500"),
        ((302, {"Location": "/0.jpg"}), "redirects"),
        ((302, {"Location": "file:///page.jpg"}), "no http or https address"),
        ((302, {"Location": "http://[bad"}), "no address"),
        ((200, {"Content-Length": 99}), "broke off"),
        (bytes(3 << 20), "larger than the limit of 2 MB"),
        (lambda handler: time.sleep(1), "took too long"),
    ],
    ids=range(8),
)
def test_page_that_fails_gets_one_message_and_costs_only_itself(answer, cause, library, segment, monkeypatch):
    monkeypatch.setattr(web, "TIMEOUT_SECONDS", 0.5)
    monkeypatch.setattr(iiif, "MAX_IMAGE_BYTES", 2 << 20)
    done = segment(plain_book(library, [answer], [jpeg(62)]))
    (message,) = done.stderr.splitlines()
    assert "page 1: " in message and cause in message
    assert done.stdout == "1 done, 0 skipped, 1 failed\n"


@pytest.mark.parametrize(
    ("answer", "requests"), [((500, {}), 10), ((503, {"Retry-After": "Fri, 1 Jan 2100 00:00:00 GMT"}), 1)]
)
def test_server_that_keeps_failing_or_wants_a_long_rest_is_left_alone(answer, requests, library, segment):
    done = segment(plain_book(library, *[[answer]] * 20))
    assert (done.stdout, done.stderr.count("keeps failing")) == ("0 done, 0 skipped, 20 failed\n", 1)
    assert len(library.asked) == 1 + requests


def test_manifest_cannot_name_a_local_file(segment, tmp_path):
    local = write(tmp_path / "private.jpg", jpeg(61))
    book = manifest(canvas(image(local.as_uri())), canvas(image(str(local))))
    assert segment(write(tmp_path / "manifest.json", json.dumps(book))).stderr.count("no http or https address") == 2


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (b"<html>Viewer</html>", "not JSON"),
        (b"[1]", "not a IIIF manifest"),
        ({"type": "Collection", "items": [{"type": "Manifest"}]}, "a IIIF collection"),
        ({"sequences": [{"canvases": 7}], "items": None}, "without canvases"),
        ((403, {}), "answers 403"),
    ],
)
def test_manifest_that_is_none_gets_one_message_and_is_not_kept(answer, cause, library, segment, tmp_path):
    done = segment(library.offer("/manifest", answer))
    assert (done.exit_code, done.stderr.count("\n"), cause in done.stderr) == (1, 1, True)
    assert list((tmp_path / "out").iterdir()) == []


@pytest.mark.parametrize("form", ["page", "alto"])
def test_result_keeps_the_id_and_label_of_its_canvas(form, library, segment, tmp_path):
    book = manifest(canvas(image(library.offer("/a.jpg", jpeg(61)))) | {"id": "https://library.example/c1"})
    segment(library.offer("/manifest", book), "--format", form)
    (result,) = (tmp_path / "out").glob("*.xml")
    assert read_canvas(read_document(result).page) == ("https://library.example/c1", "../../f. 1r")
    (assert_valid if form == "page" else assert_valid_alto)(parse_xml(result))


@pytest.mark.parametrize("refusal", [(429, {}), (503, {}), (429, {"Retry-After": "0"})])
def test_quota_of_a_minute_is_outwaited_with_a_message(refusal, library, segment, monkeypatch):
    monkeypatch.setattr(web, "FIRST_WAIT_SECONDS", second := 0.002)
    asked = []

    def after_a_quiet_minute(handler):
        asked.append(time.monotonic())
        handler._send(jpeg(61) if len(asked) > 1 and asked[-1] - asked[-2] >= 60 * second else refusal)

    done = segment(plain_book(library, [after_a_quiet_minute]))
    assert done.exit_code == 0 and "is busy or has a quota" in done.stderr


def test_server_that_stays_busy_is_waited_for_twice_at_most(library, segment, monkeypatch):
    monkeypatch.setattr(web, "FIRST_WAIT_SECONDS", 0.001)
    assert segment(plain_book(library, *[[(429, {})]] * 9)).stdout == "0 done, 0 skipped, 9 failed\n"
    assert set(library.asked[1:]) == {"/0.jpg", "/1.jpg"}


def trickle(start, on_request=lambda: None):
    def answer(handler):
        handler.wfile.write(b"HTTP/1.1 200 OK\r\n" + start)
        on_request()
        for _ in range(500):
            handler.wfile.write(b"x")
            time.sleep(0.02)

    return answer


@pytest.mark.parametrize("start", [b"Server: ", b"Content-Length: 9999\r\n\r\n", b"\r\n"])
def test_time_limit_holds_for_a_trickle(start, library, segment, monkeypatch):
    monkeypatch.setattr(web, "LONGEST_TRANSFER", 1)
    done = segment(plain_book(library, [trickle(start)], [jpeg(62)]))
    assert "took too long (the limit is 1 s)" in done.stderr and done.stdout == "1 done, 0 skipped, 1 failed\n"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("awaited", ["manifest", "image", "quota", "survey"])
def test_signal_ends_any_wait_and_leaves_nothing(awaited, number, library, segment, tmp_path):
    def send_signal():
        os.kill(os.getpid(), number)

    def busy(handler):
        handler._send((429, {"Retry-After": "200"}))
        send_signal()

    answer = busy if awaited == "quota" else trickle(b"\r\n", send_signal)
    address = library.offer("/manifest", answer) if awaited == "manifest" else plain_book(library, [answer])
    done = manulines("survey", address) if awaited == "survey" else segment(address)
    assert (done.exit_code, "Error" in done.stderr) == (130, False)
    assert {path.suffix for path in tmp_path.glob("out/*")} <= {".json"}
