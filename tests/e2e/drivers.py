"""Debian's Chromium and Firefox, without a screen or a network.

Each is Selenium's driver, with the same few methods for what WebDriver itself leaves out.
"""

import itertools
import json
import os
import shutil
import tempfile
from pathlib import Path

import pytest
import websocket
from selenium import webdriver

from harness import PATIENCE_S, program


def installed(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


class Chromium(webdriver.Chrome):
    def __init__(self):
        options = webdriver.ChromeOptions()
        installed("chromium")
        service = webdriver.chrome.service.Service(installed("chromedriver"))
        # Chromium's sandbox does not start as root. No host name resolves.
        for flag in ["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
                     "--window-size=1280,900", "--no-proxy-server",
                     "--disable-background-networking",
                     "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        options.ignore_local_proxy_environment_variables()
        self.downloads = Path(tempfile.mkdtemp())
        super().__init__(service=service, options=options)
        self.execute_cdp_cmd("Browser.setDownloadBehavior",
                             {"behavior": "allow", "downloadPath": str(self.downloads)})

    def quit(self):
        super().quit()
        shutil.rmtree(self.downloads)

    def set_screen(self, width, height, mobile):
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": mobile})

    def lay_out_for_print(self, printing):
        self.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print" if printing else ""})

    def take_requests(self):
        """The addresses that files have asked for since the last call."""
        events = [json.loads(entry["message"])["message"] for entry in self.get_log("performance")]
        return [event["params"]["request"]["url"] for event in events
                if event["method"] == "Network.requestWillBeSent"
                and event["params"]["documentURL"].startswith("file:")]

    def take_complaints(self):
        """What has been logged since the last call."""
        return [entry["message"] for entry in self.get_log("browser")]


class Firefox(webdriver.Firefox):
    """Its window cannot be as narrow as a phone, so WebDriver BiDi sets the viewport."""

    def __init__(self):
        options = webdriver.FirefoxOptions()
        options.binary_location = installed("firefox-esr")
        service = webdriver.firefox.service.Service(program("geckodriver"), log_path=os.devnull)
        options.add_argument("-headless")
        options.set_capability("webSocketUrl", True)
        options.ignore_local_proxy_environment_variables()
        self.downloads = Path(tempfile.mkdtemp())
        # No host name resolves.
        for name, value in {"network.dns.disabled": True, "network.proxy.type": 0,
                            "browser.download.folderList": 2,
                            "browser.download.dir": str(self.downloads),
                            "browser.download.alwaysOpenPanel": False}.items():
            options.set_preference(name, value)
        super().__init__(service=service, options=options)
        self.socket = websocket.create_connection(
            self.capabilities["webSocketUrl"], PATIENCE_S, suppress_origin=True,
            http_no_proxy=["127.0.0.1"])
        self.numbers, self.events = itertools.count(), []
        self.call("session.subscribe", events=["log.entryAdded", "network.beforeRequestSent"],
                  contexts=[self.current_window_handle])
        # Firefox does not pass on its own reports of these.
        self.call("script.addPreloadScript", functionDeclaration="""() => addEventListener(
            'securitypolicyviolation',
            (event) => console.error(`Content Security Policy: ${event.violatedDirective}`))""")

    def quit(self):
        self.socket.close()
        super().quit()
        shutil.rmtree(self.downloads)

    def call(self, method, **params):
        number = next(self.numbers)
        self.socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self.socket.recv())).get("id") != number:
            self.events.append(message)
        assert message["type"] == "success", message

    def take_events(self, method):
        # Its answer comes after every event that the page has caused.
        self.call("script.evaluate", expression="0", awaitPromise=False,
                  target={"context": self.current_window_handle})
        taken = [event["params"] for event in self.events if event["method"] == method]
        self.events = [event for event in self.events if event["method"] != method]
        return taken

    def set_screen(self, width, height, mobile):
        self.call("browsingContext.setViewport", context=self.current_window_handle,
                  viewport={"width": width, "height": height})

    def lay_out_for_print(self, printing):
        """Firefox cannot be told to, so the style's rules for the two media change places."""
        self.execute_script("""
            if (Boolean(document.forPrint) === arguments[0]) return;
            document.forPrint = arguments[0];
            for (const {media} of document.styleSheets[0].cssRules) {
              if (media) media.mediaText = media.mediaText.replace(
                  /print|screen/g, (word) => word === 'print' ? 'screen' : 'print');
            }""", printing)

    def take_requests(self):
        return [event["request"]["url"] for event in self.take_events("network.beforeRequestSent")]

    def take_complaints(self):
        return [event["text"] for event in self.take_events("log.entryAdded")]
