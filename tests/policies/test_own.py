"""Policies of the user's own, from Python."""

import runpy
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest

import outlive
from helpers import history_of, problem_of
from outlive.config import load_config
from outlive.core.locations import ROOT
from outlive.core.measures import outcomes
from outlive.core.scenarios import bootstrap
from outlive.core.simulate import simulate
from outlive.study.own_policies import OwnPolicy

STORED = Path(__file__).parents[1] / "stored"
SHORT = {"retiree": {"horizon": 4, "savings": 100_000}}
PATHS = outlive.Paths(("stocks", "bonds"), np.random.default_rng(0).normal([0.07, 0.02], 0.1, (300, 4, 2)))
MIX = """
from dataclasses import dataclass
import numpy as np
import outlive

@dataclass(frozen=True)
class Mix(outlive.Policy):
    weights: np.ndarray

    @classmethod
    def fit(cls, problem, training, share=0.6):
        return cls(0.0, np.array([share, 1 - share]))

    def holdings(self, view):
        return view.wealth[:, None] * self.weights
"""


@dataclass(frozen=True)
class Mix(outlive.Policy):
    weights: object

    @classmethod
    def fit(cls, problem, training, weights=(0.6, 0.4), premium=0.0):
        return cls(premium, weights, evidence={"paths": len(training.paths)})

    def holdings(self, view):
        return view.wealth[:, None] * self.weights


def fitted(policy=Mix, spending=30_000, **keys):
    return outlive.fit(policy, spending, paths=PATHS, **SHORT, **keys)


def test_a_class_gives_what_the_built_in_rule_does_and_errors_are_paired():
    rule = fitted("fixed_mix", rules={"stocks": "stocks", "bonds": "bonds"})
    bold = fitted(settings={"weights": (0.7, 0.3)})
    table = outlive.compare({"rule": rule, "same": fitted(), "bold": bold}, PATHS)
    assert table.loc["same"].to_dict() == pytest.approx(table.loc["rule"].to_dict())
    assert table.loc["bold", "estate"] == outlive.evaluate(bold, PATHS)["estate"]

    weight = bold.problem.death * bold.problem.discount
    gaps = (bold.simulate(PATHS).value - rule.simulate(PATHS).value) @ weight
    assert table.loc["bold", "estate_difference"] == pytest.approx(gaps.mean())
    assert table.loc["bold", "estate_difference_se"] == pytest.approx(gaps.std(ddof=1) / np.sqrt(300))
    assert bold.evidence == {"paths": 300}
    with pytest.raises(outlive.OutliveError, match="same name"):
        outlive.compare([bold, fitted()], PATHS)
    with pytest.raises(outlive.OutliveError, match=r"different problems \(spending\)"):
        outlive.compare([rule, fitted(spending=20_000)], PATHS)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda held: held / 2, "sum to"),
        (lambda held: held.sum(axis=1)[:, None] * [1.5, -0.5], "of bonds. The model has no short sales"),
        (lambda held: held * np.nan, "not finite"),
        (lambda held: held[0], r"the shape \(2,\). Return \(300, 2\)"),
        (lambda held: None, "gave NoneType"),
    ],
)
def test_holdings_that_cannot_be_bought_name_the_policy_and_the_year(change, message):
    class Faulty(Mix):
        def holdings(self, view):
            return change(super().holdings(view)) if view.t == 2 else super().holdings(view)

    with pytest.raises(outlive.OutliveError, match=f"the policy 'Faulty', in year 2: .*{message}"):
        outlive.evaluate(fitted(Faulty), PATHS)


def test_single_precision_passes():
    class Rough(Mix):
        def holdings(self, view):
            return super().holdings(view).astype(np.float32)

    assert outlive.evaluate(fitted(Rough), PATHS) == pytest.approx(
        outlive.evaluate(fitted(), PATHS), rel=1e-4
    )


def test_a_policy_cannot_change_what_it_is_shown_and_its_exception_is_its_own():
    class Forger(Mix):
        def holdings(self, view):
            np.multiply(view.wealth, 2, out=view.wealth)

    class Vandal(Mix):
        @classmethod
        def fit(cls, problem, training):
            training.paths.returns[:] = 0

    for policy, function in ((Forger, "holdings"), (Vandal, "fit")):
        with pytest.raises(ValueError, match="read-only") as caught:
            outlive.evaluate(fitted(policy), PATHS)
        assert caught.traceback[-1].name == function


@pytest.mark.parametrize(
    ("returns", "message"),
    [
        (1 + PATHS.returns, "take 1 off growth factors"),
        (100 * PATHS.returns, "divide percentages by 100"),
        (np.where(PATHS.returns > 0.3, np.nan, PATHS.returns), r"returns\[.*is nan"),
        (PATHS.returns[0], "shaped"),
        (PATHS.returns[:, :3], "3 years"),
    ],
)
def test_what_cannot_be_returns_is_refused(returns, message):
    paths = outlive.Paths(PATHS.assets, returns)
    with pytest.raises(outlive.OutliveError, match=message):
        outlive.evaluate(fitted(), paths)
    with pytest.raises(outlive.OutliveError, match=message):
        outlive.fit("fixed_mix", 30_000, paths=paths, **SHORT)


