"""The notebook, in headless Chromium. Its photos are drawn by ``tests/pen.py``."""

import zipfile

import pytest
from playwright.sync_api import expect

from ocr2tex import recognize
from ocr2tex.evaluation.labelled import read_lines
from tests import pen

SUMS = ["2 + 3", "4 + 5", "7 + 8", "3 + 4", "5 + 7"]
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 375, "height": 740}
PLOT = "#box(width: 5cm, height: 3cm, curve(curve.cubic((2cm, 6cm), (3cm, -3cm), (5cm, 3cm))))"


def upload(name, content, kind="image/png"):
    return {"name": name, "mimeType": kind, "buffer": content}


def add(page, *files):
    page.click("#show-notebook")
    page.set_input_files("#file", files)
    expect(page.locator("#document .line").first).to_be_visible()
    expect(page.locator("#pages .waiting")).to_have_count(0)


def add_pdf(page, markup):
    add(page, upload("a.pdf", pen.pdf(markup), "application/pdf"))


def press(page, selector, *keys):
    """Reaches it by the Tab key alone."""
    for _ in range(60):
        if page.evaluate("s => document.activeElement.matches(s)", selector):
            break
        page.keyboard.press("Tab")
    expect(page.locator(selector).first).to_be_focused()
    for key in keys:
        page.keyboard.press(key)


def correct(page, text, index=0):
    page.locator("#document .line").nth(index).click()
    page.fill("#line", text)
    page.keyboard.press("Enter")


def saved(page, button="#save"):
    with page.expect_download() as download:
        press(page, button, "Enter")
    return download.value.path()


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
def test_five_photos_become_one_corrected_file_by_keyboard_with_a_reload(page, size):
    page.set_viewport_size(size)
    photos = [upload(f"{n}.png", pen.encoded(pen.drawing(s))) for n, s in enumerate(SUMS)]
    with page.expect_file_chooser() as chooser:
        press(page, "#open", "Enter")
    chooser.value.set_files(photos)
    expect(page.locator("#pages .read")).to_have_count(5)
    expect(page.locator("#document .line")).to_be_visible()
    press(page, ".line", "Enter", "Control+a")
    page.keyboard.type(r"So $x \pmod n$")
    expect(page.locator("#preview")).to_contain_text("mod")
    page.reload()
    expect(page.locator("#document")).to_contain_text("So")
    press(page, '#pages [aria-current="true"]', "ArrowRight")
    expect(page.locator("#document")).to_have_text("4+5")
    press(page, "#later", "Enter")
    press(page, '#pages [aria-current="true"]', "ArrowRight")
    press(page, "#remove", "Enter")
    displays = "".join(f"\n$$\n{latex}\n$$\n" for latex in ("7 + 8", "4 + 5", "5 + 7"))
    assert saved(page).read_text() == "So $x \\pmod n$\n" + displays
    assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]


def test_an_edit_changes_only_its_line_stays_text_and_can_be_undone(page):
    add_pdf(page, "First line.\n\nSecond line.")
    correct(page, typed := "<img src=x> $\\text{<b>}$", 1)
    expect(page.locator("#document .line")).to_have_text(["First line.", "<img src=x> <b>"])
    assert page.locator("#document img, #document b").count() == 0
    page.locator("#document .line").nth(1).click()
    expect(page.locator("#line")).to_have_value(typed)
    page.keyboard.press("Escape")
    page.keyboard.press("Control+z")
    expect(page.locator("#document .line")).to_have_text(["First line.", "Second line."])


def test_a_correction_outlasts_cropping_and_turning(page):
    add(page, upload("a.png", pen.encoded(pen.page(["2 + 3", "4 + 5"], gap=120))))
    correct(page, "Mine", 1)
    page.click("#crop")
    for key in ["Shift+ArrowUp"] * 12 + ["Enter"]:
        page.keyboard.press(key)
    expect(page.locator("#document .line")).to_have_text(["2+3"])
    page.click("#uncrop")
    expect(page.locator("#document .line")).to_have_text(["2+3", "Mine"])
    with page.expect_response("**/api/view"):
        page.click("#turn-page")
    expect(page.locator("#document .line", has_text="Mine")).to_have_count(1)


