"""The report in headless Chromium, opened from disk."""

import pytest

from browser import set_screen, start_chromium
from result_files import manulines, page_xml, write, write_image

pytest.importorskip("selenium")
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

MARKUP = "<img src=x onerror=document.title='run'>\"'&amp;{{7}}"


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with start_chromium(tmp_path_factory.mktemp("profile")) as driver:
        yield driver


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Three pages: a plain one, one with markup wherever a file can hold text, and a doubtful one."""
    folder = tmp_path_factory.mktemp("site") / MARKUP
    for name in ("first.png", f"{MARKUP}.png", "third.png"):
        write_image(folder / name)
    write(folder / "1.xml", page_xml("first.png"))
    write(folder / "2.xml", page_xml(f"{MARKUP}.png", text=f"</script>{MARKUP}", line_id=MARKUP, kind=MARKUP))
    write(folder / "3.xml", page_xml("third.png", confidence=0.1))
    manulines("report", folder, "-o", folder.parent / "report")
    return folder.parent / "report"


class Tab:
    def __init__(self, driver, site):
        self.driver, self.site = driver, site

    def open(self, page=None):
        self.driver.get((self.site / (f"report-files/page-{page:04}.html" if page else "index.html")).as_uri())

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def one(self, selector):
        return self.driver.find_element("css selector", selector)

    def value(self, expression):
        return self.driver.execute_script(f"return {expression}")

    def press(self, *keys, then=None):
        """`then` is the heading of the page to which the keys lead."""
        ActionChains(self.driver).send_keys(*keys).perform()
        if then:
            arrived = "document.readyState == 'complete' && document.querySelector('h1').textContent"
            WebDriverWait(self.driver, 30, 0.02).until(lambda _: self.value(arrived) == then)

    def names(self):
        return self.value("[...document.querySelectorAll('li:not([hidden]) .name')].map(name => name.textContent)")

    def layers(self):
        shown = "[...document.querySelectorAll('[data-layer]')].filter(g => getComputedStyle(g).display != 'none')"
        return self.value(f"{shown}.map(g => g.dataset.layer)")

    def sheet(self):
        return self.value("document.querySelector('.sheet').getBoundingClientRect()")


@pytest.fixture
def tab(chromium, site):
    set_screen(chromium, 1200, 800)
    yield Tab(chromium, site)
    assert chromium.get_log("browser") == []  # no script error, and no file or address that failed to load


def test_the_overview_shows_each_page_with_its_facts(tab):
    tab.open()
    assert tab.names() == ["first.png", f"{MARKUP}.png", "third.png"]
    assert "4 lines · pitch 40.0 px" in tab.one("li").text
    assert [doubt.text for doubt in tab.all(".doubt")] == ["The line pitch is uncertain"]
    WebDriverWait(tab.driver, 30).until(lambda _: tab.value("[...document.images].every(i => i.naturalWidth)"))
    tab.one("#search").send_keys("THIRD")
    assert tab.names() == ["third.png"]


def test_doubtful_pages_come_first_by_keyboard_and_pages_turn_in_that_order(tab):
    tab.open()
    tab.press(Keys.TAB, Keys.TAB, " ")
    assert tab.names()[0] == "third.png"
    tab.press(Keys.TAB, Keys.ENTER, then="third.png")
    tab.press(Keys.RIGHT, then="first.png")
    tab.press(Keys.ESCAPE, then=MARKUP)
    assert tab.names()[0] == "third.png"
    assert "first.png" in tab.driver.switch_to.active_element.text


def test_layers_switch_and_stay_so_when_the_page_is_turned(tab):
    tab.open(1)
    assert tab.layers() == ["regions", "polygons", "baselines"]
    tab.one("#types input").click()
    tab.press("2", "4", "5", Keys.LEFT, Keys.RIGHT, then=f"{MARKUP}.png")
    assert tab.layers() == ["regions", "baselines", "order", "pitch"]
    assert len(tab.all("[data-layer=pitch] polygon")) == 9
    assert tab.one("[data-layer=regions] polygon").is_displayed()
    tab.press(Keys.LEFT, then="first.png")
    assert not tab.one("[data-layer=regions] polygon").is_displayed()


def test_zoom_and_pan_by_keys_and_by_mouse(tab):
    tab.open(1)
    fitted = tab.sheet()
    tab.press("+")
    zoomed = tab.sheet()
    assert zoomed["width"] == pytest.approx(1.4 * fitted["width"], abs=1)
    ActionChains(tab.driver).key_down(Keys.SHIFT).send_keys(Keys.RIGHT).key_up(Keys.SHIFT).perform()
    ActionChains(tab.driver, duration=0).drag_and_drop_by_offset(tab.one("#drawing"), 30, 20).perform()
    assert (tab.sheet()["x"], tab.sheet()["y"]) == pytest.approx((zoomed["x"] - 50, zoomed["y"] + 20), abs=1)
    tab.press("0")
    assert tab.sheet() == fitted
    wheel = {"type": "mouseWheel", "x": 300, "y": 300, "deltaX": 0, "deltaY": -300}
    tab.driver.execute_cdp_cmd("Input.dispatchMouseEvent", wheel)
    WebDriverWait(tab.driver, 30, 0.02).until(lambda _: tab.sheet()["width"] > fitted["width"])
    under_mouse = [(300 - box["x"]) / box["width"] for box in (fitted, tab.sheet())]
    assert under_mouse[0] == pytest.approx(under_mouse[1], abs=0.01)


def test_two_fingers_zoom(tab):
    set_screen(tab.driver, 360, 700, phone=True)
    tab.open(1)
    fitted = tab.sheet()
    for kind, places in (("touchStart", (150, 210)), ("touchMove", (120, 240)), ("touchEnd", ())):
        points = [{"x": x, "y": 300} for x in places]
        tab.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert tab.sheet()["width"] == pytest.approx(2 * fitted["width"], rel=0.02)


def test_names_ids_and_text_stay_text(tab):
    tab.open(2)
    tab.press(Keys.DOWN)
    assert tab.one("#caption").text == f"{MARKUP}60 · </script>{MARKUP}"
    assert tab.one("#types bdi").text == MARKUP
    assert tab.driver.title.startswith(MARKUP) and not tab.all("img")


@pytest.mark.parametrize("page", [None, 2])
def test_nothing_sticks_out_at_phone_width(tab, page):
    set_screen(tab.driver, 340, 640, phone=True)
    tab.open(page)
    assert tab.value("document.documentElement.scrollWidth") == 340
    assert all(item.rect["x"] + item.rect["width"] <= 340 for item in tab.all("a, button, input"))


def test_a_thousand_pages_load_only_the_thumbnails_near_the_screen(tab, tmp_path):
    write_image(tmp_path / "a.png")
    for number in range(1000):
        write(tmp_path / f"{number}.xml", page_xml(rows=(60,), confidence=0.1 if number == 700 else 0.9))
    manulines("report", tmp_path, "-o", tmp_path, "--doubtful-first")
    tab.site = tmp_path
    tab.open()
    assert len(tab.names()) == 1000 and tab.one("li a").get_attribute("id") == "page-0701"
    assert tab.value("[...document.images].filter(image => image.naturalWidth).length") < 200
    tab.open(800)
    tab.press(Keys.ESCAPE, then=tmp_path.name)
    place = "document.activeElement.id == 'page-0800' && document.activeElement.getBoundingClientRect().top"
    WebDriverWait(tab.driver, 30, 0.02).until(lambda _: 0 < tab.value(place) < 800)
