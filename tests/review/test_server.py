"""Whom the editor answers, what it serves, and the command that starts it."""

import io
import signal
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
import requests
from lxml import html
from PIL import Image

from documented import started
from editing import Editor
from ocrd_manulines.review.editor import routes
from result_files import manulines, page_xml, write, write_image

CHECKED = '<UserAttribute name="reviewStatus" value="checked"/></UserDefined>'


@pytest.fixture
def editor(tmp_path):
    """A file group of a workspace."""
    write_image(tmp_path / "IMG/a.png")
    write(tmp_path / "SEG/secret.txt", "secret")
    write(tmp_path / "SEG/mets.xml", "<mets/>")
    for number in (1, 2, 3, 10):
        write(tmp_path / f"SEG/{number}.xml", page_xml("IMG/a.png", confidence=0.1 if number == 3 else 0.9))
    return Editor(tmp_path / "SEG")


@pytest.mark.parametrize(
    ("address", "headers"),
    [
        ("/", {}),
        ("/toke/", {}),
        ("/tökén/", {}),
        ("/token/", {"Host": "example.org"}),
        ("/token/", {"Host": "127.0.0.1.example.org"}),
        ("/token/", {"Origin": "http://example.org"}),
        ("/token/", {"Origin": "http://localhost:9"}),
        ("/token/", {"Origin": "null"}),
    ],
)
def test_others_can_neither_read_nor_change(editor, address, headers):
    before, change = editor.path.read_bytes(), {"action": "delete", "lines": ["l60"], "version": editor.version}
    answers = [editor.client.get(address + name, headers=headers) for name in ("", "report-files/page-0001.jpg")]
    answers.append(editor.client.post(f"{address}report-files/page-0001/edit", json=change, headers=headers))
    assert [answer.status_code for answer in answers] == [403] * 3 and editor.path.read_bytes() == before
    assert not any("token" in answer.text for answer in answers)


def test_only_the_results_and_their_images_are_served(editor):
    for name in ("secret.txt", "1.xml", "../secret.txt", "..%2f..%2fviews.js", "page-0005.html", "page-0000.jpg"):
        assert [editor.get(f"{top}{name}").status_code for top in ("", "report-files/")] == [404, 404]
    write(editor.path, page_xml("secret.txt"))
    answer = editor.get("report-files/page-0001.jpg")
    assert answer.status_code == 422 and "not an image" in answer.json["error"]
    assert "frame-ancestors 'none'" in editor.get("").headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    "change",
    [
        {"action": "other"},
        {"action": ["draw"]},
        {"action": "draw"},
        {"action": "draw", "points": [[1, "x"]]},
        {"action": "draw", "points": [[1, 2], [1e300, 4]]},
        {"action": "draw", "points": []},
        {"action": "delete", "lines": "l60"},
        {"action": "delete", "lines": [{}]},
        {"action": "mark", "status": "<b>"},
        {"action": "mark", "status": None, "draft": 1},
        {"action": "remove-border", "table": "r", "axis": "row", "index": 1},
    ],
    ids=str,
)
def test_a_malformed_request_changes_nothing(editor, change):
    assert editor.refusal(**change)


def test_a_broken_file_or_a_missing_image_costs_only_what_needs_it(editor, tmp_path):
    write(tmp_path / "SEG/2.xml", "<PcGts")
    (tmp_path / "IMG/a.png").unlink()
    assert "not well-formed" in editor.view(2).text_content() and "not well-formed" in editor.get("").text
    editor.path.write_text(page_xml("gone.png"))
    editor.version = editor.get("report-files/page-0001/version").json["version"]
    assert "not found" in editor.refusal("draw", points=[(9, 220), (300, 220)])
    editor("delete", lines=["l60"])
    assert len(editor.ids) == 3


def test_the_next_unchecked_page(editor, tmp_path):
    def after(number, order=""):
        return editor.get(f"report-files/page-{number:04}/next-unchecked?sort={order}").json["address"]

    def mark(name, status=CHECKED):
        write(tmp_path / f"SEG/{name}.xml", page_xml("IMG/a.png").replace("</UserDefined>", status))

    editor.get("")
    assert (after(1), after(4), after(4, "doubtful")) == ("page-0002.html", "page-0001.html", "page-0003.html")
    mark(2, CHECKED.replace("checked", "needs-work"))
    mark(3)
    assert after(1) == "page-0004.html"
    mark(10)
    assert after(1) == "page-0002.html"
    mark(2)
    assert after(1) is None


def test_the_overview_opens_before_its_files_are_read(editor, monkeypatch):
    monkeypatch.setattr(routes, "READING_SECONDS", 0)
    assert [card.text_content() for card in html.fromstring(editor.get("").text).find_class("unread")] == [
        f"{number}.xml" for number in (1, 2, 3, 10)
    ]
    assert "pitch is uncertain" in editor.get("cards?page=3&page=99").text
    assert Image.open(io.BytesIO(editor.get("report-files/page-0003-small.jpg").data)).size == (400, 240)


def test_a_part_of_a_large_scan_comes_in_its_own_pixels(tmp_path):
    image = Image.new("L", (5000, 300), "white")
    image.putpixel((4010, 110), 0)
    image.save(tmp_path / "a.png")
    editor = Editor(write(tmp_path / "a.xml", page_xml().replace('"400"', '"5000"').replace('"240"', '"300"')))
    whole, part = (
        Image.open(io.BytesIO(editor.get(f"report-files/page-0001{name}.jpg").data))
        for name in ("", "/detail/4000,100,4100,150/3.0")
    )
    assert whole.width < 2500 and part.size == (100, 50) and part.getpixel((10, 10)) < 80 < part.getpixel((11, 10))
    assert editor.get("report-files/page-0001/detail/0,0,6000,10/1.0.jpg").status_code == 404


def test_the_command_prints_its_address_and_ends_with_ctrl_c(tmp_path):
    write(tmp_path / "a.xml", page_xml())
    command = [sys.executable, "-c", "from ocrd_manulines.cli import main; main()", "review", tmp_path, "--no-browser"]
    with (
        started(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process,
        requests.Session() as web,
    ):
        address, web.trust_env = process.stdout.readline().split()[-1], False
        assert urlsplit(address).hostname == "127.0.0.1" and len(urlsplit(address).path) > 30
        assert "a.png" in web.get(address, timeout=60).text
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1] == "" and process.returncode == 0


def test_a_port_in_use_and_an_empty_folder_are_named(tmp_path):
    assert "no PAGE or ALTO" in manulines("review", tmp_path).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = manulines("review", write(tmp_path / "a.xml", page_xml()), "--port", port)
    assert done.exit_code == 1 and f"port {port}" in done.stderr
