import io
import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest
from PIL import Image

from kfactor.methods.registry import TABLE
from kfactor.report.page import Picture, as_html
from tests.report.rows import AWKWARD, awkward, document, own, runs


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), [], []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text)


def test_the_page_needs_nothing_else_and_labels_stay_text():
    page = Parsed(as_html(document(awkward()), [Picture("a plot", [("<b>", b"png")])] * 2))
    assert not page.tags & {"script", "link", "iframe"}
    assert {address[:5] for address in page.addresses} == {"#part", "data:"}
    assert set(AWKWARD) <= set(page.texts)


def test_it_has_every_theorem_and_every_violation_with_the_violations_first():
    html = as_html(document(runs(*[3.0] * 40)), [])
    texts = Parsed(html).texts
    assert all(row.formula in texts and row.condition in texts for row in TABLE)
    assert sum("is above its guarantee" in text for text in texts) == 40
    assert html.index("FAILED") < html.index("<table")


MEASURE = """<iframe width=360 height=700 src=report.html onload="
const page = this.contentDocument, right = cell => cell.getBoundingClientRect().right;
const shown = [...page.querySelectorAll('td.number, img')];
document.title = JSON.stringify([
  page.documentElement.clientWidth, page.documentElement.scrollWidth, shown.length,
  Math.max(...shown.map(right)), page.querySelector('img').width])"></iframe>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_phone_shows_every_ratio_without_scrolling_sideways(tmp_path):
    rows = document(awkward(), runs(1.1, 1.3), own(1.2, 1.4, claimed_ratio=2.0))
    png = io.BytesIO()
    Image.new("P", (660, 560)).save(png, "png")
    page = as_html(rows, [Picture("a plot", [("", png.getvalue())] * 2)])
    (tmp_path / "report.html").write_text(page, encoding="utf-8")
    (tmp_path / "phone.html").write_text(MEASURE)
    flags = [
        "headless",
        "disable-gpu",
        "disable-quic",
        "no-first-run",
        "disable-background-networking",
        "disable-component-update",
        "disable-sync",
        "allow-file-access-from-files",
        "dump-dom",
    ]
    flags += [f"user-data-dir={tmp_path / 'profile'}"]
    flags += ["no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = ["chromium", *(f"--{flag}" for flag in flags), (tmp_path / "phone.html").as_uri()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    screen, whole, count, right, image = json.loads(
        re.search("<title>(.*)</", done.stdout)[1].split("<")[0]
    )
    assert count > 50
    assert right <= whole == screen
    assert image > 0.9 * screen
