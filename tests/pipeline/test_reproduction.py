import re

import pandas as pd

from outlive.core.locations import ROOT
from outlive.study.report.reproduction import reproduction


def test_agreement_and_difference_follow_the_cells():
    figures = {
        8: {("Annuity", 0): (147, 95), ("Portfolio", 10): (376, 400), ("ETS", 0): (0, 0.3)},
        9: {("Annuity", 0): (500, 499), ("Portfolio", 10): (1, 9), ("ETS", 0): (0, 0.01)},
    }
    cells = pd.DataFrame(
        {"table": table, "outlook": "pessimistic", "row": row, "t": t, "published": theirs, "ours": ours}
        for table, found in figures.items()
        for (row, t), (theirs, ours) in found.items()
    )
    made, agree, differ = (" ".join(point) for point in reproduction(cells, 1, as_published=True))
    assert "4 of the paper's 11 tables and 2 of its 5" in made and "$499,000 in the pessimistic" in made
    assert "Of 6 key figures, 4 agree" in agree and "the portfolio after 10 years in 2 of 2" in agree
    assert "annuity in Table 8 ($95,000 against $147,000)" in differ and "(0.3 years against 0)" in differ


def test_the_map_names_every_artifact_and_only_code_that_exists():
    text = (ROOT / "results" / "README.md").read_text()
    assert all(f"tables/table_{number:02}.csv" in text for number in range(1, 12))
    assert all(f"figures/figure_{number}.png" in text for number in range(1, 6))
    assert all(f"({number})" in text for number in range(1, 20))
    links = re.findall(r"\[`(\w+)`\]\((\.\./[^)]+\.py)\)", text)
    assert len(links) > 20
    for name, file in links:
        assert re.search(rf"(def|class) {name}\b", (ROOT / "results" / file).read_text()), name
