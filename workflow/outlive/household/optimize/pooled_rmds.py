"""What an annuity in an IRA meets of the RMD on the rest of it.

The owner may figure one RMD on the balance and the annuity's value together, and count the payments toward it
(SECURE 2.0 Act, §204). The insurer reports that value, which is taken here to be the present value of the
payments. A qualifying longevity annuity contract (QLAC) stays out of the RMD altogether.
"""

import numpy as np

from outlive.core.arrays import Array
from outlive.household.engine.utility import present_value
from outlive.household.law.tax_year import rmd_age
from outlive.household.model.annuity import Offer
from outlive.household.model.build import Model
from outlive.household.model.flows import Flow


def _excess(model: Model, payments: Array, indexed: bool) -> Array:
    """Return the payments less the RMD on their value, by date, life state and the IRA's owner."""
    rate = model.safe_rate if indexed else (1 + model.safe_rate) * (1 + model.inflation) - 1
    value = present_value(payments, model.transition, rate)
    return np.maximum(payments[..., None] - value[..., None] * model.law["rmd_rate"], 0)


def credit_for_offer(model: Model, offer: Offer) -> Array:
    """In the year of the purchase, the RMD was set on a balance that still held the premium."""
    credit = _excess(model, offer.payments, offer.terms.indexed)
    credit[offer.purchase] = offer.payments[offer.purchase, :, None]
    credit[..., : len(offer.qlac)] *= np.logical_not(offer.qlac)
    return credit


def credit_for_owned(model: Model) -> Flow:
    household, alive = model.household, model.law["alive"]
    real, nominal = np.zeros((2, *alive.shape))
    for owned, k, payments, *_ in model.budget.contracts:
        if owned.account == "traditional" and not owned.is_qlac(rmd_age(household.year, household.ages[k])):
            holder = alive.copy()
            holder[..., 1 - k] *= 1 - alive[..., k]  # A survivor makes the IRA their own.
            real += holder * _excess(model, payments.real, indexed=True)
            nominal += holder * _excess(model, payments.nominal, indexed=False)
    return Flow(real, nominal)
