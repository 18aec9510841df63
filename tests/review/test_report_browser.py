"""The report in a browser, opened from disk."""

import re

import pytest

from browser import in_both_browsers
from result_files import manulines, page_xml, write, write_image

MARKUP = "<img src=x onerror=document.title='run'>\"'&amp;{{7}}"
GLOSS = """<TextLine id="gloss"><Coords points="150,76 200,76 200,86 150,86"/>
<Baseline points="150,84 200,84"/></TextLine>
<TextLine id="bare"><Baseline points="50,215 350,215" conf="0.897"/></TextLine>"""
LAYERS = "[...document.querySelectorAll('[data-layer]:not(.off)')].map(layer => layer.dataset.layer)"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Three pages: a note, one with markup wherever a file can hold text, and a doubtful one that lies on its side."""
    folder = tmp_path_factory.mktemp("site") / MARKUP
    for name in ("first.png", f"{MARKUP}.png", "third.png"):
        write_image(folder / name)
    first = page_xml("first.png", kind="marginalia", confidence=1).replace("<TextLine", f"{GLOSS}<TextLine", 1)
    write(
        folder / "1.xml",
        first.replace("</UserDefined>", '<UserAttribute name="reviewStatus" value="checked"/></UserDefined>'),
    )
    write(folder / "2.xml", page_xml(f"{MARKUP}.png", text=f"</script>{MARKUP}", line_id=MARKUP, kind=MARKUP))
    write(folder / "3.xml", page_xml("third.png", confidence=0.1).replace("<Page ", '<Page orientation="90" '))
    manulines("report", folder, "-o", folder.parent / "report")
    return folder.parent / "report"


def visit(tab, site, page=None):
    tab.open((site / (f"report-files/page-{page:04}.html" if page else "index.html")).as_uri())


def names(tab):
    return tab.each("li:not([hidden]) .name")


def test_the_overview_shows_each_page_with_its_facts(tab, site):
    visit(tab, site)
    assert names(tab) == ["first.png", f"{MARKUP}.png", "third.png"]
    assert "6 lines · pitch 40.0 px" in tab.text("li") and tab.each("li .status") == ["checked"]
    assert tab.text("#totals") == "3 pages · 14 lines · 1 doubtful · 1 checked"
    assert tab.each(".doubt") == ["The line pitch is uncertain"]
    tab.wait("[...document.images].every(image => image.naturalWidth)")
    tab.driver.find_element("id", "status").send_keys("Unchecked")
    assert names(tab) == [f"{MARKUP}.png", "third.png"]


def test_search_and_order_are_kept_and_pages_are_counted_in_that_order(tab, site):
    visit(tab, site)
    tab.click("#search")
    tab.press(*"IR")
    tab.click("#doubtful")
    assert names(tab) == ["third.png", "first.png"]
    tab.press("Tab", "Enter", then="third.png")
    assert tab.text("#counter").startswith("Page 1 of 3")
    tab.press("Right", then="first.png")
    assert tab.text("#counter").startswith("Page 2 of 3")
    tab.press("Esc", then=MARKUP)
    assert names(tab) == ["third.png", "first.png"] and "first.png" in tab.value("document.activeElement.textContent")


def test_layers_switch_and_stay_so_when_the_page_is_turned(tab, site):
    visit(tab, site, 1)
    assert tab.value(LAYERS) == ["regions", "polygons", "baselines"]
    tab.click("#types input")
    tab.press("2", "4", "5", "Left", "Right", then=f"{MARKUP}.png")
    assert tab.value(LAYERS) == ["regions", "baselines", "order", "pitch"]
    assert len(tab.each("[data-layer=pitch] polygon")) == 9 and tab.box("[data-layer=regions] polygon")["width"]
    tab.press("Left", then="first.png")
    assert not tab.box("[data-layer=regions] polygon")["width"]


def test_zoom_and_pan_by_keys_and_by_mouse(tab, site):
    visit(tab, site, 1)
    fitted = tab.box(".sheet")
    tab.press("+")
    zoomed = tab.box(".sheet")
    assert zoomed["width"] == pytest.approx(1.4 * fitted["width"], abs=1)
    tab.press("Shift+Right")
    tab.drag((400, 400), (430, 420))
    assert (tab.box(".sheet")["x"], tab.box(".sheet")["y"]) == pytest.approx(
        (zoomed["x"] - 50, zoomed["y"] + 20), abs=1
    )
    tab.press("0")
    assert tab.box(".sheet") == fitted
    wheel = {"type": "mouseWheel", "x": 300, "y": 300, "deltaX": 0, "deltaY": -300}
    tab.driver.execute_cdp_cmd("Input.dispatchMouseEvent", wheel)
    tab.wait(f"document.querySelector('.sheet').getBoundingClientRect().width > {fitted['width']}")
    under_mouse = [(300 - box["x"]) / box["width"] for box in (fitted, tab.box(".sheet"))]
    assert under_mouse[0] == pytest.approx(under_mouse[1], abs=0.01)


def test_two_fingers_zoom(tab, site):
    tab.set_screen(360, 700, phone=True)
    visit(tab, site, 1)
    fitted = tab.box(".sheet")
    for kind, places in (("touchStart", (150, 210)), ("touchMove", (120, 240)), ("touchEnd", ())):
        points = [{"x": x, "y": 300} for x in places]
        tab.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert tab.box(".sheet")["width"] == pytest.approx(2 * fitted["width"], rel=0.02)


@in_both_browsers
def test_the_arrows_pass_each_line_once_while_the_mouse_rests_on_a_zoomed_page(tab, site):
    visit(tab, site, 2)
    tab.press(*"++++")
    tab.point(tab.place(200, 100))
    seen = []
    for key in ("Down", "Down", "Down", "Up", "Up", "Up"):
        tab.press(key)
        tab.value("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        seen.append(re.search(r"(\d+) ·", tab.text("#caption"))[1])
    assert seen == ["140", "180", "180", "140", "100", "60"]


def test_any_line_can_be_pointed_at_even_with_polygons_off(tab, site):
    visit(tab, site, 1)
    tab.press("2")
    for point, caption in (((175, 80), "gloss · marginalia"), ((250, 80), "l100 ·"), ((99, 212), "bare ·")):
        tab.point(tab.place(*point))
        assert tab.text("#caption").startswith(caption)


def test_a_doubtful_line_stands_out_and_agrees_with_the_legend(tab, site):
    visit(tab, site, 1)
    tab.press("n")
    assert tab.text("#caption").endswith("confidence 0.89") and "0.70 to 0.89" in tab.text("#legend .likely")
    ordinary, doubtful, *others = tab.each("[data-layer=baselines] polyline", "getComputedStyle(one).stroke")
    assert set(others) == {ordinary} != {doubtful}
    swatches = "".join(tab.each("#legend .swatch", "getComputedStyle(one, '::before').background"))
    assert all(
        colour in swatches for colour in tab.each("[data-layer=polygons] polygon", "getComputedStyle(one).color")
    )


def test_a_turned_page_is_shown_upright(tab, site):
    visit(tab, site, 3)
    start, end = tab.place(50, 90), tab.place(350, 90)
    assert start[0] == pytest.approx(end[0]) and 0 < start[1] < end[1] < 800
    tab.point(start := tab.place(200, 90))
    assert tab.text("#caption").startswith("l100")


def test_names_ids_and_text_stay_text(tab, site):
    visit(tab, site, 2)
    tab.press("Down")
    assert tab.text("#caption") == f"{MARKUP}60 · {MARKUP} · </script>{MARKUP}"
    assert tab.text("#types bdi") == MARKUP
    assert tab.value("document.title").startswith(MARKUP) and not tab.each("img")


@pytest.mark.parametrize("page", [None, 2])
def test_nothing_sticks_out_at_phone_width(tab, site, page):
    tab.set_screen(340, 640, phone=True)
    visit(tab, site, page)
    assert tab.value("document.documentElement.scrollWidth") == 340
    assert max(tab.each("a, button, input, select", "one.getBoundingClientRect().right")) <= 340


def test_a_thousand_pages_load_only_the_thumbnails_near_the_screen(tab, tmp_path):
    write_image(tmp_path / "a.png")
    for number in range(1000):
        write(tmp_path / f"{number}.xml", page_xml(rows=(60,), confidence=0.1 if number == 700 else 0.9))
    manulines("report", tmp_path, "-o", tmp_path, "--doubtful-first")
    visit(tab, tmp_path)
    assert len(names(tab)) == 1000 and tab.each("li a", "one.id")[0] == "page-0701"
    assert tab.value("[...document.images].filter(image => image.naturalWidth).length") < 200
    visit(tab, tmp_path, 800)
    tab.press("Esc", then=tmp_path.name)
    top = "document.activeElement.getBoundingClientRect().top"
    tab.wait(f"document.activeElement.id == 'page-0800' && {top} > 0 && {top} < 800")