def test_opening_a_stored_policy_runs_only_the_code_that_is_named(tmp_path):
    (code := tmp_path / "mine.py").write_text(MIX + f"open({str(tmp_path / 'ran')!r}, 'w')")
    own = {"mine": {"file": code, "settings": {"share": "70%"}}}
    policy = fitted("mine", own_policies=own)
    policy.save(stored := tmp_path / "mine.npz")
    (tmp_path / "ran").unlink()
    code.write_text(code.read_text() + "\n")
    with pytest.raises(outlive.OutliveError, match=r"outlive.load\(path, Mix\)"):
        outlive.load(stored)
    load_config((), {"own_policies": own, "policies": ["mine"]})
    assert not (tmp_path / "ran").exists()
    for loaded in (outlive.load(stored, code), outlive.load(stored, Mix)):
        assert (loaded.name, loaded.settings) == ("mine", {"share": 0.7})
        assert outlive.evaluate(loaded, PATHS) == outlive.evaluate(policy, PATHS)
    code.write_text(MIX.replace("weights", "shares"))
    with pytest.raises(outlive.OutliveError, match=r"other fields \(shares, weights\)"):
        outlive.load(stored, code)


def test_a_stored_policy_of_ones_own_still_opens():
    """Never regenerate this file: it stands for what users have stored."""
    loaded = outlive.load(STORED / "own_policy.npz", Mix)
    assert outlive.evaluate(loaded, PATHS) == pytest.approx(outlive.evaluate(fitted(), PATHS))


@pytest.mark.parametrize("weights", [np.array([0.5, None]), {1: 0.5}, [len]])
def test_nothing_is_pickled_or_stored_as_something_else(weights, tmp_path):
    policy = fitted()
    with pytest.raises(outlive.OutliveError, match=r"`weights`.* cannot be stored"):
        replace(policy, policy=Mix(0.0, weights)).save(tmp_path / "mine.npz")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("old", "new", "entry", "message"),
    [
        (MIX, "", {}, "has no policy. Define a subclass"),
        ("@dataclass(frozen=True)", "", {}, "Mix is not a dataclass"),
        ("@classmethod", "", {}, "needs a @classmethod fit"),
        ("def holdings", "def holding", {}, "needs a method holdings"),
        ("return cls", "cls", {}, "`fit` returned NoneType"),
        ("cls(0.0", "cls(1e6", {}, "its premium is 1000000.0"),
        ("share]))", "share]), evidence={'loss': [1]})", {}, "its evidence"),
        ("self.weights\n", "self.weights\nclass Other(Mix): pass", {}, "Mix, Other. Choose one"),
        ("", "", {"class_name": "Mixx"}, "Did you mean 'Mix'"),
        ("", "", {"settings": {"shar": 1}}, "Did you mean 'share'"),
        ("", "", {"setings": {}}, "own_policies.mine.setings: there is no such key. Did you mean 'settings'"),
        ("", "", {"module": "mine"}, "either `file` or `module`"),
        ("", "", {"file": None, "module": "nowhere.mine"}, "there is no module 'nowhere.mine'"),
    ],
)
def test_slips_get_one_message(old, new, entry, message, tmp_path):
    (tmp_path / "mine.py").write_text(MIX.replace(old, new))
    with pytest.raises(outlive.OutliveError, match=message):
        fitted("mine", own_policies={"mine": {"file": tmp_path / "mine.py"} | entry})


def test_settings_arrive_as_they_are_spelt(tmp_path):
    (tmp_path / "mine.py").touch()
    (tmp_path / "c.yaml").write_text(
        "own_policies: {mine: {file: mine.py, settings: {history: 5, a: [-1, 1e-3, 7%, true, tanh]}}}"
    )
    settings = load_config([tmp_path / "c.yaml"]).own_policies["mine"].settings
    assert repr(settings) == "{'history': 5, 'a': [-1, 0.001, 0.07, True, 'tanh']}"


def test_a_module_depends_on_what_it_imports_of_its_own(tmp_path, monkeypatch):
    package = tmp_path / "site-packages" / "lab_of_tests"
    package.mkdir(parents=True)
    texts = {"__init__": "", "mix": "from . import base\nimport beside" + MIX, "base": "", "unused": ""}
    for name, text in (texts | {"../beside": ""}).items():
        (package / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(package.parent)
    own = OwnPolicy(module="lab_of_tests.mix", settings={"start": {"file": "weights.npy"}})
    assert [Path(file).name for file in own.files()] == ["__init__.py", "base.py", "mix.py", "weights.npy"]
    assert own.load().__module__ == "lab_of_tests.mix"


def test_the_neural_examples_gradient_is_that_of_the_simulated_objective():
    example, rng = runpy.run_path(str(ROOT / "examples/own_policy.py")), np.random.default_rng(0)
    history = history_of(rng.normal(0.04, 0.15, (12, 3)))
    problem = problem_of(history.assets, np.full(8, 0.05), 70_000, payout=0.1)
    paths = bootstrap(history, 50, 8, 1, "train")
    point = [rng.normal(size=(3, 4)), rng.normal(size=(4, 3)), 60_000.0]
    found = example["gradients"](point[:2], point[2], problem, 1 + paths.returns.swapaxes(0, 1))

    def objective(k, step):
        *layers, premium = [part + step if j == k else part for j, part in enumerate(point)]
        policy = example["Neural"](premium, layers, 8, 70_000)
        return outcomes(problem, simulate(problem, policy, paths)).objective.sum()

    for k, part in enumerate(point):
        step = 1e-6 * part * rng.normal(size=np.shape(part))
        assert np.sum(found[k] * step) == pytest.approx(
            (objective(k, step) - objective(k, -step)) / 2, rel=1e-4
        )


def test_the_neural_example_comes_near_the_bound():
    keys = {"config": ROOT / "examples/own_policy.yaml", "retiree": {"horizon": 10, "savings": 300_000}}
    neural = outlive.fit("neural", 40_000, own_policies={"neural": {"settings": {"steps": 300}}}, **keys)
    rivals = [outlive.fit(name, 40_000, **keys) for name in ("wealth", "fixed_mix")]
    _, mix, ours = outlive.compare([*rivals, neural], outlive.paths(**keys))["objective_difference"]
    assert 0 < ours < mix / 10
