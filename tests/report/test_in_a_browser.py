"""The report on paper, on a laptop and on a phone, in Chromium."""

import re
from pathlib import Path

import pytest
from board_cases import crowded
from helpers import browser_page

from curvecast.report import run_report
from curvecast.store import list_runs

PRINTED_WIDTH = 687  # pixels: A4's 210 mm less two margins of 14
CASES = {
    "plain": lambda tables: tables,
    "crowded": crowded,
    "first release": lambda _: list_runs(Path(__file__).parents[1] / "store/format-1")[0].tables,
}
STICKING_OUT = """selector => [...document.querySelectorAll(selector)]
    .filter(each => each.getBoundingClientRect().right > innerWidth + 1 || each.getBoundingClientRect().left < -1)
    .map(element => element.textContent.slice(0, 80))"""


@pytest.fixture(scope="module")
def browser():
    with browser_page() as page:
        yield page


@pytest.fixture(params=CASES)
def page(request, browser, tables):
    browser.emulate_media(media="null")
    browser.set_content(run_report(CASES[request.param](tables), {}))
    return browser


def test_on_paper_nothing_is_clipped_or_hidden_and_the_board_has_two_pages(page):
    page.emulate_media(media="print")
    page.set_viewport_size({"width": PRINTED_WIDTH, "height": 1000})
    assert page.evaluate(STICKING_OUT, "table, .plot, .plot i, .bars, p") == []
    assert page.locator("details table").count() > 3
    assert page.evaluate("[...document.querySelectorAll('table')].every(table => table.checkVisibility())")

    page.evaluate("document.querySelectorAll('nav, article').forEach(element => element.remove())")
    pdf = page.pdf(prefer_css_page_size=True)
    sizes = [(round(float(w)), round(float(h))) for w, h in re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)]
    assert sizes == [(595, 842)] * 2  # A4, in points


def test_on_a_phone_only_the_detailed_tables_scroll_sideways(page):
    page.set_viewport_size({"width": 375, "height": 740})
    page.evaluate("document.querySelectorAll('details').forEach(element => element.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    assert page.evaluate(STICKING_OUT, ".sheet table, .plot i, .bars") == []
    assert min(plot.bounding_box()["width"] for plot in page.locator(".plot").all()) > 250


def test_on_a_laptop_the_first_screen_holds_the_decisions_and_the_first_warning(page):
    page.set_viewport_size({"width": 1440, "height": 900})
    first = page.locator("section:has(h2:text('Warnings on the figures')) :is(li, p)").first.bounding_box()
    assert page.get_by_text("What needs a decision").bounding_box()["y"] < first["y"] < 900 - first["height"]
    targets = page.locator("nav a").evaluate_all("links => links.map(link => !!document.querySelector(link.hash))")
    assert len(targets) > 15 and all(targets)
