import re
import subprocess

import pandas as pd
import pytest
import yaml

import outlive
from outlive.core.locations import DATA, ROOT
from outlive.pipeline.record import source_commit
from outlive.study.cases import Case
from outlive.study.refits import Refits, figures_of
from outlive.study.report import claims
from outlive.study.report.reproduction import Reproduction
from outlive.study.simulation import Simulation, run_sample


def said(points):
    return " ".join(part for point in points for part in point)


def test_the_findings_follow_the_cells_and_count_no_zeros():
    found = {
        ("Annuity", 0): (147, 95),
        ("Annuity", 5): (147, 95),
        ("USEQ-MID", 0): (350, 400),
        ("USEQ-MID", 5): (49, 49),
        ("NUSEQ", 0): (0, 0),
        ("Portfolio", 5): (376, 400),
        ("ETS", 0): (0, 0),
    }
    cells = pd.DataFrame(
        {"table": 8, "row": row, "t": t, "published": theirs, "ours": ours}
        for (row, t), (theirs, ours) in found.items()
    )
    ets = {25_000: 0, 30_000: 0.04, 35_000: 0, 50_000: 0.2}
    figures = pd.Series(
        {f"ets optimistic {level}": value for level, value in ets.items()}
        | {"annuity optimistic 50000": 0, "annuity pessimistic 10000": 95_000}
    )
    reproduction = Reproduction(cells, figures, as_published=True, refits=None)
    text = said(reproduction.points())
    assert "Of 3 claims in the paper's text, 1 hold" in text and "no shortage up to $25,000" in text
    assert "Of the 2 published holdings" in text and "within 20% for 1. So are 1 of the 1 portfolio" in text
    assert "from one seed" in said(reproduction.over_refits())


def test_a_claim_is_judged_on_every_seed():
    seeds = pd.DataFrame({"annuity pessimistic 10000": [100e3, 140e3, 176e3, 177e3]})
    table = claims.claims_table(seeds.iloc[1], Refits(seeds.iloc[1], seeds, pd.DataFrame()), "")
    assert [row[2:] for row in table.rows] == [["$140,000", "yes", "$100,000 to $177,000", "2 of 4"]]


def test_the_shipped_refits_are_this_codes_and_serve_no_other_run():
    """If this fails, run the target replicate, and copy its refits.csv into data/."""
    refits = Refits.read(DATA / "refits.csv")
    for seed, recorded in ((2022, refits.own), (7, refits.seeds.loc["7"])):
        fitted = outlive.fit("kernel", 30_000, "pessimistic", seed=seed)
        samples = {"train": run_sample(fitted, "train", outlive.paths("train", "pessimistic", seed=seed))}
        figures = figures_of([Simulation.of(Case("pessimistic", 30_000), fitted, samples)])
        assert figures.to_dict() == pytest.approx(recorded[figures.index].to_dict(), rel=1e-3)
    assert len(refits.seeds) == 20 and refits.are_of(refits.own)
    assert not refits.are_of(refits.seeds.loc["7"]) and not refits.are_of(refits.own.iloc[1:])


def test_provenance_names_outlives_own_commit_only(tmp_path):
    def git(*arguments):
        line = ["git", "-c", "user.name=a", "-c", "user.email=a@example.org", *arguments]
        return subprocess.run(line, cwd=tmp_path, check=True, capture_output=True, text=True).stdout.strip()

    (tmp_path / "wheel").mkdir()
    (tmp_path / "code.py").write_text("1")
    git("init"), git("add", "."), git("commit", "-m", "first")
    assert source_commit(tmp_path) == {"commit": git("rev-parse", "HEAD"), "modified": False}
    assert source_commit(tmp_path / "wheel") == {"commit": None, "modified": None}
    (tmp_path / "code.py").write_text("2")
    assert source_commit(tmp_path)["modified"]


def test_the_citation_has_this_version_and_a_date():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == outlive.__version__ and citation["date-released"].year >= 2026


def test_the_map_names_every_artifact_and_only_code_that_exists():
    text = (ROOT / "results" / "README.md").read_text()
    assert all(f"tables/table_{number:02}.csv" in text for number in range(1, 12))
    assert all(f"figures/figure_{number}.png" in text for number in range(1, 6))
    assert all(f"({number})" in text for number in range(1, 20))
    links = re.findall(r"\[`(\w+)`\]\((\.\./[^)]+\.py)\)", text)
    assert len(links) > 20
    for name, file in links:
        assert re.search(rf"(def|class) {name}\b", (ROOT / "results" / file).read_text()), name
