"""Opening pages in headless Chromium, at the width of a phone."""

import os
import shutil
from contextlib import closing, contextmanager

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
_BROKEN_IMAGES = "[...document.images].filter(image => !image.naturalWidth).length"


def _do_without(reason):
    if os.environ.get("REQUIRE_BROWSER", "") not in ("", "0"):
        pytest.fail(f"REQUIRE_BROWSER is set, but {reason}", pytrace=False)
    pytest.skip(f"this test needs a browser, but {reason}")


@contextmanager
def phone():
    """An offline Playwright page. With no browser the test skips, unless REQUIRE_BROWSER is set."""
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if not program:
        _do_without("there is no Chromium on PATH")
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        _do_without("playwright is not installed")
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=program)
        except Error as error:
            _do_without(f"{program} does not start: {error.message.splitlines()[0]}")
        with closing(browser):
            yield browser.new_page(viewport={"width": 360, "height": 740}, offline=True)


def page_faults(paths):
    """Console errors, dialogs, outside requests, broken images and sideways scroll."""
    faults = []
    with phone() as page:

        def fault(what):
            faults.append(f"{page.url}: {what}")

        page.on("console", lambda message: message.type == "error" and fault(message.text))
        page.on("pageerror", fault)
        page.on("dialog", lambda dialog: (fault("a dialog"), dialog.dismiss()))
        page.on("request", lambda r: r.is_navigation_request() or fault(f"asks for {r.url}"))
        for path in paths:
            page.goto(path.as_uri())
            page.evaluate("document.fonts.ready")
            if overflow := page.evaluate(_OVERFLOW):
                fault(f"{overflow} px too wide")
            if page.evaluate(_BROKEN_IMAGES):
                fault("a broken image")
    return faults
