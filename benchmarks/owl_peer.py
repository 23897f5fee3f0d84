"""Runs the Owl planner on one household, given as JSON, and prints its estate.

Owl is GPL, and no dependency of outlive: `taxes.py` runs this in an environment of its own.
"""

import json
import sys

import owlplanner

case = json.loads(sys.argv[1])
people = case["people"]
count = len(people)
plan = owlplanner.Plan(
    [f"Person {k}" for k in range(count)],
    [f"{case['year'] - person['age']}-01-02" for person in people],
    [person["last_age"] for person in people],
    "peer",
)
plan.setAccountBalances(
    taxable=[case["taxable"] / count] * count,
    taxDeferred=[person["traditional"] for person in people],
    taxFree=[0] * count,
    startDate="01-01",
    units="1",
)
plan.setSocialSecurity([person["pia"] / 12 for person in people], [person["claim"] for person in people])
plan.setSpendingProfile("flat", 100)
plan.setExpirationYearOBBBA(2100)  # by default it takes today's brackets to end in 2032
plan.setHeirsTaxRate(100 * case["heirs"])
plan.setRates("user", values=[100 * case["return"]] * 3 + [100 * case["inflation"]])
plan.setAllocationRatios("individual", generic=[[[0, 0, 100, 0]] * 2] * count)
if case.get("insured"):
    plan.setStateTax("NC")
    plan.setACA(case["benchmark"], units="1")
options = {"netSpending": case["spending"], "maxRothConversion": 1e7, "units": "1"}
plan.solve("maxBequest", options | case["options"])
if plan.caseStatus != "solved":
    sys.exit(f"Owl did not solve the case: {plan.caseStatus}")
print(json.dumps({"estate": plan.bequest}))
