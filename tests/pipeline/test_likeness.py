"""The test of whether the paper is one more seed, and the choice among readings."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import outlive
from outlive.study import likeness
from outlive.study.cases import Case
from outlive.study.report.agreement import by_seed
from outlive.study.report.paper import holdings_frame
from outlive.study.simulation import Simulation, run_sample


def solved(seed, shift=0.0):
    keys = {"seed": seed, "scenarios": {"train": 6, "test": 6}, "retiree": {"horizon": 15}}
    keys["outlooks"] = [{"name": "optimistic", "shift": shift}]
    fitted = outlive.fit("kernel", 70_000, **keys)
    samples = {"test": run_sample(fitted, "test", outlive.paths("test", **keys))}
    return Simulation.of(Case("optimistic", 70_000), fitted, samples)


def p_values(paper, others, file):
    """Print one run as the paper prints its Table 6, and test it against the others."""
    holdings_frame(paper).round().assign(table=6, outlook="optimistic", spending=70_000).to_csv(
        file, index=False
    )
    cells = by_seed({seed: [run] for seed, run in enumerate(others)}, file)
    return {
        name: likeness.p_value(likeness.remoteness(part)) for name, part in likeness.points(cells).items()
    }


def test_the_p_value_is_uniform_over_our_own_seeds_and_least_for_other_data(tmp_path):
    runs, file = [solved(seed) for seed in range(8)], tmp_path / "paper.csv"
    found = pd.DataFrame(p_values(run, runs[:k] + runs[k + 1 :], file) for k, run in enumerate(runs))
    for part in likeness.PARTS:
        assert sorted(found[part]) == pytest.approx(np.arange(1, 9) / 8)
    assert p_values(solved(9, shift=0.1), runs, file)["later"] == pytest.approx(1 / 9)


@pytest.mark.parametrize("observed", [0.0, 1.5])
def test_the_score_of_normal_seeds_has_the_closed_form(observed):
    """Gneiting and Raftery (2007) give it. Five seeds to a cell suffice, as the estimate is unbiased."""
    seeds = np.random.default_rng(0).normal(size=(40_000, 5))
    expected = observed * (2 * norm.cdf(observed) - 1) + 2 * norm.pdf(observed) - 1 / np.sqrt(np.pi)
    assert likeness.score(seeds, np.full(len(seeds), observed)) / len(seeds) == pytest.approx(
        expected, rel=0.02
    )


def readings_about(means, rng):
    """The paper is a draw about zero. A reading has a mean for each part. The cells share most noise."""

    def draws(count):
        return rng.normal(size=count) + 0.3 * rng.normal(size=(12, count))

    paper = {part: draws(1)[:, 0] for part in likeness.PARTS}
    return {
        name: {
            part: pd.DataFrame(mean + draws(20)).assign(paper=paper[part])
            for part, mean in zip(likeness.PARTS, pair, strict=True)
        }
        for name, pair in means.items()
    }


@pytest.mark.parametrize(
    ("means", "least", "most"),
    [
        ({"old": (8, 8), "new": (0, 0), "far": (-8, 8)}, 19, 20),
        ({"old": (0, 0), "new": (0, 0)}, 0, 2),
        ({"old": (0, 0), "new": (0.5, 0.5)}, 0, 3),
        ({"old": (8, 0), "new": (0, 8)}, 0, 0),
    ],
    ids=["the true one", "no difference", "a wrong one nearby", "each wins a part"],
)
def test_how_often_a_reading_replaces_the_incumbent(means, least, most):
    rng = np.random.default_rng(0)
    winners = [likeness.winner(readings_about(means, rng), "old") for _ in range(20)]
    assert least <= winners.count("new") <= most and "far" not in winners
