"""Chromium, as the tests and the benchmarks drive it."""

import shutil

from playwright.sync_api import Browser, Playwright

_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser")  # the first is the quickest
PATH = next(filter(None, map(shutil.which, _NAMES)), None)
_OPTIONS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-quic",
    # With no screen, these would take more time than the pages do.
    "--disable-gpu",
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2",
    "--disable-smooth-scrolling",
    "--disable-software-rasterizer",
    "--disable-features=BackForwardCache,SpareRendererForSitePerProcess,InitialWebUI,"
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup",
]


def launch(playwright: Playwright) -> Browser:
    if not PATH:
        raise FileNotFoundError("chromium is not on PATH")
    return playwright.chromium.launch(executable_path=PATH, args=_OPTIONS)