def test_a_slow_answer_leaves_the_focus_where_the_user_has_put_it(page):
    add(page, upload("a.png", pen.encoded(pen.drawing("2 + 3"))))
    held = []
    page.route("**/api/view", lambda route: held.append(route))
    correct(page, "Mine")
    expect(page.locator("#document .line")).to_be_focused()
    page.click("#crop")
    for route in held:
        route.continue_()
    page.unroute("**/api/view")
    expect(page.locator("#document .line")).to_have_text("Mine")
    expect(page.locator("#viewer")).to_be_focused()


def test_a_swipe_scrolls_unless_crop_is_pressed(page):
    add(page, upload("a.png", pen.encoded(pen.drawing("2 + 3"))))
    expect(page.locator("#viewer")).to_have_css("touch-action", "auto")
    expect(page.locator("#viewer svg")).to_be_visible()
    page.click("#crop")
    expect(page.locator("#viewer")).to_have_css("touch-action", "none")


def test_one_key_goes_to_a_doubt_and_another_picks_its_alternative(page):
    add(page, *(upload("a.png", pen.encoded(pen.drawing(latex))) for latex in ("2 + 3", "9")))
    page.keyboard.press("F2")
    expect(page.locator('#pages [aria-current="true"] b')).to_have_text("2")
    expect(page.locator("#line-ink .doubt")).to_be_visible()
    before = page.input_value("#line")
    page.keyboard.press("Alt+1")
    expect(page.locator("#line")).not_to_have_value(before)
    page.keyboard.press("Enter")
    page.keyboard.press("F2")
    expect(page.locator("#status")).to_have_text("No doubts are left.")


def test_a_line_is_picked_in_the_picture_and_solved_beside_itself(page):
    add_pdf(page, "Work out\n$ 1/2 + 1/3 $")
    page.locator("#viewer [data-box]").last.click()
    page.locator("#document .display .line").click()
    page.click("#solve-line")
    expect(page.locator("#document .display output mfrac")).to_have_text("56")


def test_a_pdf_arrives_page_by_page_and_is_saved_with_its_figure(page):
    page.set_input_files(
        "#file", upload("a.pdf", pen.pdf(f"One.\n#pagebreak()\nTwo.\n\n{PLOT}"), "application/pdf")
    )
    expect(page.locator("#pages .read")).to_have_count(2)
    page.select_option("#suffix", ".typ")
    with zipfile.ZipFile(saved(page)) as archive:
        text, figure = archive.namelist()
        assert archive.read(text).decode() == f'One.\n\nTwo.\n\n#figure(image("{figure}"))\n'


def test_a_bad_file_is_a_page_that_says_why(page):
    add(page, upload("a.png", pen.encoded(pen.drawing("2 + 3"))), upload("b.png", b"no image"))
    page.click("#pages .failed")
    expect(page.locator("#document")).to_contain_text("not an image")


def test_checked_lines_are_exported_as_finetune_takes_them(page, tmp_path):
    add_pdf(page, "First line.\n\nSecond line.")
    correct(page, "Second $x$.", 1)
    zipfile.ZipFile(saved(page, "#export")).extractall(tmp_path)
    ((picture, markdown),) = read_lines(tmp_path / "my-lines")
    assert markdown == "Second $x$."
    assert recognize(picture).markdown == "Second line."


def test_the_first_of_fifty_pages_is_corrected_while_the_others_arrive(page):
    pdf = pen.pdf("\n#pagebreak()\n".join(f"Sheet number {n} is here." for n in range(50)))
    held = []
    page.route("**/api/read?page=40&*", lambda route: held.append(route))
    page.set_input_files("#file", upload("a.pdf", pdf, "application/pdf"))
    correct(page, "Mine.")
    expect(page.locator("#document .line")).to_have_text(["Mine."])
    expect(page.locator("#pages .read")).to_have_count(49)
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()
    expect(page.locator("#pages .read")).to_have_count(50)
    text = saved(page).read_text()
    assert text.startswith("Mine.") and text.endswith("Sheet number 49 is here.\n")
