"""The incomes at which a tax or a premium steps up, by date, while everyone lives."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.law.medicare import IRMAA_LOOKBACK
from outlive.household.model.build import Model
from outlive.household.model.mortality import ALL_ALIVE


class Thresholds(NamedTuple):
    """Amounts are in today's dollars, and are NaN in a year whose income they do not apply to."""

    bracket_tops: dict[float, Array]  #: These are by the bracket's rate, and apply to taxable income.
    irmaa_tiers: Array  #: (tiers, dates). Each is the tier of two years later, when that income counts.
    subsidy_cliff: Array


def thresholds(model: Model) -> Thresholds:
    law, cover = model.law[:, ALL_ALIVE], model.tax_facts.cover[:, ALL_ALIVE]
    later = law[np.minimum(np.arange(len(law)) + IRMAA_LOOKBACK, model.horizon)]
    tiers = later["irmaa_tiers"].T * (1 + model.inflation) ** IRMAA_LOOKBACK
    return Thresholds(
        bracket_tops=dict(zip(law[0].ordinary_rates.tolist(), law["brackets"].T[1:], strict=False)),
        irmaa_tiers=np.where(later["on_medicare"] > 0, tiers, np.nan),
        subsidy_cliff=np.where(cover["enrolled"] > 0, cover["cliff"], np.nan),
    )
