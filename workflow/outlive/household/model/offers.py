"""The annuities that a plan weighs: the household's quotes, or else several kinds at estimated prices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import error_at
from outlive.household.model.annuity import Contract, settle
from outlive.household.model.market import TIPS, CapitalMarketAssumptions
from outlive.household.model.mortality import survival
from outlive.household.model.pricing import estimate_payout
from outlive.household.schema.annuity import AnnuityTerms
from outlive.household.schema.household import Household

DEFERRED_TO = (80, 85)
LATER_AGES, LATER_TRIED = (65, 70, 75, 80, 85), 3
SHORTEST_DEFERRAL, SHORTEST_WAIT = 5, 3  #: years
LIKELY_ENOUGH = 0.1  #: the chance of living to an age, below which no annuity is proposed for it


@dataclass(frozen=True)
class Offer:
    contract: Contract
    payout: float  #: the first year's payments, per dollar of premium
    estimate: float  #: the payout that the life table and the interest rate imply
    horizon: int
    variant: bool  #: whether it is the plan's own variation on the terms that the household gave

    @property
    def quoted(self) -> bool:
        return self.contract.terms.payout is not None

    @cached_property
    def payments(self) -> Array:
        return self.contract.payments(self.payout, self.horizon)

    @cached_property
    def death_benefit(self) -> Array:
        return self.contract.death_benefit(self.payout, self.horizon)


def _chance_of_living(lives: list[Array], years: int) -> float:
    """That all of them do."""
    return float(np.prod([survival(rates)[min(years, len(rates))] for rates in lives]))


def _variants(
    household: Household, terms: AnnuityTerms, lives: list[Array], inflation: float
) -> list[AnnuityTerms]:
    """Without a quote, each term that the household left open is varied in turn."""
    if terms.payout is not None or not terms.max_share:
        return []
    changes: list[dict[str, float]] = []
    if not {"increase", "indexed"} & terms.model_fields_set:
        changes.append({"increase": min(max(round(inflation + 0.001, 2), 0.02), 0.05)})
    if terms.from_age is None and terms.buy_at is None:
        owner = household.person(terms.owner)
        age = household.people[owner].age
        for start in DEFERRED_TO:
            if (
                start - age >= SHORTEST_DEFERRAL
                and _chance_of_living([lives[owner]], start - age) >= LIKELY_ENOUGH
            ):
                changes.append({"from_age": start})
        for later in [later for later in LATER_AGES if later - age >= SHORTEST_WAIT][:LATER_TRIED]:
            if _chance_of_living(lives, later - age) >= LIKELY_ENOUGH:
                changes.append({"buy_at": later})
    return [terms.model_copy(update=change) for change in changes]


def offers(
    household: Household,
    assumptions: CapitalMarketAssumptions,
    tables: list[Array],
    lives: list[Array],
    inflation: float,
) -> list[Offer]:
    """The household's own come first. `tables` are the people's q as read, and `lives` as adjusted."""
    given = household.annuities
    variants = _variants(household, given[0], lives, inflation) if len(given) == 1 else []
    found = []
    for k, terms in enumerate([*given, *variants]):
        contract = settle(household, terms, assumptions.annuity_yield, assumptions.real_returns[TIPS])
        if _chance_of_living(lives, contract.purchase) < 0.01:
            reason = f"few such households live to {terms.buy_at}. Choose an earlier age"
            raise error_at((*household.key_of(terms), "buy_at"), reason)
        estimate = estimate_payout(household, contract, tables)
        found.append(
            Offer(contract, terms.payout or estimate, estimate, max(map(len, lives)), k >= len(given))
        )
    return found
