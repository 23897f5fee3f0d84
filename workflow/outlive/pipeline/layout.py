"""Where a config's results lie, and what its jobs know of it."""

import contextlib
import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from outlive.config import Config
from outlive.core.errors import InputError
from outlive.core.locations import DATA
from outlive.core.names import folder_name
from outlive.inputs.options import GroupedSource
from outlive.pipeline.job import Wildcards
from outlive.store.provenance import named_files
from outlive.study import sweeps
from outlive.study.cases import Case, Cases
from outlive.study.holdout import Fold, folds, whole_history
from outlive.study.settings import Study
from outlive.study.sources import Data, Sources, read_study_history


def either(choices: Iterable[str]) -> str:
    """A wildcard constraint."""
    return "|".join(map(re.escape, choices)) or "(?!)"


class Layout:
    index_names = str(DATA / "index_names.csv")
    published_tables = str(DATA / "published_tables.csv")

    def __init__(self, config: Config) -> None:
        self.config, self.cases, self.sources = config, Cases(config), Sources.of(config)
        self.folder = Path(config.results).expanduser()
        # Each by its wildcard.
        self.outlooks = {folder_name(outlook.name): outlook for outlook in config.outlooks}
        self.sweeps = {folder_name(sweep.name): sweep for sweep in config.sensitivity}
        self.households = {folder_name(household.name): household for household in config.households}
        self._points: dict[str, dict[str, sweeps.Point]] = {}
        self._point_settings: dict[tuple[str, str], Study] = {}
        self._data: dict[str, Data] = {}

    def data(self, sources: Sources) -> Data:
        """The input files, read once, so that jobs can be sized and faults found before any runs."""
        key = sources.model_dump_json()
        if key not in self._data:
            self._data[key] = sources.read([])
        return self._data[key]

    @property
    def warnings(self) -> list[str]:
        """Return those about the settings, and about the data that the jobs to run have needed."""
        found = (warning for data in self._data.values() for warning in data.warnings)
        return [*dict.fromkeys(found), *self.config.warnings]

    @property
    def assets(self) -> int:
        return len(self.data(self.sources).returns.assets)

    def path(self, *parts: str) -> str:
        return str(self.folder.joinpath(*parts))

    def formats(self, stem: str, *suffixes: str) -> list[str]:
        return [self.path(f"{stem}.{suffix}") for suffix in suffixes]

    def case(self, wildcards: Wildcards) -> Case:
        return Case(self.outlooks[wildcards["outlook"]].name, float(wildcards["spending"]))

    def of_cases(self, stage: str, cases: Iterable[Case], policies: Iterable[str] = ("kernel",)) -> list[str]:
        return [
            self.path(stage, folder_name(outlook), policy, f"{spending:.15g}.npz")
            for outlook, spending in cases
            for policy in policies
        ]

    # Inputs. A config with scenarios of its own has no history.

    @property
    def history(self) -> list[str]:
        return [self.path("inputs", "history.parquet")] if self.sources.history else []

    @property
    def later_years(self) -> list[str]:
        return [self.path("inputs", "later_years.npz")] if self.config.compare.later_years else []

    @property
    def later_source(self) -> GroupedSource:
        return self.config.history.model_copy(update={"years": self.config.compare.later_years})

    @property
    def unsplit(self) -> str:
        return self.path("draws/{sample}.parquet" if self.history else "inputs/scenarios.parquet")

    # The paper. A table or figure whose cases are lacking has no source, and its job refuses.

    def table_source(self, number: int) -> list[str]:
        if number == 1:
            return [self.path("inputs", "mortality.parquet")]
        if number == 2:
            return [self.path("scenarios", next(iter(self.outlooks)), "train.parquet")]
        return self.of_cases(
            "simulations", [self.cases.tables[number]] if number in self.cases.tables else []
        )

    def figure_source(self, number: int) -> list[str]:
        if number == 1:
            return [self.path("inputs", "mortality.parquet")]
        return self.of_cases("simulations", self.cases.figures.get(number, []))

    @property
    def paper(self) -> list[str]:
        files = [self.path("tables", f"table_{number:02}.csv") for number in (1, 2, *self.cases.tables)]
        files += [self.path("figures", f"figure_{number}.png") for number in (1, *self.cases.figures)]
        if self.cases.tables:
            files.append(self.path("paper", "comparison.md"))
        return files

    # The comparison

    def compared(self, stage: str, cases: Iterable[Case]) -> list[str]:
        if stage == "stress" and not self.history:
            return []
        return self.of_cases(stage, cases, self.config.compare.policies)

    @property
    def wealth_policy(self) -> list[str]:
        return self.of_cases(
            "policies", [self.cases.headline], {"wealth"} & set(self.config.compare.policies)
        )

    @cached_property
    def compared_figures(self) -> dict[str, list[str]]:
        """What each is drawn from."""
        headline = self.compared("simulations", [self.cases.headline])
        figures = {"headline": headline, "frontier": self.compared("simulations", self.cases.compared)}
        figures["fans"] = headline
        if self.wealth_policy:
            figures["policy_map"] = self.wealth_policy
        return figures

    # The holdout

    @cached_property
    def folds(self) -> list[Fold]:
        """None with the user's own scenarios. The jobs that read the history report any fault in it."""
        wanted = self.config.holdout
        try:
            history = self.data(self.sources).history if wanted.folds else None
        except InputError:
            return []
        if history is None:
            return []
        later = None
        if self.later_years:
            with contextlib.suppress(InputError):
                later = read_study_history(self.later_source, self.config.after_inflation, [])
        return folds(whole_history(history, later), wanted.folds, wanted.block_years, wanted.judged_from)

    def fold_files(self) -> list[str]:
        return [
            self.path("holdout", "folds", str(fold), policy, f"{spending:.15g}.npz")
            for fold in range(1, len(self.folds) + 1)
            for policy in self.config.holdout.policies
            for spending in self.config.holdout_spending
        ]

    @property
    def holdout(self) -> list[str]:
        return [self.path("holdout", name) for name in ("measures.csv", "folds.png", "headline.txt")]

    # Sweeps. A group is `replicate` or `sensitivity/NAME`.

    def points(self, group: str) -> dict[str, sweeps.Point]:
        if group not in self._points:
            if group == "replicate":
                self._points[group] = sweeps.replication_points(self.cases) if self.history else {}
            else:
                self._points[group] = sweeps.sweep_points(self.sweeps[group.partition("/")[2]])
        return self._points[group]

    def point_files(self, group: str) -> list[str]:
        return [self.path(group, "points", f"{label}.npz") for label in self.points(group)]

    def point_settings(self, group: str, label: str) -> Study:
        if label not in self.points(group):
            raise InputError(
                f"{group} has no point '{label}' in this config. Name the sweep's figure instead"
            )
        if (group, label) not in self._point_settings:
            changes = self.points(group)[label].changes
            self._point_settings[group, label] = sweeps.changed(self.config, changes, group)
        return self._point_settings[group, label]

    def point_sources(self, group: str, label: str) -> list[str]:
        if label not in self.points(group):
            return []
        return list(named_files(Sources.of(self.point_settings(group, label))))
