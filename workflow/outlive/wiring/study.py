"""The study's jobs: which files each reads, and which settings it is given."""

import functools
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from outlive import specs
from outlive.core import limits
from outlive.core.errors import InputError
from outlive.core.names import folder_name
from outlive.inputs.options import HistorySource, ScenarioSource
from outlive.policies import KINDS
from outlive.policies.features import feature_count
from outlive.qp.size import Size
from outlive.study import published
from outlive.study.settings import Settings
from outlive.wiring.command import step
from outlive.wiring.run import plainly

Case = tuple[str, float]  #: an outlook's name, and the spending
PROGRAMMES = [name for name, kind in KINDS.items() if "solver" in kind.settings]
#: The keys in which a run must match the defaults to be the paper's case study.
CASE_STUDY = {"history", "mortality", "retiree", "outlooks", "annuity", "objective", "turnover", "kernel"}


def either(choices: Iterable[str]) -> str:
    """A wildcard constraint."""
    return "|".join(map(re.escape, choices)) or "(?!)"


def amount_label(spending: float) -> str:
    return f"{spending:.15g}"


@functools.cache
def _asset_count(source: str, own: bool) -> int:
    from outlive.inputs.returns import read_history
    from outlive.inputs.scenario_sets import read_scenarios

    if own:
        return len(read_scenarios(ScenarioSource.model_validate_json(source), []).assets)
    return len(read_history(HistorySource.model_validate_json(source), []).assets)


def asset_count(settings: Settings) -> int:
    """Reads the input once a process, so that a fault in it ends the run before any job starts."""
    own = (
        settings.scenarios.model_dump_json(include=set(ScenarioSource.model_fields))
        if settings.scenarios.file
        else None
    )
    with plainly():
        return _asset_count(own or settings.history.model_dump_json(), bool(own))


def sample_megabytes(settings: Settings, count: int) -> float:
    values = count * settings.retiree.horizon * asset_count(settings)
    with plainly():
        if values > limits.SAMPLE_VALUES:
            raise InputError(
                f"{count:,} scenarios hold {values:,} returns, past the limit of {limits.SAMPLE_VALUES:,}."
                " Lower `scenarios`"
            )
    return 600 + (40 * values + 100 * count * settings.retiree.horizon) / 1e6


def fit_size(settings: Settings, policy: str) -> Size:
    scenarios, assets = settings.scenarios.train, asset_count(settings)
    count = feature_count(policy, scenarios, assets, settings.kernel.window, settings.kernel.landmarks)
    return Size(scenarios, settings.retiree.horizon, assets, count, settings.solver.name)


def policy_code(policy: str) -> str:
    return f"policies.{KINDS[policy].module}"


