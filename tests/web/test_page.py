"""The page, in headless Chromium."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import pen
from tests.conftest import needs

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--use-fake-device-for-media-stream",
]
PNG = pen.encoded(pen.drawing("2 + 3"))
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    found = shutil.which("chromium") or shutil.which("google-chrome")
    path = needs(found, "needs Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="module")
def address(start_server):
    return start_server()


@pytest.fixture
def page(browser, address):
    permissions = ["clipboard-read", "clipboard-write", "camera"]
    page = browser.new_page(viewport={"width": 375, "height": 740}, permissions=permissions)
    problems = []
    page.on("pageerror", problems.append)
    page.on("request", lambda request: address in request.url or problems.append(request.url))
    page.goto(address)
    yield page
    assert problems == []
    page.close()


def draw(page, latex):
    box = page.locator("#pad").bounding_box()
    for stroke in pen.strokes(latex):
        for index, (x, y) in enumerate(stroke[::2] + stroke[-1:]):
            page.mouse.move(box["x"] + 40 + x, box["y"] + 150 + y)
            if index == 0:
                page.mouse.down()
        page.mouse.up()


def test_draw_copy_solve_and_clear_at_phone_width(page):
    draw(page, "2 + 3")
    expect(page.locator("#text")).to_have_value("2 + 3")
    expect(page.locator("#formula math")).to_have_text("2+3")
    page.select_option("#format", "mathml")
    page.click("#copy")
    expect(page.locator("#status")).to_have_text("Copied.")
    assert page.evaluate("navigator.clipboard.readText()").startswith("<math")
    page.click("#solve")
    expect(page.locator("#answers")).to_have_text("5")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.click("#clear")
    expect(page.locator("#result")).to_be_hidden()


def test_a_doubtful_symbol_is_marked_and_corrected_by_keyboard(page):
    draw(page, "x")
    page.locator("#formula .doubtful").focus()
    page.keyboard.press("Enter")
    expect(page.locator("#choices button").first).to_be_focused()
    choice = page.locator("#choices button").first.get_attribute("title")
    page.keyboard.press("Enter")
    expect(page.locator("#text")).to_have_value(choice)
    expect(page.locator("#formula .doubtful")).to_have_count(0)


@pytest.mark.parametrize(("kind", "field"), [("paste", "clipboardData"), ("drop", "dataTransfer")])
def test_a_pasted_or_dropped_photo(page, kind, field):
    script = """([kind, field, bytes]) => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], "a.png", { type: "image/png" }));
        dispatchEvent(new (kind === "drop" ? DragEvent : ClipboardEvent)(kind, { [field]: data }));
    }"""
    page.evaluate(script, [kind, field, list(PNG)])
    expect(page.locator("#text")).to_have_value("2 + 3")


def test_a_bad_file_shows_the_cause_as_text(page):
    page.set_input_files("#file", {"name": "a.png", "mimeType": "image/png", "buffer": b"<b/>"})
    expect(page.locator("#status")).to_contain_text("root element is <b>")


def test_the_camera_takes_a_photo_and_stops(page):
    page.click("#camera")
    expect(page.locator("#video")).to_have_js_property("readyState", 4)
    with page.expect_response("**/api/recognize") as reply:
        page.click("#camera")
    assert reply.value.ok
    expect(page.locator("#photo")).to_be_visible()
    assert page.evaluate("document.getElementById('video').srcObject") is None
