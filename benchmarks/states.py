"""Each state's income tax, beside PolicyEngine's on the reference cases."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from outlive.core.locations import ROOT
from outlive.household.law.income_tax import GrossIncome, form_1040
from outlive.household.law.state_tax import Parts, state_tax
from outlive.household.law.states import state_years
from outlive.household.law.states import states as all_states
from outlive.household.law.tax_year import Filer, tax_years

CASES = ROOT / "tests" / "reference" / "state_tax_cases.csv"
MORE = 10_000  #: The marginal rate is that on so much more from an IRA.


def taxes_of(case: dict[str, Any]) -> list[float]:
    """Return the state's tax on the case, and on it with more from the first person's IRA."""
    ages = [age for age in (case["age1"], case["age2"]) if age]
    alive, state = np.ones(len(ages), bool), all_states().states[case["state"]]
    law = tax_years(2026, 1, 0.0, [Filer(age) for age in ages], alive)[0]
    rules, taxes = state_years(state, 2026, 1, 0.0, ages, alive, len(ages) == 2)[0], []
    for ira in ([case["ira1"], case["ira2"]], [case["ira1"] + MORE, case["ira2"]]):
        pension, wages, benefits = (
            [case[f"{name}{k}"] for k in (1, 2)] for name in ("pension", "wages", "social_security")
        )
        invested = case["interest"], case["qualified_dividends"], case["long_term_gains"]
        income = GrossIncome(
            sum(pension + wages + ira), invested[0], invested[1] + invested[2], sum(benefits)
        )
        federal, people = form_1040(law, 1.0, income), []
        for k, share in enumerate([1 / len(ages), 1 - 1 / len(ages)]):
            taxed = federal.taxable_benefits * benefits[k] / max(sum(benefits), 1)
            shared = [share * one for one in (*invested, 0, federal.standard, federal.senior, federal.tax)]
            people.append(Parts._make([taxed, pension[k], ira[k], 0, wages[k], *shared, benefits[k], 0, 0]))
        taxes.append(state_tax(rules, 1.0, (people[0], people[1]), federal.agi, 0.0))
    return taxes


def errors() -> pd.DataFrame:
    """Return the error of the tax and of the marginal rate, for each case that is not in doubt."""
    cases = pd.read_csv(CASES, keep_default_na=False).query("doubt == ''")
    tax, with_more = np.array([taxes_of(case) for case in cases.to_dict("records")]).T
    marginal = (with_more - tax) - (cases["state_tax_with_10k_more_ira"] - cases["state_tax"])
    return cases.assign(error=tax - cases["state_tax"], marginal_error=marginal / MORE)


def summary(found: pd.DataFrame) -> dict[str, float]:
    return {
        "mean_error": round(found["error"].abs().mean()),
        "largest_error": round(found["error"].abs().max()),
        "within_100": round((found["error"].abs() <= 100).mean(), 3),
        "marginal_within_1": round((found["marginal_error"].abs() <= 0.01).mean(), 3),
    }


def states() -> Iterator[dict[str, Any]]:
    found = errors()
    for state, cases in found.groupby("state"):
        yield {"state": state, **summary(cases)}
    overall = summary(found)
    yield {
        "state": "all",
        **overall,
        "passed": overall["within_100"] >= 0.9 and overall["marginal_within_1"] >= 0.95,
    }
