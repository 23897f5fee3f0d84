"""What the tests of households share."""

import numpy as np
import pandas as pd

from outlive.core.locations import DATA
from outlive.household.assess import assess
from outlive.household.model import build_model
from outlive.household.sample import draw_sample
from outlive.household.settings import Household
from outlive.policies.rules import SchedulePolicy

UNIMPROVED = {"mortality": {"improvement": False}}
TABLE = pd.read_csv(DATA / "ssa_period_2023.csv", index_col="age")
COUPLE = [{"age": 70, "sex": "male"}, {"age": 66, "sex": "female"}]


def model_of(**keys):
    usual = {"year": 2026, "people": [{"age": 65, "sex": "male"}], "savings": 1e6, "spending": 40_000}
    return build_model(Household(**usual | keys))


def fixed_mix(model, premium=0.0):
    return SchedulePolicy(premium, np.tile(model.baseline, (model.problem.horizon + 1, 1)))


def survival(sex, age, multiplier=1.0):
    """The chance of living 0, 1, … 69 more years; nobody reaches 120."""
    alive = np.cumprod(np.r_[1, (1 - TABLE.loc[age:118, sex]) ** multiplier])
    return np.r_[alive, np.zeros(70 - len(alive))]


def tried(model, policy, count=100):
    return assess(model, policy, draw_sample(model, model.future, count, 1, "x"))
