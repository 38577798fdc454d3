"""A plan's page in a browser."""

import base64
import io

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from drivers import Chromium, Firefox
from harness import PATIENCE_S
from maps import export

DESKTOP = {"width": 1280, "height": 760, "mobile": False}
UPRIGHT = {"width": 375, "height": 667, "mobile": True}
SIDEWAYS = {"width": 667, "height": 375, "mobile": True}
SCREENS = pytest.mark.parametrize("screen", [DESKTOP, UPRIGHT, SIDEWAYS],
                                  ids=["desktop", "upright", "sideways"])
# The map's canvases, from the lowest.
GROUND, TRAIL, MOVES, PINS = range(4)
MARKER = (0xFD, 0xE0, 0x47, 0xFF)


def start_browser(name="chromium"):
    return {"chromium": Chromium, "firefox": Firefox}[name]()


class Page:
    """A plan's page. On leaving, it must have logged nothing and fetched nothing."""

    def __init__(self, browser, server, folder, screen=DESKTOP):
        self.browser, self.server, self.path = browser, server, folder / "plan.html"
        self.screen = screen

    def __enter__(self):
        self.browser.set_screen(**self.screen)
        self.browser.lay_out_for_print(False)
        return self

    def __exit__(self, *_):
        assert (self.complaints(), self.fetched()) == ([], [])

    def open(self, plan, **fields):
        self.path.write_text(export(self.server, plan, "HTML", **fields))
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

    def select(self, selector, text):
        Select(self.all(selector)[0]).select_by_visible_text(text)
        self.settle()

    def selected(self, selector):
        return self.browser.execute_script(
            "return document.querySelector(arguments[0]).selectedOptions[0].text", selector)

    def on_screen(self, selector):
        """Whether its middle can be seen without scrolling."""
        return self.browser.execute_script("""
            const wanted = document.querySelector(arguments[0]);
            const {x, y, width, height} = wanted.getBoundingClientRect();
            return wanted.contains(document.elementFromPoint(x + width / 2, y + height / 2));
            """, selector)

    def follow(self, fragment):
        """As a link to a part of the open page does."""
        self.browser.execute_async_script("""
            addEventListener('hashchange', () => arguments[1](), {once: true});
            history.replaceState(null, '', '#elsewhere');
            location.hash = arguments[0];""", fragment)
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
        self.click(selector)

        def saved():
            paths = list(self.browser.downloads.iterdir())
            return len(paths) == 1 and paths[0].suffix in (".csv", ".gpx") and paths[0].read_bytes()

        self.wait(saved)
        [path] = self.browser.downloads.iterdir()
        text = path.read_text()
        path.unlink()
        return path.name, text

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

    def marked(self):
        """Where in the window something is pointed out."""
        pixels, corner = self.canvas(PINS)
        return np.argwhere((pixels == MARKER).all(axis=2)) + corner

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
        return [url for url in self.browser.take_requests()
                if not url.startswith(("data:", "blob:", self.path.as_uri()))]

    def complaints(self):
        return self.browser.take_complaints()
