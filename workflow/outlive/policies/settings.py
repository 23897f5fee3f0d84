"""The sections of the config that fits read."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from outlive.core import limits
from outlive.core.names import suggestion
from outlive.core.values import (
    Bounds,
    Count,
    Money,
    Name,
    Rate,
    Real,
    Section,
    Share,
    Text,
    Whole,
    as_list,
    as_spelt,
    lower,
    whole_weights,
)


def _power_of_two(value: int) -> int:
    if value & (value - 1):
        raise ValueError(f"{value} is not a power of two. Use {2 ** round(math.log2(value))}")
    return value


def _installed_solver(name: str) -> str:
    if name != "structured":
        import cvxpy

        installed = ["structured", *(solver.lower() for solver in cvxpy.installed_solvers())]
        if name not in installed:
            raise ValueError(f"'{name}' is not an installed solver. {suggestion(name, installed)}")
    return name


class Kernel(Section):
    sigma: Real = Field(1.0, gt=0, le=1e6, description="of equation 13")
    window: Whole = Field(
        5, ge=1, le=limits.HORIZON, description="m: the years of past returns that the features see"
    )
    regularisation: Real = Field(100.0, gt=0, description="lambda")
    money_unit: Money = Field(
        1_000_000, gt=0, description="the dollars in which lambda is stated; the paper gives none"
    )
    landmarks: Count | None = Field(
        None, description="build features on only this many scenarios; null for all, as the paper does"
    )


class L1(Section):
    regularisation: Real = Field(0.1, gt=0, description="the cost of a dollar of |y|")


class Cvar(Section):
    level: Rate = Field(
        0.9, ge=0, lt=1, description="penalize each year's mean shortage in the worst 1 - level of scenarios"
    )


class Grid(Section):
    resolution: Annotated[Whole, Field(ge=4, le=4096), AfterValidator(_power_of_two)] = Field(
        256, description="grid points for each doubling of wealth"
    )


class Wealth(Grid):
    bounds: Bounds = Field({}, description="least and most weight by asset, as in {USEQ-MID: [0, 40%]}")


def _fund(value: Any) -> Any:
    """A list of assets holds them equally."""
    if isinstance(value, dict):
        return value
    names = [str(name) for name in as_list(value)]
    if len(set(names)) < len(names):
        raise ValueError("an asset is listed twice. Keep one, or give weights")
    return {name: 1 / len(names) for name in names}


Fund = Annotated[dict[Text, Share], BeforeValidator(_fund), AfterValidator(whole_weights)]
Funds = Annotated[dict[Name, Fund], Field(max_length=limits.ASSETS)]


class Rules(Section):
    stocks: Text | None = Field(
        None, description="null: the S&P 500 of the shipped data, or else the most volatile asset"
    )
    bonds: Text | None = Field(
        None, description="null: the bond index of the shipped data, or else the least volatile asset"
    )
    stock_share: Share = Field(0.6, description="of fixed_mix, and of the first fund in fixed_funds")
    glide_age: Whole = Field(110, ge=0, le=300, description="glide_path holds (glide_age - age)% in stocks")


class Solver(Section):
    name: Annotated[str, BeforeValidator(lower), AfterValidator(_installed_solver)] = Field(
        "structured", description="or a cvxpy solver: piqp, clarabel, ecos, scs, ..."
    )
    tolerance: Real = Field(
        1e-6, gt=0, le=0.1, description="the largest proven gap, over max(|objective|, savings), that passes"
    )
    max_iterations: Whole = Field(300, ge=1, description="of the structured solver")
    options: Annotated[dict[str, Any], BeforeValidator(as_spelt)] = Field(
        {}, description="passed to a cvxpy solver"
    )
    threads: Whole = Field(
        1, ge=1, le=1024, description="for each solve; more than 1 can change the last digits"
    )


Turnover = Annotated[Real, Field(ge=0, le=10)]


# What each kind of policy is given, under the config's keys. Only a change in these refits it.


class FitSettings(Section):
    pass


class ProgramSettings(FitSettings):
    turnover: Turnover
    kernel: Kernel
    solver: Solver


class L1Settings(ProgramSettings):
    l1: L1


class CvarSettings(ProgramSettings):
    cvar: Cvar


class WealthSettings(FitSettings):
    wealth: Wealth


class CappedSettings(WealthSettings):
    turnover: Turnover


class FundSettings(FitSettings):
    wealth: Grid
    funds: Funds
    fund_bounds: Bounds


class RuleSettings(FitSettings):
    rules: Rules


class FixedFundSettings(RuleSettings):
    funds: Funds
