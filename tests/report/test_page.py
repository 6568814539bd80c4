from html.parser import HTMLParser

from kfactor.methods.registry import TABLE
from kfactor.report.page import Picture, as_html
from tests.report.rows import AWKWARD, awkward, document, runs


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
