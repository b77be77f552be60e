"""The exported site, opened from disk with no network."""

import pytest
from support.browser import math_faults, new_page
from support.course import LESSONS, each_lesson, read

from robustedu.cli import main

PHONE = 360


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    assert main(["export", str(folder), "--html"]) == 0
    return folder


@pytest.fixture
def page(browser):
    page = new_page(browser, width=PHONE, height=700, offline=True)
    trouble = []
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    yield page
    page.context.close()
    assert trouble == []


@each_lesson
def test_a_page_renders_offline_and_fits_a_phone(site, page, path):
    page.goto((site / f"{path.stem}.html").as_uri())
    page.evaluate("MathJax.startup.promise.then(() => null)")
    assert math_faults(page, ".prose") == []
    assert page.locator(".prose mjx-container > svg").first.is_visible()

    folded = [c.source for c in read(path).cells if "<details" in c.source]
    assert page.locator("details").count() == sum(text.count("<details") for text in folded)
    for summary in page.locator("summary").all():
        summary.click()
    if any("$" in text.partition("<details")[2] for text in folded):
        formula = page.locator("details mjx-container > svg").first
        assert formula.is_visible() and formula.bounding_box()["height"] > 3

    assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE


def test_next_leads_from_the_index_through_the_whole_course(site, page):
    page.goto((site / "index.html").as_uri())
    link = page.locator(".lessons a").first
    for lesson in LESSONS:
        link.click()
        page.wait_for_url((site / f"{lesson.stem}.html").as_uri())
        link = page.locator("a[rel=next]")
    assert link.count() == 0
