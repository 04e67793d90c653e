"""Headless Chromium, which can reach nothing but 127.0.0.1, and the page as a user sees it."""

import os
from contextlib import contextmanager, suppress

from selenium import webdriver
from selenium.common import ElementNotInteractableException, StaleElementReferenceException
from selenium.webdriver.common.by import By

from tests.server.harness import wait_for
from tests.support import program

FLAGS = (
    "--headless=new",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-dev-shm-usage",
    "--disable-domain-reliability",
    "--disable-features=MediaRouter,OptimizationHints,AutofillServerCommunication,NetworkTimeServiceQuerying",
    "--disable-gpu",
    "--disable-sync",
    "--hide-scrollbars",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-first-run",
    "--no-proxy-server",
    "--password-store=basic",
    "--remote-debugging-pipe",
)


@contextmanager
def chromium(folder):
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []  # Chromium does not start as root otherwise
    for flag in (*FLAGS, *as_root, f"--user-data-dir={folder / 'profile'}"):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    no_bus = f"unix:path={folder}/no-bus"
    environment = {
        "PATH": os.defpath,
        "HOME": str(folder),
        "DBUS_SYSTEM_BUS_ADDRESS": no_bus,
        "DBUS_SESSION_BUS_ADDRESS": no_bus,
    }
    # Given the driver's path, Selenium looks for nothing to download.
    with webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"), env=environment)) as driver:
        driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
        yield Browser(driver, folder)


class Browser:
    def __init__(self, driver, downloads):
        self.driver = driver
        self.downloads = downloads

    def visit(self, url, *, width=1280, height=860, phone=False, scale=1, colours="light", headers=None):
        screen = {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": phone}
        for command, arguments in {
            "Emulation.setDeviceMetricsOverride": screen,
            "Emulation.setTouchEmulationEnabled": {"enabled": phone},
            "Emulation.setEmulatedMedia": {"features": [{"name": "prefers-color-scheme", "value": colours}]},
            "Network.enable": {},
            "Network.setExtraHTTPHeaders": {"headers": headers or {}},
        }.items():
            self.driver.execute_cdp_cmd(command, arguments)
        self.driver.get(url)

    def find(self, selector, text=""):
        """Wait for a visible element that has the text."""

        def shown():
            with suppress(StaleElementReferenceException):
                found = self.driver.find_elements(By.CSS_SELECTOR, selector)
                return next((it for it in found if it.is_displayed() and text in it.text), None)

        return wait_for(shown)

    def click(self, selector, text=""):
        def clicked():
            with suppress(ElementNotInteractableException, StaleElementReferenceException):
                self.find(selector, text).click()
                return True

        wait_for(clicked)

    def choose(self, *paths):
        self.driver.find_element(By.ID, "files").send_keys("\n".join(map(str, paths)))

    def drop(self, *paths):
        data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.driver.execute_cdp_cmd("Input.dispatchDragEvent", {"type": kind, "x": 600, "y": 400, "data": data})

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    @property
    def focused(self):
        return self.driver.switch_to.active_element.accessible_name

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def complaints(self):
        """Script errors and breaches of the content security policy. A refusal by the server is neither."""
        return [entry["message"] for entry in self.driver.get_log("browser") if entry["source"] != "network"]
