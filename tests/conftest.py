"""Fixtures for the tests that read the built book, or open it in a browser."""

import os
from pathlib import Path

import pytest

from dengue_lib import ModelError
from dengue_lib.book.browser import WHEN_TYPESET, find_browser, open_browser

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def built_book():
    """The folder of the book's pages: the one that DENGUE_BUILT_BOOK names, or a new build."""
    if named := os.environ.get("DENGUE_BUILT_BOOK"):
        return Path(named).resolve()
    from dengue_lib.book.build import build_book

    return build_book(ROOT)


@pytest.fixture(scope="session")
def browser_path():
    """Chromium's executable. Without one a test skips, except in CI, where it fails."""
    try:
        return find_browser()
    except ModelError as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))


# Not for the whole session: Playwright keeps an event loop running, which would trouble a kernel.
@pytest.fixture(scope="module")
def browser(browser_path):
    with open_browser() as opened:
        yield opened


@pytest.fixture
def open_page(browser):
    """Opens a file with no network, and returns its Playwright page once it is typeset.

    The test fails if the page logs an error, misses a file, or makes an outside request.
    """
    contexts, faults = [], []

    def note_request(request):
        if not request.url.startswith(("file:", "data:", "blob:")):
            faults.append(f"outside request: {request.url}")

    def open_file(path, query="", width=1400, theme="light"):
        viewport = {"width": width, "height": 900}
        contexts.append(browser.new_context(viewport=viewport, color_scheme=theme, offline=True))
        page = contexts[-1].new_page()
        page.set_default_timeout(120_000)
        page.on("request", note_request)
        page.on("pageerror", lambda error: faults.append(f"error: {error}"))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(Path(path).as_uri() + query)
        page.evaluate(WHEN_TYPESET)
        return page

    yield open_file
    for context in contexts:
        context.close()
    assert not faults
