"""The page, in real Chromium."""

import json
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from outlive.config import load_config
from outlive.core.locations import ROOT
from outlive.pages.words import chance

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = [
    pytest.mark.xdist_group("web"),
    pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH, so the page is not tested"),
]
PATIENCE = 300_000  # milliseconds; the first plan may have to compile
QUICK = """
name: <img src=x onerror=alert(1)>
people: {age: 96, sex: male}
savings: 300k
spending: 40k
paths: 100
"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, server):
    """On a phone. No test may raise a script's error or a dialog, or load anything from elsewhere."""
    address, faults = f"http://127.0.0.1:{server.port}/", []
    with browser.new_context(viewport={"width": 360, "height": 740}, has_touch=True) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on(
            "request", lambda one: one.url.startswith((address, "data:", "blob:")) or faults.append(one.url)
        )
        page.goto(address)
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert page.evaluate("localStorage.length + sessionStorage.length") == 0 and not context.cookies()
    assert faults == []


def reach(page, state):
    page.wait_for_selector(f"#answer[data-state={state}]")


def field(page, label):
    return page.get_by_role("textbox", name=label, exact=True)


def load(page, text):
    with page.expect_response("**/page/load*"), page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Load a file").press("Enter")
        chooser.value.set_files({"name": "h.yaml", "mimeType": "text/plain", "buffer": text.encode()})


def downloaded(page, button, path):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).press("Enter")
    download.value.save_as(path)
    return path.read_text()


def tab_to(page, name):
    for _ in range(120):
        page.keyboard.press("Tab")
        if page.evaluate(
            "(document.activeElement.labels?.[0] ?? document.activeElement).innerText"
        ).startswith(name):
            return
    pytest.fail(f"the keyboard does not reach '{name}'")


def test_by_keyboard_alone_the_page_gives_the_commands_plan(page, cli, tmp_path):
    def enter(label, text):
        tab_to(page, label)
        page.keyboard.type(text)

    enter("Age", "94")
    enter("Sex", "M")
    tab_to(page, "Benefit at full")
    page.keyboard.press("Delete")
    enter("Savings", "350k")
    enter("Spending", "4,000/month")
    enter("The least", "80%")
    enter("Pensions and other income", "\n")
    enter("Add an income", "\n")
    enter("Amount", "12k")
    enter("Everything else", "\n")
    enter("Lifetimes", "200\n")
    reach(page, "ready")
    downloaded(page, "Save to a file", tmp_path / "h.yaml")
    code, out, _ = cli("plan", "h.yaml", "--out", ".")
    assert code == 0 and "Spend $48,000" in out
    for button, name in (("Download the page", "plan.html"), ("Download the ledger", "ledger.csv")):
        assert downloaded(page, button, tmp_path / name) == (tmp_path / "My_plan" / name).read_text()
    ruin = json.loads((tmp_path / "My_plan" / "plan.json").read_text())["ruin_probability"]
    expect(page.locator("#plan")).to_contain_text(f"while you live is {chance(ruin)}")
    page.locator(".readable").first.press("ArrowRight")
    expect(page.locator(".reading").first).to_contain_text("Age: 94")
    page.emulate_media(media="print")
    expect(page.locator("#form")).to_be_hidden()


def test_an_error_and_a_question_stand_beside_their_fields(page):
    load(page, QUICK)
    reach(page, "ready")
    field(page, "Age").fill("ninety")
    reach(page, "problem")
    expect(field(page, "Age")).to_have_accessible_description(
        "'ninety' is not a number. Write one, such as 5"
    )
    expect(field(page, "Age")).to_have_value("ninety")
    expect(page.get_by_text("Out of date")).to_be_visible()
    expect(page.get_by_role("button", name="Download the page")).to_be_disabled()

    field(page, "Age").fill("96")
    page.get_by_text("Life events").click()
    page.get_by_role("button", name="Add a windfall").click()
    field(page, "Amount").fill("50")
    field(page, "At age").fill("97")
    page.get_by_text("Life events").click()
    page.wait_for_selector("[data-key=windfalls] [data-key=amount] .problem")
    page.get_by_role("button", name="It is right").click()
    reach(page, "ready")
    expect(page.locator("#form .problem")).to_have_count(0)
    expect(page.locator("#plan")).to_contain_text("A windfall of $50 is very small")


def test_a_headline_comes_first_and_an_edit_ends_its_work(page):
    load(page, QUICK.replace("paths: 100", "paths: 30000"))
    reach(page, "provisional")
    expect(page.locator("#plan")).to_contain_text("Provisional")
    with page.expect_event("requestfailed"):
        field(page, "Lifetimes to choose on").fill("100")
    reach(page, "ready")
    expect(page.locator("#plan")).to_contain_text("chosen on 100 simulated")
    expect(page.locator("#plan")).not_to_contain_text("Provisional")


def test_two_plans_stand_side_by_side(page):
    load(page, QUICK)
    reach(page, "ready")
    expect(page.locator("#plan h1")).to_have_text("Retirement plan: <img src=x onerror=alert(1)>")
    page.get_by_role("button", name="Pin this plan").click()
    field(page, "Spending that you want").fill("30k")
    field(page, "Name of the plan").fill("<b>Less")
    reach(page, "ready")
    rows = page.locator("#comparison tr").all_inner_texts()
    assert {"Spending that you want\t40k\t30k", "Spend this year\t$40,000\t$30,000"} <= set(rows)
    assert rows[2].endswith("<b>Less") and "same draws" in page.inner_text("#comparison")
    chart = page.locator("#comparison .readable").last
    chart.tap(position={"x": 30, "y": 150})
    assert chart.inner_text().splitlines()[:2] == ["Age: 96", "Pinned, median: $40,000"]
    page.get_by_role("button", name="Unpin").click()
    expect(page.locator("#comparison")).to_be_empty()


@pytest.mark.parametrize("name", ["single", "flexible", "taxes"])
def test_a_file_is_saved_as_it_was_loaded(page, tmp_path, name):
    example = ROOT / "examples" / f"{name}.yaml"
    load(page, example.read_text())
    expect(field(page, "Name of the plan")).to_have_value(name)
    downloaded(page, "Save to a file", tmp_path / "saved.yaml")
    assert load_config([tmp_path / "saved.yaml"]).households == load_config([example]).households


def test_nothing_typed_is_lost_to_a_file(page):
    field(page, "Savings").fill("123k")
    load(page, "people: {age: 65, sex: male}\nsavngs: 1m")
    expect(page.locator("#form .problem")).to_contain_text("line 2")
    load(page, QUICK)
    expect(field(page, "Savings")).to_have_value("300k")
    page.get_by_role("button", name="Undo").click()
    expect(field(page, "Savings")).to_have_value("123k")
