"""The market in which a plan is chosen and judged: history's swings, about stated and uncertain means.

Returns are handled as logarithms after inflation, whose mean is the compound rate.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import InputError, error_at
from outlive.core.names import suggestion
from outlive.core.returns import STOCK_VOLATILITY, History
from outlive.core.values import Text
from outlive.household.schema.household import Household
from outlive.household.schema.sections import Market
from outlive.inputs.documents import read_document
from outlive.inputs.validation import validated

TIPS = "tips"
FEWEST_BLOCKS = 4  #: in the history; with fewer, every lifetime would be much the same


class Assumptions(Market):
    """A market file, which must be complete."""

    as_of: Text


@dataclass(frozen=True)
class CapitalMarketAssumptions:
    """The market file, with the household's own values in place."""

    as_of: str
    real_returns: dict[str, float]
    inflation: float
    annuity_yield: float
    block_years: int
    uncertainty: float
    tips_uncertainty: float


def read_outlook(household: Household) -> CapitalMarketAssumptions:
    given = household.market if isinstance(household.market, Market) else Market()
    document = read_document(Path(given.file))
    values = validated(Assumptions, document.content, [document]).model_dump(exclude={"file"})
    values |= given.model_dump(exclude={"file", "real_returns"}, exclude_none=True)
    values["real_returns"] = _casefolded(values["real_returns"]) | _casefolded(given.real_returns)
    missing = [key for key, value in values.items() if value is None]
    if missing or TIPS not in values["real_returns"]:
        raise InputError(f"{given.file} lacks `{missing[0] if missing else 'real_returns.tips'}`. Add it")
    return CapitalMarketAssumptions(**values)


def _casefolded(returns: dict[str, float]) -> dict[str, float]:
    return {name.casefold(): rate for name, rate in returns.items()}


def real_logs(years: History) -> Array:
    """Each asset's log return after inflation, and then log inflation, (K, N + 1)."""
    assert years.inflation is not None
    prices = np.log1p(years.inflation)[:, None]
    return np.hstack([np.log1p(years.returns) - prices, prices])


def _nominal(logs: Array) -> tuple[Array, Array]:
    """Returns and inflation from `real_logs`, along the last axis."""
    return np.expm1(logs[..., :-1] + logs[..., -1:]), np.expm1(logs[..., -1])


@dataclass(frozen=True)
class ReturnModel:
    """A distribution of lifetimes."""

    years: History  #: whose swings and means the paths have
    block: int  #: consecutive years in a run
    #: Standard normal draws times this, (factors, N + 1), are a lifetime's own means, less the common ones.
    doubt: Array | None = None

    @property
    def means(self) -> Array:
        """Each asset's compound return after inflation, and then inflation, (N + 1,)."""
        return np.expm1(real_logs(self.years).mean(axis=0))

    @property
    def stocks(self) -> Array:
        """Whether each asset is one, (N,)."""
        return real_logs(self.years)[:, :-1].std(axis=0) > STOCK_VOLATILITY

    def moved(self, by: Array) -> "ReturnModel":
        """With `by` added to the `means`."""
        logs = real_logs(self.years) + np.log1p(by / (1 + self.means))
        returns, inflation = _nominal(logs)
        return replace(self, years=replace(self.years, returns=returns, inflation=inflation))


def stated_means(
    household: Household, assumptions: CapitalMarketAssumptions
) -> tuple[dict[str, float], float | None]:
    """The real returns and the inflation to move to. A household's own history or shift states the rest."""
    market = household.market
    if not isinstance(market, Market):
        return {}, None
    shifts = household.shift.values() if isinstance(household.shift, dict) else [household.shift]
    own_means = "history" in household.model_fields_set or any(shifts)
    if own_means and "file" not in market.model_fields_set:
        return _casefolded(market.real_returns), market.inflation
    return assumptions.real_returns, assumptions.inflation if household.inflation is None else None


def with_ladder(history: History, household: Household, assumptions: CapitalMarketAssumptions) -> History:
    """Add TIPS, as a ladder held to maturity. A history of the user's own gets them only if asked."""
    target = isinstance(household.market, Market)
    if "history" in household.model_fields_set:
        target = TIPS in stated_means(household, assumptions)[0]
    if not target or history.inflation is None or TIPS in map(str.casefold, history.assets):
        return history
    ladder = (1 + assumptions.real_returns[TIPS]) * (1 + history.inflation) - 1
    return replace(history, assets=(*history.assets, TIPS), returns=np.c_[history.returns, ladder])


def expected_future(
    history: History, household: Household, assumptions: CapitalMarketAssumptions, ladder: bool
) -> ReturnModel:
    """`ladder` says whether the history's last asset was added by `with_ladder`."""
    if not isinstance(household.market, Market):
        return ReturnModel(history, 1)
    names, count = [asset.casefold() for asset in history.assets], len(history.years)
    for name in _casefolded(household.market.real_returns):
        if name not in names:
            hint = suggestion(name, [*history.assets, TIPS])
            raise error_at(("market", "real_returns"), f"there is no asset '{name}'. {hint}")
    longest = max(count // FEWEST_BLOCKS, 1)
    if (household.market.block_years or 0) > longest:
        raise error_at(
            ("market", "block_years"), f"a history of {count} years allows at most {longest}. Lower it"
        )

    logs = real_logs(history)
    # With a factor for each year, the means have the history's standard errors and correlations.
    doubt = (logs - logs.mean(axis=0)) / np.sqrt(count * max(count - 1, 1))
    if ladder:
        doubt = np.vstack([doubt, assumptions.tips_uncertainty * np.eye(len(names) + 1)[-2]])
    _, sizes, directions = np.linalg.svd(doubt, full_matrices=False)  # the same, in fewer factors
    return_model = ReturnModel(
        history, min(assumptions.block_years, longest), assumptions.uncertainty * sizes[:, None] * directions
    )

    real_returns, inflation = stated_means(household, assumptions)
    targets = [*(real_returns.get(name) for name in names), inflation]
    gaps = [
        0.0 if target is None else target - mean
        for target, mean in zip(targets, return_model.means, strict=True)
    ]
    return return_model.moved(np.array(gaps))
