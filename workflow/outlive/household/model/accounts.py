"""A household's accounts as rows: the rules of each by date and life state, and their opening state."""

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import record_type
from outlive.household.law.accounts import KINDS, MOST_ROWS, SEASONING
from outlive.household.law.medicare import IRMAA_LOOKBACK
from outlive.household.schema.accounts import Row
from outlive.household.schema.household import Household

#: The pools from which a withdrawal takes a row's money, other than any that comes out free of tax.
TAXED, EARLY, LAST_RESORT = range(3)
#: The rules of the first `count` rows. Row 0 is the taxable account, and the others are drawn in their order.
ROWS = record_type(
    [
        ("count", np.uint64),
        ("own", np.uint64, 2),  # The older and the younger person's traditional accounts.
        ("kind", np.uint8, MOST_ROWS),  # A position in KINDS.
        ("owner", np.uint8, MOST_ROWS),  # Once someone has died, this is the survivor.
        ("passes_to", np.uint8, MOST_ROWS),  # The survivor's row of the same kind, or else the row itself.
        ("converts_to", np.uint8, MOST_ROWS),  # This is 0 for a row that cannot be converted.
        ("pool", np.uint8, MOST_ROWS),
        ("layered", np.uint8, MOST_ROWS),
        ("medical", np.uint8, MOST_ROWS),
        ("gives", np.uint8, MOST_ROWS),
        ("taxed", float, MOST_ROWS),
        ("penalty", float, MOST_ROWS),  # The rate on an early distribution, over the whole year.
        ("rmd_rate", float, MOST_ROWS),
        ("paid_in", float, MOST_ROWS),  # The year's contributions, with the employer's.
    ]
)
#: All that one path's future depends on, beside the date. Amounts are in today's dollars unless they are
#: marked as nominal, and the pairs are by person.
STATE = record_type(
    [
        ("balance", float, MOST_ROWS),
        ("basis", float),  # The taxable account's.
        ("stocks", float),  # These two are the parts of that account which are held apart as stocks.
        ("stock_basis", float),
        (
            "stock_share",
            float,
            2,
        ),  # That of the other rows which are free of tax, and of those which are not.
        ("past_agi", float, IRMAA_LOOKBACK),  # Nominal. By date modulo IRMAA_LOOKBACK.
        ("last_tax", float),  # Last year's tax and marginal rate give the first guess at this year's.
        ("last_marginal_rate", float),
        ("roth_basis", float, 2),  # Nominal. Contributions, and the conversions that are five years old.
        ("conversions", float, (2, SEASONING)),  # Nominal. Recent ones, by date modulo SEASONING.
        ("roth_qualifies", float, 2),  # From this date, earnings are free of tax after 59½.
        ("annuity_basis", float),  # Nominal. The part of the premium that had already been taxed.
        ("unrecovered_basis", float),  # Nominal. The part of that which has not yet come back free of tax.
        ("annuity_shares", float, MOST_ROWS),  # Which rows hold the annuity. Row 0 stands for taxed money.
    ]
)


def row_rules(household: Household, law: Array, facts: Array) -> Array:
    """Return the ROWS by date and life state."""
    rows, rules = household.rows, np.zeros(law.shape, ROWS)
    position = {(row.kind, row.owner): r for r, row in enumerate(rows)}
    own = [r for r, row in enumerate(rows) if row.kind == "traditional"]
    rules["count"], rules["own"] = len(rows), [own[0], own[-1]]
    paid_in = {"traditional": facts["to_traditional"] + facts["from_employer"], "roth": facts["to_roth"]}
    for r, row in enumerate(rows):
        kind, k = row.treatment, row.owner
        alive = law["alive"][..., k] > 0
        penalty = _penalty(row, law)
        values = {
            "kind": list(KINDS).index(row.kind),
            "owner": np.where(alive, k, 1 - k),
            "passes_to": np.where(alive | (not r), r, position.get((row.kind, 1 - k), r)),
            "converts_to": position.get((kind.converts_to or "", k), 0),
            "pool": LAST_RESORT if kind.layered or kind.medical else np.where(penalty > 0, EARLY, TAXED),
            "layered": kind.layered,
            "medical": kind.medical,
            "gives": kind.gives * np.where(alive, law["may_give"][..., k], law["may_give"][..., 1 - k]),
            "taxed": kind.taxed,
            "penalty": penalty,
            "rmd_rate": law["rmd_rate"][..., k] if kind.required == "of_owner" else 0.0,
            "paid_in": paid_in[row.kind][..., k] if row.kind in paid_in else 0.0,
        }
        for name, value in values.items():
            rules[name][..., r] = value
    return rules


def _penalty(row: Row, law: Array) -> Array:
    """The rule of 55 frees a workplace plan, and so does nothing for Roth money."""
    kind = row.treatment
    if not kind.penalty:
        return np.zeros(law.shape)
    freed = law["left_work_in_time"][..., row.owner] * (row.kind == "traditional")
    return law[f"{kind.penalty}_rate"] * law[f"before_{kind.penalty}_age"][..., row.owner] * (1 - freed)


def opening_state(household: Household, located: bool) -> Array:
    """Return one STATE. The taxable account's gains are in its stocks, as far as they can be."""
    opening, given = np.zeros(1, STATE), household.accounts
    assert given
    state = opening[0]
    state.balance[: len(household.rows)], state.basis = (
        [row.balance for row in household.rows],
        given.cost_basis,
    )
    if located:
        gains = given.taxable - given.cost_basis
        state.stocks = given.taxable * (gains > 0 if given.stocks is None else given.stocks)
        state.stock_basis = max(state.stocks - gains, 0) * (state.stocks > 0)
    state.past_agi[:] = (household.taxes and household.taxes.past_income) or 0
    state.roth_basis[:] = household.balances("roth")
    return opening


def with_total(opening: Array, total: float) -> Array:
    """Scale every account alike. To accounts that are all empty, the money comes as taxable savings."""
    scaled, held = opening.copy(), opening["balance"].sum()
    if not held:
        scaled["balance"][:, 0] = scaled["basis"] = total
        return scaled
    for name in ("balance", "basis", "stocks", "stock_basis", "roth_basis", "conversions"):
        scaled[name] *= total / held
    return scaled
