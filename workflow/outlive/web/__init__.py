"""`outlive serve`: a local page and an API that plan for a household. See docs/browser.md."""
