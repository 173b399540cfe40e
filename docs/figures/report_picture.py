"""Makes docs/images/report.png: the top of the report of `greenhouse`. Needs Chromium on the PATH."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from heatfmu.scenarios import run

TARGET = Path(__file__).resolve().parents[1] / "images" / "report.png"
WIDTH = 1080

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    report = run("greenhouse", folder).report
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": WIDTH, "height": 1400}, device_scale_factor=1.5)
    page.goto(report.as_uri())
    page.wait_for_selector("body[data-drawn]")
    bottom = page.locator("#plots figure").first.evaluate("figure => figure.getBoundingClientRect().bottom")
    shot = page.screenshot(clip={"x": 0, "y": 16, "width": WIDTH, "height": bottom})
    browser.close()

Image.open(io.BytesIO(shot)).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
    TARGET, optimize=True
)
