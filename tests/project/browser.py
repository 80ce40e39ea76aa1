"""Opening pages in headless Chromium, at the width of a phone."""

import os
import shutil

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
_BROKEN_IMAGES = "[...document.images].filter(image => !image.naturalWidth).length"


def page_faults(paths):
    """Console errors, dialogs, outside requests, broken images and sideways scroll."""
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if not program:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("no Chromium on PATH")
    sync_playwright = pytest.importorskip("playwright.sync_api").sync_playwright
    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(viewport={"width": 360, "height": 740}, offline=True)

        def fault(what):
            faults.append(f"{page.url}: {what}")

        page.on("console", lambda message: message.type == "error" and fault(message.text))
        page.on("pageerror", fault)
        page.on("dialog", lambda dialog: (fault("a dialog"), dialog.dismiss()))
        page.on("request", lambda r: r.is_navigation_request() or fault(f"asks for {r.url}"))
        for path in paths:
            page.goto(path.as_uri())
            if overflow := page.evaluate(_OVERFLOW):
                fault(f"{overflow} px too wide")
            if page.evaluate(_BROKEN_IMAGES):
                fault("a broken image")
        browser.close()
    return faults
