"""The schema of config.yaml. `outlive init` writes that file from these defaults and descriptions."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from outlive.core import limits
from outlive.core.errors import Conflict, Key
from outlive.core.names import suggestion
from outlive.core.scenarios import GENERATORS
from outlive.core.values import (
    Bounds,
    Count,
    Money,
    Name,
    Rate,
    Real,
    Section,
    Sex,
    Share,
    Shift,
    Text,
    Whole,
    Years,
    as_list,
    defaults,
    distinct_folders,
    lower,
    whole,
    without_braces,
)
from outlive.inputs.options import GroupedSource, HistorySource, InputFile, LifeTableSource, ScenarioOptions
from outlive.policies.kinds import KINDS
from outlive.policies.settings import L1, Cvar, FitSettings, Funds, Kernel, Rules, Solver, Turnover, Wealth
from outlive.study.own_policies import OwnName, OwnPolicy


def _one_of(choices: Any) -> AfterValidator:
    def check(name: str) -> str:
        if name not in choices:
            raise ValueError(f"'{name}' is unknown. {suggestion(name, choices)}")
        return name

    return AfterValidator(check)


def _distinct(values: list[Any]) -> list[Any]:
    if len(set(values)) < len(values):
        raise ValueError(f"{next(v for v in values if values.count(v) > 1)} is listed twice. Keep one")
    if not values:
        raise ValueError("the list is empty. Give at least one")
    return values


Seed = Annotated[Whole, Field(ge=0)]
PolicyName = Annotated[str, BeforeValidator(lower)]
Policies = Annotated[list[PolicyName], BeforeValidator(as_list), AfterValidator(_distinct)]
Levels = Annotated[list[Money], BeforeValidator(as_list), AfterValidator(_distinct)]


class StudyHistory(GroupedSource):
    file: InputFile = Field(
        "data/index_returns.csv", description="nominal total returns; see docs/your-data.md"
    )
    years: Years | None = Field((1985, 2015), description=HistorySource.model_fields["years"].description)


class StudyMortality(LifeTableSource):
    file: InputFile = Field("data/ssa_period_2014.csv", description='the table that the paper calls "2017"')


class Retiree(Section):
    age: Whole = Field(65, ge=0, le=limits.OLDEST_AGE)
    sex: Sex = "male"
    savings: Money = Field(500_000, gt=0, description="V0, in dollars")
    horizon: Whole = Field(35, ge=1, le=limits.HORIZON, description="T, in years")


class Scenarios(ScenarioOptions):
    train: Count = Field(100, description="S; from a few hundred on, set kernel.landmarks")
    test: Count = Field(100, description="behind the paper's tables")
    validation: Count = Field(20_000, description="the same paths for every policy")
    method: Annotated[str, BeforeValidator(lower), _one_of(GENERATORS)] = Field(
        "years", description="bootstrap single years, as the paper does, or blocks"
    )
    block_years: Whole = Field(
        5, ge=1, le=limits.HORIZON, description="the length of a block, here and in compare's stress test"
    )
    file: InputFile | None = Field(
        None, description="your own paths (scenario, t, a column an asset) in place of the bootstrap"
    )


class Outlook(Section):
    name: Name
    shift: Shift = 0.0


class Annuity(Section):
    payout: Share = Field(
        0.05, description="A: paid at the end of each year, per dollar of premium; not indexed"
    )


class Objective(Section):
    discount_rate: Rate = Field(0.03, gt=-0.5, description="d_t = (1 + discount_rate)^-t")
    shortage_penalty: Real = Field(
        2.0, ge=0, le=1e9, description="kappa_t = shortage_penalty * (1 + penalty_growth)^(T - t)"
    )
    penalty_growth: Rate = Field(0.2, gt=-0.5, le=1, description="keep it above every asset's mean return")


class Doubtful(Section):
    asset: Text = "USEQ-MID"
    years: Years = (1985, 1991)
    shift: Shift = Field(0.03, description="applied both up and down")


class Compare(Section):
    policies: Policies = Field(
        ["kernel", "linear", "static", "wealth", "wealth_capped", "fixed_mix", "glide_path", "all_annuity"],
        description=(
            "the first is the one that the others are paired with; kernel_l1 and kernel_cvar each add a full"
            " solve a case"
        ),
    )
    spending: Levels | None = Field(None, description="null: up to five evenly spread levels of `spending`")
    stress_paths: Count = Field(10_000, description="in each stress test")
    later_years: Years | None = Field(
        (2016, 2025), description="a stress test on these years, if the history's file has them"
    )
    doubtful: Doubtful | None = Field(
        Doubtful(), description="a stress test that moves the unverified, model-recalled returns"
    )


class Tuning(Section):
    """The values to try. One that is left out stays as `kernel` sets it."""

    sigma: Annotated[list[Annotated[Real, Field(gt=0, le=1e6)]], BeforeValidator(as_list)] = []
    regularisation: Annotated[list[Annotated[Real, Field(gt=0)]], BeforeValidator(as_list)] = []


class Holdout(Section):
    policies: Policies = Field(
        ["kernel", "wealth", "wealth_funds", "fixed_funds", "fixed_mix"],
        description="kernel, or another program, takes a full solve for each fold and spending level",
    )
    spending: Levels | None = Field(None, description="null: the middle two of compare's levels")
    folds: Whole = Field(
        8,
        ge=0,
        le=limits.HISTORY_YEARS,
        description="evenly spread; 0 for no holdout. With history.group, each group is a fold instead",
    )
    block_years: Whole = Field(10, ge=1, description="held out in each; at most half of the history")
    judged_from: Whole | None = Field(
        None, description="a year: fit only on those before it, and judge only on the others"
    )
    tuning: Tuning | None = Field(
        None,
        description=(
            "values among which each fold chooses for kernel and linear, as in {sigma: [1, 5],"
            " regularisation: [100, 1000]}; each pair takes three more solves"
        ),
    )


class Replicate(Section):
    seeds: Annotated[list[Seed], BeforeValidator(as_list), AfterValidator(_distinct)] = Field(
        list(range(1, 21)), description="a p-value can fall to 1 / (1 + their number)"
    )


class Sweep(Section):
    name: Name
    vary: dict[str, Annotated[list[Any], BeforeValidator(as_list), Field(min_length=1)]] = Field(min_length=1)
    policies: Policies = ["kernel"]
    fixed: dict[str, Any] = {}


_PESSIMISTIC = {"outlooks.shift": -0.12, "spending": 30_000}
_SHIFTS = [-0.12, -0.1, -0.08, -0.06, -0.04, -0.02, 0.0]
_PAYOUTS = [0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1]
_SWEEPS = [
    {
        "name": "payout",
        "vary": {"annuity.payout": [0.04, 0.05, 0.06, 0.07]},
        "policies": ["kernel", "wealth"],
        "fixed": _PESSIMISTIC,
    },
    {
        "name": "shift",
        "vary": {"outlooks.shift": [-0.12, -0.08, -0.04, 0.0]},
        "policies": ["kernel", "wealth"],
        "fixed": {"spending": 30_000},
    },
    {
        "name": "lambda",
        "vary": {"kernel.regularisation": [1, 10, 100, 1000, 10_000]},
        "fixed": {"spending": 50_000},
    },
    {
        "name": "scenarios",
        "vary": {"scenarios.train": [25, 50, 100, 200, 400]},
        "fixed": {"spending": 50_000, "kernel.landmarks": 100},
    },
    {
        "name": "annuity_map",
        "vary": {"annuity.payout": _PAYOUTS, "outlooks.shift": _SHIFTS},
        "policies": ["wealth"],
        "fixed": {"spending": 30_000},
    },
]


class Study(Section):
    version: Annotated[Literal[1], BeforeValidator(whole)] = Field(1, description="of this file's format")
    results: Annotated[Text, Field(min_length=1), AfterValidator(without_braces)] = Field(
        "results", description="the folder for all output, from the working folder"
    )
    seed: Seed = Field(2022, description="of every random draw")
    history: StudyHistory = defaults(description="the returns that the bootstrap draws from")
    after_inflation: bool = Field(
        False,
        description=(
            "true takes the file's inflation off its returns, so that spending and the annuity's payout"
            " rise with prices"
        ),
    )
    confirmed: Annotated[list[Literal["history"]], BeforeValidator(as_list)] = Field(
        [], description="[history] lets a history pass that no ordinary investment has had"
    )
    mortality: StudyMortality = defaults(description="the life table")
    retiree: Retiree = defaults(description="the paper's retiree; for a real household, use `outlive plan`")
    scenarios: Scenarios = defaults(description="how many paths each sample has, and where they come from")
    outlooks: list[Outlook] = defaults(
        [{"name": "optimistic", "shift": 0.0}, {"name": "pessimistic", "shift": -0.12}],
        min_length=1,
        description=(
            "each adds its shift to every return of the same draws; the paper's artifacts use these two names"
        ),
    )
    spending: Levels = Field(
        list(range(10_000, 100_001, 5_000)), description="L: dollars a year, not indexed"
    )
    annuity: Annuity = defaults(description="bought once, at the start")
    objective: Objective = defaults(description="minimize the penalized shortage less the discounted estate")
    turnover: Turnover = Field(
        0.2, description="alpha: a year's purchases plus sales, over last year's portfolio"
    )
    policies: Policies = Field(
        ["kernel"], description=f"those that summary.csv covers, from: {', '.join(KINDS)}"
    )
    own_policies: dict[OwnName, OwnPolicy] = Field(
        {},
        description=(
            "policies of your own, to list wherever a built-in one can be, as in {mine: {file: mine.py,"
            " settings: {share: 60%}}}; see docs/own-policy.md"
        ),
    )
    kernel: Kernel = defaults(
        description="the paper's policy; linear and static use the window and regularization too"
    )
    l1: L1 = defaults(description="the policy kernel_l1")
    cvar: Cvar = defaults(description="the policy kernel_cvar")
    wealth: Wealth = defaults(
        description="the policies wealth and wealth_capped; wealth_funds has its resolution"
    )
    funds: Funds = Field(
        {},
        description=(
            "of wealth_funds and fixed_funds, as in {stocks: [USEQ-LG, NUSEQ], bonds: {FI-MUNI: 30%,"
            " FI-INVGRD: 70%}}; by default, stocks holds the stock indexes equally, and bonds the others"
        ),
    )
    fund_bounds: Bounds = Field({}, description="least and most weight by fund, as in {stocks: [40%, 100%]}")
    rules: Rules = defaults(description="the policies fixed_mix and glide_path")
    solver: Solver = defaults(description="for the kernel policy and its variants")
    compare: Compare = defaults(description="the target compare, and report.html")
    holdout: Holdout = defaults(
        description=(
            "the target holdout, and report.html: groups, or blocks of history.years and compare.later_years,"
            " are held out in turn, for the first outlook"
        )
    )
    replicate: Replicate = defaults(
        description="the targets replicate and readings: the paper's cases on other draws"
    )
    sensitivity: list[Sweep] = defaults(
        _SWEEPS,
        description=(
            "the target sensitivity: every combination in `vary`, of any keys above, from the first outlook"
            " and spending level with `fixed` applied"
        ),
    )

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        for items in (self.outlooks, self.sensitivity):
            distinct_folders([item.name for item in items])
        return self

    @model_validator(mode="after")
    def _policies_are_known(self) -> Self:
        lists: dict[Key, list[str]] = {
            ("policies",): self.policies,
            ("compare", "policies"): self.compare.policies,
            ("holdout", "policies"): self.holdout.policies,
            **{("sensitivity", k, "policies"): sweep.policies for k, sweep in enumerate(self.sensitivity)},
        }
        known = [*KINDS, *self.own_policies]
        for key, names in lists.items():
            for k, name in enumerate(names):
                if name not in known:
                    hint = suggestion(name, known)
                    own = "" if hint.endswith("?") else ". Name one of your own under `own_policies` first"
                    raise Conflict((*key, k), f"'{name}' is unknown. {hint}{own}")
        return self

    @property
    def warnings(self) -> list[str]:
        if not (self.after_inflation and self.annuity.payout):
            return []
        return [
            f"With after_inflation, the annuity pays {self.annuity.payout:.1%} and rises with prices."
            " Such an annuity pays less than a level one, so check annuity.payout."
        ]

    @property
    def compared_spending(self) -> list[float]:
        return self.compare.spending or sorted(self.spending)[:: math.ceil(len(self.spending) / 5)]

    @property
    def holdout_spending(self) -> list[float]:
        levels = sorted(self.compared_spending)
        return self.holdout.spending or levels[max(len(levels) // 2 - 1, 0) : len(levels) // 2 + 1]

    def of_policy(self, name: str) -> FitSettings:
        return self.own_policies.get(name) or KINDS[name].settings.model_validate(self, from_attributes=True)
