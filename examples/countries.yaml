# The paper's policy on sixteen countries, each held out in turn. docs/results.md has the findings.
# Download JSTdatasetR6.xlsx from https://www.macrohistory.net/database/ into the working folder. Then:
#     outlive run holdout --configfile examples/countries.yaml
# To fit before 1985 and judge from then on, add:
#     --config holdout.judged_from=1985 results=results/countries_since_1985
#
# The test is the mean objective over the countries, at the two levels of spending below. Past returns steer
# trades to some purpose if `kernel` or `linear` beats `static` by two standard errors, and a policy is worth
# its trouble if it so beats `fixed_mix`. A finding holds if the run from 1985 agrees.
results: results/countries
history:
  file: JSTdatasetR6.xlsx
  group: country
  years: [1950, 2020]
  columns: {stocks: eq_tr, bonds: bond_tr, bills: bill_rate, inflation: cpi}
  meaning: {bills: total_return}
after_inflation: true
scenarios: {method: blocks, block_years: 10}
outlooks: [{name: historical}]
annuity: {payout: 0}
spending: [20k, 30k]
rules: {stocks: stocks, bonds: bonds}
compare:
  policies: [kernel, static, wealth, fixed_mix]
  later_years: null
  doubtful: null
holdout:
  policies: [kernel, linear, static, wealth, fixed_mix]
  spending: [20k, 30k]
  tuning:
    sigma: [1, 5, 25]
    regularisation: [1, 10, 100, 1000, 10000, 100000]
