"""The files and anchors of every release are still there."""

import pytest

from tests.released import RECORD, anchors, files
from tools.outputs import browser
from tools.source.urls import PDF


@pytest.mark.parametrize("page", RECORD["anchors"])
def test_anchors(site, page):
    assert not set(RECORD["anchors"][page]) - anchors(site / page)


def test_files(site):
    lost = set(RECORD["files"]) - files(site) - {PDF}  # which needs TeX, as handouts do Chromium
    assert not [
        name
        for name in lost
        if browser.PATH or not name.startswith("slides/") or name.endswith(".html")
    ]
