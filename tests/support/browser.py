"""Opens a page in headless Chromium, and notes its errors and requests."""

import contextlib
import json
import re

import pytest

from support import tool

# Without these, Chromium itself calls home.
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextlib.contextmanager
def chromium():
    program = tool("chromium", "chromium-browser", "google-chrome")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        yield browser
        browser.close()


@contextlib.contextmanager
def opened(browser, path, width=1120, **options):
    """The page, once it is drawn. On leaving, it must have logged no error and asked for nothing."""
    page = browser.new_page(viewport={"width": width, "height": 900}, offline=True, **options)
    errors, requests = [], []
    page.on("console", lambda message: errors.extend([message.text] * (message.type == "error")))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    try:
        page.goto(path.as_uri())
        assert errors == []
        page.wait_for_selector("body[data-drawn]", timeout=120_000)
        yield page
    finally:
        page.close()
    assert errors == []
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]


def content(path):
    """A page's markup without its scripts, and the data of its charts."""
    markup, _, scripts = path.read_text(encoding="utf-8").partition('<script id="data"')
    return markup, json.loads(re.search(r">(.*?)</script>", scripts)[1])


def traces(path):
    """Every named trace of a page; of two with one name, the first."""
    found = [trace for chart in content(path)[1]["charts"] for trace in chart["data"] if "name" in trace]
    return {trace["name"]: trace for trace in reversed(found)}
