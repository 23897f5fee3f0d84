"""Take the manual's pictures from the planner's page, for the household of docs/walkthrough.md.

Run it in a clone as `python -m scripts.draw_manual`. It needs Chromium on the PATH.
"""

import shutil
import tempfile

from playwright.sync_api import sync_playwright

from benchmarks.serving import running
from outlive.core.locations import ROOT

PICTURES = ROOT / "docs" / "pictures"
#: Each picture runs from the first heading to the second.
SECTIONS = {
    "guardrails": ("Your guardrails", "How it may go"),
    "outlook": ("How it may go", "The later years"),
    "annuities": ("Which annuity, and when", "How sure is this?"),
    "stress": ("If one thing is worse", "In other markets"),
}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, running(folder) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(f"http://127.0.0.1:{server.port}/")
        page.get_by_role("textbox", name="The least that you could live on").fill("80%")
        page.wait_for_selector("#plan >> text=Your guardrails", timeout=300_000)
        page.wait_for_selector("#answer[data-state=ready]")
        page.evaluate("document.activeElement.blur(); document.querySelector('form').scrollTo(0, 0)")
        page.screenshot(path=PICTURES / "planner.png")
        for name, headings in SECTIONS.items():
            first, last = (page.get_by_role("heading", name=one).bounding_box() for one in headings)
            assert first and last
            first["height"] = last["y"] - first["y"] - 10
            page.screenshot(path=PICTURES / f"{name}.png", clip=first, full_page=True)


if __name__ == "__main__":
    main()
