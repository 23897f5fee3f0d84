"""The premium tax credit for health insurance from the marketplace (26 U.S.C. §36B, Form 8962).

Its modified adjusted gross income (MAGI) counts all of Social Security.
"""

from outlive.core.compiled import Record, step


@step
def applicable_percentage(law: Record, percent_of_line: float) -> float:
    """Return the share of its income that a household pays. Past the table's end, the last share goes on."""
    incomes, shares, k = law.credit_incomes, law.credit_percentages, 1
    while k < len(incomes) - 1 and percent_of_line > incomes[k]:
        k += 1
    along = min((percent_of_line - incomes[k - 1]) / (incomes[k] - incomes[k - 1]), 1.0)
    return shares[k - 1] + along * (shares[k] - shares[k - 1])


@step
def premium_and_credit(law: Record, cover: Record, magi: float, cliff: float) -> tuple[float, float]:
    """Return a year's premium and its credit, which ends above the `cliff`. Medicaid has neither.

    `cover` has the fields of `model.marketplace.COVER`.
    """
    if magi <= cover.medicaid_limit:
        return 0.0, 0.0
    if not cover.poverty_line * law.credit_incomes[0] / 100 <= magi <= cliff:
        return cover.premium, 0.0
    percent = int(100 * magi / cover.poverty_line + 1e-9)
    own_share = applicable_percentage(law, percent) * magi * cover.enrolled
    return cover.premium, min(max(cover.benchmark - own_share, 0.0), cover.premium)