class Study:
    def __init__(self, settings: Settings, local: Callable[[], bool]) -> None:
        """`local` tells whether jobs run on this machine, whose memory can then be checked at once."""
        self.settings, self.local = settings, local
        self.folder = str(Path(settings.results).expanduser())
        self.outlooks = {folder_name(outlook.name): outlook for outlook in settings.outlooks}
        self.sources = specs.sources(settings)
        self.own = "scenarios" in self.sources
        self.cases = [(outlook.name, level) for outlook in settings.outlooks for level in settings.spending]
        self.compared = [
            (outlook.name, level) for outlook in settings.outlooks for level in settings.compared_spending
        ]
        self.tables = {number: case for number, case in published.TABLES.items() if case in self.cases}
        figures = {
            number: [
                case for case in (self.tables.values() if number == 2 else self.cases) if case[0] == outlook
            ]
            for number, outlook in published.FIGURES.items()
        }
        self.figures = {number: cases for number, cases in figures.items() if cases}

    def path(self, *parts: str) -> str:
        return "/".join((self.folder, *parts))

    def formats(self, stem: str, *suffixes: str) -> list[str]:
        return [self.path(f"{stem}.{suffix}") for suffix in suffixes]

    def of_cases(self, stage: str, cases: Iterable[Case], policies: Iterable[str] = ("kernel",)) -> list[str]:
        return [
            self.path(stage, folder_name(outlook), policy, f"{amount_label(level)}.npz")
            for outlook, level in cases
            for policy in policies
        ]

    # Stages 1 to 5

    def ingest(self, wildcards: Any) -> str:
        return step(f"ingest.{wildcards.source}", self.sources[wildcards.source])

    @property
    def history(self) -> list[str]:
        return [] if self.own else [self.path("inputs", "history.parquet")]

    @property
    def later_years(self) -> list[str]:
        return [self.path("inputs", "later_years.npz")] if self.settings.compare.later_years else []

    def ingest_later_years(self, _: Any) -> str:
        return step(
            "ingest.later_years", self.sources["history"] | {"years": self.settings.compare.later_years}
        )

    def bootstrap(self, wildcards: Any) -> str:
        return step("sample.bootstrap", specs.draw(self.settings, wildcards.sample))

    def unsplit(self, wildcards: Any) -> str:
        return (
            self.path("inputs", "scenarios.parquet")
            if self.own
            else self.path("draws", f"{wildcards.sample}.parquet")
        )

    def split(self, wildcards: Any) -> str:
        own = specs.draw(self.settings, wildcards.sample) if self.own else None
        return step("sample.split", {"shift": self.outlooks[wildcards.outlook].shift, "own": own})

    def sample_megabytes(self, wildcards: Any) -> float:
        """For the sample that a job names, or else for the largest."""
        names = [wildcards.sample] if "sample" in dict(wildcards) else specs.SAMPLES
        return sample_megabytes(self.settings, max(getattr(self.settings.scenarios, name) for name in names))

    def fit(self, wildcards: Any) -> str:
        if self.local() and wildcards.policy in PROGRAMMES:
            with plainly():
                self.size(wildcards).require_room()
        case = specs.case(
            self.settings, wildcards.policy, self.outlooks[wildcards.outlook].shift, float(wildcards.spending)
        )
        return step("fit.fit", case, policy_code(wildcards.policy))

    def size(self, wildcards: Any) -> Size:
        return fit_size(self.settings, wildcards.policy)

    def _keys(self, wildcards: Any) -> dict[str, Any]:
        return {
            "outlook": self.outlooks[wildcards.outlook].name,
            "policy": wildcards.policy,
            "spending": float(wildcards.spending),
        }

    def simulate(self, wildcards: Any) -> str:
        return step("simulate.simulate", self._keys(wildcards))

    def stress(self, wildcards: Any) -> str:
        tests = {key: value for key, value in self.stress_tests.items() if key != "later_years"}
        drawn = {
            "shift": self.outlooks[wildcards.outlook].shift,
            "count": self.settings.compare.stress_paths,
            "seed": self.settings.seed,
        }
        return step("simulate.stress", {"case": self._keys(wildcards)} | drawn | tests)

    def stress_megabytes(self, _: Any) -> float:
        return sample_megabytes(self.settings, self.settings.compare.stress_paths)

    @property
    def stress_tests(self) -> dict[str, Any]:
        return self.settings.compare.model_dump(mode="json", include={"later_years", "doubtful"}) | {
            "block": self.settings.scenarios.block_years
        }

    # The paper

    @property
    def left_out(self) -> list[str]:
        tables = [f"Table {number}" for number in published.TABLES if number not in self.tables]
        return tables + [f"Figure {number}" for number in published.FIGURES if number not in self.figures]

    @functools.cached_property
    def as_published(self) -> bool:
        def model(settings: Settings) -> dict[str, Any]:
            values = settings.model_dump(include=CASE_STUDY) | settings.scenarios.model_dump(
                include={"train", "test", "method", "file"}
            )
            for source in ("history", "mortality"):
                values[source]["file"] = Path(values[source]["file"]).resolve()
            return values

        return model(self.settings) == model(Settings())

    def _require(self, present: bool, artifact: str, needs: str) -> None:
        with plainly():
            if not present:
                raise InputError(
                    f"{artifact} needs {needs}. Add that to `outlooks` and `spending` in the config"
                )

    def table_source(self, wildcards: Any) -> list[str]:
        number = int(wildcards.number)
        if number == 1:
            return [self.path("inputs", "mortality.parquet")]
        if number == 2:
            return [self.path("scenarios", next(iter(self.outlooks)), "train.parquet")]
        outlook, spending = published.TABLES[number]
        self._require(
            number in self.tables, f"Table {number}", f"the outlook '{outlook}' at a spending of {spending}"
        )
        return self.of_cases("simulations", [self.tables[number]])

    def figure_source(self, wildcards: Any) -> list[str]:
        number = int(wildcards.number)
        if number == 1:
            return [self.path("inputs", "mortality.parquet")]
        needs = f"the outlook '{published.FIGURES[number]}'" + " at a spending level of Tables 3–7" * (
            number == 2
        )
        self._require(number in self.figures, f"Figure {number}", needs)
        return self.of_cases("simulations", self.figures[number])

    @property
    def paper(self) -> list[str]:
        tables = [self.path("tables", f"table_{number:02}.csv") for number in (1, 2, *self.tables)]
        figures = [self.path("figures", f"figure_{number}.png") for number in (1, *self.figures)]
        return tables + figures + [self.path("paper", "comparison.md")] * bool(self.tables)

    # The comparison

    @property
    def headline(self) -> Case:
        """The case of the paper's main claim if it is compared, or else a middle one."""
        levels = sorted(self.settings.compared_spending)
        return (
            published.TABLES[5]
            if published.TABLES[5] in self.compared
            else (self.settings.outlooks[0].name, levels[len(levels) // 2])
        )

    @property
    def compared_runs(self) -> list[str]:
        stages = ["simulations"] if self.own else ["simulations", "stress"]
        return [
            path
            for stage in stages
            for path in self.of_cases(stage, self.compared, self.settings.compare.policies)
        ]

    @property
    def wealth_policy(self) -> list[str]:
        return self.of_cases("policies", [self.headline], {"wealth"} & set(self.settings.compare.policies))

    @property
    def pairing(self) -> dict[str, Any]:
        """The dynamic programme gives a bound only if it is free and knows the paths' distribution."""
        settings = self.settings
        bounded = not self.own and settings.scenarios.method == "years" and not settings.wealth.bounds
        return {"against": list(dict.fromkeys([settings.compare.policies[0], "wealth"])), "bounded": bounded}

    @property
    def compared_figures(self) -> list[str]:
        return ["headline", "frontier", "fans"] + ["policy_map"] * len(self.wealth_policy)

    def compared_source(self, wildcards: Any) -> list[str]:
        if wildcards.figure == "policy_map":
            return self.wealth_policy
        cases = self.compared if wildcards.figure == "frontier" else [self.headline]
        return self.of_cases("simulations", cases, self.settings.compare.policies)

    @property
    def headline_keys(self) -> dict[str, Any]:
        return dict(zip(("outlook", "spending"), self.headline, strict=True))

    @property
    def report_paper(self) -> list[str]:
        cases = [*self.tables.values(), *(case for cases in self.figures.values() for case in cases)]
        return self.of_cases("simulations", dict.fromkeys(cases))

    def report(self, _: Any) -> str:
        about = {
            "case": self.headline_keys,
            "retiree": self.settings.retiree.model_dump(),
            "as_published": self.as_published,
        }
        return step(
            "report.report",
            about
            | self.pairing
            | {
                "figures": self.figures,
                "stress": self.stress_tests,
                "own_scenarios": self.own,
            },
        )

    # Households

    @functools.cached_property
    def households(self) -> dict[str, Any]:
        return {folder_name(household.name): household for household in self.settings.households}

    def plans(self, _: Any) -> list[str]:
        with plainly():
            if not self.households:
                raise InputError(
                    "the target plan needs households. Add --configfile household.yaml; `outlive init`"
                    " writes one"
                )
        return [self.path("plans", name, "plan.html") for name in self.households]

    def household_files(self, wildcards: Any) -> list[str]:
        return specs.files(self.households[wildcards.household].model_dump())

    def plan(self, wildcards: Any) -> str:
        household = self.households[wildcards.household].model_dump(mode="json", exclude_unset=True)
        return step("plan.plan", {"household": household, "seed": self.settings.seed})
