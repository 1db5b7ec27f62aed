import pytest
from playwright.sync_api import sync_playwright

import epure
from tests.views.lessons import CHROMIUM, LAPTOP

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture(scope="session")
def written_lessons():
    return {}


@pytest.fixture
def lesson(browser, written_lessons, tmp_path):
    """Opens a case's lesson. Any error, and any request but for the file itself, fails the test."""
    page, complaints, path = browser.new_page(has_touch=True), [], tmp_path / "lesson.html"
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on(
        "request",
        lambda r: r.url == path.as_uri() or r.url.startswith(("data:", "blob:")) or complaints.append(r.url),
    )

    def open_lesson(case, size=LAPTOP, lang="en", part="tour"):
        key = repr(case), lang
        if key not in written_lessons or isinstance(case, epure.Construction):
            epure.write_lesson(case, path, lang=lang)
            written_lessons[key] = path.read_bytes()
        path.write_bytes(written_lessons[key])
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-mode]")
        if part != "tour":
            page.click(f"#to-{part}")
        return page

    yield open_lesson
    page.close()
    assert complaints == []
