"""The editor in real browsers, from the mouse and the keys to the saved file."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from browser import in_both_browsers
from editing import rough, save, small_page, small_register
from ocrd_manulines import pipeline
from ocrd_manulines.evaluation.files import read_annotation
from ocrd_manulines.review.editor import folder, routes
from ocrd_manulines.review.editor.server import listen
from result_files import page_xml, write, write_image

MARKUP = "<img src=x onerror=document.title='run'>"


class Session:
    """A running editor, with a tab on its first page."""

    def __init__(self, tab, results):
        self.tab, self.path = tab, results / "a.xml"
        self.server, self.address = listen(folder.ResultFolder(results, pipeline.method_named("auto")))
        threading.Thread(target=self.server.serve_forever, args=(0.02,), daemon=True).start()
        tab.open(f"{self.address}report-files/page-0001.html")
        tab.wait("document.getElementById('candidate-count').textContent != '…'")

    def saved(self, outcome="Saved"):
        """The page in the file, once the tab has its answer."""
        self.tab.wait("/[a-z]$/.test(document.getElementById('saving').textContent)")
        assert self.tab.text("#saving") == outcome, self.tab.text("#hint")
        self.tab.value("document.getElementById('saving').textContent = ''")
        return read_annotation(self.path).page

    def after(self, *keys):
        self.tab.press(*keys)
        return self.saved()

    def on(self, line, share=0.3):
        """A place on the screen within a line's letters."""
        return self.tab.place(*line.baseline[0] + share * (line.baseline[-1] - line.baseline[0]) - (0, 6))

    def stop(self):
        self.server.shutdown()
        self.server.server_close()


@pytest.fixture
def start(tab, tmp_path, monkeypatch):
    """Starts the editor on the temporary folder. The default's candidates are those that the test gives."""
    sessions = []
    tab.set_screen(900, 640)  # drawing without a graphics card is most of the cost

    def start(*candidates):
        monkeypatch.setattr(pipeline, "near_misses", lambda *_: candidates)
        sessions.append(Session(tab, tmp_path))
        return sessions[-1]

    yield start
    tab.open("about:blank")
    sessions[0].stop()


def order(page):
    return [[line.id[-1] + line.id[10] for line in region.lines] for region in page.regions]


@in_both_browsers
def test_lines(tab, start, tmp_path):
    lines = small_page().truth.lines
    original = save(tmp_path, small_page()).read_bytes()
    session = start(lines[4])
    tab.drag(session.on(lines[1]))
    tab.drag(session.on(lines[4]), shift=True)
    assert len(session.after("Del").lines) == 4
    tab.wait("document.querySelector('[data-layer=candidates] polygon') != null")
    tab.drag(session.on(lines[4]))
    assert np.abs(session.saved().lines[3].baseline - lines[4].baseline).max() <= 1
    tab.press("d")
    tab.drag(*(tab.place(*point) for point in rough(lines[1].baseline, 32)[::6]))
    drawn = session.saved().lines[1]
    assert np.abs(drawn.baseline[[0, -1]] - lines[1].baseline[[0, -1]]).max() < 10
    assert tab.each("#highlights polygon.chosen", "one.points.length") == [len(drawn.polygon)]

    tab.press("Esc")
    tab.drag(tab.place(*drawn.baseline[-1]), tab.place(400, drawn.baseline[-1, 1]))
    assert session.saved().lines[1].baseline[-1, 0] == pytest.approx(400, abs=2)
    tab.point(session.on(lines[0], 0.6))
    assert len(session.after("s").lines) == 7
    tab.drag(session.on(lines[0]), shift=True)
    assert len(session.after("j").lines) == 6
    assert session.after("t", "2").lines[0].type == "InterlinearLine"

    session.after(*["z"] * 6, "Ctrl+z")
    assert session.path.read_bytes() == original
    assert len(session.after("y").lines) == 4


def test_points_are_added_and_removed_and_a_stroke_needs_only_shift(tab, start, tmp_path):
    save(tmp_path, small_page())
    line = small_page().truth.lines[2]
    session, middle = start(replace(line, baseline=line.baseline + np.array([0, 200]))), line.baseline.mean(axis=0)
    tab.drag(session.on(line))
    lower = middle + np.array([0, 8])
    tab.drag(tab.place(*middle), tab.place(*lower))
    assert session.saved().lines[2].baseline[1] == pytest.approx(lower, abs=2)
    tab.drag(tab.place(*lower), times=2)
    assert len(session.saved().lines[2].baseline) == 2
    tab.drag(tab.place(100, 450), tab.place(300, 450), shift=True)
    assert len(session.saved().lines) == 7
    assert len(session.after("g", "a").lines) == 8


