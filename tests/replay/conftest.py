"""A real Chromium, which opens local files and nothing else."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.replay.viewer import Viewer

QUIET = """--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update
    --disable-sync"""
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True, "device_scale_factor": 2}
DESKTOP = {"viewport": {"width": 1280, "height": 720}}


@pytest.fixture(scope="module")
def chromium():
    """For one module only: Playwright keeps an event loop running, which other tests must not inherit."""
    names = (os.environ.get("PACKVIZ_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, (shutil.which(name) for name in names if name)), None)
    if path is None:
        # Where `./run test` installs it, its absence is a fault.
        (pytest.fail if shutil.which("apt-get") else pytest.skip)("no Chromium: install it, or set PACKVIZ_CHROMIUM")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET.split())
        yield browser
        browser.close()


@pytest.fixture
def visit(chromium):
    """Opens a file. The test fails if the page reports an error or asks for anything but itself."""
    contexts, faults = [], []

    def visit(path, phone=False, **options):
        contexts.append(chromium.new_context(**(PHONE if phone else DESKTOP), offline=True, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
        page.on("request", lambda request: faults.append(request.url) if request.url != path.as_uri() else None)
        page.goto(path.as_uri())
        return Viewer(page)

    yield visit
    for context in contexts:
        context.close()
    assert not faults
