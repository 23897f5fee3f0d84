"""The files and the settings of each job that a config has, by the job's wildcards."""

import contextlib
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path

from outlive.config import Config
from outlive.core.errors import InputError
from outlive.core.locations import DATA
from outlive.core.names import folder_name
from outlive.inputs.options import FILES_TO_COME
from outlive.store.provenance import named_files
from outlive.study import sweeps
from outlive.study.cases import Case, Cases
from outlive.study.fold_trial import FoldTrial
from outlive.study.holdout import folds, whole_history
from outlive.study.own_policies import OwnPolicy
from outlive.study.point import PointRun
from outlive.study.route import Fitting
from outlive.study.sources import Data, Sources, read_study_history

Wildcards = Mapping[str, str]


def either(choices: Iterable[str]) -> str:
    """Return a wildcard constraint."""
    return "|".join(map(re.escape, choices)) or "(?!)"


def labels(levels: Iterable[float]) -> list[str]:
    """Return the levels of spending as the names of files."""
    return [f"{level:.15g}" for level in levels]


class Layout:
    index_names = str(DATA / "index_names.csv")
    published_tables = str(DATA / "published_tables.csv")
    shipped_refits = str(DATA / "refits.csv")

    def __init__(self, config: Config) -> None:
        self.config, self.cases, self.sources = config, Cases(config), Sources.of(config)
        self.folder = Path(config.results).expanduser()
        self.outlooks = {folder_name(outlook.name): outlook for outlook in config.outlooks}
        self.sweeps = {folder_name(sweep.name): sweep for sweep in config.sensitivity}
        self.readings = sweeps.readings(config)
        self.households = {folder_name(household.name): household for household in config.households}
        self._points: dict[str, dict[str, sweeps.Point]] = {}
        self._point_runs: dict[tuple[str, str], PointRun] = {}
        self._data: dict[str, Data | InputError] = {}

    def path(self, *parts: str) -> str:
        return str(self.folder.joinpath(*parts))

    def record(self, target: str) -> str:
        return self.path("logs", "records", f"{target}.json")

    # The data. A config with scenarios of its own has no history.

    def data(self, sources: Sources) -> Data | InputError:
        """Read the input files once, to size jobs and to find faults before any runs."""
        key = sources.model_dump_json()
        if key not in self._data:
            try:
                self._data[key] = sources.read([])
            except InputError as error:
                self._data[key] = error
        return self._data[key]

    @property
    def warnings(self) -> list[str]:
        found = (one for data in self._data.values() if isinstance(data, Data) for one in data.warnings)
        return [*dict.fromkeys(found), *self.config.warnings]

    @property
    def history(self) -> list[str]:
        return [self.path("inputs", "history.parquet")] if self.sources.history else []

    @property
    def later_years(self) -> list[str]:
        return [self.path("inputs", "later_years.npz")] if self.config.compare.later_years else []

    @property
    def ingested(self) -> list[str]:
        """The life table, and the history or the user's own scenarios."""
        returns = self.history or [self.path("inputs", "scenarios.parquet")]
        return [self.path("inputs", "mortality.parquet"), *returns]

    # Cases. A job without the wildcard `spending` is a batch of all the levels that are compared.

    def job_cases(self, wildcards: Wildcards) -> list[Case]:
        one = wildcards.get("spending")
        levels = [float(one)] if one else self.config.compared_spending
        return [Case(self.outlooks[wildcards["outlook"]].name, level) for level in levels]

    def fittings(self, wildcards: Wildcards) -> list[Fitting]:
        shift, cases = self.outlooks[wildcards["outlook"]].shift, self.job_cases(wildcards)
        return [Fitting.of(self.config, wildcards["policy"], shift, case.spending) for case in cases]

    def policy(self, wildcards: Wildcards) -> tuple[str | None, OwnPolicy | None]:
        """Return the name of the job's policy, if it has one, and its entry if it is the user's own."""
        if wildcards.get("point"):
            fitting = self.point(wildcards).fitting
            return fitting.policy, fitting.settings if isinstance(fitting.settings, OwnPolicy) else None
        name = wildcards.get("policy")
        return name, self.config.own_policies.get(name or "")

    def policy_files(self, wildcards: Wildcards) -> list[str]:
        _, own = self.policy(wildcards)
        return own.files() if own else []

    def batch(self, stage: str) -> list[str]:
        levels = labels(self.config.compared_spending)
        return [self.path(stage, "{outlook}", "{policy}", f"{level}.npz") for level in levels]

    def outside_batches(self, policies: Iterable[str]) -> str:
        """Return a constraint that matches these policies, unless a compared level follows in the path."""
        return rf"(?:{either(policies)})(?!/(?:{either(labels(self.config.compared_spending))})\.[a-z])"

    def of_cases(self, stage: str, cases: Iterable[Case], policies: Iterable[str] = ("kernel",)) -> list[str]:
        return [
            self.path(stage, folder_name(outlook), policy, f"{spending:.15g}.npz")
            for outlook, spending in cases
            for policy in policies
        ]

    def compared(self, stage: str, cases: Iterable[Case]) -> list[str]:
        return self.of_cases(stage, cases, self.config.compare.policies)

    # The paper and the comparison

    def table_source(self, wildcards: Wildcards) -> list[str]:
        self.cases.require_table(number := int(wildcards["number"]))
        if number == 1:
            return [self.path("inputs", "mortality.parquet")]
        if number == 2:
            return [self.path("scenarios", next(iter(self.outlooks)), "train.parquet")]
        return self.of_cases("simulations", [self.cases.tables[number]])

    def figure_source(self, wildcards: Wildcards) -> list[str]:
        self.cases.require_figure(number := int(wildcards["number"]))
        if number == 1:
            return [self.path("inputs", "mortality.parquet")]
        return self.of_cases("simulations", self.cases.figures[number])

    @cached_property
    def compared_figures(self) -> dict[str, list[str]]:
        """What each figure of the comparison is drawn from."""
        headline = self.compared("simulations", [self.cases.headline])
        figures = {"headline": headline, "frontier": self.compared("simulations", self.cases.compared)}
        figures["fans"] = headline
        if "wealth" in self.config.compare.policies:
            figures["policy_map"] = self.of_cases("policies", [self.cases.headline], ["wealth"])
        return figures

    # The holdout

    @cached_property
    def fold_count(self) -> int:
        """Count the folds of the history. While that cannot be read, go by the config; the jobs check it."""
        wanted, source = self.config.holdout, self.sources.history
        if not (source and wanted.folds):
            return 0
        data, later = self.data(self.sources), None
        if isinstance(data, InputError) or not data.history:
            return 1 if wanted.judged_from is not None and not source.group else wanted.folds
        if years := self.config.compare.later_years:
            with contextlib.suppress(InputError):
                later_source = source.model_copy(update={"years": years})
                later = read_study_history(later_source, self.config.after_inflation, [])
        history = whole_history(data.history, later)
        return len(folds(history, wanted.folds, wanted.block_years, wanted.judged_from))

    def trials(self, wildcards: Wildcards) -> list[FoldTrial]:
        one = wildcards.get("spending")
        levels = [float(one)] if one else self.config.holdout_spending
        return [FoldTrial.of(self.config, wildcards["policy"], level) for level in levels]

    def fold_files(self, policies: Iterable[str], folds: int) -> list[str]:
        return [
            self.path("holdout", "folds", str(fold), policy, f"{level}.npz")
            for fold in range(1, folds + 1)
            for policy in policies
            for level in labels(self.config.holdout_spending)
        ]

    # Sweeps. A group is `replicate`, `readings/NAME` or `sensitivity/NAME`.

    @property
    def sweeps_of_seeds(self) -> list[str]:
        return [name for name, sweep in self.sweeps.items() if any(map(sweeps.is_seed, sweep.vary))]

    def points(self, group: str) -> dict[str, sweeps.Point]:
        if group not in self._points:
            target, _, name = group.partition("/")
            if target == "replicate":
                self._points[group] = sweeps.replication_points(self.config, self.cases.replicated, {})
            elif target == "readings":
                cases = list(self.cases.tables.values())
                self._points[group] = sweeps.replication_points(self.config, cases, self.readings[name])
            else:
                self._points[group] = sweeps.sweep_points(self.sweeps[name])
        return self._points[group]

    def point_files(self, group: str) -> list[str]:
        return [self.path(group, "points", f"{label}.npz") for label in self.points(group)]

    def reading_files(self, name: str) -> list[str]:
        """The config's own reading has the points of `replicate`, which are not solved a second time."""
        group = "replicate" if name == sweeps.own_reading(self.config) else f"readings/{name}"
        return [self.path(group, "points", f"{label}.npz") for label in self.points(f"readings/{name}")]

    def point(self, wildcards: Wildcards) -> PointRun:
        group, label = key = wildcards["group"], wildcards["point"]
        if label not in self.points(group):
            raise InputError(f"{group} has no point '{label}' in this config. Name its figure instead")
        if key not in self._point_runs:
            point = self.points(group)[label]
            study = sweeps.changed(self.config, point.changes, group, FILES_TO_COME)
            self._point_runs[key] = PointRun.of(study, point, self.sources)
        return self._point_runs[key]

    def own_files(self, wildcards: Wildcards) -> list[str]:
        """Return the files that a point reads for itself, which it does if it changes how data is read."""
        return list(named_files(self.point(wildcards).sources))

    def fixed_in(self, sweep: str) -> dict[str, int | float | str]:
        """Return what a sweep's figure must say of its case."""
        group = f"sensitivity/{sweep}"
        changes = next(iter(self.points(group).values())).changes
        study = sweeps.changed(self.config, changes, group, FILES_TO_COME)
        return sweeps.values_at(study, sweeps.fixed_keys(self.sweeps[sweep]))

    @cached_property
    def targets(self) -> dict[str, list[str]]:
        """The files of each target that users name."""
        path, cases = self.path, self.cases
        paper = [path("tables", f"table_{number:02}.csv") for number in (1, 2, *cases.tables)]
        paper += [path("figures", f"figure_{number}.png") for number in (1, *cases.figures)]
        paper += [path("paper", "comparison.md")] if cases.tables else []
        paper += [path("paper", "paper.tex")]
        holdout = [path("holdout", name) for name in ("measures.csv", "folds.png", "headline.txt")]
        compare = [*paper, path("report.html"), path("compare", "headline.txt")]
        compare += [path("compare", "measures.csv")]
        compare += [path("compare", f"{figure}.png") for figure in self.compared_figures]
        compare += holdout if self.fold_count else []
        sensitivity = [path("sensitivity", f"{name}.png") for name in self.sweeps]
        sensitivity += [path("sensitivity", name, "over_seeds.csv") for name in self.sweeps_of_seeds]
        return {
            "all": [path("summary.csv"), *compare],
            "summary": [path("summary.csv")],
            "paper": paper,
            "compare": compare,
            "holdout": holdout,
            "replicate": [path("replicate", "spread.png"), path("replicate", "headline.txt")],
            "readings": [path("readings", "scores.md"), path("readings", "headline.txt")],
            "sensitivity": sensitivity,
            "plan": [path("plans", name, "plan.html") for name in self.households],
        }
