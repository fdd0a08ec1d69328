"""The page, in headless Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests import pen

PNG = pen.encoded(pen.drawing("2 + 3"))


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
    expect(page.locator("#answers output")).to_have_text("5")
    expect(page.locator("#answers .problem math")).to_have_text("2+3")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.click("#clear")
    expect(page.locator("#result")).to_be_hidden()


def test_a_doubtful_symbol_is_marked_and_corrected_by_keyboard(page):
    draw(page, "9")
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


def open_file(page, content, name="a.png", kind="image/png"):
    page.set_input_files("#file", {"name": name, "mimeType": kind, "buffer": content})


def test_edited_latex_is_previewed_copied_and_solved(page):
    open_file(page, PNG)
    expect(page.locator("#text")).to_have_value("2 + 3")
    page.fill("#text", r"\frac{8}{")
    expect(page.locator("#mistake")).to_contain_text("never closed")
    expect(page.locator("#solve")).to_be_disabled()
    page.fill("#text", r"\frac{8}{2}")
    expect(page.locator("#formula mfrac")).to_have_text("82")
    page.click("#solve")
    expect(page.locator("#answers output")).to_have_text("4")
    page.select_option("#format", "typst")
    expect(page.locator("#text")).to_have_value("frac(8, 2)")


def test_a_box_and_its_symbol_light_each_other(page):
    open_file(page, PNG)
    page.locator("#formula mo").hover()
    expect(page.locator("#marks .lit")).to_have_attribute("data-symbol", "0:1")
    page.locator("#photo").scroll_into_view_if_needed()
    box = page.locator('#marks [data-symbol="0:2"]').bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("#formula .lit")).to_have_text("3")


def test_a_photo_is_cropped_by_dragging_and_by_keyboard_and_turned(page):
    open_file(page, pen.encoded(pen.page(["2 + 3", "4 + 5"], gap=90)))
    expect(page.locator("#text")).to_have_value(re.compile("gathered"))
    box = page.locator("#photo").bounding_box()
    page.mouse.move(box["x"] + 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 2, box["y"] + box["height"] - 2)
    page.mouse.up()
    expect(page.locator("#text")).to_have_value("4 + 5")
    page.click("#whole")
    page.locator("#photo").focus()
    for key in ["Shift+ArrowUp"] * 12 + ["Enter"]:
        page.keyboard.press(key)
    expect(page.locator("#text")).to_have_value("2 + 3")
    height = page.locator("#photo").evaluate("canvas => canvas.height")
    page.click("#turn")
    expect(page.locator("#photo")).to_have_js_property("width", height)


def test_typed_latex_is_saved_as_typed(page):
    open_file(page, PNG)
    expect(page.locator("#text")).to_have_value("2 + 3")
    page.fill("#text", typed := r"x \pmod n \overbrace{\text{<b>}}")
    expect(page.locator("#formula mtext")).to_have_text("<b>")
    with page.expect_download() as saved:
        page.click("#save-tex")
    assert typed in saved.value.path().read_text()
    assert page.locator("#formula b").count() == 0


def test_the_pad_erases_undoes_and_redoes(page):
    draw(page, "2 + 3")
    expect(page.locator("#text")).to_have_value("2 + 3")
    page.click("#eraser")
    box = page.locator("#pad").bounding_box()
    for stroke in pen.strokes("2 + 3")[-2:]:
        page.mouse.click(box["x"] + 40 + stroke[12][0], box["y"] + 150 + stroke[12][1])
    expect(page.locator("#text")).to_have_value("2 +")
    for _ in range(2):
        page.click("#undo")
    expect(page.locator("#text")).to_have_value("2 + 3")
    for _ in range(2):
        page.keyboard.press("Control+y")
    expect(page.locator("#text")).to_have_value("2 +")


def test_recent_results_outlast_a_reload_until_they_are_forgotten(page):
    open_file(page, PNG)
    expect(page.locator("#text")).to_have_value("2 + 3")
    page.reload()
    page.click("#recent-list button")
    expect(page.locator("#text")).to_have_value("2 + 3")
    page.click("#forget")
    page.reload()
    expect(page.locator("#recent")).to_be_hidden()
