"""Debian's Chromium, without a screen or a network, and a plan's page in it."""

import base64
import io
import json
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from harness import PATIENCE_S
from maps import export

DESKTOP = {"width": 1280, "height": 760, "deviceScaleFactor": 1, "mobile": False}
PHONE = {"width": 375, "height": 667, "deviceScaleFactor": 1, "mobile": True}
# The map's canvases, from the lowest.
GROUND, TRAIL, MOVES, PINS = range(4)


def start_browser():
    options = webdriver.ChromeOptions()
    # Chromium's sandbox does not start as root. No host name resolves.
    for flag in ["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
                 "--window-size=1280,900", "--no-proxy-server", "--disable-background-networking",
                 "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    options.ignore_local_proxy_environment_variables()
    return webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)


class Page:
    """A plan's page. On leaving, it must have logged nothing and fetched nothing."""

    def __init__(self, browser, server, folder, screen=DESKTOP):
        self.browser, self.server, self.path = browser, server, folder / "plan.html"
        self.screen = screen

    def __enter__(self):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", self.screen)
        self.emulate("")
        return self

    def __exit__(self, *_):
        assert (self.complaints(), self.fetched()) == ([], [])

    def emulate(self, media):
        """Lays the page out for "print", or with "" as usual."""
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": media})

    def open(self, plan, offline=True, **fields):
        self.path.write_text(export(self.server, plan, "HTML", **fields))
        self.browser.set_network_conditions(offline=offline, latency=0, throughput=-1)
        self.browser.get(self.path.as_uri())
        self.settle()

    def settle(self):
        self.browser.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")

    def wait(self, condition):
        WebDriverWait(self.browser, PATIENCE_S, 0.05).until(lambda _: condition())

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        """Of those that are shown."""
        return self.browser.execute_script("""
            return [...document.querySelectorAll(arguments[0])]
                .filter((each) => each.checkVisibility()).map((each) => each.innerText);
            """, selector)

    def text(self, selector):
        return self.all(selector)[0].text

    def click(self, selector):
        self.all(selector)[0].click()
        self.settle()

    def press(self, *keys):
        """Types wherever the focus is."""
        ActionChains(self.browser, duration=0).send_keys(*keys).perform()
        self.settle()

    def has_focus(self, selector):
        return self.browser.execute_script(
            "return document.activeElement.matches(arguments[0])", selector)

    def download(self, selector):
        """The name and the text of the file that a button saves."""
        folder = Path(tempfile.mkdtemp(dir=self.path.parent))
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                     {"behavior": "allow", "downloadPath": str(folder)})
        self.click(selector)

        def saved():
            return [path for path in folder.iterdir() if path.suffix in (".csv", ".gpx")]

        self.wait(lambda: saved() and saved()[0].stat().st_size > 0)
        return saved()[0].name, saved()[0].read_text()

    def slide(self, key):
        self.all("#slider")[0].send_keys(key)
        self.settle()

    def ink(self, canvas):
        """How many pixels of a canvas are drawn on."""
        return np.count_nonzero(self.canvas(canvas)[0][:, :, 3])

    def canvas(self, index):
        """A canvas's pixels by x and y, and where it is in the window."""
        address, x, y = self.browser.execute_script("""
            const canvas = document.querySelectorAll('canvas')[arguments[0]];
            const {x, y} = canvas.getBoundingClientRect();
            return [canvas.toDataURL(), x, y];""", index)
        image = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))
        return np.array(image).swapaxes(0, 1), (x, y)

    def pin_pixels(self):
        """Where in the window the pins are opaque."""
        pixels, corner = self.canvas(PINS)
        return np.argwhere(pixels[:, :, 3] == 255) + corner

    def colours(self, canvas):
        """How many colours much of a canvas is drawn in."""
        pixels = self.canvas(canvas)[0]
        counts = np.unique(pixels[pixels[:, :, 3] == 255], axis=0, return_counts=True)[1]
        return (counts > 300).sum()

    def hover(self, point, click=False):
        """The tooltip at a point of the window."""
        actions = ActionBuilder(self.browser, duration=0)
        actions.pointer_action.move_to_location(*map(int, point))
        if click:
            actions.pointer_action.click()
        actions.perform()
        self.settle()
        return self.all(".leaflet-tooltip")[-1].get_property("innerText")

    def pixels(self):
        picture = Image.open(io.BytesIO(self.all("#map")[0].screenshot_as_png))
        return np.array(picture.convert("RGB"))

    def fetched(self):
        events = [json.loads(entry["message"])["message"]
                  for entry in self.browser.get_log("performance")]
        return [event["params"]["request"]["url"] for event in events
                if event["method"] == "Network.requestWillBeSent"
                and event["params"]["documentURL"] == self.path.as_uri()
                and not event["params"]["request"]["url"].startswith(
                    ("data:", "blob:", self.path.as_uri()))]

    def complaints(self):
        return [entry["message"] for entry in self.browser.get_log("browser")]