def test_regions_and_order(tab, start, tmp_path):
    page = small_page(columns=2, lines=2)
    save(tmp_path, page)
    session, lines = start(), page.truth.lines
    assert order(session.after("Down", ".")) == [["21", "11"], ["12", "22"]]
    assert order(session.after(",", "l")) == [["12", "22"], ["11", "21"]]
    assert order(session.after("e", "Shift+m")) == [["11"], ["21"], ["12", "22"]]
    assert session.after("r", "3").regions[0].type == "marginalia"
    tab.press("m")
    tab.drag(session.on(lines[1]))
    assert order(session.saved()) == [["11", "21"], ["12", "22"]]
    tab.click("#toolbar [title^='Read the chosen']")
    tab.drag(session.on(lines[3]))
    assert order(session.saved()) == [["21"], ["12", "22", "11"]]
    tab.press("?")
    assert "Join the chosen lines" in tab.text("#keys")


def test_a_page_is_turned_and_given_a_direction(tab, start, tmp_path):
    save(tmp_path, small_page(size=(400, 300), lines=4))
    session = start()
    assert session.after("w", "2").regions[0].direction == "right-to-left"
    assert session.after("p", "3").orientation == 180
    assert tab.place(0, 0)[1] > tab.place(0, 200)[1]


def test_borders(tab, start, tmp_path):
    save(tmp_path, small_register())
    session, cell = start(), small_register().truth.regions[7].polygon
    (x, y), top = cell.mean(axis=0), cell[:, 1].min() + 12
    tab.point(tab.place(x, y))
    assert (session.after("v").tables[0].columns, session.after("h").tables[0].rows) == (4, 5)
    tab.drag(tab.place(x, top), tab.place(x + 20, top))
    assert session.saved().regions[2].polygon[:, 0].min() == pytest.approx(x + 20, abs=3)
    tab.drag(tab.place(x + 20, top))
    assert session.after("Del").tables[0].columns == 3


def test_pages_are_marked_and_the_overview_fills_in(tab, start, tmp_path, monkeypatch):
    write_image(tmp_path / "a.png")
    for name in "abc":
        write(tmp_path / f"{name}.xml", page_xml(f"{MARKUP}.png" if name == "b" else "a.png", text=MARKUP))
    write_image(tmp_path / f"{MARKUP}.png")
    session = start()
    session.after("x")
    assert tab.text("#verdict") == "needs work"
    tab.press("Shift+c", then=f"{MARKUP}.png")
    tab.press("c", "Down", "Esc", "u", then="a.png")
    assert tab.text("#counter") == "Page 3 of 3"
    monkeypatch.setattr(routes, "READING_SECONDS", 0)
    tab.open(session.address)
    tab.wait("document.getElementById('totals').textContent.endsWith('12 lines · 0 doubtful · 2 checked')")
    assert tab.each("li .name")[1] == f"{MARKUP}.png" and tab.each("li .status") == ["checked"] * 2


def test_the_page_says_when_a_change_is_not_saved(tab, start, tmp_path):
    save(tmp_path, small_page()).chmod(0o444)
    session = start()
    tab.press("Down", "Del")
    session.saved("Not saved")
    assert "not saved. a.xml is write-protected" in tab.text("#alert")
    session.path.chmod(0o644)
    write(session.path, session.path.read_text() + "\n")
    tab.press("c")
    session.saved("Not saved")
    assert "another tab or by another program" in tab.text("#alert")
    session.stop()
    tab.press("Down", "Del")
    assert len(session.saved("Not saved").lines) == len(tab.each("[data-layer=polygons] polygon")) == 6
    assert "does not answer" in tab.text("#alert")
    assert all("Failed to load resource" in error for error in tab.errors())


def test_zooming_reaches_the_pixels_of_the_scan(tab, start, tmp_path):
    Image.new("L", (5000, 3000), "white").save(tmp_path / "a.jpg")
    write(tmp_path / "a.xml", page_xml("a.jpg", scale=10).replace('"4000"', '"5000"').replace('"2400"', '"3000"'))
    start()
    tab.press(*"++++++++")
    details = "[...document.querySelectorAll('.detail')].map(one => [one.href.baseVal, one.width.baseVal.value])"
    href, width = tab.wait(f"{details}.find(([, width]) => width < 500)")
    picture = f"fetch('{href}').then(answer => answer.blob()).then(createImageBitmap)"
    assert tab.value(f"{picture}.then(image => image.width)") == width
