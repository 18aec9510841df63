"""Headless Chromium and Firefox for the tests and the benchmark. Neither reaches beyond loopback."""

import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager
from itertools import count

import websocket
from selenium import webdriver

SCREEN = (1200, 800)
KEYS = {"Shift": "\ue008", "Ctrl": "\ue009", "Esc": "\ue00c", "Del": "\ue017", "Tab": "\ue004", "Enter": "\ue007"}
KEYS |= {"Left": "\ue012", "Up": "\ue013", "Right": "\ue014", "Down": "\ue015"}
FIREFOX_SETTINGS = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "dom.push.connection.enabled": False,
    "browser.newtabpage.enabled": False,
    "browser.newtab.preload": False,
    "browser.startup.page": 0,
    "dom.ipc.processPrelaunch.enabled": False,
    "fission.autostart": False,  # fewer processes
}


class MissingBrowserError(Exception):
    """A program that `make deps-ubuntu` installs is not there."""


class Tab:
    """What a user can do in either browser. Places are in pixels of the screen."""

    def wait(self, expression):
        """The value of an expression, once it is true."""
        deadline = time.monotonic() + 60
        while not (value := self.value(expression)):
            assert time.monotonic() < deadline, f"never true: {expression}"
            time.sleep(0.05)
        return value

    def text(self, selector):
        return self.value(f"document.querySelector({json.dumps(selector)}).innerText")

    def each(self, selector, expression="one.textContent"):
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})].map(one => {expression})")

    def box(self, selector):
        return self.each(selector, "one.getBoundingClientRect().toJSON()")[0]

    def place(self, x, y):
        """Where a point of the page's file is shown."""
        matrix = "document.querySelector('.sheet').getScreenCTM()"
        return self.value(f"(({{x, y}}) => [x, y])(new DOMPoint({x}, {y}).matrixTransform({matrix}))")

    def press(self, *chords, then=None):
        """A chord is like "n" or "Shift+Right". `then` is the heading of the page to which the keys lead."""
        steps = []
        for chord in chords:
            keys = [KEYS.get(name, name) for name in re.split(r"(?<=\w)\+", chord)]
            steps += [{"type": "keyDown", "value": key} for key in keys]
            steps += [{"type": "keyUp", "value": key} for key in reversed(keys)]
        self.perform([{"type": "key", "id": "keys", "actions": steps}])
        if then:
            self.wait(
                f"document.readyState == 'complete' && document.querySelector('h1')?.textContent == {json.dumps(then)}"
            )

    def point(self, place):
        self._mouse([_move(place)])

    def drag(self, start, *places, shift=False, times=1):
        """Without further places, a click."""
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self._mouse([_move(start), *[down, *map(_move, places), up] * times], shift)

    def click(self, selector):
        box = self.box(selector)
        self.drag((box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))

    def _mouse(self, steps, shift=False):
        down, up = ({"type": kind, "value": KEYS["Shift"]} for kind in ("keyDown", "keyUp"))
        keys = [{"type": "key", "id": "keys", "actions": [down, *[{"type": "pause"}] * len(steps), up]}]
        self.perform([{"type": "pointer", "id": "mouse", "actions": [{"type": "pause"}, *steps]}, *keys * shift])


def _move(place):
    return {"type": "pointerMove", "x": round(place[0]), "y": round(place[1]), "duration": 0}


class ChromiumTab(Tab):
    def __init__(self, driver):
        self.driver = driver
        self.set_screen(*SCREEN)

    def open(self, address):
        self.driver.get(address)

    def value(self, expression):
        return self.driver.execute_script(f"return {expression}")

    def perform(self, actions):
        self.driver.execute("actions", {"actions": actions})

    def errors(self):
        """Faults of scripts, and files that failed to load, since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def screenshot(self):
        return self.driver.get_screenshot_as_base64()

    def set_screen(self, width, height, phone=False):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": phone}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)


class FirefoxTab(Tab):
    """It speaks WebDriver BiDi, which Firefox has built in, so no driver is needed."""

    def __init__(self, connection):
        self._connection, self._numbers, self._errors = connection, count(), []
        self._call("session.new", capabilities={})
        self._call("session.subscribe", events=["log.entryAdded"])
        self._context = {"context": self._call("browsingContext.getTree")["contexts"][0]["context"]}
        self.set_screen(*SCREEN)

    def open(self, address):
        self._call("browsingContext.navigate", url=address, wait="complete", **self._context)

    def value(self, expression):
        script = f"Promise.resolve({expression}).then(value => JSON.stringify(value ?? null))"
        answer = self._call("script.evaluate", expression=script, target=self._context, awaitPromise=True)
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def perform(self, actions):
        self._call("input.performActions", actions=actions, **self._context)

    def errors(self):
        errors, self._errors = self._errors, []
        return errors

    def screenshot(self):
        return self._call("browsingContext.captureScreenshot", **self._context)["data"]

    def set_screen(self, width, height):
        self._call("browsingContext.setViewport", viewport={"width": width, "height": height}, **self._context)

    def _call(self, method, **values):
        number = next(self._numbers)
        self._connection.send(json.dumps({"id": number, "method": method, "params": values}))
        while (message := json.loads(self._connection.recv())).get("id") != number:
            if message["params"]["level"] == "error":
                self._errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]


@contextmanager
def chromium(profile):
    """A tab. Both programs are named, so Selenium Manager never runs."""
    browser, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not (browser and driver):
        raise MissingBrowserError("chromium and chromedriver are not both on PATH")
    os.environ |= {"SE_OFFLINE": "true", "SE_AVOID_STATS": "true"}
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync", "dev-shm-usage"]
    flags = ["--headless", "--no-first-run", f"--user-data-dir={profile}", *(f"--disable-{name}" for name in quiet)]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium refuses to start as root otherwise
    for flag in flags:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as session:
        yield ChromiumTab(session)


@contextmanager
def firefox(profile):
    """The same for Firefox."""
    if not (browser := shutil.which("firefox-esr") or shutil.which("firefox")):
        raise MissingBrowserError("firefox is not on PATH")
    settings = (f"user_pref({json.dumps(key)}, {json.dumps(value)});\n" for key, value in FIREFOX_SETTINGS.items())
    (profile / "user.js").write_text("".join(settings))
    command = [browser, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0", "about:blank"]
    variables = os.environ | {
        "HOME": str(profile),
        "MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1",
        "MOZ_CRASHREPORTER_DISABLE": "1",
    }
    log = profile / "output.txt"
    with log.open("w") as output, _running(command, env=variables, stdout=output, stderr=subprocess.STDOUT) as process:
        deadline = time.monotonic() + 120
        while not (address := re.search(r"ws://127\.0\.0\.1:\d+\s", log.read_text(errors="replace"))):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text(errors="replace")
            time.sleep(0.1)
        direct = {"suppress_origin": True, "http_no_proxy": ["127.0.0.1"]}
        connection = websocket.create_connection(f"{address[0].strip()}/session", timeout=120, **direct)
        try:
            yield FirefoxTab(connection)
        finally:
            connection.shutdown()


@contextmanager
def _running(command, **options):
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
