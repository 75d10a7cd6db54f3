"""The three browser engines, behind Selenium. Each is skipped, with the reason, where it is absent.

Playwright drives only its own builds of Firefox and WebKit, which a system's packages are not.
"""

import contextlib
import glob
import os
import shutil
import subprocess

import pytest
from selenium import webdriver

from tools.source.contents import ROOT


def program(*names):
    path = os.pathsep.join([os.environ["PATH"], str(ROOT / ".venv/gecko/bin")])
    found = next(filter(None, (shutil.which(name, path=path) for name in names)), None)
    return found or pytest.skip(f"{names[0]} is not installed; .ci/run shows how to get it")


def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium-headless-shell", "chromium")
    for argument in ("--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage"):
        options.add_argument(argument)
    return webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver")))


def firefox():
    options = webdriver.FirefoxOptions()
    options.binary_location = os.path.realpath(program("firefox-esr", "firefox"))
    options.add_argument("-headless")
    return webdriver.Firefox(options, webdriver.FirefoxService(program("geckodriver")))


@contextlib.contextmanager
def webkit():
    """It has no headless mode, so it gets a screen of its own."""
    driver, options = program("WebKitWebDriver"), webdriver.WebKitGTKOptions()
    options.binary_location = program(
        *glob.glob("/usr/lib/*/webkit2gtk-*/MiniBrowser"), "MiniBrowser"
    )
    options.add_argument("--automation")
    command = [program("Xvfb"), "-displayfd", "1", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        try:
            environment = os.environ | {"DISPLAY": f":{screen.stdout.readline().strip()}"}
            service = webdriver.WebKitGTKService(driver, env=environment)
            with webdriver.WebKitGTK(options, service) as browser:
                yield browser
        finally:
            screen.terminate()


ENGINES = {"Chromium": chromium, "Firefox": firefox, "WebKit": webkit}
