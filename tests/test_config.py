import re
import tomllib

import pytest
import yaml

from outlive.config import Config, load_config, read_overrides
from outlive.core.errors import InputError
from outlive.core.locations import ROOT
from outlive.core.names import folder_name
from outlive.pages.text_table import TextTable
from outlive.store.files import csv_text
from outlive.study.settings import Study
from outlive.study.sweeps import check_sweep
from outlive.study.template import config_text

HOUSEHOLD = "people: [{age: 65, sex: Female}]\nsavings: $800,000\nspending: 40k\n"


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "my config.yaml").write_text(text, encoding=encoding)
    return load_config([tmp_path / "my config.yaml"])


def test_the_shipped_config_is_the_schema(tmp_path):
    assert (ROOT / "config.yaml").read_text() == config_text(), "config.yaml differs from `outlive init`'s"
    written, defaults = load(tmp_path, config_text()), Config()
    assert written.model_dump(exclude={"sensitivity"}) == defaults.model_dump(exclude={"sensitivity"})


def test_the_conda_environment_installs_outlive_and_all_that_make_does():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    python, *_, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.startswith(f"python{project['requires-python']}")
    extras = re.fullmatch(r"--editable \.\[(.*)\]", pip["pip"][-1])[1]
    assert set(extras.split(",")) == set(project["optional-dependencies"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_values_as_people_write_them(tmp_path, encoding):
    text = (
        "retiree: {sex: Male, savings: 1.2m}\nannuity: {payout: 7.2%}\nsolver: {tolerance: 1e-4}\noutlooks:"
        " [{name: 007}, {name: no, shift: -5 %}]\n"
    )
    settings = load(tmp_path, text, encoding)
    assert (settings.retiree.sex, settings.retiree.savings, settings.retiree.age) == ("male", 1_200_000, 65)
    assert (settings.annuity.payout, settings.solver.tolerance) == (0.072, 1e-4)
    assert [(outlook.name, outlook.shift) for outlook in settings.outlooks] == [("007", 0), ("no", -0.05)]
    household = load(tmp_path, HOUSEHOLD, encoding).households[0]
    assert (household.savings, household.spending, household.people[0].sex) == (800_000, 40_000, "female")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "seed: 1\nretiree:\n  savngs: 5",
            "line 3, retiree.savngs: there is no such key. Did you mean 'savings'?",
        ),
        ("retir[ee: 2", "Did you mean 'retiree'?"),
        ("solver: {name: Clarabell}", "Did you mean 'clarabel'?"),
        ("sigma: 2", "Did you mean 'kernel.sigma'?"),
        ("seed: 1\nseed: 2", "line 2: 'seed' is set twice"),
        ("spending: [50,000]", "50,000 is two values"),
        ("spending: [1000, 1k]", "listed twice"),
        ("retiree: {savings: 800.000}", "decimal or for thousands"),
        ("retiree: {savings: .nan}", "not a number"),
        ("retiree: {horizon: 0}", "retiree.horizon"),
        ("annuity: {payout: 7.2}", "write 7.2% or 0.072"),
        ("policies: [welth]", "Did you mean 'wealth'?"),
        ("outlooks: [{name: a/b}, {name: A b}]", "share a results folder"),
        ("history: {file: nowhere.csv}", "there is no file 'nowhere.csv'"),
        ("version: 2", "Upgrade outlive"),
        ("a:\n\tb: 1", "line 2: this is not valid YAML"),
        ("a: " + "[" * 5000, "nests deeper"),
        ("a: &a [*a]", "nests deeper"),
        (
            "a0: &a0 [x]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(9)),
            "200,000 values",
        ),
        (HOUSEHOLD + "shift: {sp500: -3}", "line 4"),
        (HOUSEHOLD + "income: [{amount: 9k, owner: Someone}]", "none of the people"),
        (HOUSEHOLD.replace("65", "15"), "people[1].age"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_settings_name_the_file_and_the_fix(tmp_path, text, message):
    with pytest.raises(InputError, match=f"my config.yaml.*{re.escape(message)}"):
        load(tmp_path, text)


def test_the_rule_for_relative_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "données à moi").mkdir()
    (tmp_path / "r.csv").write_text("here")
    assert load(folder, "history: {file: r.csv}").history.file == "r.csv"
    assert load(folder, "history: {file: data/us_1928.csv}").history.file == str(
        ROOT / "data" / "us_1928.csv"
    )
    (folder / "r.csv").write_text("beside")
    with pytest.raises(InputError, match="the two differ"):
        load(folder, "history: {file: r.csv}")
    (tmp_path / "r.csv").unlink()
    assert load(folder, "history: {file: r.csv}").history.file == str(folder / "r.csv")


def test_a_sweep_is_checked_before_any_job():
    study = Study(sensitivity=[{"name": "x", "vary": {"kernel.sigmaa": [1, 2]}}])
    with pytest.raises(InputError, match=r"sensitivity 'x'.*Did you mean 'sigma'"):
        check_sweep(study, study.sensitivity[0])


def test_overrides_are_read_as_a_file_is():
    entries = [
        "retiree.age=70",
        "retiree={sex: female}",
        "spending=50,000",
        "results=007",
        "history.years=null",
    ]
    config = load_config((), read_overrides(entries))
    assert (config.retiree.age, config.retiree.sex, config.spending) == (70, "female", [50_000])
    assert (config.results, config.history.years) == ("007", None)
    for entry, message in {"spending=[50,000]": "50,000 is two values", "summary": "KEY=VALUE"}.items():
        with pytest.raises(InputError, match=f"--config .*{message}"):
            read_overrides([entry])


def test_a_config_reads_back_as_it_is_written():
    household = {"people": [{"age": 110, "sex": "male"}], "savings": "1m", "spending": "1m"}
    config = Config(households=[household | {"annuity": {"payout": "120%"}}], turnover=2)
    assert Config.model_validate_json(config.model_dump_json()) == config


def test_names_stay_text():
    assert [folder_name(name) for name in ("../../x", "a; rm -rf $HOME", "-f", "Zoë")] == [
        "_x",
        "a_rm_-rf_HOME",
        "_f",
        "Zoë",
    ]
    assert csv_text([["=1+1", "@x", -1.5, "a,b"]]) == "'=1+1,'@x,-1.5,\"a,b\"\n"
    table = TextTable("50% & $", ["a_b"], [["\\input{x}|<b>"]])
    assert r"\caption{50\% \& \$}" in table.latex() and r"\textbackslash{}input\{x\}" in table.latex()
    assert r"x}\|\<b\>" in table.markdown()
